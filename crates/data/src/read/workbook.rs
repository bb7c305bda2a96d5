//! The cells of an xlsx sheet.

use std::io::{Cursor, Read};

use calamine::{Data, Reader, SheetVisible, Xlsx};
use pfgraph_text::{Message, Setting};

use super::{bytes::too_large, grid::Grid};
use crate::{Error, listed, quoted};

fn damaged(cause: impl std::fmt::Display) -> Error {
    Error::Format(format!("the input is a zip file, but no readable xlsx workbook ({cause})"))
}

pub(super) fn cells(
    bytes: Vec<u8>,
    sheet: Option<&str>,
    limit: u64,
    notes: &mut Vec<String>,
) -> Result<Grid, Error> {
    // The sizes that an archive declares cannot be trusted, so count what it unpacks to.
    let mut archive = zip::ZipArchive::new(Cursor::new(&bytes)).map_err(damaged)?;
    let mut total = 0;
    for index in 0..archive.len() {
        total += std::io::copy(
            &mut archive.by_index(index).map_err(damaged)?.take(limit + 1),
            &mut std::io::sink(),
        )
        .map_err(damaged)?;
        if total > limit {
            return Err(too_large("the unpacked workbook", limit));
        }
    }
    let mut workbook = Xlsx::new(Cursor::new(&bytes)).map_err(damaged)?;
    let wanted = |meta: &&calamine::Sheet| {
        sheet.map_or(
            meta.visible == SheetVisible::Visible && meta.typ == calamine::SheetType::WorkSheet,
            |name| meta.name == name,
        )
    };
    let names: Vec<String> =
        workbook.sheets_metadata().iter().filter(wanted).map(|meta| meta.name.clone()).collect();
    let mut grids = Vec::new();
    for name in names {
        let grid = sheet_cells(&mut workbook, &name, limit)?;
        grids.extend((grid.rows() > 0).then_some((name, grid)));
    }
    if grids.len() != 1 {
        let problem =
            if grids.is_empty() { "found no such sheet with content" } else { "several sheets have content" };
        let cause = format!("{problem}; the sheets are {}", listed(workbook.sheet_names()));
        return Err(Message::new("ambiguous-sheet", cause)
            .advise("choose one with {}", [Setting::named("sheet")])
            .into());
    }
    let (name, grid) = grids.remove(0);
    notes.push(format!("Read sheet {} of a workbook.", quoted(&name)));
    Ok(grid)
}

/// Rows are padded to the rectangle that holds all the content.
fn sheet_cells(workbook: &mut Xlsx<Cursor<&Vec<u8>>>, name: &str, limit: u64) -> Result<Grid, Error> {
    let mut reader = workbook.worksheet_cells_reader(name).map_err(damaged)?;
    let (mut cells, mut size) = (Vec::new(), 0);
    while let Some(cell) = reader.next_cell().map_err(damaged)? {
        let text = match Data::from(cell.get_value().clone()) {
            Data::DateTime(time) => time.as_datetime().map_or("date".into(), |time| time.to_string()),
            // An exponent marks the point as a decimal point, and loses no digit.
            Data::Float(number)
                if number.fract() != 0.0 && super::number::is_ambiguous(&number.to_string()) =>
            {
                format!("{number}e0")
            }
            other => other.to_string(),
        };
        size += text.len() as u64;
        if size > limit {
            return Err(too_large("the sheet", limit));
        }
        cells.extend((!text.trim().is_empty()).then_some((cell.get_position(), text)));
    }
    cells.sort_by_key(|cell| cell.0);
    let columns = || cells.iter().map(|cell| cell.0.1 as usize);
    let first = columns().min().unwrap_or(0);
    let width = columns().max().unwrap_or(0) + 1 - first;
    let rows = || cells.chunk_by(|a, b| a.0.0 == b.0.0);
    if 4 * (rows().count() * width) as u64 > limit {
        return Err(too_large("the sheet", limit));
    }
    let mut grid = Grid::default();
    for row in rows() {
        let mut padded = vec![""; width];
        row.iter().for_each(|((_, column), text)| padded[*column as usize - first] = text);
        grid.push(row[0].0.0.saturating_add(1), padded.into_iter());
    }
    Ok(grid)
}
