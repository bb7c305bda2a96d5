//! Least squares, and taking the means and the covariates out of the variables.

use pfgraph_linalg::{Basis, UnitBasis, dot, magnitude};
use pfgraph_parallel as parallel;

use super::transform::ROUNDING;
use crate::{design::RowDesign, spread::has_gaps};

/// A regressor with less than this share of its length outside the earlier ones is determined by them.
pub(super) const NOTHING: f64 = 1e-9;

/// Replaces the observed values of each column by their residuals. A column that is left with only
/// rounding error becomes zero. Returns the rank of the regression.
pub(super) fn residualise(
    columns: &mut [&mut Vec<f64>],
    covariates: &[Vec<f64>],
    design: &RowDesign,
    rows: usize,
) -> usize {
    let complete = regressors(covariates, design, &(0..rows).collect::<Vec<_>>());
    parallel::for_each(columns, |column| {
        if !has_gaps(column) {
            return remove(&complete, column);
        }
        let seen: Vec<usize> = (0..rows).filter(|&row| !column[row].is_nan()).collect();
        let mut values: Vec<f64> = seen.iter().map(|&row| column[row]).collect();
        remove(&regressors(covariates, design, &seen), &mut values);
        seen.iter().zip(values).for_each(|(&row, value)| column[row] = value);
    });
    complete.0.rank() + complete.1.rank()
}

/// Spans the units' means and trends, and then the rest, on some of the `rows`.
fn regressors(covariates: &[Vec<f64>], design: &RowDesign, rows: &[usize]) -> (UnitBasis, Basis) {
    let Some(unit_of) = &design.units else {
        return (UnitBasis::default(), Basis::default().spanning(covariates, rows));
    };
    let part = |column: &Vec<f64>| rows.iter().map(|&row| column[row]).collect::<Vec<_>>();
    let within = [vec![1.0; rows.len()]].into_iter().chain(design.trend.as_ref().map(part)).collect();
    let units = UnitBasis::spanning(rows.iter().map(|&row| unit_of[row]).collect(), within);
    let others = units.basis_beside(covariates.iter().map(part));
    (units, others)
}

fn remove((units, basis): &(UnitBasis, Basis), values: &mut [f64]) {
    let size = magnitude(values);
    values.iter_mut().for_each(|x| *x /= size);
    for _ in 0..2 {
        units.remove_from(values);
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
