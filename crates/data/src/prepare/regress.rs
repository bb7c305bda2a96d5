//! Taking the means and the covariates out of the variables.

use pfgraph_linalg::{Basis, magnitude};
use rayon::prelude::*;

use super::transform::ROUNDING;

/// Replaces the observed values of each column by their residuals. A column that is left with only
/// rounding error becomes zero. Returns the rank of the regression.
pub(super) fn residualise(columns: &mut [&mut Vec<f64>], covariates: &[Vec<f64>], rows: usize) -> usize {
    let complete = Basis::default().spanning(covariates, &(0..rows).collect::<Vec<_>>());
    columns.par_iter_mut().for_each(|column| {
        let (size, seen): (_, Vec<usize>) =
            (magnitude(column), (0..rows).filter(|&row| !column[row].is_nan()).collect());
        let mut values: Vec<f64> = seen.iter().map(|&row| column[row] / size).collect();
        let own = (seen.len() < rows).then(|| Basis::default().spanning(covariates, &seen));
        for _ in 0..2 {
            own.as_ref().unwrap_or(&complete).remove_from(&mut values);
        }
        let scale = if magnitude(&values) > ROUNDING { size } else { 0.0 };
        seen.iter().zip(values).for_each(|(&row, value)| column[row] = value * scale);
    });
    complete.rank()
}
