//! SPSS's system files, compressed or not.

use std::{collections::BTreeSet, io::Cursor};

use ambers::{MissingSpec, SpssMetadata, error::SpssError};
use arrow::{
    array::{Array, AsArray},
    datatypes::{DataType, Date32Type, DurationMicrosecondType, Float64Type, TimestampMicrosecondType},
};
use pfgraph_text::Setting;

use super::{
    frame::{Frame, SECONDS_A_DAY, Value},
    request::{Request, damaged},
};
use crate::{
    Error, Rule, listed,
    read::{
        cells::is_refusal,
        grid::Grid,
        limit::{admit, too_large},
    },
    sign::Sign,
};

/// Rows are decoded this many at a time, so that memory follows the rows that there are.
const BATCH: usize = 256;

/// A block of a zsav file unpacks to about 4 MB.
const LARGEST_BLOCK: u32 = 1 << 25;

pub(super) fn cells(Request { format, bytes, lexicon, limit, remarks, .. }: Request) -> Result<Grid, Error> {
    let failed = |cause: SpssError| damaged(format, cause);
    if bytes.starts_with(b"$FL3") {
        let size =
            unpacked_size(&bytes).ok_or_else(|| damaged(format, "its list of blocks is impossible"))?;
        if size > limit {
            return Err(too_large("the unpacked input", limit));
        }
    }
    let mut scanner = ambers::scan_sav_from_reader(Cursor::new(&bytes), BATCH).map_err(failed)?;
    let names = scanner.metadata().variable_names.clone();
    let claimed = scanner.metadata().number_rows.and_then(|rows| u64::try_from(rows).ok());
    admit("the data set", claimed.unwrap_or(0), names.len() as u64, limit)?;
    let declared = |name: &String| scanner.metadata().variable_missing_values.get(name).cloned();
    let codes: Vec<Vec<MissingSpec>> = names
        .iter()
        .map(|name| declared(name).filter(|_| remarks.allow(Rule::MissingCodes)).unwrap_or_default())
        .collect();
    let refusals: Vec<Vec<f64>> = names.iter().map(|name| refusals(scanner.metadata(), name)).collect();
    let mut undeclared = (BTreeSet::new(), BTreeSet::new());
    let mut frame = Frame::new(Some(&names), limit);
    let mut rows = 0;
    let mut coded = 0;
    let mut seen = BTreeSet::new();
    while let Some(batch) = scanner.next_batch().map_err(failed)? {
        rows += batch.num_rows() as u64;
        admit("the data set", rows, names.len() as u64, limit)?;
        for row in 0..batch.num_rows() {
            for (at, (column, codes)) in batch.columns().iter().zip(&codes).enumerate() {
                let value = value(column, row);
                let code = codes.iter().find_map(|code| as_code(&value, code));
                if let (None, &Value::Double(number)) = (&code, &value)
                    && refusals[at].contains(&number)
                    && !lexicon.is_missing(&number.to_string())
                {
                    undeclared.0.insert(number.to_string());
                    undeclared.1.insert(at);
                }
                coded += usize::from(code.is_some());
                frame.push(if code.is_some() { Value::Missing } else { value })?;
                seen.extend(code);
            }
            frame.end_row();
        }
    }
    if let Some(claimed) = claimed.filter(|&claimed| claimed != rows) {
        return Err(damaged(format, format!("it has {rows} of its {claimed} rows")));
    }
    remarks.note(format!("Read as {format}."));
    if coded > 0 {
        remarks.fired(
            Rule::MissingCodes,
            format!("Read {coded} cell(s) as missing, as the file declares: {}.", listed(seen)),
        );
    }
    if !undeclared.0.is_empty() && remarks.allow(Rule::MissingCodes) {
        let codes = Vec::from_iter(undeclared.0).join(",");
        let names = listed(undeclared.1.iter().map(|&at| &names[at]));
        let cause =
            format!("The file labels {codes} as no answer in {names}, but does not declare that missing.");
        remarks.warn(
            Sign::MissingCode.message(cause).advise("If it is, use {}.", [Setting::word("missing", &codes)]),
        );
    }
    Ok(frame.finish())
}

/// The values of a variable that are labelled "Don't know" or the like.
fn refusals(metadata: &SpssMetadata, name: &str) -> Vec<f64> {
    let labels = metadata.variable_value_labels.get(name).into_iter().flatten();
    let refused = labels.filter(|(_, label)| is_refusal(label));
    refused
        .filter_map(
            |(value, _)| if let ambers::Value::Numeric(number) = value { Some(*number) } else { None },
        )
        .collect()
}

/// The sum of the sizes that a zsav file gives its blocks, which the decoder takes on trust. Its header
/// says where their list is, and is the first place that holds its own offset.
fn unpacked_size(bytes: &[u8]) -> Option<u64> {
    let is_big_endian = bytes.get(64)? == &0;
    let number = |at: usize, width: usize| {
        let digits = bytes.get(at..at.checked_add(width)?)?.iter();
        let append = |number: u64, byte: &u8| number << 8 | u64::from(*byte);
        Some(if is_big_endian { digits.fold(0, append) } else { digits.rev().fold(0, append) })
    };
    let ends_dictionary = |at: usize| number(at - 8, 4) == Some(999) && number(at, 8) == Some(at as u64);
    let header = (8..bytes.len()).find(|&at| ends_dictionary(at))?;
    let list = usize::try_from(number(header + 8, 8)?).ok().filter(|&list| list < bytes.len())?;
    let size = |block: u64| {
        number(list + 24 + 24 * block as usize + 16, 4).filter(|&size| size <= LARGEST_BLOCK.into())
    };
    (0..number(list + 20, 4)?).map(size).sum()
}

fn value(column: &dyn Array, row: usize) -> Value<'_> {
    match column.data_type() {
        _ if column.is_null(row) => Value::Missing,
        DataType::Date32 => {
            Value::Time(f64::from(column.as_primitive::<Date32Type>().value(row)) * SECONDS_A_DAY)
        }
        DataType::Timestamp(..) => {
            Value::Time(column.as_primitive::<TimestampMicrosecondType>().value(row) as f64 / 1e6)
        }
        DataType::Duration(_) => {
            Value::Double(column.as_primitive::<DurationMicrosecondType>().value(row) as f64 / 1e6)
        }
        DataType::Utf8View => Value::Text(column.as_string_view().value(row)),
        _ => Value::Double(column.as_primitive::<Float64Type>().value(row)),
    }
}

/// The value as text, if it is this code.
fn as_code(value: &Value, code: &MissingSpec) -> Option<String> {
    match (value, code) {
        (Value::Double(number), MissingSpec::Value(code)) if number == code => Some(number.to_string()),
        (Value::Double(number), MissingSpec::Range { lo, hi }) if (lo..=hi).contains(&number) => {
            Some(number.to_string())
        }
        (Value::Text(text), MissingSpec::StringValue(code)) if text.trim() == code.trim() => {
            Some(code.trim().into())
        }
        _ => None,
    }
}
