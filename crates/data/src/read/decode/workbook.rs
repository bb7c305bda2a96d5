//! What the formats of workbooks share: choosing a sheet, and laying out its cells.

use calamine::{Data, Dimensions, SheetType, SheetVisible};
use pfgraph_text::{Message, Setting};

use crate::{
    Error, Rule, listed, quoted,
    read::{
        grid::{Grid, Source},
        limit::{admit, too_large},
    },
    remarks::Remarks,
};

pub(super) struct Sheet {
    /// Each with its row and column, from 0.
    pub cells: Vec<((u32, u32), Data)>,
    pub merged: Vec<Dimensions>,
}

impl Sheet {
    /// The cells of a sheet that was read whole.
    pub fn of_range(range: &calamine::Range<Data>, merged: Vec<Dimensions>) -> Self {
        let (top, left) = range.start().unwrap_or_default();
        let place = |(row, column, cell): (usize, usize, &Data)| {
            ((top + row as u32, left + column as u32), cell.clone())
        };
        Self { cells: range.used_cells().map(place).collect(), merged }
    }
}

/// The `wanted` sheet, or the only visible one with content.
pub(super) fn choose(
    sheets: &[calamine::Sheet],
    wanted: Option<&str>,
    mut read: impl FnMut(&str) -> Result<Sheet, Error>,
    limit: u64,
    remarks: &mut Remarks,
) -> Result<Grid, Error> {
    let is_shown =
        |meta: &calamine::Sheet| meta.visible == SheetVisible::Visible && meta.typ == SheetType::WorkSheet;
    let mut found = Vec::new();
    for meta in sheets.iter().filter(|meta| wanted.map_or(is_shown(meta), |name| meta.name == name)) {
        let mut sheet = read(&meta.name)?;
        sheet.cells.retain(|(_, cell)| match cell {
            Data::String(text) => !text.trim().is_empty(),
            other => *other != Data::Empty,
        });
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
    let (name, sheet) = found.remove(0);
    remarks.note(format!("Read sheet {} of a workbook.", quoted(name)));
    lay_out(sheet, limit, remarks)
}

/// Rows are padded to the rectangle that holds all the content.
fn lay_out(Sheet { mut cells, mut merged }: Sheet, limit: u64, remarks: &mut Remarks) -> Result<Grid, Error> {
    cells.sort_by_key(|cell| cell.0);
    let columns = || cells.iter().map(|cell| cell.0.1);
    let (left, right) = (columns().min().unwrap_or(0), columns().max().unwrap_or(0));
    let rows = || cells.chunk_by(|a, b| a.0.0 == b.0.0);
    admit("the sheet", rows().count() as u64, u64::from(right - left) + 1, limit)?;
    merged.retain(|_| remarks.allow(Rule::MergedCells));
    merged.sort_by_key(|range| range.start);
    let mut merged = merged.iter().peekable();
    // For each column, the cell that covers it and the last row that it covers.
    let mut covers: Vec<Option<(&Data, u32)>> = vec![None; (right - left) as usize + 1];
    let (mut grid, mut filled, mut next_line) = (Grid::new(Source::Sheet), 0, 0);
    for row in rows() {
        let line = row[0].0.0;
        let own = |column: u32| row.binary_search_by_key(&column, |cell| cell.0.1).ok().map(|at| &row[at].1);
        let mut covered_up_to = 0;
        while let Some(range) = merged.next_if(|range| range.start.0 <= line) {
            // A title that is merged across the page stays one cell.
            let spreads = range.start.0 == line && range.start.1 >= covered_up_to && row.len() > 1;
            if let Some(cell) = own(range.start.1).filter(|_| spreads) {
                covered_up_to = range.end.1.clamp(range.start.1, right).saturating_add(1);
                (range.start.1..covered_up_to)
                    .for_each(|at| covers[(at - left) as usize] = Some((cell, range.end.0)));
            }
        }
        if line > next_line {
            grid.end_row(line);
        }
        for (column, cover) in (left..=right).zip(&covers) {
            let (cell, cover) = (own(column), cover.filter(|cover| cover.1 >= line).map(|cover| cover.0));
            filled += usize::from(cell.is_none() && cover.is_some());
            push(&mut grid, cell.or(cover).unwrap_or(&Data::Empty));
            if grid.size() > limit {
                return Err(too_large("the sheet", limit));
            }
        }
        next_line = line.saturating_add(1);
        grid.end_row(next_line);
    }
    if filled > 0 {
        remarks
            .fired(Rule::MergedCells, format!("Gave {filled} merged cell(s) the value of their first cell."));
    }
    Ok(grid)
}

fn push(grid: &mut Grid, cell: &Data) {
    match cell {
        Data::Float(number) => grid.push_float(*number),
        Data::Int(number) => grid.push_number(number),
        Data::String(text) => grid.push_text(text),
        Data::DateTime(time) => {
            grid.push_text(&time.as_datetime().map_or("date".into(), |time| time.to_string()))
        }
        other => grid.push_text(&other.to_string()),
    }
}
