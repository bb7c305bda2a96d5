//! The rows that have cells to draw.
//!
//! Given the other columns, y = (EΩ)_·j / ω_jj is the basis times some coefficients, plus independent noise of
//! precision ω_jj. So the coefficients are drawn for the moment, and then the column's cells are independent.

use faer::{Mat, MatRef};
use pfgraph_priors::Generator;

use super::{
    Data, Operator,
    cells::Column,
    common::Common,
    layers::{BATCH, CellBatch, ordinal},
};
use crate::{
    Result,
    linalg::{add_scaled, dot, product, vectorised},
    moves::accept,
    random::normal,
};

pub(super) struct Drawn {
    /// These are the rows as they now stand, and under them the coefficients of the whole table on the basis.
    /// Both take part in every product with Ω.
    stack: Mat<f64>,
    /// These are those rows of the basis.
    basis: Mat<f64>,
}

impl Drawn {
    /// `values` are those of the cells, or none for the starting values.
    pub fn new(data: &Data, values: &[f64]) -> Self {
        let open = &data.cells.rows;
        let rank = data.basis.ncols();
        if open.is_empty() {
            return Self { stack: Mat::zeros(0, data.variables()), basis: Mat::new() };
        }
        let coefficients = product(data.basis.transpose(), data.values.as_ref());
        let mut stack = Mat::from_fn(open.len() + rank, data.variables(), |at, j| match open.get(at) {
            Some(&row) => data.values[(row, j)],
            None => coefficients[(at - open.len(), j)],
        });
        let basis = Mat::from_fn(open.len(), rank, |place, k| data.basis[(open[place], k)]);
        for ((place, j), &value) in data.cells.iter().zip(values) {
            let change = value - std::mem::replace(&mut stack[(place, j)], value);
            (0..rank).for_each(|k| stack[(open.len() + k, j)] += change * basis[(place, k)]);
        }
        Self { stack, basis }
    }

    /// Gives the rows, and the coefficients.
    pub fn parts(&self) -> (MatRef<'_, f64>, MatRef<'_, f64>) {
        self.stack.split_at_row(self.basis.nrows())
    }

    /// Draws every cell, column by column. With `common` effects, all rows must be here.
    pub fn draw(
        &mut self,
        data: &Data,
        omega: &Operator,
        common: &Common,
        rng: &mut Generator,
    ) -> Result<()> {
        let rows = self.basis.nrows();
        let count = data.degrees_of_freedom();
        let mut scan = omega.scan(&self.stack);
        let pulls = omega.after(&common.loadings);
        let (mut pull, mut change) = (vec![0.0; self.stack.nrows()], vec![0.0; self.stack.nrows()]);
        for (j, column) in data.cells.columns.iter().enumerate().filter(|column| !column.1.places.is_empty())
        {
            scan.column(&self.stack, j, &mut pull);
            let now = self.stack.col_as_slice(j);
            let root = omega.diagonal[j].sqrt();
            let (pull, fitted) = pull.split_at_mut(rows);
            fitted.iter_mut().for_each(|b| *b += root * normal(rng));
            vectorised!(|| {
                for (k, b) in fitted.iter().enumerate() {
                    add_scaled(pull, -b, self.basis.col_as_slice(k));
                }
                for h in 0..pulls.nrows() {
                    add_scaled(pull, -pulls[(h, j)], common.scores.col_as_slice(h));
                }
            });
            let (cells, coefficients) = change.split_at_mut(rows);
            propose(column, now, pull, root, cells, rng)?;
            vectorised!(|| {
                for (k, b) in coefficients.iter_mut().enumerate() {
                    *b = dot(self.basis.col_as_slice(k), cells);
                }
            });
            // The proposal is the conditional without the observed variance, so that alone decides.
            let ln_ratio = |observed: f64| {
                let signed = |a: &[f64], b: &[f64]| {
                    vectorised!(|| dot(&a[..rows], &b[..rows]) - dot(&a[rows..], &b[rows..]))
                };
                let before = signed(now, now);
                let after = before + 2.0 * signed(now, &change) + signed(&change, &change);
                0.5 * (ordinal::miss(before, count, observed) - ordinal::miss(after, count, observed))
            };
            if column.variance.is_none_or(|observed| accept(ln_ratio(observed), rng)) {
                scan.change(&mut self.stack, j, &change);
            }
        }
        Ok(())
    }
}

/// Fills `change` with the steps of a column's cells. But for what was observed of them, they are Gaussian with
/// means `now` − `pull`/`root`² and precision `root`².
fn propose(
    column: &Column,
    now: &[f64],
    pull: &[f64],
    root: f64,
    change: &mut [f64],
    rng: &mut Generator,
) -> Result<()> {
    let whole = column.places.len() == change.len();
    let mut gathered = [[0.0; BATCH]; 3];
    if !whole {
        change.fill(0.0);
    }
    for (first, places) in (0..).step_by(BATCH).zip(column.places.chunks(BATCH)) {
        let span = first..first + places.len();
        let [some_now, some_pull, some_change] = &mut gathered;
        let (now, pull, steps) = if whole {
            (&now[span.clone()], &pull[span.clone()], &mut change[span.clone()])
        } else {
            for (at, &place) in places.iter().enumerate() {
                (some_now[at], some_pull[at]) = (now[place as usize], pull[place as usize]);
            }
            (&some_now[..], &some_pull[..], &mut some_change[..places.len()])
        };
        let marks = column.marks.each_ref().map(|marks| &marks[span.clone()]);
        column.layer.step(&CellBatch { now, pull, root, marks, unit: column.unit }, steps, rng)?;
        if !whole {
            places.iter().zip(&gathered[2]).for_each(|(&place, &step)| change[place as usize] = step);
        }
    }
    Ok(())
}
