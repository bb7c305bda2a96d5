//! Excel's workbooks before 2007.

use std::io::Cursor;

use calamine::{Reader, Xls, XlsError, XlsOptions};

use super::choice::{choose, corners, of_range};
use crate::{
    Sheet,
    error::{Error, Result, damaged},
    request::Request,
};

pub(super) const FORMAT: &str = "an xls workbook";

/// The file spends several bytes on a cell, so its rectangles hold more than this many cells a byte only
/// if a cell's address is wrong. Small files may have this many in any case.
const CELLS_PER_BYTE: usize = 8;
const CELLS_ALLOWED: usize = 1 << 20;

/// The decoder holds every sheet, in about this many times the file's size.
const GROWTH: u64 = 12;

pub(super) fn sheet(bytes: &[u8], request: &mut Request) -> Result<Sheet> {
    let watch = request.watch;
    let damaged = |cause| match cause {
        XlsError::Password => Error::Format("the workbook is encrypted; save it without a password".into()),
        // An encrypted xlsx workbook has the same wrapper.
        XlsError::Cfb(cause) => damaged(FORMAT, format!("{cause}; or it is encrypted, or no workbook")),
        other => damaged(FORMAT, other),
    };
    watch.hold("the workbook", GROWTH * bytes.len() as u64)?;
    let mut options = XlsOptions::default();
    options.max_cells = options.max_cells.min(CELLS_ALLOWED.max(CELLS_PER_BYTE * bytes.len()));
    let mut workbook = Xls::new_with_options(Cursor::new(bytes), options).map_err(damaged)?;
    let sheets = workbook.sheets_metadata().to_vec();
    let mut read = |name: &str| {
        let merged = workbook.merge_cells_by_sheet_name(name).map_err(damaged)?;
        of_range(&workbook.worksheet_range(name).map_err(damaged)?, corners(merged), watch)
    };
    choose(&sheets, &mut read, request)
}
