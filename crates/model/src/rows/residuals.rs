//! The residuals by rows, and the noise that two rows share.
//!
//! The variance of Σ_s z_sj z_sk, averaged over the pairs of columns, is the sum over all related rows s and t of
//! K_st = ((z_s·z_t)² − Σ_j z_sj² z_tj²) / (d(d − 1)). For independent rows only the terms with s = t are left.

use std::ops::Range;

use faer::{Mat, MatMut};
use pfgraph_parallel as parallel;

use super::table::{PIECES, Table};
use crate::linalg::{accumulate_lower, vectorised};

/// A row is filled up with zeros to a multiple of this.
const LANES: usize = 8;

/// A scatter matrix is summed so many rows at a time.
const BAND: usize = 256;

/// Each column of the matrix is one row of residuals. Single precision halves their memory, and the time of their products.
pub(super) struct Residuals {
    pub rows: Mat<f32>,
    pub variables: usize,
}

/// Copies each row of a `band` to its place in `out`.
fn turn(band: &Mat<f64>, out: &mut [&mut [f32]]) {
    for j in 0..band.ncols() {
        // Products of very small numbers would be subnormal, and slow.
        out.iter_mut()
            .zip(band.col_as_slice(j))
            .for_each(|(row, &x)| row[j] = if x.abs() < 1e-15 { 0.0 } else { x as f32 });
    }
}

fn rows_mut(rows: MatMut<'_, f32>) -> impl Iterator<Item = &mut [f32]> {
    rows.col_iter_mut()
        .map(|row| row.try_as_col_major_mut().expect("an owned column is contiguous").as_slice_mut())
}

impl Residuals {
    pub fn zeros(count: usize, variables: usize) -> Self {
        Self { rows: Mat::zeros(variables.next_multiple_of(LANES), count), variables }
    }

    /// Takes them from their `columns`.
    pub fn new(columns: &Mat<f64>) -> Self {
        let mut residuals = Self::zeros(columns.nrows(), columns.ncols());
        turn(columns, &mut Vec::from_iter(rows_mut(residuals.rows.as_mut())));
        residuals
    }

    /// Replaces them by others, one for each cell of the `table`, which come a `band` at a time.
    pub fn fill(&mut self, table: &Table, band: &(dyn Fn(Range<usize>) -> Mat<f64> + Sync)) {
        let mut rest = self.rows.as_mut();
        let mut pieces = Vec::new();
        for rows in table.pieces() {
            let piece;
            (piece, rest) = rest.split_at_col_mut(rows.len());
            pieces.push((rows, piece));
        }
        parallel::for_each(pieces, |(rows, piece)| {
            let mut out = rows_mut(piece);
            table.bands(rows).for_each(|rows| {
                turn(&band(rows.clone()), &mut Vec::from_iter(out.by_ref().take(rows.len())))
            });
        });
    }

    /// Gives each variable a mean square of 1, and returns what each was multiplied by.
    pub fn standardise(&mut self) -> Vec<f64> {
        let mut squares = vec![0.0; self.variables];
        for row in 0..self.count() {
            squares.iter_mut().zip(self.row(row)).for_each(|(square, &x)| *square += f64::from(x).powi(2));
        }
        let scale = |square: &f64| if *square > 0.0 { (self.count() as f64 / square).sqrt() } else { 0.0 };
        let scales: Vec<f64> = squares.iter().map(scale).collect();
        for row in rows_mut(self.rows.as_mut()) {
            row.iter_mut().zip(&scales).for_each(|(x, &scale)| *x *= scale as f32);
        }
        scales
    }

    /// Gives the number of ordered pairs of variables.
    #[inline(always)]
    fn pairs(&self) -> f64 {
        (self.variables * (self.variables - 1)) as f64
    }

    /// Gives the sum of K over all ordered pairs of some `rows`, each with itself too, from their scatter matrix.
    pub fn shared_by_all(&self, rows: &[usize]) -> f64 {
        let of_piece = |piece: &[usize]| {
            let mut scatter = Mat::zeros(self.variables, self.variables);
            let mut band = Mat::zeros(self.variables, BAND.min(piece.len()));
            for rows in piece.chunks(BAND) {
                for (at, &row) in rows.iter().enumerate() {
                    band.col_as_slice_mut(at)
                        .iter_mut()
                        .zip(self.row(row))
                        .for_each(|(out, &x)| *out = x.into());
                }
                let filled = band.subcols(0, rows.len());
                accumulate_lower(scatter.as_mut(), filled, filled.transpose(), 1.0);
            }
            scatter
        };
        let sums = parallel::map(rows.chunks(rows.len().div_ceil(PIECES).max(4 * BAND)), of_piece);
        let Some(scatter) = sums.into_iter().reduce(|total, next| total + next) else { return 0.0 };
        let below = |j: usize| scatter.col_as_slice(j)[j + 1..].iter().map(|x| x * x).sum::<f64>();
        2.0 * (0..self.variables).map(below).sum::<f64>() / self.pairs()
    }

    pub fn count(&self) -> usize {
        self.rows.ncols()
    }

    #[inline(always)]
    pub fn row(&self, row: usize) -> &[f32] {
        self.rows.col_as_slice(row)
    }

    /// Gives K for two rows of residuals.
    #[inline(always)]
    pub fn shared(&self, one: &[f32], other: &[f32]) -> f64 {
        let [mut products, mut squares] = [[0.0f32; LANES]; 2];
        for (x, y) in one.as_chunks::<LANES>().0.iter().zip(other.as_chunks::<LANES>().0) {
            for lane in 0..LANES {
                let product = x[lane] * y[lane];
                products[lane] += product;
                squares[lane] += product * product;
            }
        }
        let [product, square] = [products, squares].map(|lanes| f64::from(lanes.iter().sum::<f32>()));
        (product * product - square) / self.pairs()
    }

    /// Gives each row's K with itself.
    pub fn own(&self) -> Vec<f64> {
        let mut own = vec![0.0; self.count()];
        vectorised!(|| {
            for (row, own) in own.iter_mut().enumerate() {
                *own = self.shared(self.row(row), self.row(row));
            }
        });
        own
    }
}
