//! Taking the means and the covariates out of the variables.

use pfgraph_linalg::{Basis, magnitude};
use pfgraph_parallel as parallel;

use super::transform::ROUNDING;
use crate::spread::has_gaps;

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
