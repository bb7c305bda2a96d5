//! Least squares, and taking the means and the covariates out of the variables.

use pfgraph_linalg::{Basis, dot, magnitude};
use pfgraph_parallel as parallel;

use super::transform::ROUNDING;
use crate::spread::has_gaps;

/// A regressor with less than this share of its length outside the earlier ones is determined by them.
const NOTHING: f64 = 1e-9;

/// Replaces the observed values of each column by their residuals. A column that is left with only
/// rounding error becomes zero. Returns the rank of the regression.
pub(super) fn residualise(columns: &mut [&mut Vec<f64>], covariates: &[Vec<f64>], rows: usize) -> usize {
    let complete = Basis::default().spanning(covariates, &(0..rows).collect::<Vec<_>>());
    parallel::for_each(columns, |column| {
        if !has_gaps(column) {
            return remove(&complete, column);
        }
        let seen: Vec<usize> = (0..rows).filter(|&row| !column[row].is_nan()).collect();
        let mut values: Vec<f64> = seen.iter().map(|&row| column[row]).collect();
        remove(&Basis::default().spanning(covariates, &seen), &mut values);
        seen.iter().zip(values).for_each(|(&row, value)| column[row] = value);
    });
    complete.rank()
}

fn remove(basis: &Basis, values: &mut [f64]) {
    let size = magnitude(values);
    values.iter_mut().for_each(|x| *x /= size);
    for _ in 0..2 {
        basis.remove_from(values);
    }
    let scale = if magnitude(values) > ROUNDING { size } else { 0.0 };
    values.iter_mut().for_each(|x| *x *= scale);
}

/// Gives the weights of the `regressors` that come closest to the `target`, unless some of them determine another.
pub(super) fn least_squares(regressors: &[Vec<f64>], target: &[f64]) -> Option<Vec<f64>> {
    let mut basis = Basis::thorough();
    regressors.iter().all(|regressor| basis.extend(regressor, NOTHING)).then_some(())?;
    let coordinates = |(at, regressor): (usize, &Vec<f64>)| {
        basis.directions()[..=at].iter().map(|own| dot(own, regressor)).collect()
    };
    let triangle: Vec<Vec<f64>> = regressors.iter().enumerate().map(coordinates).collect();
    Some(weights_of_columns(basis.remove_from(&mut target.to_vec()), &triangle))
}

/// Turns the `weights` of a basis into those of the columns that made it. The `triangle` has each column's coordinates.
pub(super) fn weights_of_columns(mut weights: Vec<f64>, triangle: &[Vec<f64>]) -> Vec<f64> {
    for (at, coordinates) in triangle.iter().enumerate().rev() {
        weights[at] /= coordinates[at];
        (0..at).for_each(|earlier| weights[earlier] -= weights[at] * coordinates[earlier]);
    }
    weights
}
