//! NumPy's arrays: a matrix, or a list of records. They are read as they arrive, so the file is never held.

mod field;
mod header;

use std::io::{self, Read};

use pfgraph_parallel as parallel;

use self::{field::Field, header::Literal};
use crate::{
    Column, DataFrame,
    error::{Error, Result, damaged},
    filling::Filling,
    numeric::unsigned,
    request::Request,
    stream::Stream,
    text::western,
};

pub(super) const MARK: &[u8] = b"\x93NUMPY";

const FORMAT: &str = "a NumPy array";

/// The header of records with 100,000 fields is shorter than this.
const LONGEST_HEADER: u64 = 1 << 24;

/// The cells are taken in blocks of about so many bytes, or of so many rows if that is more.
const BLOCK: usize = 1 << 20;
const BLOCK_ROWS: usize = 16;

/// The columns are shared out in so many stripes for each thread.
const STRIPES: usize = 4;

struct Header {
    fields: Vec<Field>,
    is_matrix: bool,
    by_columns: bool,
    rows: u64,
    columns: u64,
}

pub(crate) fn frame(mut stream: Stream, request: &mut Request) -> Result<DataFrame> {
    let watch = request.watch;
    let Header { fields, is_matrix, by_columns, rows, columns } = header(&mut stream)?;
    watch.hold_table("the array", rows, columns)?;
    let item = fields.iter().fold(0u64, |item, field| item.saturating_add(field.size as u64));
    let size = item.saturating_mul(if is_matrix { rows * columns } else { rows });
    if size > watch.most_bytes() {
        return Err(watch.too_large("the array"));
    }
    let misfit =
        || damaged(FORMAT, format!("it does not have the {size} bytes of {rows} rows and {columns} columns"));
    if size == 0 || stream.size.is_some_and(|whole| whole < size) {
        return Err(misfit());
    }
    let (rows, columns) = (rows as usize, columns as usize);
    // Stored by columns, each is a table of its own.
    let (tables, width) = if by_columns { (columns, 1) } else { (1, columns) };
    let stride = size as usize / rows / tables;
    let block_rows = (BLOCK / stride).max(BLOCK_ROWS);
    watch.require_room("the array", 2 * (block_rows.min(rows) * stride) as u64)?;
    let field_of = |column: usize| &fields[column % fields.len()];
    let mut block = Vec::new();
    let mut filled: Vec<(usize, Filling)> = Vec::new();
    for (table, first) in
        (0..tables).flat_map(|table| (0..rows).step_by(block_rows).map(move |first| (table, first)))
    {
        let wanted = block_rows.min(rows - first) * stride;
        block.clear();
        if stream.by_ref().take(wanted as u64).read_to_end(&mut block)? < wanted {
            return Err(misfit());
        }
        // The columns are made only once their first cells have been seen.
        let mut offset = 0;
        for field in (0..if first == 0 { width } else { 0 }).map(field_of) {
            filled.push((offset, Filling::new(field.kind(), rows)));
            offset += field.size;
        }
        let stripe = width.div_ceil(STRIPES * parallel::threads());
        let append = |(first, columns): (usize, &mut [(usize, Filling)])| {
            (first..).zip(columns).try_for_each(|(at, (offset, column))| {
                field_of(at).append(column, &block, *offset, stride, watch)
            })
        };
        parallel::map((0..).step_by(stripe).zip(filled[table * width..].chunks_mut(stripe)), append)
            .into_iter()
            .collect::<Result<()>>()?;
    }
    if io::copy(&mut stream.take(1), &mut io::sink())? > 0 {
        return Err(misfit());
    }
    let columns = filled.into_iter().enumerate().filter(|(at, _)| !field_of(*at).is_padding());
    Ok(DataFrame::of(
        columns.map(|(at, (_, column))| Column::new(&field_of(at).name, column.finish())).collect(),
    ))
}

fn header(stream: &mut Stream) -> Result<Header> {
    let impossible = || damaged(FORMAT, "its header is impossible");
    let mut take = |count: u64| {
        let mut bytes = Vec::new();
        let found = stream.by_ref().take(count.min(LONGEST_HEADER)).read_to_end(&mut bytes)?;
        if found as u64 == count { Ok(bytes) } else { Err(impossible()) }
    };
    let version = take(8)?[6];
    let length = unsigned(&take(if version == 1 { 2 } else { 4 })?, false);
    // Before version 3 the names are in Latin-1.
    let literal = Literal::parse(&western(&take(length)?)).ok_or_else(impossible)?;
    let shape = literal.get("shape").and_then(Literal::sizes).ok_or_else(impossible)?;
    let description = literal.get("descr").ok_or_else(impossible)?;
    let fields = Field::all(description)?;
    let is_matrix = !matches!(description, Literal::Items(_));
    let (rows, columns) = match shape[..] {
        [rows, columns] if is_matrix => (rows, columns),
        [rows] if !is_matrix => (rows, fields.len() as u64),
        _ => {
            return Err(Error::Format(format!(
                "the array has the shape {shape:?}; a table has two dimensions"
            )));
        }
    };
    let by_columns = match literal.get("fortran_order") {
        Some(Literal::Word(word)) if word == "True" || word == "False" => is_matrix && word == "True",
        _ => return Err(impossible()),
    };
    Ok(Header { fields, is_matrix, by_columns, rows, columns })
}
