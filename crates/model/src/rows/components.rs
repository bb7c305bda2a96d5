//! The leading principal components of a covariance matrix.

use faer::Mat;
use pfgraph_linalg::eigen;
use pfgraph_priors::Generator;
use rand::SeedableRng;

use crate::{
    linalg::{gram, product},
    random::normals,
};

/// So many steps are taken towards them.
const POWER_STEPS: usize = 8;

/// Gives about the `count` largest eigenvalues of a covariance matrix, each with its eigenvector, by subspace iteration.
pub(super) fn leading(matrix: &Mat<f64>, count: usize) -> Option<Vec<(f64, Vec<f64>)>> {
    (count > 0).then_some(())?;
    let mut axes = normals(matrix.nrows(), count, &mut Generator::seed_from_u64(1));
    let mut sizes = Vec::new();
    for _ in 0..POWER_STEPS {
        let images = product(matrix.as_ref(), axes.as_ref());
        let (squares, turns) = eigen(gram(images.as_ref()).as_ref())?;
        sizes = squares.iter().map(|square| square.max(1e-12).sqrt()).collect();
        axes = product(images.as_ref(), Mat::from_fn(count, count, |k, h| turns[(k, h)] / sizes[h]).as_ref());
    }
    Some(sizes.into_iter().enumerate().map(|(h, size)| (size, axes.col_as_slice(h).to_vec())).collect())
}
