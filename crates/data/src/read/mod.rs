//! From bytes to a table: unpack, decode, split into cells, find the header, and type the columns.

mod bytes;
mod columns;
mod delimited;
mod grid;
mod layout;
mod number;
mod options;
mod workbook;

use std::io::Read;

use self::grid::Grid;
pub use self::options::{Decimal, ReadOptions};
use crate::{Error, Table};

/// Reads delimited text, a GEO series matrix or an xlsx workbook, gzipped or not. The content
/// decides which, not a file name.
///
/// # Errors
/// If the input cannot be read, is beyond the limit, is no table, or can be read in two ways.
pub fn read(input: impl Read, options: &ReadOptions) -> Result<Table, Error> {
    Table::read(input, options).map_err(|error| error.in_words(Error::Format))
}

impl Table {
    /// As the function [`read`].
    ///
    /// # Errors
    /// As there, but one that a setting would cure is [`Error::Remediable`].
    pub fn read(input: impl Read, options: &ReadOptions) -> Result<Self, Error> {
        let mut notes = Vec::new();
        let grid = cells(input, options, &mut notes)?;
        let layout = layout::find(&grid, options, &mut notes)?;
        columns::build(&grid, &layout, options, notes)
    }
}

/// The rows of a small table in any of [`read`]'s formats, as text, without empty rows and comments.
///
/// # Errors
/// If the input cannot be read, or is in none of those formats.
pub fn read_text_rows(input: impl Read) -> Result<Vec<Vec<String>>, Error> {
    let grid = cells(input, &ReadOptions::default(), &mut Vec::new())
        .map_err(|error| error.in_words(Error::Format))?;
    let rows = (0..grid.rows()).filter(|&row| !grid.is_comment(row));
    Ok(rows.map(|row| grid.row(row).map(String::from).collect()).collect())
}

fn cells(input: impl Read, options: &ReadOptions, notes: &mut Vec<String>) -> Result<Grid, Error> {
    let limit = options.limit.min(bytes::LIMIT);
    let bytes = bytes::unpack(input, limit, notes)?;
    if bytes.starts_with(b"PK\x03\x04") {
        return workbook::cells(bytes, options.sheet.as_deref(), limit, notes);
    }
    delimited::cells(&bytes::decode(bytes, notes)?, notes)
}
