//! The coefficients of a column's regression on the covariates, which new rows need.

use pfgraph_linalg::{Basis, UnitBasis, dot, magnitude};

use super::regress::{NOTHING, weights_of_columns};
use crate::{
    design::RowDesign,
    frozen::{Levels, Regression},
    spread::{has_gaps, scattered},
};

/// The regression of an ordinal variable takes so many rounds, on at most so many rows.
const ROUNDS: usize = 12;
const MOST_ORDINAL_ROWS: usize = 50_000;

/// The covariates leave at least this share of such a variable's latent variance.
const LEAST_VARIANCE: f64 = 0.05;

/// These are the covariates of a table, ready for any of its columns.
pub(super) struct Slopes<'a> {
    covariates: &'a [Vec<f64>],
    design: &'a RowDesign,
    weights: Option<&'a [f64]>,
    complete: Projection,
}

/// This spans the covariates on some rows, beside the means and the trends of any units.
#[derive(Default)]
struct Projection {
    rows: Vec<usize>,
    /// These are the roots of the rows' shares of the weight.
    roots: Vec<f64>,
    units: UnitBasis,
    basis: Basis,
    /// These covariates made the basis, each after it was divided by a size. They have these coordinates in it.
    used: Vec<(usize, f64)>,
    triangle: Vec<Vec<f64>>,
}

impl Projection {
    /// Gives a column on these rows, weighted and divided by the size that comes with it.
    fn part(&self, column: &[f64]) -> (Vec<f64>, f64) {
        let size = magnitude(column);
        (self.rows.iter().zip(&self.roots).map(|(&row, root)| root * (column[row] / size)).collect(), size)
    }

    /// Gives the weighted mean of something that each row has.
    fn mean(&self, of: &dyn Fn(usize) -> f64) -> f64 {
        self.rows.iter().zip(&self.roots).map(|(&row, root)| root * root * of(row)).sum()
    }

    fn regression(&self, covariates: &[Vec<f64>], column: &[f64]) -> Regression {
        let mut regression = Regression { intercept: 0.0, slopes: vec![0.0; covariates.len()] };
        if !self.used.is_empty() {
            let (mut part, size) = self.part(column);
            self.units.remove_from(&mut part);
            let slopes = weights_of_columns(self.basis.remove_from(&mut part), &self.triangle);
            for (&(at, own_size), slope) in self.used.iter().zip(slopes) {
                regression.slopes[at] = slope * size / own_size;
            }
        }
        Regression { intercept: self.mean(&|row| column[row] - regression.at(covariates, row)), ..regression }
    }
}

impl<'a> Slopes<'a> {
    pub fn new(
        covariates: &'a [Vec<f64>],
        design: &'a RowDesign,
        weights: Option<&'a [f64]>,
        rows: usize,
    ) -> Self {
        let slopes = Self { covariates, design, weights, complete: Projection::default() };
        Self { complete: slopes.on_rows((0..rows).collect()), ..slopes }
    }

    fn on_rows(&self, rows: Vec<usize>) -> Projection {
        let largest = self.weights.map_or(1.0, magnitude);
        let weight = |&row: &usize| self.weights.map_or(1.0, |all| all[row] / largest);
        let total: f64 = rows.iter().map(weight).sum();
        let roots = rows.iter().map(|row| (weight(row) / total).sqrt()).collect();
        let mut own = Projection { rows, roots, basis: Basis::thorough(), ..Projection::default() };
        if self.covariates.is_empty() {
            return own;
        }
        let unit = |&row: &usize| self.design.units.as_ref().map_or(0, |units| units[row]);
        let within =
            [own.roots.clone()].into_iter().chain(self.design.trend.as_ref().map(|trend| own.part(trend).0));
        own.units = UnitBasis::spanning(own.rows.iter().map(unit).collect(), within.collect());
        for (at, covariate) in self.covariates.iter().enumerate() {
            let (mut part, size) = own.part(covariate);
            let whole = dot(&part, &part);
            own.units.remove_from(&mut part);
            if dot(&part, &part) > NOTHING * NOTHING * whole && own.basis.extend(&part, NOTHING) {
                own.used.push((at, size));
                own.triangle
                    .push(own.basis.directions().iter().map(|direction| dot(direction, &part)).collect());
            }
        }
        own
    }

    /// Gives the regression of a column's observed values.
    pub fn of(&self, column: &[f64]) -> Regression {
        if !has_gaps(column) {
            return self.complete.regression(self.covariates, column);
        }
        let seen = (0..column.len()).filter(|&row| !column[row].is_nan());
        self.on_rows(seen.collect()).regression(self.covariates, column)
    }

    /// Gives the regression of the latent values behind an ordinal column, by EM. They have unit variance in all.
    pub fn of_latent(&self, column: &[f64], levels: &Levels) -> Regression {
        let mut regression = Regression::default();
        if self.covariates.is_empty() {
            return regression;
        }
        let seen = self.on_rows(
            scattered(column.len(), MOST_ORDINAL_ROWS)
                .into_iter()
                .filter(|&row| !column[row].is_nan())
                .collect(),
        );
        let mut latent = vec![0.0; column.len()];
        for _ in 0..ROUNDS {
            let expected = |row: usize| regression.at(self.covariates, row);
            let deviation = (1.0 - seen.mean(&|row| expected(row).powi(2))).max(LEAST_VARIANCE).sqrt();
            seen.rows
                .iter()
                .for_each(|&row| latent[row] = levels.latent(column[row], expected(row), deviation));
            regression = seen.regression(self.covariates, &latent);
        }
        regression
    }
}
