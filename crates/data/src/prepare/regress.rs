//! Least squares by Gram–Schmidt.

use rayon::prelude::*;

pub(super) fn dot(a: &[f64], b: &[f64]) -> f64 {
    let ((a_chunks, a_rest), (b_chunks, b_rest)) = (a.as_chunks::<4>(), b.as_chunks::<4>());
    let lanes = a_chunks
        .iter()
        .zip(b_chunks)
        .fold([0.0; 4], |sums, (x, y)| [0, 1, 2, 3].map(|k| sums[k] + x[k] * y[k]));
    lanes.iter().sum::<f64>() + a_rest.iter().zip(b_rest).map(|(x, y)| x * y).sum::<f64>()
}

/// The largest size among the values, or the least positive number.
pub(super) fn magnitude(values: &[f64]) -> f64 {
    values.iter().fold(f64::MIN_POSITIVE, |size, x| size.max(x.abs()))
}

/// The values with length 1, or all zero. Missing ones count as zero.
pub(super) fn unit(values: &[f64]) -> Vec<f64> {
    let size = magnitude(values);
    let scaled: Vec<f64> = values.iter().map(|x| if x.is_nan() { 0.0 } else { x / size }).collect();
    let length = dot(&scaled, &scaled).sqrt().max(f64::MIN_POSITIVE);
    scaled.into_iter().map(|x| x / length).collect()
}

/// Orthonormal columns.
#[derive(Default)]
pub(super) struct Basis(Vec<Vec<f64>>);

impl Basis {
    /// Spans the constant and the covariates, on some of their rows.
    pub fn spanning(covariates: &[Vec<f64>], rows: &[usize]) -> Self {
        let mut basis = Self::default();
        basis.extend(&vec![1.0; rows.len()], 1e-10);
        for covariate in covariates {
            basis.extend(&rows.iter().map(|&row| covariate[row]).collect::<Vec<_>>(), 1e-10);
        }
        basis
    }

    pub fn rank(&self) -> usize {
        self.0.len()
    }

    /// Takes the basis out of `column`, and returns how much there was of each direction.
    pub fn remove_from(&self, column: &mut [f64]) -> Vec<f64> {
        let remove = |direction: &Vec<f64>| {
            let overlap = dot(direction, column);
            column.iter_mut().zip(direction).for_each(|(x, y)| *x -= overlap * y);
            overlap
        };
        self.0.iter().map(remove).collect()
    }

    /// Adds the column's own direction, unless less than `tolerance` of its length is new.
    pub fn extend(&mut self, column: &[f64], tolerance: f64) -> bool {
        let mut column = unit(column);
        self.remove_from(&mut column);
        if dot(&column, &column) < 1e-4 {
            self.remove_from(&mut column); // Much cancelled, so rounding has left some behind.
        }
        let is_new = dot(&column, &column) > tolerance * tolerance;
        self.0.extend(is_new.then(|| unit(&column)));
        is_new
    }
}

/// Replaces the observed values of each column by their residuals. A column that is left with only
/// rounding error becomes zero. Returns the rank of the regression.
pub(super) fn residualise(columns: &mut [&mut Vec<f64>], covariates: &[Vec<f64>], rows: usize) -> usize {
    let complete = Basis::spanning(covariates, &(0..rows).collect::<Vec<_>>());
    columns.par_iter_mut().for_each(|column| {
        let (size, seen): (_, Vec<usize>) =
            (magnitude(column), (0..rows).filter(|&row| !column[row].is_nan()).collect());
        let mut values: Vec<f64> = seen.iter().map(|&row| column[row] / size).collect();
        let own = (seen.len() < rows).then(|| Basis::spanning(covariates, &seen));
        for _ in 0..2 {
            own.as_ref().unwrap_or(&complete).remove_from(&mut values);
        }
        let scale = if magnitude(&values) > 1e-13 { size } else { 0.0 };
        seen.iter().zip(values).for_each(|(&row, value)| column[row] = value * scale);
    });
    complete.rank()
}
