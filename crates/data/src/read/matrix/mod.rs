//! A correlation or covariance matrix, as a program writes it or a paper prints it.

mod draw;
mod entries;
mod outline;

use pfgraph_formats::Watch;
use pfgraph_text::{Message, Setting};

use self::outline::Outline;
use super::{
    ReadOptions,
    cells::{Lexicon, Reader, decimal_mark},
    grid::{Cell, Grid},
    orient,
};
use crate::{
    Error, Rule, Table,
    remarks::{Remarks, overrule},
    table::{Cells, Column, Origin},
};

/// A smaller table is often symmetric, or a triangle, by chance.
const FEWEST_RECOGNISED: usize = 3;

/// A condensed matrix has this many more rows than variables, which is enough for every step of preparation.
const SPARE_ROWS: usize = 100;

/// Whether the grid, which was given as data, is such a matrix.
pub(super) fn is_matrix(grid: &Grid, lexicon: &Lexicon) -> bool {
    Outline::find(grid, lexicon, None).is_ok_and(|outline| {
        let number = |cell: Cell| lexicon.number_in(cell);
        outline.names.len() >= FEWEST_RECOGNISED
            && (entries::shape(grid, &outline, &number).is_ok()
                || entries::has_unit_diagonal(grid, &outline, &number))
    })
}

/// The error for one that was given as data.
pub(crate) fn given_as_data() -> Error {
    Message::new(
        "matrix",
        "the table looks like a covariance or correlation matrix, and not like observations",
    )
    .advise(
        "fit it as one with {} and {}, or as observations with {}",
        [Setting::on("correlations"), Setting::named("samples"), overrule(Rule::Matrix)],
    )
    .into()
}

/// Gives a table that has the grid's matrix, and stands for `samples` rows.
pub(super) fn read(
    grid: &Grid,
    lexicon: &Lexicon,
    options: &ReadOptions,
    samples: usize,
    watch: &Watch,
    mut remarks: Remarks,
) -> Result<Table, Error> {
    let outline = Outline::find(grid, lexicon, options.header)?;
    let rows = if options.condensed { samples.min(outline.names.len() + SPARE_ROWS) } else { samples };
    let size = outline.names.len() as u64;
    watch.hold_table("the table that has this matrix", rows as u64, size)?;
    // The rows are made from the matrix, its factor and a basis.
    watch.require_room("the matrix", 8 * size * (2 * size + rows as u64))?;
    let decimal = decimal_mark(grid, &outline.rows, lexicon, options.decimal, &mut remarks)?;
    let reader = Reader { lexicon, decimal };
    let matrix = entries::read(grid, &outline, &|cell| reader.number(cell), &mut remarks)?;
    outline.report(grid, &mut remarks);
    let columns =
        draw::columns(&matrix, &outline.names, rows, watch)?.into_iter().zip(outline.names).enumerate();
    let columns =
        columns.map(|(at, (values, name))| Column::new(name, Cells::Numbers(values), at + 1)).collect();
    remarks.note(format!("It stands for {samples} observations."));
    let origin = Origin::Drawn { observations: samples, is_correlation: entries::is_correlation(&matrix) };
    Ok(orient::finish(Table::new(columns, (1..=rows as u32).collect(), "row", origin, remarks), reader))
}
