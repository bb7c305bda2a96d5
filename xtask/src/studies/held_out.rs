//! How well an estimate predicts rows that it has not seen.

use std::f64::consts::TAU;

use anyhow::Result;
use faer::Mat;
use pfgraph::{
    Results,
    data::{Prepared, Table},
    model::Symmetric,
};
use pfgraph_linalg::{Cholesky, product};

/// A table is held out in so many parts.
pub const FOLDS: usize = 5;

/// Four fifths of a table to fit, and the rest, both on the scale of the first part.
pub struct Split {
    names: Vec<String>,
    training: Mat<f64>,
    held_out: Mat<f64>,
}

impl Split {
    /// Holds out every fifth run of `block` rows. The table must have no missing values.
    pub fn new(data: &Prepared, block: usize) -> Self {
        Self::of_fold(data, block, FOLDS / 2)
    }

    /// Works as [`new`](Self::new) does, from the run with the number `fold`.
    pub fn of_fold(data: &Prepared, block: usize, fold: usize) -> Self {
        let variables = data.names.len();
        let [mut training, mut held_out] = [false, true].map(|held| {
            let rows: Vec<usize> =
                (0..data.rows()).filter(|row| (row / block % FOLDS == fold) == held).collect();
            Mat::from_fn(rows.len(), variables, |i, j| data.values[rows[i] * variables + j])
        });
        for j in 0..variables {
            let column = training.col_as_slice(j);
            let mean = column.iter().sum::<f64>() / column.len() as f64;
            let spread =
                (column.iter().map(|x| (x - mean).powi(2)).sum::<f64>() / (column.len() - 1) as f64).sqrt();
            for part in [&mut training, &mut held_out] {
                part.col_as_slice_mut(j).iter_mut().for_each(|x| *x = (*x - mean) / spread);
            }
        }
        Self { names: data.names.clone(), training, held_out }
    }

    pub fn training(&self) -> Result<Table> {
        let values: Vec<f64> = self.training.row_iter().flat_map(|row| row.iter().copied()).collect();
        Ok(Table::from_rows(&self.names, &values)?)
    }

    /// The Gaussian log-likelihood per held-out cell, if Ω is positive definite and of the table's size.
    pub fn score(&self, precision: &Symmetric) -> Option<f64> {
        let (rows, variables) = self.held_out.shape();
        (precision.variables() == variables).then_some(())?;
        let factor = Cholesky::new(Mat::from_fn(variables, variables, |i, j| precision.get(i, j)))?;
        let ln_root: f64 = (0..variables).map(|j| factor.lower()[(j, j)].ln()).sum();
        let squares = product(self.held_out.as_ref(), factor.lower()).squared_norm_l2() / rows as f64;
        Some((ln_root - 0.5 * squares) / variables as f64 - 0.5 * TAU.ln())
    }
}

/// A fit's precision matrix of the variables themselves, with any hidden causes integrated out.
pub fn marginal_precision(fit: &Results) -> Option<Symmetric> {
    let precision = fit.matrices().0;
    let (Some(causes), variables) = (fit.causes(), precision.variables()) else { return Some(precision) };
    let own = Cholesky::new(Mat::from_fn(variables, variables, |i, j| precision.get(i, j)))?.inverse();
    let shared =
        |i: usize, j: usize| causes.loadings.iter().map(|loadings| loadings[i] * loadings[j]).sum::<f64>();
    let deviation = |j: usize| (own[(j, j)] / (1.0 - shared(j, j))).sqrt();
    let covariance =
        Mat::from_fn(variables, variables, |i, j| own[(i, j)] + shared(i, j) * deviation(i) * deviation(j));
    let inverse = Cholesky::new(covariance)?.inverse();
    Some(Symmetric::from_fn(variables, |i, j| inverse[(i, j)]))
}

#[test]
fn the_score_is_the_gaussian_log_density() {
    let held_out = Mat::from_fn(1, 2, |_, j| [1.0, -2.0][j]);
    let split = Split { names: Vec::new(), training: held_out.clone(), held_out };
    let score = |off: f64| split.score(&Symmetric::from_fn(2, |i, j| if i == j { 2.0 } else { off }));
    assert!((2.0 * score(1.0).unwrap() - (0.5 * 3f64.ln() - 3.0 - TAU.ln())).abs() < 1e-12);
    assert_eq!(score(3.0), None);
}
