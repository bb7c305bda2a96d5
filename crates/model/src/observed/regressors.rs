//! The means and the covariates, which every variable is regressed on.

use faer::Mat;
use pfgraph_linalg::{Basis, UnitBasis};

use super::Design;
use crate::linalg::{accumulate, add_scaled, dot, regress_out};

/// A covariate with less than this share of its length outside the earlier ones depends on them.
const ROUNDING: f64 = 1e-14;

/// Gives a basis that spans the constant and the covariates, with each row multiplied by its weight's root.
pub(crate) fn orthonormal_basis(roots: &[f64], covariates: &[Vec<f64>]) -> Mat<f64> {
    let mut basis = Basis::thorough().spanning(covariates, &(0..roots.len()).collect::<Vec<_>>());
    if roots.iter().any(|&root| root != 1.0) {
        for direction in std::mem::replace(&mut basis, Basis::thorough()).directions() {
            basis.extend(&weighted(direction, roots), ROUNDING);
        }
    }
    as_matrix(&basis, roots.len())
}

fn weighted(column: &[f64], roots: &[f64]) -> Vec<f64> {
    column.iter().zip(roots).map(|(x, root)| x * root).collect()
}

fn as_matrix(basis: &Basis, rows: usize) -> Mat<f64> {
    Mat::from_fn(rows, basis.rank(), |i, k| basis.directions()[k][i])
}

/// These are orthonormal columns. A list of coefficients has those of the `dense` ones first.
#[derive(Clone, Debug)]
pub(crate) struct Regressors {
    pub dense: Mat<f64>,
    units: UnitBasis,
}

impl From<Mat<f64>> for Regressors {
    fn from(dense: Mat<f64>) -> Self {
        Self { dense, units: UnitBasis::default() }
    }
}

impl Regressors {
    /// Spans the means, the trends and the covariates, with each row multiplied by its weight's root.
    pub fn new(roots: &[f64], covariates: &[Vec<f64>], design: Design) -> Self {
        let Some(unit_of) = design.units else { return orthonormal_basis(roots, covariates).into() };
        let trend = design.trend.map(|times| weighted(times, roots));
        let units =
            UnitBasis::spanning(unit_of.to_vec(), [roots.to_vec()].into_iter().chain(trend).collect());
        let basis = units.basis_beside(covariates.iter().map(|own| weighted(own, roots)));
        Self { dense: as_matrix(&basis, roots.len()), units }
    }

    pub fn rows(&self) -> usize {
        self.dense.nrows()
    }

    pub fn rank(&self) -> usize {
        self.dense.ncols() + self.units.rank()
    }

    /// Gives the number of a column's coefficients.
    pub fn width(&self) -> usize {
        self.dense.ncols() + self.units.width()
    }

    /// Gives the place among the coefficients, and the entry, of each column that reaches a row.
    pub fn entries(&self, row: usize) -> impl Iterator<Item = (usize, f64)> {
        let dense = self.dense.ncols();
        let of_units = self.units.entries(row).map(move |(place, entry)| (dense + place, entry));
        (0..dense).map(move |k| (k, self.dense[(row, k)])).chain(of_units)
    }

    /// Gives the share of a row's own value in its fitted one.
    pub fn leverage(&self, row: usize) -> f64 {
        self.entries(row).map(|(_, entry)| entry * entry).sum()
    }

    /// Gives the columns as some of the `rows` see them.
    pub fn on_rows(&self, rows: &[usize]) -> Self {
        let dense = Mat::from_fn(rows.len(), self.dense.ncols(), |at, k| self.dense[(rows[at], k)]);
        Self { dense, units: self.units.on_rows(rows) }
    }

    /// Adds to `out` the coefficients of each column of a table.
    pub fn add_coefficients(&self, table: &Mat<f64>, out: &mut Mat<f64>) {
        let dense = self.dense.ncols();
        accumulate(out.subrows_mut(0, dense), self.dense.transpose(), table.as_ref(), 1.0);
        for j in 0..table.ncols() {
            self.units.add_coefficients(table.col_as_slice(j), &mut out.col_as_slice_mut(j)[dense..]);
        }
    }

    /// Sets the `coefficients` to those of one column.
    #[inline(always)]
    pub fn project(&self, column: &[f64], coefficients: &mut [f64]) {
        let (dense, of_units) = coefficients.split_at_mut(self.dense.ncols());
        for (k, coefficient) in dense.iter_mut().enumerate() {
            *coefficient = dot(self.dense.col_as_slice(k), column);
        }
        of_units.fill(0.0);
        self.units.add_coefficients(column, of_units);
    }

    /// Takes the regressors, times their `coefficients`, from one column.
    #[inline(always)]
    pub fn subtract(&self, coefficients: &[f64], column: &mut [f64]) {
        let (dense, of_units) = coefficients.split_at(self.dense.ncols());
        for (k, coefficient) in dense.iter().enumerate() {
            add_scaled(column, -coefficient, self.dense.col_as_slice(k));
        }
        self.units.subtract(of_units, column);
    }

    /// Replaces each column of a table by its residuals.
    pub fn remove_from(&self, table: &mut Mat<f64>) {
        self.remove_units_from(table);
        regress_out(&self.dense, table);
    }

    fn remove_units_from(&self, table: &mut Mat<f64>) {
        (0..table.ncols()).for_each(|j| self.units.remove_from(table.col_as_slice_mut(j)));
    }

    /// Replaces one column by its residuals.
    pub fn remove_from_column(&self, column: &mut [f64]) {
        self.units.remove_from(column);
        for direction in (0..self.dense.ncols()).map(|k| self.dense.col_as_slice(k)) {
            add_scaled(column, -dot(column, direction), direction);
        }
    }

    /// Gives rows with the residuals' scatter matrix. Householder reflections take the dense columns to the first axes,
    /// which leaves one row fewer for each.
    pub fn rotate(&self, mut values: Mat<f64>) -> Mat<f64> {
        self.remove_units_from(&mut values);
        let mut basis = self.dense.clone();
        let rank = basis.ncols();
        for k in 0..rank {
            let mut normal = basis.col_as_slice(k).to_vec();
            normal[k] += normal[k].signum();
            let scale = -2.0 / dot(&normal, &normal);
            for (matrix, from) in [(&mut basis, k + 1), (&mut values, 0)] {
                for j in from..matrix.ncols() {
                    let column = matrix.col_as_slice_mut(j);
                    add_scaled(column, scale * dot(&normal, column), &normal);
                }
            }
        }
        values.subrows(rank, values.nrows() - rank).to_owned()
    }
}
