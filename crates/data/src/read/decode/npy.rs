//! NumPy's arrays: a matrix, or a list of records.

use npyz::{DType, Endianness, NpyHeader, Order, TypeChar, TypeStr};

use super::{
    frame::{Frame, Value},
    request::{Request, damaged},
};
use crate::{
    Error,
    read::{grid::Grid, limit::admit},
};

pub(super) const MAGIC: &[u8] = b"\x93NUMPY";

/// A header of records has brackets this deep. Its parser takes exponential time over deeper ones.
const DEEPEST: i32 = 4;

pub(super) fn cells(Request { format, bytes, limit, .. }: Request) -> Result<Grid, Error> {
    check_header(&bytes).ok_or_else(|| damaged(format, "its header is impossible"))?;
    let mut data = &bytes[..];
    let header = NpyHeader::from_reader(&mut data).map_err(|cause| damaged(format, cause))?;
    let (dtype, by_columns) = (header.dtype(), header.order() == Order::Fortran);
    let (rows, columns, fields) = match (&dtype, header.shape()) {
        (DType::Plain(_), &[rows, columns]) => (rows, columns, None),
        (DType::Record(fields), &[rows]) => (rows, fields.len() as u64, Some(fields)),
        (_, shape) => {
            return Err(Error::Format(format!(
                "the array has the shape {shape:?}; a table has two dimensions"
            )));
        }
    };
    admit("the array", rows, columns, limit)?;
    let types: Vec<_> =
        fields.map_or(vec![&dtype], |fields| fields.iter().map(|field| &field.dtype).collect());
    let types: Vec<(&TypeStr, usize)> = types.into_iter().map(supported).collect::<Result<_, _>>()?;
    let item = types.iter().fold(0u64, |item, (_, size)| item.saturating_add(*size as u64));
    if rows == 0 || columns == 0 || header.len().checked_mul(item) != Some(data.len() as u64) {
        return Err(damaged(
            format,
            format!("it has {} bytes for {rows} rows and {columns} columns", data.len()),
        ));
    }
    let (rows, columns, item) = (rows as usize, columns as usize, item as usize);
    let (mut frame, mut text) =
        (Frame::new(fields.map(|fields| fields.iter().map(|field| &field.name)), limit), String::new());
    let mut next = 0;
    for row in 0..rows {
        for column in 0..columns {
            let (kind, size) = types[column % types.len()];
            let at = if by_columns && fields.is_none() { (column * rows + row) * item } else { next };
            frame.push(value(kind, &data[at..at + size], &mut text))?;
            next += size;
        }
        frame.end_row();
    }
    Ok(frame.finish())
}

/// `None` if it claims to be longer than the file, or is nested too deeply.
fn check_header(bytes: &[u8]) -> Option<()> {
    let (length, rest) = bytes.get(8..)?.split_at_checked(if bytes[6] == 1 { 2 } else { 4 })?;
    let text = rest.get(..unsigned(length, Endianness::Little) as usize)?;
    let mut depth = 0;
    let is_shallow = |byte: &u8| {
        depth += i32::from(b"([{".contains(byte)) - i32::from(b")]}".contains(byte));
        (0..=DEEPEST).contains(&depth)
    };
    text.iter().all(is_shallow).then_some(())
}

/// The type and its size in bytes.
fn supported(dtype: &DType) -> Result<(&TypeStr, usize), Error> {
    if let DType::Plain(kind) = dtype
        && let (TypeChar::Float, Some(size @ (4 | 8)))
        | (TypeChar::Int | TypeChar::Uint | TypeChar::Bool | TypeChar::DateTime, Some(size @ 1..=8))
        | (TypeChar::ByteStr | TypeChar::UnicodeStr, Some(size @ 1..)) =
            (kind.type_char(), kind.num_bytes())
    {
        return Ok((kind, size));
    }
    let kind = crate::quoted(&dtype.descr());
    Err(Error::Format(format!("the array holds values of the type {kind}; save it as float64, or as CSV")))
}

fn unsigned(bytes: &[u8], order: Endianness) -> u64 {
    let append = |number: u64, byte: &u8| number << 8 | u64::from(*byte);
    if order == Endianness::Big { bytes.iter().fold(0, append) } else { bytes.iter().rev().fold(0, append) }
}

/// `text` is room for a value that is text.
fn value<'a>(kind: &TypeStr, bytes: &[u8], text: &'a mut String) -> Value<'a> {
    let bits = || unsigned(bytes, kind.endianness());
    let signed = || (bits() as i64) << (64 - 8 * bytes.len()) >> (64 - 8 * bytes.len());
    *text = match kind.type_char() {
        TypeChar::Float if bytes.len() == 4 => return Value::Single(f32::from_bits(bits() as u32)),
        TypeChar::Float => return Value::Double(f64::from_bits(bits())),
        TypeChar::Int => return Value::Integer(signed().into()),
        TypeChar::Uint | TypeChar::Bool => return Value::Integer(bits().into()),
        TypeChar::DateTime => format!("time {}", signed()),
        TypeChar::ByteStr => String::from_utf8_lossy(bytes).into(),
        _ => bytes
            .chunks(4)
            .filter_map(|letter| char::from_u32(unsigned(letter, kind.endianness()) as u32))
            .collect(),
    };
    Value::Text(text.trim_end_matches('\0'))
}
