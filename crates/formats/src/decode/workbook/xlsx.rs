//! Excel's workbooks since 2007.

use std::io::Cursor;

use calamine::{Reader, Xlsx};

use super::choice::{add, choose, corners};
use crate::{
    Sheet,
    error::{Result, damaged},
    request::Request,
};

pub(super) const FORMAT: &str = "an xlsx workbook";

pub(super) fn sheet(bytes: &[u8], request: &mut Request) -> Result<Sheet> {
    let watch = request.watch;
    let damaged = |cause| damaged(FORMAT, cause);
    let mut workbook = Xlsx::new(Cursor::new(bytes)).map_err(damaged)?;
    let sheets = workbook.sheets_metadata().to_vec();
    // It goes cell by cell, because two cells far apart would make a huge rectangle.
    let mut read = |name: &str| {
        let merged = corners(workbook.merge_cells_by_sheet_name(name).map_err(damaged)?);
        let mut sheet = Sheet { cells: Vec::new(), merged };
        let mut reader = workbook.worksheet_cells_reader(name).map_err(damaged)?;
        while let Some(cell) = reader.next_cell().map_err(damaged)? {
            add(&mut sheet, cell.get_position(), cell.get_value().clone().into(), watch)?;
        }
        Ok(sheet)
    };
    choose(&sheets, &mut read, request)
}
