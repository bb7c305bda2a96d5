//! Laying out the cells of a workbook's sheet.

use std::collections::BTreeSet;

use pfgraph_formats::{Sheet, SheetCell, Watch};

use crate::{
    Error, Rule, order,
    read::grid::{Grid, Source},
    remarks::Remarks,
};

/// A cell of the grid takes about so many bytes, in lists that have room to grow.
const GRID_CELL: u64 = 48;

/// Rows are padded to all the columns that have content. Of a run of empty columns only the first is kept.
pub(super) fn lay_out(
    Sheet { cells, mut merged, .. }: Sheet,
    watch: &Watch,
    remarks: &mut Remarks,
) -> Result<Grid, Error> {
    let used: BTreeSet<u32> = cells.iter().map(|cell| cell.0.1).collect();
    let right = used.last().copied().unwrap_or(0);
    let columns =
        BTreeSet::from_iter(used.iter().flat_map(|&column| [column, right.min(column.saturating_add(1))]));
    let columns = Vec::from_iter(columns);
    let rows = || cells.chunk_by(|a, b| a.0.0 == b.0.0);
    let size = rows().count() as u64 * columns.len() as u64;
    let limit = watch.most_bytes();
    if 8 * size > limit {
        return Err(watch.too_large("the sheet").into());
    }
    watch.hold("the sheet", GRID_CELL * size)?;
    merged.retain(|_| remarks.allow(Rule::MergedCells));
    order::sort_by_key(&mut merged, |range| range[0]);
    let mut merged = merged.iter().peekable();
    // For each column, the cell that covers it and the last row that it covers.
    let mut covers: Vec<Option<(&SheetCell, u32)>> = vec![None; columns.len()];
    let (mut grid, mut filled, mut next_line) = (Grid::new(Source::Sheet), 0, 0);
    for row in rows() {
        let line = row[0].0.0;
        let own = |column: u32| row.binary_search_by_key(&column, |cell| cell.0.1).ok().map(|at| &row[at].1);
        let mut covered_up_to = 0;
        while let Some(&[(top, left), (bottom, end)]) = merged.next_if(|range| range[0].0 <= line) {
            // A title that is merged across the page stays one cell.
            let spreads = top == line && left >= covered_up_to && row.len() > 1;
            if let Some(cell) = own(left).filter(|_| spreads) {
                covered_up_to = end.max(left).saturating_add(1);
                let [from, to] =
                    [left, covered_up_to].map(|edge| columns.partition_point(|&column| column < edge));
                covers[from..to].fill(Some((cell, bottom)));
            }
        }
        if line > next_line {
            grid.end_row(line);
        }
        for (&column, cover) in columns.iter().zip(&covers) {
            let (cell, cover) = (own(column), cover.filter(|cover| cover.1 >= line).map(|cover| cover.0));
            filled += usize::from(cell.is_none() && cover.is_some());
            match cell.or(cover) {
                Some(&SheetCell::Number(number)) => grid.push_number(number),
                Some(SheetCell::Text(text)) => grid.push_text(text),
                _ => grid.push_text(""),
            }
            if grid.size() > limit {
                return Err(watch.too_large("the sheet").into());
            }
        }
        next_line = line.saturating_add(1);
        grid.end_row(next_line);
    }
    if filled > 0 {
        remarks
            .fired(Rule::MergedCells, format!("Gave {filled} merged cell(s) the value of their first cell."));
    }
    grid.column_places = columns.iter().map(|column| column.saturating_add(1)).collect();
    Ok(grid)
}
