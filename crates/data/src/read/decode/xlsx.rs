//! Excel's workbooks since 2007.

use std::io::Cursor;

use calamine::{Data, Reader, Xlsx};

use super::{
    request::{Request, damaged},
    workbook::{Sheet, choose},
};
use crate::{
    Error,
    read::{grid::Grid, limit::too_large},
};

pub(super) fn cells(Request { format, bytes, sheet, limit, remarks, .. }: Request) -> Result<Grid, Error> {
    let damaged = |cause| damaged(format, cause);
    let mut workbook = Xlsx::new(Cursor::new(&bytes)).map_err(damaged)?;
    let sheets = workbook.sheets_metadata().to_vec();
    // Cell by cell, because two cells far apart would make a huge rectangle.
    let read = |name: &str| {
        let merged = workbook.merge_cells_by_sheet_name(name).map_err(damaged)?;
        let mut reader = workbook.worksheet_cells_reader(name).map_err(damaged)?;
        let (mut cells, mut size) = (Vec::new(), 0);
        while let Some(cell) = reader.next_cell().map_err(damaged)? {
            let value = Data::from(cell.get_value().clone());
            // Many cells can share one long text.
            size += if let Data::String(text) = &value { text.len() as u64 } else { 0 };
            if size > limit {
                return Err(too_large("the sheet", limit));
            }
            cells.extend((value != Data::Empty).then_some((cell.get_position(), value)));
        }
        Ok(Sheet { cells, merged })
    };
    choose(&sheets, sheet, read, limit, remarks)
}
