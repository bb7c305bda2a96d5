//! The table, with a value in each missing cell, and the correlations of its columns.

use faer::{Mat, MatRef};
use pfgraph_parallel as parallel;
use pulp::{Arch, Simd, WithSimd};

use crate::{
    Data,
    linalg::{accumulate, add_scaled, dot, prefetch, vectorised},
};

/// This is added to each variance, so that no variable is an exact combination of others. It is well above
/// the rounding of a product in single precision.
const RIDGE: f64 = 3e-6;

/// Columns are filled up with zeros to a multiple of this, which is a whole number of any processor's vectors.
const GRAIN: usize = 16;

/// Each column is orthogonal to the covariates and to the hidden causes, and has length 1.
#[derive(Debug)]
pub(crate) struct UnitTable {
    /// Single precision halves the time of a product.
    values: Mat<f32>,
    /// These are all the correlations, if they take no more room than the data.
    correlations: Option<Mat<f64>>,
    arch: Arch,
    /// This is what each column was divided by.
    pub(super) lengths: Vec<f64>,
    /// These are the orthonormal scores of the causes.
    pub(super) scores: Mat<f64>,
    /// Each column had this much of each cause before that, and was left with this variance. Without causes that is 1.
    pub(super) loadings: Mat<f64>,
    pub(super) variances: Vec<f64>,
    /// This is the share of each variable's cells that were observed.
    pub(super) observed: Vec<f32>,
    /// These are the degrees of freedom that the causes leave, n.
    pub(super) count: usize,
}

/// This is a variable's variance, with the ridge.
pub(super) const VARIANCE: f64 = 1.0 + RIDGE;

/// Gives the length of a column that has so many `rows`.
pub(super) fn padded(rows: usize) -> usize {
    rows.next_multiple_of(GRAIN)
}

/// Gives the rows in which a variable is missing.
pub(super) fn gaps(data: &Data, variable: usize) -> impl ExactSizeIterator<Item = usize> {
    let places = data.cells.columns.get(variable).map_or(&[][..], |column| &column.places);
    places.iter().map(|&place| data.cells.rows[place as usize])
}

/// Scales `column` to length 1, and returns the length that it had.
pub(super) fn to_direction(column: &[f64], out: &mut [f32]) -> f64 {
    let length = dot(column, column).sqrt().max(1e-30);
    // Products of very small numbers would be subnormal, and slow.
    let single = |x: f64| if x.abs() < 1e-15 { 0.0 } else { x as f32 };
    out.iter_mut().zip(column).for_each(|(out, x)| *out = single(x / length));
    length
}

impl UnitTable {
    /// Takes out the hidden causes, which have these orthonormal `scores`. Any `shifts` move each variable's missing cells from
    /// their starting values.
    pub(super) fn beside(data: &Data, shifts: &[Vec<f64>], scores: &Mat<f64>) -> Self {
        let (rows, variables) = data.values.shape();
        let causes = scores.ncols();
        let count = data.degrees_of_freedom() - causes;
        let column = |column: &mut Vec<f64>, (variable, out): (usize, &mut [f32])| {
            column.clear();
            column.extend_from_slice(data.values.col_as_slice(variable));
            let own = shifts.get(variable).into_iter().flatten();
            gaps(data, variable).zip(own).for_each(|(row, shift)| column[row] += shift);
            data.basis.remove_from_column(column);
            let mut loadings = vec![0.0; causes];
            vectorised!(|| {
                for (cause, loading) in loadings.iter_mut().enumerate() {
                    let direction = &scores.col_as_slice(cause)[..rows];
                    *loading = dot(column, direction);
                    add_scaled(column, -*loading, direction);
                }
            });
            (to_direction(column, out), loadings)
        };
        let mut values = Mat::zeros(padded(rows), variables);
        let (lengths, loadings): (Vec<f64>, Vec<_>) =
            parallel::map_with(columns_mut(&mut values).enumerate(), Vec::new, column).into_iter().unzip();
        let variance =
            |length: &f64| if causes == 0 { 1.0 } else { (length * length / count as f64).max(RIDGE) };
        let share = |variable| 1.0 - gaps(data, variable).len() as f32 / rows as f32;
        Self {
            correlations: (variables <= rows).then(|| correlations(values.as_ref())),
            values,
            arch: Arch::new(),
            loadings: Mat::from_fn(causes, variables, |cause, variable| loadings[variable][cause]),
            variances: lengths.iter().map(variance).collect(),
            lengths,
            scores: scores.clone(),
            observed: (0..variables).map(share).collect(),
            count,
        }
    }

    /// Makes the table with each missing cell at its starting value, and no cause taken out.
    pub fn starting(data: &Data) -> Self {
        Self::beside(data, &[], &Mat::new())
    }

    /// Gives a variable's correlations with the `others`, and 1 with itself.
    pub fn correlations(&self, variable: usize, others: &[usize]) -> Vec<f64> {
        let mut out = vec![0.0; others.len()];
        self.correlate(variable, others, &mut out);
        others
            .iter()
            .zip(&mut out)
            .filter(|(other, _)| **other == variable)
            .for_each(|(_, own)| *own = VARIANCE);
        out
    }

    /// Gives how much a variable had of a cause, in the units of its column.
    pub(super) fn loading(&self, cause: usize, variable: usize) -> f64 {
        self.loadings[(cause, variable)] / self.lengths[variable]
    }

    /// Gives about the microseconds that one correlation takes.
    pub(super) fn correlation_cost(&self) -> f64 {
        if self.correlations.is_some() { 0.01 } else { 0.01 + self.values.nrows() as f64 / 1e4 }
    }

    pub fn variables(&self) -> usize {
        self.observed.len()
    }

    /// They end in rows of zeros.
    pub(super) fn columns(&self) -> MatRef<'_, f32> {
        self.values.as_ref()
    }

    #[inline(always)]
    pub(super) fn column(&self, variable: usize) -> &[f32] {
        self.values.col_as_slice(variable)
    }

    /// Begins to load the start of a column, if products will need it. The processor foresees the rest.
    #[inline(always)]
    pub(super) fn prefetch(&self, variable: usize) {
        if self.correlations.is_none() {
            self.column(variable).iter().step_by(GRAIN).take(6).for_each(|value| prefetch(value));
        }
    }

    /// Sets `out` to a variable's correlations with the `others`.
    #[inline(always)]
    pub(super) fn correlate(&self, variable: usize, others: &[usize], out: &mut [f64]) {
        match &self.correlations {
            Some(all) => out.iter_mut().zip(others).for_each(|(out, &other)| *out = all[(other, variable)]),
            None => self.arch.dispatch(Products { table: self, variable, others, out }),
        }
    }
}

pub(super) fn columns_mut(matrix: &mut Mat<f32>) -> impl Iterator<Item = &mut [f32]> {
    matrix
        .col_iter_mut()
        .map(|column| column.try_as_col_major_mut().expect("an owned column is contiguous").as_slice_mut())
}

/// Gives all the correlations. They are summed in double precision, since there may be very many rows.
fn correlations(columns: MatRef<f32>) -> Mat<f64> {
    const ROWS: usize = 256;
    let mut all = Mat::zeros(columns.ncols(), columns.ncols());
    for first in (0..columns.nrows()).step_by(ROWS) {
        let height = ROWS.min(columns.nrows() - first);
        let part = Mat::from_fn(height, columns.ncols(), |row, at| f64::from(columns[(first + row, at)]));
        accumulate(all.as_mut(), part.transpose(), part.as_ref(), 1.0);
    }
    all
}

/// This is the loop that the kernel lives in. The compiler does not vectorise it well by itself.
struct Products<'a> {
    table: &'a UnitTable,
    variable: usize,
    others: &'a [usize],
    out: &'a mut [f64],
}

impl WithSimd for Products<'_> {
    type Output = ();

    #[inline(always)]
    fn with_simd<S: Simd>(self, simd: S) {
        let vectors = |variable: usize| S::as_simd_f32s(self.table.column(variable)).0.as_chunks::<2>();
        let (own, own_rest) = vectors(self.variable);
        for (out, &other) in self.out.iter_mut().zip(self.others) {
            let (other, other_rest) = vectors(other);
            let mut sums = [simd.splat_f32s(0.0); 2];
            for (x, y) in own.iter().zip(other) {
                sums = [simd.mul_add_e_f32s(x[0], y[0], sums[0]), simd.mul_add_e_f32s(x[1], y[1], sums[1])];
            }
            for (&x, &y) in own_rest.iter().zip(other_rest) {
                sums[0] = simd.mul_add_e_f32s(x, y, sums[0]);
            }
            *out = f64::from(simd.reduce_sum_f32s(simd.add_f32s(sums[0], sums[1])));
        }
    }
}
