//! From bytes to a table: unpack, decode, split into cells, find the header, and type the columns.

mod bytes;
mod columns;
mod delimited;
mod grid;
mod layout;
mod number;
mod workbook;

use std::io::Read;

use serde::{Deserialize, Serialize};

pub(crate) use self::columns::levels;
use self::grid::Grid;
use crate::{Error, Table};

/// The decimal mark.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Serialize, Deserialize)]
#[serde(rename_all = "kebab-case")]
#[non_exhaustive]
pub enum Decimal {
    /// 1,234.5
    Point,
    /// 1.234,5
    Comma,
}

/// What the reader would otherwise work out for itself.
#[derive(Clone, Debug, PartialEq, Serialize, Deserialize)]
#[serde(default)]
#[non_exhaustive]
pub struct ReadOptions {
    /// The variables are in rows. A GEO series matrix is transposed in any case.
    pub transpose: bool,
    /// Whether the first row of the table holds names.
    pub header: Option<bool>,
    /// The decimal mark.
    pub decimal: Option<Decimal>,
    /// More spellings of a missing value, such as `-999`.
    pub missing: Vec<String>,
    /// The sheet of a workbook. It must be given if several have content.
    pub sheet: Option<String>,
    /// The most bytes to take, before and after unpacking. Default, and at most: 2 GiB.
    pub limit: u64,
}

impl Default for ReadOptions {
    fn default() -> Self {
        Self {
            transpose: false,
            header: None,
            decimal: None,
            missing: Vec::new(),
            sheet: None,
            limit: bytes::LIMIT,
        }
    }
}

/// Reads delimited text, a GEO series matrix or an xlsx workbook, gzipped or not. The content
/// decides which, not a file name.
pub fn read(input: impl Read, options: &ReadOptions) -> Result<Table, Error> {
    let mut notes = Vec::new();
    let grid = cells(input, options, &mut notes)?;
    let layout = layout::find(&grid, options, &mut notes)?;
    columns::build(&grid, &layout, options, notes)
}

/// The rows of a small table in any of [`read`]'s formats, as text, without empty rows and comments.
pub fn read_text_rows(input: impl Read) -> Result<Vec<Vec<String>>, Error> {
    let grid = cells(input, &ReadOptions::default(), &mut Vec::new())?;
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
