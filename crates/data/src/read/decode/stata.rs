//! Stata's data sets.

use std::io::Cursor;

use dta::stata::dta::{
    byte_order::ByteOrder, dta_error::DtaError, dta_reader::DtaReader, header::Header, value::Value as Stored,
};

use super::{
    frame::{Frame, SECONDS_A_DAY, Value},
    request::{Request, damaged},
};
use crate::{
    Error,
    read::{grid::Grid, limit::admit},
};

/// The start of a file since Stata 13.
const TAG: &[u8] = b"<stata_dta>";

/// Stata counts time from 1960.
const EPOCH: f64 = -3653.0 * SECONDS_A_DAY;

/// An older file starts with its release, its byte order, 1 and 0.
pub(super) fn is_stata(bytes: &[u8]) -> bool {
    bytes.starts_with(TAG) || matches!(bytes, [102..=116, 0..=2, 1, 0, ..])
}

/// Value labels are not read: a labelled number is a number.
pub(super) fn cells(Request { format, bytes, limit, remarks, .. }: Request) -> Result<Grid, Error> {
    let failed = |cause: DtaError| damaged(format, cause);
    let mut cursor = Cursor::new(&bytes[..]);
    let schema = DtaReader::new().from_reader(&mut cursor).read_header().map_err(failed)?;
    let header = schema.header().clone();
    let (rows, columns) = (header.observation_count(), u64::from(header.variable_count()));
    admit("the data set", rows, columns, limit)?;
    if columns == 0 || rows.max(1) * columns > bytes.len() as u64 {
        return Err(damaged(format, format!("it is too short for {rows} rows and {columns} columns")));
    }
    schema.read_schema().map_err(failed)?;
    if !bytes.starts_with(TAG) {
        check_notes(&bytes[cursor.position() as usize..], bytes[0], &header)
            .ok_or_else(|| damaged(format, "a note is too long"))?;
    }
    let start = DtaReader::new()
        .from_reader(Cursor::new(&bytes[..]))
        .read_header()
        .and_then(|next| next.read_schema());
    // Since Stata 13 a map says where the rows start.
    let open = |mut notes: dta::stata::dta::characteristic_reader::CharacteristicReader<_>| {
        if bytes.starts_with(TAG) {
            notes.seek_records()
        } else {
            notes.skip_to_end().and_then(|()| notes.into_record_reader())
        }
    };
    let mut records = start.and_then(open).map_err(failed)?;
    let variables = records.schema().variables().to_vec();
    let (mut frame, mut text, mut missing) =
        (Frame::new(Some(variables.iter().map(|one| one.name())), limit), String::new(), 0);
    while let Some(record) = records.read_record().map_err(failed)? {
        for (stored, variable) in record.values().iter().zip(&variables) {
            let value = value(stored, variable.format(), &mut text);
            missing += usize::from(matches!(value, Value::Missing));
            frame.push(value)?;
        }
        frame.end_row();
    }
    let coded = if missing > 0 {
        format!(", with {missing} of its missing values, . and .a to .z")
    } else {
        String::new()
    };
    remarks.note(format!("Read as {format}{coded}."));
    Ok(frame.finish())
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
        let (kind, mut length) = (*rest.first()?, rest.get(1..=width)?.to_vec());
        if header.byte_order() == ByteOrder::LittleEndian {
            length.reverse();
        }
        let length = length.iter().fold(0, |length, &byte| length << 8 | usize::from(byte));
        rest = rest.get(1 + width + length..)?;
        if kind == 0 && length == 0 {
            return Some(());
        }
    }
}

/// `shown` is the variable's display format, and `text` is room for a value that is text.
fn value<'a>(stored: &'a Stored, shown: &str, text: &'a mut String) -> Value<'a> {
    let number = match stored {
        Stored::Byte(number) => number.present().map(f64::from),
        Stored::Int(number) => number.present().map(f64::from),
        Stored::Long(number) => number.present().map(f64::from),
        Stored::Float(number) => number.present().map(f64::from),
        Stored::Double(number) => number.present(),
        Stored::String(text) => return Value::Text(text),
        // Equal long texts share their address, which will do as a label.
        Stored::LongStringRef(address) => {
            *text = format!("text {}/{}", address.variable(), address.observation());
            return Value::Text(text);
        }
    };
    match (number, shown.trim_start_matches(['%', '-']).as_bytes()) {
        (None, _) => Value::Missing,
        (Some(days), [b'd', ..] | [b't', b'd', ..]) => Value::Time(EPOCH + days * SECONDS_A_DAY),
        (Some(milliseconds), [b't', b'c' | b'C', ..]) => Value::Time(EPOCH + milliseconds / 1e3),
        (Some(period), [b't', ..]) => {
            *text = format!("period {period}");
            Value::Text(text)
        }
        (Some(number), _) if matches!(stored, Stored::Float(_)) => Value::Single(number as f32),
        (Some(number), _) => Value::Double(number),
    }
}
