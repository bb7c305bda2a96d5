//! One flat column, from its pages in every row group to its values.

use std::collections::HashMap;

use parquet::{
    basic::{ConvertedType, LogicalType, TimeUnit, Type},
    column::reader::{ColumnReader, ColumnReaderImpl},
    data_type::DataType,
    errors::ParquetError,
    file::reader::{FileReader, RowGroupReader},
    schema::types::ColumnDescriptor,
};

use super::{
    claims::{Checked, check_column},
    complete,
    notes::Said,
};
use crate::{
    Values, Watch,
    error::{Error, Result, damaged},
    filling::{Filling, Kind, Value},
    frame::SECONDS_A_DAY,
    numeric::{POWERS, half, unsigned},
    text::western,
};

pub(super) const FORMAT: &str = "a Parquet file";

/// Rows are decoded this many at a time, so that memory follows the rows that there are.
const BATCH: usize = 4096;

pub(super) fn failed(cause: ParquetError) -> Error {
    damaged(FORMAT, cause)
}

/// This is what the stored values of a column stand for.
#[derive(Clone, Copy, PartialEq)]
enum Meaning {
    Themselves,
    Unsigned,
    /// They are the digits of numbers with so many decimals.
    Decimal(i32),
    Half,
    /// They are times, at so many ticks a second.
    Ticks(i64),
    Days,
    /// They are periods or times of day, which are labels after this word.
    Label(&'static str),
}

impl Meaning {
    fn of(column: &ColumnDescriptor, said: &Said) -> Self {
        match (column.logical_type_ref(), column.converted_type()) {
            _ if said.is_period => Self::Label("period"),
            (Some(LogicalType::Float16), _) => Self::Half,
            (Some(LogicalType::Timestamp(time)), _) => Self::Ticks(match time.unit {
                TimeUnit::MILLIS => 1_000,
                TimeUnit::MICROS => 1_000_000,
                TimeUnit::NANOS => 1_000_000_000,
            }),
            (Some(LogicalType::Time { .. }), _)
            | (_, ConvertedType::TIME_MILLIS | ConvertedType::TIME_MICROS) => Self::Label("time"),
            (_, ConvertedType::TIMESTAMP_MILLIS) => Self::Ticks(1_000),
            (_, ConvertedType::TIMESTAMP_MICROS) => Self::Ticks(1_000_000),
            (_, ConvertedType::DATE) => Self::Days,
            (_, ConvertedType::DECIMAL) => Self::Decimal(column.type_scale()),
            (_, ConvertedType::UINT_32 | ConvertedType::UINT_64) => Self::Unsigned,
            _ => Self::Themselves,
        }
    }

    fn kind(self, stored: Type) -> Kind {
        match (self, stored) {
            (Self::Ticks(_) | Self::Days, _) | (_, Type::INT96) => Kind::Times,
            (Self::Label(_), _) | (Self::Themselves, Type::BYTE_ARRAY | Type::FIXED_LEN_BYTE_ARRAY) => {
                Kind::Text
            }
            (_, Type::FLOAT) => Kind::Singles,
            _ => Kind::Numbers,
        }
    }
}

/// This is a column on its way from the file.
pub(super) struct Decoder<'a> {
    pub file: &'a dyn FileReader,
    pub bytes: &'a Checked,
    /// This is its number among the file's columns.
    pub at: usize,
    /// The table claims so many rows.
    pub rows: usize,
    pub said: &'a Said,
    pub watch: &'a Watch<'a>,
    /// This is told of each batch of so many rows.
    pub report: &'a dyn Fn(usize) -> Result<()>,
}

/// A reader starts after the rows that are `done`. It gives the level `present` to a row that has a value.
#[derive(Clone, Copy)]
struct Start {
    done: usize,
    present: i16,
}

impl Decoder<'_> {
    pub fn values(&self) -> Result<Values> {
        let descriptor = self.file.metadata().file_metadata().schema_descr().column(self.at);
        let meaning = Meaning::of(&descriptor, self.said);
        let mut column = Filling::new(meaning.kind(descriptor.physical_type()), self.rows);
        let mut levels = self.said.levels.clone();
        for group in 0..self.file.num_row_groups() {
            let group = self.file.get_row_group(group).map_err(failed)?;
            check_column(&*group, self.at, self.rows as u64).map_err(failed)?;
            if self.said.is_ordered.is_some() && descriptor.physical_type() == Type::BYTE_ARRAY {
                levels.extend(dictionary(&*group, self.at)?);
            }
            let before = column.rows();
            let reader = complete::reader(self.bytes, group.metadata(), self.at).map_err(failed)?;
            self.append(reader, Start { done: 0, present: 0 }, meaning, &mut column)?;
            let done = column.rows() - before;
            if (done as i64) < group.metadata().column(self.at).num_values() {
                let reader = group.get_column_reader(self.at).map_err(failed)?;
                self.append(
                    reader,
                    Start { done, present: descriptor.max_def_level() },
                    meaning,
                    &mut column,
                )?;
            }
        }
        if column.rows() != self.rows {
            return Err(damaged(FORMAT, format!("it has {} of its {} rows", column.rows(), self.rows)));
        }
        let values = column.finish();
        let Some(is_ordered) = self.said.is_ordered else { return Ok(values) };
        if !matches!(values, Values::Text(_)) {
            self.watch.hold_text(crate::filling::TEXT_CELL * self.rows as u64)?;
        }
        Ok(categories(values, levels, is_ordered))
    }

    /// Appends one row group's part.
    fn append(
        &self,
        reader: ColumnReader,
        start: Start,
        meaning: Meaning,
        column: &mut Filling,
    ) -> Result<()> {
        let watch = self.watch;
        let whole = |column: &mut Filling, number: i64, bits: u64| match meaning {
            Meaning::Unsigned => column.push(Value::Integer(bits.into()), watch),
            Meaning::Decimal(places) => {
                column.push(Value::Double(decimal(&number.to_be_bytes(), places)), watch)
            }
            Meaning::Ticks(1_000_000_000) => column.push(Value::Double((number / 1000) as f64 / 1e6), watch),
            Meaning::Ticks(ticks) => column.push(Value::Double(number as f64 / ticks as f64), watch),
            Meaning::Days => column.push(Value::Double(number as f64 * SECONDS_A_DAY), watch),
            Meaning::Label(word) => column.push(Value::Text(&format!("{word} {number}")), watch),
            Meaning::Themselves | Meaning::Half => column.push(Value::Integer(number.into()), watch),
        };
        let bytes = |column: &mut Filling, bytes: &[u8]| match meaning {
            Meaning::Decimal(places) => column.push(Value::Double(decimal(bytes, places)), watch),
            Meaning::Half => column.push(Value::Double(half(unsigned(bytes, false) as u16)), watch),
            _ => column.push(Value::Text(&western(bytes)), watch),
        };
        match reader {
            ColumnReader::BoolColumnReader(own) => self
                .batches(own, start, column, |column, &flag| column.push(Value::Integer(flag.into()), watch)),
            ColumnReader::Int32ColumnReader(own) => {
                self.batches(own, start, column, |column, &x| whole(column, x.into(), (x as u32).into()))
            }
            ColumnReader::Int64ColumnReader(own) => {
                self.batches(own, start, column, |column, &x| whole(column, x, x as u64))
            }
            ColumnReader::Int96ColumnReader(own) => self.batches(own, start, column, |column, time| {
                column.push(Value::Double(time.to_seconds() as f64), watch)
            }),
            ColumnReader::FloatColumnReader(own) => {
                self.batches(own, start, column, |column, &x| column.push(Value::Single(x), watch))
            }
            ColumnReader::DoubleColumnReader(own) => {
                self.batches(own, start, column, |column, &x| column.push(Value::Double(x), watch))
            }
            ColumnReader::ByteArrayColumnReader(own) => {
                self.batches(own, start, column, |column, own| bytes(column, own.data()))
            }
            ColumnReader::FixedLenByteArrayColumnReader(own) => {
                self.batches(own, start, column, |column, own| bytes(column, own.data()))
            }
        }
    }

    fn batches<T: DataType>(
        &self,
        mut reader: ColumnReaderImpl<T>,
        Start { done, present }: Start,
        column: &mut Filling,
        push: impl Fn(&mut Filling, &T::T) -> Result<()>,
    ) -> Result<()> {
        reader.skip_records(done).map_err(failed)?;
        let mut levels = Vec::new();
        let mut values = Vec::new();
        loop {
            levels.clear();
            values.clear();
            let (rows, ..) =
                reader.read_records(BATCH, Some(&mut levels), None, &mut values).map_err(failed)?;
            if rows == 0 {
                return Ok(());
            }
            if column.rows() + rows > self.rows {
                return Err(damaged(FORMAT, "its columns are not of the length that it claims"));
            }
            (self.report)(rows)?;
            if values.len() == rows {
                values.iter().try_for_each(|value| push(column, value))?;
                continue;
            }
            let mut values = values.iter();
            for row in 0..rows {
                match levels.get(row).is_none_or(|&level| level == present).then(|| values.next()).flatten() {
                    Some(value) => push(column, value)?,
                    None => column.push(Value::Missing, self.watch)?,
                }
            }
        }
    }
}

/// Gives the texts of a column's dictionary. For categories, those are the levels in their order, used or not.
fn dictionary(group: &dyn RowGroupReader, at: usize) -> Result<Vec<String>> {
    let first = group.get_column_page_reader(at).map_err(failed)?.next().transpose().map_err(failed)?;
    let Some(page) = first.filter(|page| page.is_dictionary_page()) else { return Ok(Vec::new()) };
    let mut rest = &page.buffer()[..];
    let next = |_| {
        let length = unsigned(rest.split_off(..4)?, false) as usize;
        Some(western(rest.split_off(..length)?).into_owned())
    };
    Ok((0..page.num_values()).map_while(next).collect())
}

/// Codes the values by the `known` levels. Others come after those, in order, as categories that are numbers all do.
fn categories(values: Values, known: Vec<String>, is_ordered: bool) -> Values {
    let labels = values.into_labels();
    let mut others: Vec<&String> =
        std::collections::BTreeSet::from_iter(labels.iter().flatten()).into_iter().collect();
    let number = |label: &str| label.parse().unwrap_or(f64::INFINITY);
    others.sort_by(|a, b| number(a).total_cmp(&number(b)));
    let mut levels = Vec::new();
    let mut places = HashMap::new();
    for level in known.iter().chain(others) {
        places.entry(level).or_insert_with(|| {
            levels.push(level.clone());
            levels.len() - 1
        });
    }
    Values::coded(
        labels.iter().map(|label| label.as_ref().map(|label| places[label])).collect(),
        levels,
        is_ordered,
    )
}

/// Gives the number that has these digits, in two's complement of any length, and so many decimal `places`.
fn decimal(digits: &[u8], mut places: i32) -> f64 {
    let is_negative = digits.first().is_some_and(|&first| first >= 0x80);
    let mut size: Vec<u8> = digits.iter().map(|&byte| if is_negative { !byte } else { byte }).collect();
    let mut carry = is_negative;
    size.iter_mut().rev().for_each(|byte| (*byte, carry) = byte.overflowing_add(carry.into()));
    // Digits are taken off the end until a double holds the rest, so a short number with many zeros stays exact.
    let is_long = |size: &[u8]| {
        size.iter().rev().enumerate().any(|(at, &byte)| (at > 6 && byte > 0) || (at == 6 && byte >= 32))
    };
    while is_long(&size) {
        let mut remainder = 0;
        for byte in &mut size {
            let part = remainder << 8 | u32::from(*byte);
            (*byte, remainder) = ((part / 10) as u8, part % 10);
        }
        places -= 1;
    }
    let whole = unsigned(&size[size.len().saturating_sub(8)..], true) as f64;
    let power =
        POWERS.get(places.unsigned_abs() as usize).copied().unwrap_or_else(|| 10f64.powi(places.abs()));
    let number = if places < 0 { whole * power } else { whole / power };
    if is_negative { -number } else { number }
}

#[test]
fn a_decimal_of_any_width_is_the_number_that_it_is_written_as() {
    for (digits, places, number) in
        [(-626 * 10i128.pow(30), 33, -0.626), (12_345, 2, 123.45), (-1, 0, -1.0), (10i128.pow(20), 0, 1e20)]
    {
        let wide = [[if digits < 0 { 0xff } else { 0 }; 16], digits.to_be_bytes()].concat();
        assert_eq!([decimal(&wide, places), decimal(&wide[16..], places)], [number; 2]);
    }
    // This is 2²⁰⁰, which 16 bytes do not hold.
    let huge = [&[1][..], &[0; 25]].concat();
    assert!((decimal(&huge, 60) - 1.606_938_044_258_99).abs() < 1e-14);
}
