//! A table's leading principal components, by a randomised singular value decomposition (Halko, Martinsson and Tropp 2011).

use faer::{Mat, MatRef};
use pfgraph_linalg::{Basis, eigen};
use pfgraph_parallel as parallel;
use pfgraph_priors::Generator;
use rand::SeedableRng;

use super::{UnitTable, neighbourhood::Neighbourhood, table::columns_mut};
use crate::{
    Error, Result,
    linalg::{multiply, product},
    random::normals,
};

/// So many directions are followed beyond those that are wanted.
const SPARE: usize = 10;

/// The directions are multiplied by YYᵀ so many times.
const POWER_STEPS: usize = 5;

/// One thread takes so many variables at a time.
const BLOCK: usize = 1024;

/// A direction with less than this share of its length outside the earlier ones is rounding error.
const ROUNDING: f64 = 1e-6;

/// A residual with its causes is at most this many times as long as one without any. Otherwise a variable that has a near copy would
/// outweigh the others, and be taken for a cause itself.
const LONGEST: f64 = 2.0;

/// These are the components, the largest first. Any beyond the rank of the table are zero.
#[derive(Debug)]
pub(super) struct Components {
    /// Each is an orthonormal column, with a number for each row.
    pub scores: Mat<f64>,
    /// These are their eigenvalues in YᵀY.
    pub sizes: Vec<f64>,
}

impl Components {
    /// Finds `count` of them, for the `columns` of Y. The generator has a fixed seed, so that every seed of a fit has the same.
    pub fn of(columns: MatRef<f32>, count: usize) -> Result<Self> {
        let rows = columns.nrows();
        let mut images = normals(rows, count + SPARE, &mut Generator::seed_from_u64(1));
        let mut directions = Mat::new();
        for _ in 0..POWER_STEPS {
            directions = orthonormal(&images);
            images = image(columns, &directions);
        }
        let overlaps = product(directions.transpose(), images.as_ref());
        let (sizes, axes) = eigen(overlaps.as_ref()).ok_or(Error::Numerical)?;
        // The images are a step further on than the directions, and lie wholly in the span of the table.
        let largest_first =
            Mat::from_fn(sizes.len(), count.min(sizes.len()), |k, h| axes[(k, sizes.len() - 1 - h)]);
        let mut scores = orthonormal(&product(images.as_ref(), largest_first.as_ref()));
        scores.resize_with(rows, count, |_, _| 0.0);
        Ok(Self {
            scores,
            sizes: sizes.into_iter().rev().chain(std::iter::repeat(0.0)).take(count).collect(),
        })
    }

    /// Finds `count` components of what some `regressions` leave of their variables, with any causes of the `table` put back. A
    /// sparse graph can give the variables themselves large components, which would blend with the causes. It gives these none.
    pub fn of_residuals(table: &UnitTable, regressions: &[Neighbourhood], count: usize) -> Result<Self> {
        let mut residuals = Mat::zeros(table.columns().nrows(), regressions.len());
        parallel::map_with(columns_mut(&mut residuals).zip(regressions), Vec::new, |residual, (out, own)| {
            own.residual_with_causes(table, LONGEST, residual);
            out.iter_mut().zip(&*residual).for_each(|(out, &x)| *out = x as f32);
        });
        Self::of(residuals.as_ref(), count)
    }
}

fn orthonormal(columns: &Mat<f64>) -> Mat<f64> {
    let mut basis = Basis::thorough();
    (0..columns.ncols()).for_each(|h| _ = basis.extend(columns.col_as_slice(h), ROUNDING));
    Mat::from_fn(columns.nrows(), basis.rank(), |row, h| basis.directions()[h][row])
}

/// Gives YYᵀ times the `directions`, where Y has the `columns`.
fn image(columns: MatRef<f32>, directions: &Mat<f64>) -> Mat<f64> {
    let (rows, width) = directions.shape();
    let single = Mat::from_fn(rows, width, |row, h| directions[(row, h)] as f32);
    let of_block = |first: usize| {
        let block = columns.subcols(first, BLOCK.min(columns.ncols() - first));
        let mut loadings = Mat::zeros(block.ncols(), width);
        let mut part = Mat::zeros(rows, width);
        multiply(loadings.as_mut(), block.transpose(), single.as_ref());
        multiply(part.as_mut(), block, loadings.as_ref());
        part
    };
    let parts = parallel::map((0..columns.ncols()).step_by(BLOCK), of_block);
    Mat::from_fn(rows, width, |row, h| parts.iter().map(|part| f64::from(part[(row, h)])).sum())
}
