//! What the formats of workbooks share: choosing a sheet, and taking its cells.

use calamine::{Data, Dimensions, SheetType, SheetVisible};
use pfgraph_text::{Message, Setting, listed, quoted};

use crate::{
    Position, Sheet, SheetCell, Watch,
    error::Result,
    request::{DECODING, Request},
};

/// A cell takes about so many bytes, in a list that has room to grow.
pub(super) const SHEET_CELL: u64 = 64;

/// The watch hears of the cells in lots of so many.
const LOT: usize = 1024;

/// Adds a cell, unless it is empty.
pub(super) fn add(sheet: &mut Sheet, position: Position, cell: Data, watch: &Watch) -> Result<()> {
    let cell = match cell {
        Data::Empty => return Ok(()),
        Data::String(text) if text.trim().is_empty() => return Ok(()),
        Data::Float(number) => SheetCell::Number(number),
        Data::Int(number) => SheetCell::Number(number as f64),
        Data::String(text) => {
            watch.hold_text(text.len() as u64)?;
            SheetCell::Text(text)
        }
        Data::DateTime(time) => {
            SheetCell::Text(time.as_datetime().map_or("date".into(), |time| time.to_string()))
        }
        other => SheetCell::Text(other.to_string()),
    };
    if sheet.cells.len().is_multiple_of(LOT) {
        watch.hold("the sheet so far", SHEET_CELL * LOT as u64)?;
        watch.report(DECODING, None)?;
    }
    sheet.cells.push((position, cell));
    Ok(())
}

pub(super) fn corners(merged: Vec<Dimensions>) -> Vec<[Position; 2]> {
    merged.into_iter().map(|range| [range.start, range.end]).collect()
}

/// Gives the cells of a sheet that was read whole.
pub(super) fn of_range(
    range: &calamine::Range<Data>,
    merged: Vec<[Position; 2]>,
    watch: &Watch,
) -> Result<Sheet> {
    let (top, left) = range.start().unwrap_or_default();
    let mut sheet = Sheet { cells: Vec::new(), merged };
    for (row, column, cell) in range.used_cells() {
        add(&mut sheet, (top + row as u32, left + column as u32), cell.clone(), watch)?;
    }
    Ok(sheet)
}

/// Gives the sheet that is asked for, or the only visible one with content.
pub(super) fn choose(
    sheets: &[calamine::Sheet],
    read: &mut dyn FnMut(&str) -> Result<Sheet>,
    request: &mut Request,
) -> Result<Sheet> {
    let is_shown =
        |meta: &calamine::Sheet| meta.visible == SheetVisible::Visible && meta.typ == SheetType::WorkSheet;
    let wanted = request.options.sheet.as_ref();
    let mut found = Vec::new();
    for meta in sheets.iter().filter(|meta| wanted.map_or(is_shown(meta), |name| meta.name == *name)) {
        let sheet = read(&meta.name)?;
        found.extend((!sheet.cells.is_empty()).then_some((&meta.name, sheet)));
        if found.len() > 1 {
            break;
        }
    }
    if found.len() != 1 {
        let problem =
            if found.is_empty() { "found no such sheet with content" } else { "several sheets have content" };
        let cause = format!("{problem}; the sheets are {}", listed(sheets.iter().map(|meta| &meta.name)));
        return Err(Message::new("ambiguous-sheet", cause)
            .advise("choose one with {}", [Setting::named("sheet")])
            .into());
    }
    let (name, mut sheet) = found.remove(0);
    if !sheet.cells.is_sorted_by_key(|cell| cell.0) {
        sheet.cells.sort_by_key(|cell| cell.0);
    }
    request.note(format!("Read sheet {} of a workbook.", quoted(name)));
    Ok(sheet)
}
