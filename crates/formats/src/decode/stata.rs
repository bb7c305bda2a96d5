//! Stata's data sets.

use std::{collections::HashMap, io};

use dta::stata::dta::{
    byte_order::ByteOrder, characteristic_reader::CharacteristicReader, dta_error::DtaError,
    dta_reader::DtaReader, header::Header, value::Value as Stored, variable::Variable,
    variable_type::VariableType,
};
use encoding_rs::WINDOWS_1252;

use super::guard;
use crate::{
    Column, DataFrame, Watch,
    cursor::Cursor,
    error::{Result, damaged},
    filling::{Filling, Kind, Value},
    frame::SECONDS_A_DAY,
    numeric::unsigned,
    request::{DECODING, Request},
    text::western,
};

const FORMAT: &str = "a Stata data set";

/// A file starts with this since Stata 13.
const TAG: &[u8] = b"<stata_dta>";

/// Stata counts time from 1960.
const EPOCH: f64 = -3653.0 * SECONDS_A_DAY;

/// The watch hears of the rows in lots of so many.
const LOT: u64 = 256;

/// A label is cut at so many bytes, since many could share one long text.
const LONGEST_LABEL: usize = 256;

/// A long text is known by the variable and the row that first had it.
type Address = (u64, u64);

/// An older file starts with its release, its byte order, 1 and 0.
pub(super) fn is_stata(bytes: &[u8]) -> bool {
    bytes.starts_with(TAG) || matches!(bytes, [102..=116, 0..=2, 1, 0, ..])
}

pub(super) fn frame(bytes: &[u8], request: &mut Request) -> Result<DataFrame> {
    guard::run(FORMAT, || decode(bytes, request))
}

fn failed(cause: DtaError) -> crate::Error {
    damaged(FORMAT, cause)
}

/// Files of any release have texts in UTF-8 and in Latin-1, even side by side. So the decoder takes all as
/// Windows-1252, which loses no byte, and [`respelt`] then decides for each.
fn reader() -> DtaReader {
    DtaReader::new().encoding(WINDOWS_1252)
}

fn respelt(text: &str) -> String {
    western(&WINDOWS_1252.encode(text).0).into_owned()
}

/// Gives the header, once the sizes that the decoder would take on trust have been checked.
fn checked_header(bytes: &[u8], watch: &Watch) -> Result<Header> {
    let mut cursor = io::Cursor::new(bytes);
    let schema = reader().from_reader(&mut cursor).read_header().map_err(failed)?;
    let header = schema.header().clone();
    let (rows, columns) = (header.observation_count(), u64::from(header.variable_count()));
    watch.hold_table("the data set", rows, columns)?;
    if columns == 0 || rows.max(1) * columns > bytes.len() as u64 {
        return Err(damaged(FORMAT, format!("it is too short for {rows} rows and {columns} columns")));
    }
    schema.read_schema().map_err(failed)?;
    if !bytes.starts_with(TAG) {
        check_notes(&bytes[cursor.position() as usize..], bytes[0], &header)
            .ok_or_else(|| damaged(FORMAT, "a note is too long"))?;
    }
    Ok(header)
}

fn decode(bytes: &[u8], request: &mut Request) -> Result<DataFrame> {
    let watch = request.watch;
    let header = checked_header(bytes, watch)?;
    let rows = header.observation_count();
    let mut position = io::Cursor::new(bytes);
    let start = reader().from_reader(&mut position).read_header().and_then(|next| next.read_schema());
    // Since Stata 13 a map says where the rows start.
    let open = |mut notes: CharacteristicReader<_>| match bytes.starts_with(TAG) {
        true => notes.seek_records(),
        false => notes.skip_to_end().and_then(|()| notes.into_record_reader()),
    };
    let mut records = start.and_then(open).map_err(failed)?;
    let variables = records.schema().variables().to_vec();
    let mut columns: Vec<Filling> =
        variables.iter().map(|own| Filling::new(kind(own), rows as usize)).collect();
    let mut addresses: Vec<Vec<Address>> = vec![Vec::new(); variables.len()];
    let mut missing = 0;
    let mut done = 0u64;
    while let Some(record) = records.read_record().map_err(failed)? {
        for (at, stored) in record.values().iter().enumerate() {
            match stored {
                Stored::String(text) => columns[at].push(Value::Text(&respelt(text)), watch)?,
                Stored::LongStringRef(own) => addresses[at].push((own.variable().into(), own.observation())),
                _ => missing += usize::from(!push_number(&mut columns[at], stored, &variables[at], watch)?),
            }
        }
        done += 1;
        if done.is_multiple_of(LOT) {
            watch.report(DECODING, Some(done as f64 / rows as f64))?;
        }
    }
    drop(records);
    let rest = bytes.get(position.position() as usize..).unwrap_or_default();
    let mut after =
        Cursor { rest, is_big_endian: header.byte_order() == ByteOrder::BigEndian, format: FORMAT };
    let release = header.release() as u8;
    let texts = long_texts(&mut after, release)?;
    let labels = value_labels(&mut after, release)?;
    let coded = if missing > 0 {
        format!(", with {missing} of its missing values, . and .a to .z")
    } else {
        String::new()
    };
    request.note(format!("Read as {FORMAT}{coded}."));
    let column = |((variable, mut filled), addresses): ((&Variable, Filling), Vec<Address>)| {
        for address in addresses {
            let text = texts.get(&address).copied().or((address == (0, 0)).then_some(&[]));
            let text = text.ok_or_else(|| damaged(FORMAT, "it lacks one of its long texts"))?;
            filled.push(Value::Text(&western(text)), watch)?;
        }
        let mut column = Column::new(respelt(variable.name()), filled.finish());
        column.declared.labels =
            labels.get(&respelt(variable.value_label_name())).cloned().unwrap_or_default();
        Ok(column)
    };
    variables.iter().zip(columns).zip(addresses).map(column).collect::<Result<_>>().map(DataFrame::of)
}

/// `None` if one of the notes before the rows of an older file claims more bytes than there are. The
/// decoder would set those aside first.
fn check_notes(mut rest: &[u8], release: u8, header: &Header) -> Option<()> {
    let width = match release {
        ..105 => return Some(()),
        105..110 => 2,
        _ => 4,
    };
    loop {
        let kind = *rest.first()?;
        let length = unsigned(rest.get(1..=width)?, header.byte_order() == ByteOrder::BigEndian) as usize;
        rest = rest.get(1 + width + length..)?;
        if kind == 0 && length == 0 {
            return Some(());
        }
    }
}

/// Gives the letters of a variable's display format.
fn shown_as(variable: &Variable) -> &[u8] {
    variable.format().trim_start_matches(['%', '-']).as_bytes()
}

fn kind(variable: &Variable) -> Kind {
    match (variable.variable_type(), shown_as(variable)) {
        (VariableType::FixedString(_) | VariableType::LongString, _) => Kind::Text,
        (_, [b'd', ..] | [b't', b'd' | b'c' | b'C', ..]) => Kind::Times,
        // These are weeks, months and other periods.
        (_, [b't', ..]) => Kind::Text,
        (VariableType::Float, _) => Kind::Singles,
        _ => Kind::Numbers,
    }
}

/// Appends a number, and says whether it was present.
fn push_number(column: &mut Filling, stored: &Stored, variable: &Variable, watch: &Watch) -> Result<bool> {
    let number = match stored {
        Stored::Byte(number) => number.present().map(f64::from),
        Stored::Int(number) => number.present().map(f64::from),
        Stored::Long(number) => number.present().map(f64::from),
        Stored::Float(number) => number.present().map(f64::from),
        Stored::Double(number) => number.present(),
        Stored::String(_) | Stored::LongStringRef(_) => None,
    };
    match (number, kind(variable), shown_as(variable)) {
        (None, ..) => column.push(Value::Missing, watch),
        (Some(milliseconds), Kind::Times, [b't', b'c' | b'C', ..]) => {
            column.push(Value::Double(EPOCH + milliseconds / 1e3), watch)
        }
        (Some(days), Kind::Times, _) => column.push(Value::Double(EPOCH + days * SECONDS_A_DAY), watch),
        (Some(period), Kind::Text, _) => column.push(Value::Text(&format!("period {period}")), watch),
        (Some(number), Kind::Singles, _) => column.push(Value::Single(number as f32), watch),
        (Some(number), Kind::Numbers, _) => column.push(Value::Double(number), watch),
    }?;
    Ok(number.is_some())
}

fn up_to_zero(bytes: &[u8]) -> &[u8] {
    bytes.split(|&byte| byte == 0).next().unwrap_or_default()
}

/// Takes the texts that follow the rows. The decoder would take their lengths, and those of the labels, on trust.
fn long_texts<'a>(after: &mut Cursor<'a>, release: u8) -> Result<HashMap<Address, &'a [u8]>> {
    let mut texts = HashMap::new();
    // The decoder may have taken the first tag.
    after.skips(b"</data>");
    after.skips(b"<strls>");
    while release >= 117 && after.skips(b"GSO") {
        let address = (after.unsigned(4)?, after.unsigned(if release == 117 { 4 } else { 8 })?);
        after.take(1)?;
        texts.insert(address, up_to_zero(after.count().and_then(|length| after.take(length))?));
    }
    Ok(texts)
}

/// Takes the sets of labels, by their names. Those of the releases before 108 are passed over.
fn value_labels(after: &mut Cursor, release: u8) -> Result<HashMap<String, Vec<(f64, String)>>> {
    let mut sets = HashMap::new();
    after.skips(b"</strls><value_labels>");
    let name_length = match release {
        ..108 => return Ok(sets),
        108 => 9,
        109..118 => 33,
        _ => 129,
    };
    while if release >= 117 { after.skips(b"<lbl>") } else { !after.rest.is_empty() } {
        let size = after.count()?;
        let name = western(up_to_zero(after.take(name_length + 3)?)).into_owned();
        let mut set = after.part(size, 1)?;
        let count = set.count()?;
        set.take(4)?;
        let mut starts = set.part(count, 4)?;
        let mut codes = set.part(count, 4)?;
        let label = |_| {
            let text =
                set.rest.get(starts.count()?..).ok_or_else(|| set.damaged("a label lies outside its set"))?;
            Ok((
                codes.integer()?.into(),
                western(up_to_zero(&text[..text.len().min(LONGEST_LABEL)])).into_owned(),
            ))
        };
        sets.insert(name, (0..count).map(label).collect::<Result<_>>()?);
        after.skips(b"</lbl>");
    }
    Ok(sets)
}
