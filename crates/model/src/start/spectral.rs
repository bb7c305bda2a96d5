//! The paper's rule for the number of factors.

use faer::Mat;
use pfgraph_priors::Loadings;

use crate::{
    Data, Error, Result,
    linalg::{gram, product},
};

/// A singular value under this share of the largest is rounding error.
const NEGLIGIBLE: f64 = 1e-6;

/// The paper's rule keeps this share of the sum of the singular values' reciprocals.
const KEPT: f64 = 0.95;

/// Gives the paper's choice of q, as its start for Λ: right singular vectors times √n/s.
pub(crate) fn spectral(data: &Data, most: usize) -> Result<Loadings> {
    let rows = data.rotated().as_ref();
    let wide = rows.nrows() < rows.ncols();
    let products = gram(if wide { rows.transpose() } else { rows });
    let (squares, directions) = pfgraph_linalg::eigen(products.as_ref()).ok_or(Error::Numerical)?;
    let size = squares.len();
    let singular = |k: usize| squares[k].max(0.0).sqrt();
    // Smallest first, so that the reciprocals fall.
    let leading: Vec<usize> = (size.saturating_sub(most)..size)
        .filter(|&k| singular(k) > NEGLIGIBLE * singular(size - 1))
        .collect();
    let mut wanted = KEPT * leading.iter().map(|&k| 1.0 / singular(k)).sum::<f64>();
    let is_needed = |&k: &usize| {
        let needed = wanted > 0.0;
        wanted -= 1.0 / singular(k);
        needed
    };
    let chosen: Vec<usize> = leading.into_iter().take_while(is_needed).collect();
    let root = (data.degrees_of_freedom() as f64).sqrt();
    let mut vectors = Mat::from_fn(size, chosen.len(), |i, h| {
        directions[(i, chosen[h])] * root / singular(chosen[h]).powi(1 + i32::from(wide))
    });
    if wide {
        vectors = product(rows.transpose(), vectors.as_ref());
    }
    Ok(Loadings::from_fn(rows.ncols(), chosen.len(), false, |j, h| vectors[(j, h)]))
}
