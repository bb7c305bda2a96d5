//! The records before the cases, which say what the variables are.

use std::collections::HashMap;

use encoding_rs::Encoding;

use crate::{Declared, Level, MissingCode, Role, cursor::Cursor, error::Result, text::western};

/// A text that is longer than a record allows is cut into one variable for each so many of its bytes.
const SEGMENT: usize = 252;

/// This is a variable as the file has it.
pub(super) struct Variable {
    pub name: String,
    /// A text has so many bytes. A number has none.
    pub width: usize,
    /// This is the code of the format that it is shown in.
    pub shown_as: u8,
    pub declared: Declared,
    /// A very long text goes on in so many of the variables after it.
    pub continuations: usize,
}

pub(super) struct Dictionary {
    pub variables: Vec<Variable>,
    pub compression: i32,
    /// A compressed number is stored as itself plus this.
    pub bias: f64,
    /// The file claims so many cases, if it says.
    pub cases: Option<u64>,
    /// This number stands for missing.
    pub missing: f64,
    encoding: Option<&'static Encoding>,
}

/// A variable's texts are kept as bytes until a later record has said what their encoding is.
#[derive(Default)]
struct Raw<'a> {
    name: &'a [u8],
    width: usize,
    shown_as: u8,
    missing: Vec<MissingCode>,
    missing_texts: Vec<&'a [u8]>,
    labels: Vec<(f64, &'a [u8])>,
}

impl Variable {
    /// Gives the number of a case's slots of 8 bytes that it takes.
    pub fn slots(&self) -> usize {
        self.width.div_ceil(8).max(1)
    }
}

impl Dictionary {
    /// Reads up to the first case, and sets the cursor's byte order.
    pub fn read(cursor: &mut Cursor) -> Result<Self> {
        cursor.take(64)?;
        cursor.is_big_endian = cursor.take(4)?[0] == 0;
        cursor.take(4)?;
        let compression = cursor.integer()?;
        let weight = cursor.count()?;
        let cases = u64::try_from(cursor.integer()?).ok();
        let bias = cursor.double()?;
        cursor.take(84)?;
        let mut raw: Vec<Raw> = Vec::new();
        // Other records name a variable by its first slot, counted from 1.
        let mut in_slot: Vec<Option<usize>> = vec![None];
        let mut extensions = HashMap::new();
        loop {
            match cursor.integer()? {
                2 => {
                    let found = variable(cursor)?;
                    in_slot.push(found.is_some().then_some(raw.len()));
                    raw.extend(found);
                }
                3 => value_labels(cursor, &in_slot, &mut raw)?,
                6 => _ = cursor.count().and_then(|lines| cursor.part(lines, 80))?,
                7 => {
                    let [kind, size, count] = [cursor.count()?, cursor.count()?, cursor.count()?];
                    extensions.insert(kind, cursor.part(count, size)?);
                }
                999 => break,
                kind => return Err(cursor.damaged(format!("it has a record of the unknown type {kind}"))),
            }
        }
        cursor.take(4)?;
        let mut dictionary =
            Self { variables: Vec::new(), compression, bias, cases, missing: f64::MIN, encoding: None };
        dictionary.describe_machine(&extensions)?;
        dictionary.variables = raw.into_iter().map(|raw| dictionary.decoded(raw)).collect();
        if dictionary.variables.is_empty() || dictionary.slots() + 1 != in_slot.len() {
            return Err(cursor.damaged("its variables do not fill a case"));
        }
        if let Some(&Some(at)) = in_slot.get(weight) {
            dictionary.variables[at].declared.role = Some(Role::Weight);
        }
        dictionary.describe_variables(&extensions)?;
        Ok(dictionary)
    }

    pub fn slots(&self) -> usize {
        self.variables.iter().map(Variable::slots).sum()
    }

    pub fn text(&self, bytes: &[u8]) -> String {
        let text =
            self.encoding.map_or_else(|| western(bytes), |own| own.decode_without_bom_handling(bytes).0);
        text.trim_end_matches([' ', '\0']).into()
    }

    fn decoded(&self, Raw { name, width, shown_as, mut missing, missing_texts, labels }: Raw) -> Variable {
        missing.extend(missing_texts.into_iter().map(|code| MissingCode::Text(self.text(code))));
        let labels = labels.into_iter().map(|(code, label)| (code, self.text(label))).collect();
        let declared = Declared { labels, missing, ..Declared::default() };
        Variable { name: self.text(name), width, shown_as, declared, continuations: 0 }
    }

    /// Takes the encoding and the missing value from the extension records, by their numbers.
    fn describe_machine(&mut self, extensions: &HashMap<usize, Cursor>) -> Result<()> {
        if let Some(mut machine) = extensions.get(&3).cloned() {
            machine.take(28)?;
            self.encoding = u16::try_from(machine.count()?).ok().and_then(codepage::to_encoding);
        }
        self.encoding = extensions.get(&20).and_then(|name| Encoding::for_label(name.rest)).or(self.encoding);
        if let Some(mut floats) = extensions.get(&4).cloned() {
            self.missing = floats.double()?;
        }
        Ok(())
    }

    /// Takes the levels of measurement, the long texts and the long names from them.
    fn describe_variables(&mut self, extensions: &HashMap<usize, Cursor>) -> Result<()> {
        let count = self.variables.len();
        if let Some(mut display) =
            extensions.get(&11).cloned().filter(|all| all.rest.len() % (4 * count) == 0)
        {
            let size = display.rest.len() / count;
            for variable in self.variables.iter_mut().filter(|_| size > 0) {
                let level = display.part(1, size)?.count()?.wrapping_sub(1);
                variable.declared.level = [Level::Nominal, Level::Ordinal, Level::Scale].get(level).copied();
            }
        }
        let by_name = |kind: usize| -> HashMap<String, String> {
            let text = extensions.get(&kind).map_or(String::new(), |record| self.text(record.rest));
            let pairs = text.split('\t').filter_map(|pair| pair.trim_matches('\0').split_once('='));
            pairs.map(|(short, value)| (short.to_uppercase(), value.into())).collect()
        };
        let [mut long_names, long_widths] = [13, 14].map(by_name);
        for variable in &mut self.variables {
            let short = variable.name.to_uppercase();
            let width = long_widths
                .get(&short)
                .and_then(|width| width.parse::<usize>().ok())
                .filter(|_| variable.width > 0);
            variable.continuations = width.map_or(0, |width| width.div_ceil(SEGMENT).saturating_sub(1));
            variable.name = long_names.remove(&short).unwrap_or(std::mem::take(&mut variable.name));
        }
        // Texts of more than 8 bytes have their codes for missing in a record of their own.
        let mut codes = extensions.get(&22).cloned();
        while let Some(record) = codes.as_mut().filter(|record| !record.rest.is_empty()) {
            let name = self.text(record.count().and_then(|length| record.take(length))?);
            let count = record.unsigned(1)?;
            let length = record.count()?;
            let code = |_| record.take(length).map(|code| MissingCode::Text(self.text(code)));
            let missing = (0..count).map(code).collect::<Result<Vec<_>>>()?;
            if let Some(variable) = self.variables.iter_mut().find(|variable| variable.name == name) {
                variable.declared.missing = missing;
            }
        }
        Ok(())
    }
}

/// Takes a variable's record. It gives none for a further slot of a text.
fn variable<'a>(cursor: &mut Cursor<'a>) -> Result<Option<Raw<'a>>> {
    let width = cursor.integer()?;
    let has_label = cursor.integer()? != 0;
    let codes = cursor.integer()?;
    let shown_as = (cursor.count()? >> 16) as u8;
    cursor.take(4)?;
    let mut raw = Raw { name: cursor.take(8)?, shown_as, ..Raw::default() };
    if has_label {
        let length = cursor.count()?;
        cursor.part(length.div_ceil(4), 4)?;
    }
    if !(-1..=255).contains(&width) || ![-3, -2, 0, 1, 2, 3].contains(&codes) {
        return Err(cursor.damaged("a variable has an impossible type"));
    }
    // A negative count starts with the two ends of a range.
    if codes < 0 {
        raw.missing.push(MissingCode::Between(cursor.double()?, cursor.double()?));
    }
    for _ in 0..if codes < 0 { -codes - 2 } else { codes } {
        match width {
            0 => raw.missing.push(cursor.double().map(|code| MissingCode::Between(code, code))?),
            _ => raw.missing_texts.push(cursor.take(8)?),
        }
    }
    Ok(usize::try_from(width).ok().map(|width| Raw { width, ..raw }))
}

/// Takes a set of labels and the record after it, which says whose they are.
fn value_labels<'a>(cursor: &mut Cursor<'a>, in_slot: &[Option<usize>], raw: &mut [Raw<'a>]) -> Result<()> {
    /// Labels beyond so many for one variable are passed over. They would be copied for each that shares them.
    const MOST_LABELS: usize = 1000;
    let mut labels = Vec::new();
    for _ in 0..cursor.count()? {
        let code = cursor.double()?;
        let length = cursor.unsigned(1)? as usize;
        labels.push((code, &cursor.take((length + 1).next_multiple_of(8) - 1)?[..length]));
    }
    if cursor.integer()? != 4 {
        return Err(cursor.damaged("a set of labels belongs to no variable"));
    }
    labels.truncate(MOST_LABELS);
    for _ in 0..cursor.count()? {
        if let Some(&Some(at)) = in_slot.get(cursor.count()?)
            && raw[at].width == 0
        {
            raw[at].labels.clone_from(&labels);
        }
    }
    Ok(())
}
