//! One R object, as saveRDS writes it: a data frame or a matrix.

use std::sync::Arc;

use rds2rust::{Attributes, Logical, ParseConfig, RObject};

use super::{
    frame::{Frame, SECONDS_A_DAY, Value, declare_levels},
    request::{Request, damaged},
};
use crate::{
    Error, Rule, listed, quoted,
    read::{
        cells::Lexicon,
        grid::{Declared, Grid},
        limit::admit,
    },
    remarks::Remarks,
};

/// rds2rust's own data frames lose columns whose names repeat, and spell out as many row names as a file
/// claims. Under this class, a frame stays a list with attributes.
const FRAME: (&[u8], &str) = (b"\0\0\0\x0adata.frame", "data_frame");

/// A column: `rows` values of a vector, from `start`.
struct Column<'a> {
    name: String,
    vector: &'a RObject,
    attributes: Option<&'a Attributes>,
    start: usize,
    /// It counts days or seconds since 1970, in units of this many seconds.
    time_unit: Option<f64>,
}

pub(super) fn cells(
    Request { format, mut bytes, lexicon, limit, remarks, .. }: Request,
) -> Result<Grid, Error> {
    let mut from = 0;
    while let Some(at) = bytes[from..].windows(FRAME.0.len()).position(|window| window == FRAME.0) {
        from += at + FRAME.0.len();
        bytes[from - FRAME.1.len()..from].copy_from_slice(FRAME.1.as_bytes());
    }
    // A sequence such as 1:n is stored as three numbers, and is a column only beside others that are not.
    let config = ParseConfig::default()
        .with_max_vector_length(bytes.len().max(1 << 16))
        .with_max_allocation_bytes(limit as usize);
    let object = rds2rust::read_rds_with_config(&bytes, config)
        .map_err(|cause| damaged(format, cause))?
        .object
        .into_concrete_deep();
    drop(bytes);
    let (rows, columns, has_names) = table(&object, limit)?;
    remarks.note(format!("Read as {format}."));
    let mut frame = Frame::new(has_names.then(|| columns.iter().map(|column| &column.name)), limit);
    for row in 0..rows {
        columns.iter().try_for_each(|column| frame.push(column.value(row, lexicon, remarks)))?;
        frame.end_row();
    }
    let declared = columns.iter().map(|column| (column.name.clone(), column.kind(remarks))).collect();
    let grid = declare_levels(frame.finish(), declared, remarks);
    note_codes(&columns, remarks);
    Ok(grid)
}

/// The number of rows, the columns with the row names first, and whether the columns have names.
fn table(object: &RObject, limit: u64) -> Result<(usize, Vec<Column<'_>>, bool), Error> {
    let (content, attributes, _) = parts(object);
    let (mut columns, mut rows) = (Vec::new(), None);
    let row_names = if let RObject::List(vectors) = content {
        let names = texts(attributes.and_then(|attributes| attributes.get("names")));
        for (at, vector) in vectors.iter().enumerate() {
            let name = names.get(at).cloned().flatten().unwrap_or_default();
            let height = split(vector, &name, &mut columns, limit)?;
            if *rows.get_or_insert(height) != height {
                return Err(Error::Format(format!(
                    "the R object is no table: {} has another length",
                    quoted(&name)
                )));
            }
        }
        // Numbers there only count the rows.
        let names = attributes.and_then(|attributes| attributes.get("row.names"));
        names.filter(|names| matches!(parts(names).0, RObject::Character(_)))
    } else if shape(attributes).is_some() {
        rows = Some(split(object, "", &mut columns, limit)?);
        dimension_names(attributes, 0)
    } else {
        return Err(Error::Format(
            "the R object is neither a data frame nor a matrix; convert it with as.data.frame".into(),
        ));
    };
    let rows = rows.unwrap_or(0);
    admit("the R object", rows as u64, columns.len() as u64, limit)?;
    let has_names = columns.iter().any(|column| !column.name.is_empty());
    if let Some(vector) = row_names.map(|names| parts(names).0).filter(|_| texts(row_names).len() == rows) {
        columns
            .insert(0, Column { name: String::new(), vector, attributes: None, start: 0, time_unit: None });
    }
    Ok((rows, columns, has_names))
}

/// Adds the columns of a vector or a matrix, and returns their length.
fn split<'a>(
    object: &'a RObject,
    name: &str,
    columns: &mut Vec<Column<'a>>,
    limit: u64,
) -> Result<usize, Error> {
    let (vector, attributes, class) = parts(object);
    let length = match vector {
        RObject::Real(values) => values.len(),
        RObject::Integer(values) => values.len(),
        RObject::Logical(values) => values.len(),
        RObject::Character(values) => values.len(),
        RObject::Factor(factor) => factor.values.len(),
        _ => {
            return Err(Error::Format(format!(
                "the R object is no table: {} holds neither numbers nor text",
                quoted(name)
            )));
        }
    };
    let (rows, width) = shape(attributes).unwrap_or((length, 1));
    admit("the R object", rows as u64, (columns.len() + width) as u64, limit)?;
    if rows * width != length || rows == 0 {
        return Err(Error::Format(format!(
            "the R object has {length} values for {rows} rows and {width} columns"
        )));
    }
    let is = |wanted: &str| class.iter().any(|class| &**class == wanted);
    let time_unit = is("Date").then_some(SECONDS_A_DAY).or(is("POSIXct").then_some(1.0));
    let own_names = texts(dimension_names(attributes, 1));
    columns.extend((0..width).map(|at| {
        let name = match own_names.get(at).cloned().flatten() {
            _ if width == 1 && !name.is_empty() => name.into(),
            own if name.is_empty() => own.as_deref().unwrap_or("").into(),
            own => format!("{name}.{}", own.map_or((at + 1).to_string(), |own| own.to_string())),
        };
        Column { name, vector, attributes, start: at * rows, time_unit }
    }));
    Ok(rows)
}

/// An object's content, attributes and classes.
fn parts(object: &RObject) -> (&RObject, Option<&Attributes>, &[Arc<str>]) {
    match object {
        RObject::WithAttributes { object, attributes } => (object, Some(attributes), &[]),
        RObject::S3Object(classed) => (&classed.base, Some(&classed.attributes), &classed.class),
        bare => (bare, None, &[]),
    }
}

/// R stores names that it made from numbers as those numbers.
fn texts(object: Option<&RObject>) -> Vec<Option<Arc<str>>> {
    match object.map(|object| parts(object).0) {
        Some(RObject::Character(texts)) => texts.to_vec(),
        Some(RObject::Integer(numbers)) => {
            numbers.iter().map(|number| Some(number.to_string().into())).collect()
        }
        Some(RObject::Real(numbers)) => {
            numbers.iter().map(|number| Some(number.to_string().into())).collect()
        }
        _ => Vec::new(),
    }
}

fn shape(attributes: Option<&Attributes>) -> Option<(usize, usize)> {
    let RObject::Integer(sizes) = parts(attributes?.get("dim")?).0 else { return None };
    let [rows, columns] = sizes.as_vec()[..] else { return None };
    Some((rows.try_into().ok()?, columns.try_into().ok()?))
}

fn dimension_names(attributes: Option<&Attributes>, dimension: usize) -> Option<&RObject> {
    if let RObject::List(both) = parts(attributes?.get("dimnames")?).0 { both.get(dimension) } else { None }
}

/// Says which columns have codes for missing.
fn note_codes(columns: &[Column], remarks: &mut Remarks) {
    let is_coded =
        |column: &&Column| ["na_values", "na_range"].iter().any(|name| !column.declared(name).is_empty());
    if columns.iter().any(|column| is_coded(&column)) && remarks.allow(Rule::MissingCodes) {
        let names = listed(columns.iter().filter(is_coded).map(|column| &column.name));
        remarks.fired(Rule::MissingCodes, format!("Read the codes that {names} declare as missing."));
    }
}

impl Column<'_> {
    /// The numbers of an attribute, such as the codes that the haven package brings from SPSS.
    fn declared(&self, name: &str) -> Vec<f64> {
        match self.attributes.and_then(|attributes| attributes.get(name)).map(|codes| parts(codes).0) {
            Some(RObject::Real(codes)) => codes.to_vec(),
            Some(RObject::Integer(codes)) => codes.iter().map(|&code| code.into()).collect(),
            _ => Vec::new(),
        }
    }

    fn kind(&self, remarks: &Remarks) -> Option<Declared> {
        let RObject::Factor(factor) = self.vector else { return None };
        let levels = || factor.levels.iter().map(|level| level.as_deref().unwrap_or("NA").into()).collect();
        match factor.ordered {
            true => remarks.allow(Rule::Scales).then(|| Declared::Ordered(levels())),
            false => Some(Declared::Categories),
        }
    }

    fn value(&self, row: usize, lexicon: &Lexicon, remarks: &Remarks) -> Value<'_> {
        let at = self.start + row;
        let number = match self.vector {
            RObject::Real(values) => values[at],
            RObject::Integer(values) if values[at] != RObject::NA_INTEGER => values[at].into(),
            RObject::Logical(values) if values[at] != Logical::Na => f64::from(values[at] == Logical::True),
            RObject::Character(texts) => return texts[at].as_deref().map_or(Value::Missing, Value::Text),
            RObject::Factor(factor) => {
                let level = usize::try_from(factor.values[at])
                    .ok()
                    .and_then(|code| factor.levels.get(code.checked_sub(1)?));
                return match level.and_then(Option::as_deref) {
                    Some(level) if factor.ordered && remarks.allow(Rule::Scales) => {
                        Value::step(factor.values[at] as usize - 1, level, lexicon)
                    }
                    level => level.map_or(Value::Missing, Value::Text),
                };
            }
            _ => return Value::Missing,
        };
        let is_code = self.declared("na_values").contains(&number)
            || matches!(self.declared("na_range")[..], [low, high] if (low..=high).contains(&number));
        match self.time_unit {
            _ if is_code && remarks.allow(Rule::MissingCodes) => Value::Missing,
            Some(unit) => Value::Time(number * unit),
            None => Value::Double(number),
        }
    }
}
