//! The rows that have cells to draw.
//!
//! Given the other columns, y = (EΩ)_·j / ω_jj is the basis times some coefficients, plus independent noise of
//! precision ω_jj. So the coefficients are drawn for the moment, and then the column's cells are independent.

use faer::{Mat, MatRef};
use pfgraph_priors::Generator;

use super::{
    Data, Operator, Regressors, Weighting,
    cells::Column,
    common::Common,
    layers::{BATCH, CellBatch, ordinal},
};
use crate::{
    Result,
    linalg::{add_scaled, dot, vectorised},
    moves::accept,
    random::normal,
};

pub(super) struct Drawn {
    /// These are the rows as they now stand, and under them the coefficients of the whole table on the basis.
    /// Both take part in every product with Ω.
    stack: Mat<f64>,
    /// These are those rows of the basis, and of the weighting.
    basis: Regressors,
    weighting: Option<Weighting>,
}

impl Drawn {
    /// `values` are those of the cells, or none for the starting values.
    pub fn new(data: &Data, values: &[f64]) -> Self {
        let open = &data.cells.rows;
        let rank = data.basis.width();
        if open.is_empty() {
            return Self {
                stack: Mat::zeros(0, data.variables()),
                basis: Mat::new().into(),
                weighting: None,
            };
        }
        let mut coefficients = Mat::zeros(rank, data.variables());
        data.basis.add_coefficients(&data.values, &mut coefficients);
        let mut stack = Mat::from_fn(open.len() + rank, data.variables(), |at, j| match open.get(at) {
            Some(&row) => data.values[(row, j)],
            None => coefficients[(at - open.len(), j)],
        });
        let basis = data.basis.on_rows(open);
        for ((place, j), &value) in data.cells.iter().zip(values) {
            let change = value - std::mem::replace(&mut stack[(place, j)], value);
            basis.entries(place).for_each(|(k, entry)| stack[(open.len() + k, j)] += change * entry);
        }
        Self { stack, basis, weighting: data.weighting.as_ref().map(|all| all.on_rows(open)) }
    }

    /// Gives the rows, and the coefficients.
    pub fn parts(&self) -> (MatRef<'_, f64>, MatRef<'_, f64>) {
        self.stack.split_at_row(self.basis.rows())
    }

    /// Draws every cell, column by column. With `common` effects, all rows must be here.
    pub fn draw(
        &mut self,
        data: &Data,
        omega: &Operator,
        common: &Common,
        rng: &mut Generator,
    ) -> Result<()> {
        let rows = self.basis.rows();
        let count = data.degrees_of_freedom();
        let typical = self.weighting.as_ref().map_or(1.0, |weighting| weighting.typical);
        let mut scan = omega.scan(&self.stack);
        let pulls = omega.after(&common.loadings);
        let (mut pull, mut change) = (vec![0.0; self.stack.nrows()], vec![0.0; self.stack.nrows()]);
        let mut unweighted = vec![0.0; if self.weighting.is_some() { rows } else { 0 }];
        for (j, column) in data.cells.columns.iter().enumerate().filter(|column| !column.1.places.is_empty())
        {
            scan.column(&self.stack, j, &mut pull);
            let now = self.stack.col_as_slice(j);
            let root = omega.diagonal[j].sqrt();
            let (pull, fitted) = pull.split_at_mut(rows);
            fitted.iter_mut().for_each(|b| *b += typical * root * normal(rng));
            vectorised!(|| {
                self.basis.subtract(fitted, pull);
                for h in 0..pulls.nrows() {
                    add_scaled(pull, -pulls[(h, j)], common.scores.col_as_slice(h));
                }
            });
            let (cells, coefficients) = change.split_at_mut(rows);
            match &self.weighting {
                None => propose(column, now, pull, root, cells, rng)?,
                Some(Weighting { roots, gaussian_roots, .. }) => {
                    let factors = if column.layer.is_gaussian() { gaussian_roots } else { roots };
                    for place in column.places.iter().map(|&place| place as usize) {
                        unweighted[place] = now[place] / factors[place];
                        pull[place] /= factors[place];
                    }
                    propose(column, &unweighted, pull, root, cells, rng)?;
                    vectorised!(|| cells.iter_mut().zip(factors).for_each(|(step, factor)| *step *= factor));
                }
            }
            vectorised!(|| self.basis.project(cells, coefficients));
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
