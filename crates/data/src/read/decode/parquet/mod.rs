//! Apache Parquet files with flat columns.

mod claims;

use bytes::Bytes;
use parquet::{
    basic::{ConvertedType, LogicalType, TimeUnit},
    column::reader::{ColumnReader, ColumnReaderImpl},
    data_type::{ByteArray, DataType},
    errors::ParquetError,
    file::{
        metadata::{ParquetMetaData, ParquetMetaDataReader},
        reader::{FileReader, SerializedFileReader},
    },
    schema::types::ColumnDescriptor,
};

use self::claims::{Checked, check_column};
use super::{
    frame::{Frame, SECONDS_A_DAY, Value},
    request::{Request, damaged},
};
use crate::{
    Error, listed,
    read::{
        grid::Grid,
        limit::{admit, too_large},
    },
};

/// Rows are decoded this many at a time, so that memory follows the rows that there are.
const BATCH: usize = 1024;

/// What pandas calls an index that has no name.
const UNNAMED_INDEX: &str = "__index_level_";

/// A value as it is stored.
enum Stored {
    Missing,
    Integer(i64),
    Single(f32),
    Double(f64),
    Seconds(f64),
    Bytes(ByteArray),
}

pub(super) fn cells(Request { format, bytes, limit, remarks, .. }: Request) -> Result<Grid, Error> {
    let (failed, bytes) = (|cause: ParquetError| damaged(format, cause), Bytes::from(bytes));
    let metadata = ParquetMetaDataReader::new().parse_and_finish(&bytes).map_err(failed)?;
    let all = metadata.file_metadata().schema_descr().columns();
    let (rows, sizes) = (
        metadata.file_metadata().num_rows() as u64,
        metadata.row_groups().iter().flat_map(|group| group.columns()),
    );
    admit("the table", rows, all.len() as u64, limit)?;
    let sizes = sizes.map(|chunk| chunk.uncompressed_size() as u64);
    if sizes.clone().fold(0, u64::saturating_add) > limit {
        return Err(too_large("the unpacked input", limit));
    }
    let file = SerializedFileReader::new(Checked { bytes, largest_page: sizes.max().unwrap_or(0) })
        .map_err(failed)?;
    let (mut flat, nested): (Vec<usize>, Vec<usize>) = (0..all.len()).partition(|&at| {
        all[at].max_rep_level() == 0 && all[at].logical_type_ref() != Some(&LogicalType::Float16)
    });
    flat.sort_by_key(|&at| !is_index(&metadata, all[at].name()));
    let names = flat.iter().map(|&at| {
        Some(all[at].path().string()).filter(|name| !name.starts_with(UNNAMED_INDEX)).unwrap_or_default()
    });
    let (mut frame, mut done) = (Frame::new(Some(names), limit), 0);
    for group in 0..if flat.is_empty() { 0 } else { file.num_row_groups() } {
        let group = file.get_row_group(group).map_err(failed)?;
        let open = |&at: &usize| check_column(&*group, at, rows).and_then(|()| group.get_column_reader(at));
        let mut readers: Vec<_> = flat.iter().map(open).collect::<Result<_, _>>().map_err(failed)?;
        loop {
            let next = |(reader, &at): (_, &usize)| batch(reader, all[at].max_def_level());
            let columns: Vec<Vec<Stored>> =
                readers.iter_mut().zip(&flat).map(next).collect::<Result<_, _>>().map_err(failed)?;
            let height = columns[0].len();
            done += height as u64;
            if done > rows || columns.iter().any(|column| column.len() != height) {
                return Err(damaged(format, "its columns are not of the length that it claims"));
            }
            for row in 0..height {
                columns
                    .iter()
                    .zip(&flat)
                    .try_for_each(|(column, &at)| frame.push(value(&column[row], &all[at])))?;
                frame.end_row();
            }
            if height == 0 {
                break;
            }
        }
    }
    if done < rows && !flat.is_empty() {
        return Err(damaged(format, format!("it has {done} of its {rows} rows")));
    }
    remarks.note(format!("Read as {format}."));
    if !nested.is_empty() {
        let cause = format!(
            "Set aside as lists, or as floats of 16 bits: {}.",
            listed(nested.iter().map(|&at| all[at].path().string()))
        );
        remarks.warn(pfgraph_text::Message::new("set-aside", cause));
    }
    Ok(frame.finish())
}

/// pandas stores the index last, and names it in a note.
fn is_index(metadata: &ParquetMetaData, name: &str) -> bool {
    let mut notes = metadata.file_metadata().key_value_metadata().into_iter().flatten();
    let note = notes.find(|note| note.key == "pandas").and_then(|note| note.value.as_deref());
    let list = note
        .and_then(|note| note.split_once("\"index_columns\": ["))
        .and_then(|parts| parts.1.split_once(']'));
    list.is_some_and(|(list, _)| list.split(", ").any(|item| item.trim_matches('"') == name))
}

/// The next rows of a column. A value is present at the level `present`.
fn batch(reader: &mut ColumnReader, present: i16) -> Result<Vec<Stored>, ParquetError> {
    fn read<T: DataType>(
        reader: &mut ColumnReaderImpl<T>,
        present: i16,
        store: fn(T::T) -> Stored,
    ) -> Result<Vec<Stored>, ParquetError> {
        let (mut levels, mut values) = (Vec::new(), Vec::new());
        let (rows, ..) = reader.read_records(BATCH, Some(&mut levels), None, &mut values)?;
        let mut values = values.into_iter().map(store);
        let next =
            |row| levels.get(row).is_none_or(|&level| level == present).then(|| values.next()).flatten();
        Ok((0..rows).map(next).map(|value| value.unwrap_or(Stored::Missing)).collect())
    }
    match reader {
        ColumnReader::BoolColumnReader(reader) => read(reader, present, |flag| Stored::Integer(flag.into())),
        ColumnReader::Int32ColumnReader(reader) => {
            read(reader, present, |number| Stored::Integer(number.into()))
        }
        ColumnReader::Int64ColumnReader(reader) => read(reader, present, Stored::Integer),
        ColumnReader::Int96ColumnReader(reader) => {
            read(reader, present, |time| Stored::Seconds(time.to_seconds() as f64))
        }
        ColumnReader::FloatColumnReader(reader) => read(reader, present, Stored::Single),
        ColumnReader::DoubleColumnReader(reader) => read(reader, present, Stored::Double),
        ColumnReader::ByteArrayColumnReader(reader) => read(reader, present, Stored::Bytes),
        ColumnReader::FixedLenByteArrayColumnReader(reader) => {
            read(reader, present, |bytes| Stored::Bytes(bytes.into()))
        }
    }
}

fn value<'a>(stored: &'a Stored, column: &ColumnDescriptor) -> Value<'a> {
    let decimal = |digits: i128| Value::Double(digits as f64 / 10f64.powi(column.type_scale()));
    match (stored, column.converted_type(), column.logical_type_ref()) {
        (Stored::Missing, ..) => Value::Missing,
        (&Stored::Single(number), ..) => Value::Single(number),
        (&Stored::Double(number), ..) => Value::Double(number),
        (&Stored::Seconds(seconds), ..) => Value::Time(seconds),
        (&Stored::Integer(ticks), _, Some(LogicalType::Timestamp(time))) => Value::Time(match time.unit {
            TimeUnit::MILLIS => ticks as f64 / 1e3,
            TimeUnit::MICROS => ticks as f64 / 1e6,
            TimeUnit::NANOS => (ticks / 1000) as f64 / 1e6,
        }),
        (&Stored::Integer(ticks), ConvertedType::TIMESTAMP_MILLIS, _) => Value::Time(ticks as f64 / 1e3),
        (&Stored::Integer(ticks), ConvertedType::TIMESTAMP_MICROS, _) => Value::Time(ticks as f64 / 1e6),
        (&Stored::Integer(days), ConvertedType::DATE, _) => Value::Time(days as f64 * SECONDS_A_DAY),
        (&Stored::Integer(digits), ConvertedType::DECIMAL, _) => decimal(digits.into()),
        (&Stored::Integer(bits), ConvertedType::UINT_32, _) => Value::Integer((bits as u32).into()),
        (&Stored::Integer(bits), ConvertedType::UINT_64, _) => Value::Integer((bits as u64).into()),
        (&Stored::Integer(number), ..) => Value::Integer(number.into()),
        (Stored::Bytes(bytes), ConvertedType::DECIMAL, _) => {
            let sign = -i128::from(bytes.data().first().is_some_and(|&first| first >= 0x80));
            decimal(bytes.data().iter().fold(sign, |digits, &byte| digits << 8 | i128::from(byte)))
        }
        (Stored::Bytes(bytes), ..) => Value::Text(bytes.as_utf8().unwrap_or("binary")),
    }
}
