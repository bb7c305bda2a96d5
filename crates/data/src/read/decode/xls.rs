//! Excel's workbooks before 2007.

use std::io::Cursor;

use calamine::{Reader, Xls, XlsError, XlsOptions};

use super::{
    request::{Request, damaged},
    workbook::{Sheet, choose},
};
use crate::{Error, read::grid::Grid};

pub(super) const MAGIC: &[u8] = b"\xd0\xcf\x11\xe0";

/// The file spends several bytes on a cell, so its rectangles hold more than this many cells a byte only
/// if a cell's address is wrong. Small files may have this many in any case.
const CELLS_PER_BYTE: usize = 8;
const CELLS_ALLOWED: usize = 1 << 20;

pub(super) fn cells(Request { format, bytes, sheet, limit, remarks, .. }: Request) -> Result<Grid, Error> {
    let damaged = |cause| match cause {
        XlsError::Password => Error::Format("the workbook is encrypted; save it without a password".into()),
        // An encrypted xlsx workbook has the same wrapper.
        XlsError::Cfb(cause) => damaged(format, format!("{cause}; or it is encrypted, or no workbook")),
        other => damaged(format, other),
    };
    let mut options = XlsOptions::default();
    options.max_cells = options.max_cells.min(CELLS_ALLOWED.max(CELLS_PER_BYTE * bytes.len()));
    let mut workbook = Xls::new_with_options(Cursor::new(&bytes), options).map_err(damaged)?;
    let sheets = workbook.sheets_metadata().to_vec();
    let read = |name: &str| {
        let merged = workbook.merge_cells_by_sheet_name(name).map_err(damaged)?;
        Ok(Sheet::of_range(&workbook.worksheet_range(name).map_err(damaged)?, merged))
    };
    choose(&sheets, sheet, read, limit, remarks)
}
