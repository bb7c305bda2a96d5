//! The numbers of a matrix that is given whole or as one triangle.

use pfgraph_text::Message;

use super::outline::{Outline, unstarred};
use crate::{
    Error, quoted,
    read::grid::{Cell, Grid},
    remarks::Remarks,
    spread::are_alike,
};

/// Reliabilities lie in this range, and are printed in no more characters than this.
const RELIABILITIES: std::ops::Range<f64> = 0.5..1.0;
const PRINTED: usize = 5;

type Number<'a> = &'a dyn Fn(Cell) -> Option<f64>;

/// Which side of the diagonal holds the entries.
#[derive(Clone, Copy, PartialEq)]
pub(super) enum Shape {
    Whole,
    Lower,
    Upper,
}

struct Entries<'a> {
    grid: &'a Grid,
    outline: &'a Outline,
    number: Number<'a>,
}

impl Entries<'_> {
    fn cell(&self, row: usize, column: usize) -> Cell<'_> {
        let cell =
            self.outline.columns.get(column).map(|&column| self.grid.get(self.outline.rows[row], column));
        cell.unwrap_or(Cell::of(""))
    }

    /// Gives the entry as it is written.
    fn written(&self, row: usize, column: usize) -> &str {
        self.outline.columns.get(column).map_or("", |&column| self.grid.cell(self.outline.rows[row], column))
    }

    fn get(&self, row: usize, column: usize) -> Option<f64> {
        let cell = self.cell(row, column);
        (self.number)(Cell { text: unstarred(cell.text), ..cell }).filter(|number| number.is_finite())
    }

    /// The pairs below the diagonal.
    fn pairs(&self) -> impl Iterator<Item = (usize, usize)> + use<> {
        (0..self.outline.names.len()).flat_map(|row| (0..row).map(move |column| (row, column)))
    }

    fn describe(&self, row: usize, column: usize) -> String {
        let place = self.grid.place(self.outline.rows[row]);
        let across = self
            .outline
            .columns
            .get(column)
            .map_or(String::new(), |column| format!(", column {}", self.grid.column_place(*column)));
        format!("{} on {place}{across}", quoted(self.written(row, column)))
    }
}

/// The shape that every pair of entries has, or the first pair that spoils the likeliest.
pub(super) fn shape(grid: &Grid, outline: &Outline, number: Number) -> Result<Shape, Error> {
    let entries = Entries { grid, outline, number };
    // Some programs fill the other triangle with zeros.
    let is_blank = |entry: Option<f64>| entry.is_none_or(|entry| entry == 0.0);
    let first_misfit = |shape: Shape| {
        entries.pairs().position(|(row, column)| {
            match (shape, entries.get(row, column), entries.get(column, row)) {
                (Shape::Whole, Some(below), Some(above)) => !are_alike(below, above),
                (Shape::Lower, Some(_), other) | (Shape::Upper, other, Some(_)) => !is_blank(other),
                _ => true,
            }
        })
    };
    let mut farthest = 0;
    for shape in [Shape::Whole, Shape::Lower, Shape::Upper] {
        match first_misfit(shape) {
            Some(misfit) => farthest = farthest.max(misfit),
            None => return Ok(shape),
        }
    }
    let (row, column) = entries.pairs().nth(farthest).unwrap_or((1, 0));
    Err(Error::Format(format!(
        "the matrix is neither symmetric nor one whole triangle: it has {}, and {}",
        entries.describe(row, column),
        entries.describe(column, row)
    )))
}

/// Whether the diagonal is all ones, and no entry is larger. The two triangles may differ, as for two groups.
pub(super) fn has_unit_diagonal(grid: &Grid, outline: &Outline, number: Number) -> bool {
    let entries = Entries { grid, outline, number };
    let others = || {
        entries
            .pairs()
            .flat_map(|(row, column)| [entries.get(row, column), entries.get(column, row)])
            .flatten()
    };
    (0..outline.names.len()).all(|at| entries.get(at, at) == Some(1.0))
        && others().all(|entry| entry.abs() <= 1.0)
        && others().any(|entry| entry.fract() != 0.0)
}

/// The whole matrix, by rows.
pub(super) fn read(
    grid: &Grid,
    outline: &Outline,
    number: Number,
    remarks: &mut Remarks,
) -> Result<Vec<Vec<f64>>, Error> {
    let shape = shape(grid, outline, number)?;
    let entries = Entries { grid, outline, number };
    let size = outline.names.len();
    let diagonal = diagonal(&entries, remarks)?;
    let part = match shape {
        Shape::Whole => "a",
        Shape::Lower => "the lower triangle of a",
        Shape::Upper => "the upper triangle of a",
    };
    let entry = |row: usize, column: usize| match (row.max(column), row.min(column)) {
        _ if row == column => Some(diagonal[row]),
        (later, earlier) if shape == Shape::Upper => entries.get(earlier, later),
        (later, earlier) => entries.get(later, earlier),
    };
    let row = |row: usize| (0..size).map(|column| entry(row, column).unwrap_or(0.0)).collect();
    let matrix: Vec<Vec<f64>> = (0..size).map(row).collect();
    let kind = if is_correlation(&matrix) { "correlation" } else { "covariance" };
    remarks.note(format!("Read {part} {kind} matrix of {size} variables."));
    Ok(matrix)
}

pub(super) fn is_correlation(matrix: &[Vec<f64>]) -> bool {
    matrix.iter().enumerate().all(|(at, row)| are_alike(row[at], 1.0))
}

/// Papers leave a diagonal of ones out, or put each scale's reliability there in brackets.
fn diagonal(entries: &Entries, remarks: &mut Remarks) -> Result<Vec<f64>, Error> {
    let all = || 0..entries.outline.names.len();
    let given =
        |at: usize| entries.get(at, at).filter(|_| !entries.cell(at, at).text.starts_with(['(', '[']));
    if all().all(|at| given(at).is_none_or(|entry| entry == 1.0)) {
        if all().any(|at| given(at).is_none()) {
            remarks.note("Took the diagonal as 1 where it is blank or in brackets.");
        }
        return Ok(all().map(|_| 1.0).collect());
    }
    if let Some(at) = all().find(|&at| given(at).is_none_or(|variance| variance <= 0.0)) {
        return Err(Error::Format(format!(
            "the diagonal of the matrix has {}, which is no variance",
            entries.describe(at, at)
        )));
    }
    if all().all(|at| {
        given(at).is_some_and(|entry| RELIABILITIES.contains(&entry))
            && entries.written(at, at).len() <= PRINTED
    }) {
        let cause = "The diagonal was read as variances, but it could be reliabilities. If it is, put 1 in their place.";
        remarks.warn(Message::new("ambiguous-diagonal", cause));
    }
    Ok(all().filter_map(given).collect())
}
