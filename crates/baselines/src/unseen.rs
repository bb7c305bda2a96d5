//! Resampling rows of which only the correlation matrix is known.
//!
//! Given that matrix, Gaussian rows are uniform over all the tables that have it. So whatever a tuning rule would
//! compute from some of them can be drawn directly, at a cost that does not grow with their number.

use faer::{Mat, MatRef};
use pfgraph_distributions::wishart_root;
use pfgraph_linalg::{Cholesky, product};
use rand::{Rng, RngExt};
use rand_distr::StandardNormal;

use crate::{Sample, sample::mean_products};

/// Draws the sums of products in each part, when the rows are split at random into parts of these `sizes`.
pub(crate) fn split(sample: &Sample, sizes: &[usize], rng: &mut impl Rng) -> Vec<Mat<f64>> {
    let held = sample.values.nrows();
    let gram = |rows: MatRef<f64>| product(rows.transpose(), rows);
    let root = |&size: &usize| {
        MatRef::from_row_major_slice(&wishart_root(size, held, rng), size.min(held), held).to_owned()
    };
    let roots: Vec<Mat<f64>> = sizes.iter().map(root).collect();
    let total = roots.iter().fold(Mat::zeros(held, held), |total, root| total + gram(root.as_ref()));
    // With LLᵀ the total, the roots times L⁻ᵀ have orthonormal columns. The small ridge keeps rounding from harming L.
    let total =
        Cholesky::new(total + Mat::<f64>::identity(held, held) * 1e-9).expect("the ridge makes it definite");
    let rows = product(total.lower().transpose(), total.solve(sample.values.clone()).as_ref());
    let growth = sample.observations as f64 / held as f64;
    roots.iter().map(|root| gram(product(root.as_ref(), rows.as_ref()).as_ref()) * growth).collect()
}

/// Gives the correlations that these sums of products have.
pub(crate) fn correlation(sums: &Mat<f64>) -> Mat<f64> {
    Mat::from_fn(sums.nrows(), sums.ncols(), |i, j| sums[(i, j)] / (sums[(i, i)] * sums[(j, j)]).sqrt())
}

/// Draws the mean products of the rows with the same rows in another order. With many rows they are Gaussian.
pub(crate) fn shuffled_products(sample: &Sample, rng: &mut impl Rng) -> Mat<f64> {
    let values = sample.values.as_ref();
    let mixing = Mat::from_fn(values.nrows(), values.nrows(), |_, _| rng.sample(StandardNormal));
    mean_products(product(mixing.as_ref(), values).as_ref(), values) / (sample.observations as f64).sqrt()
}
