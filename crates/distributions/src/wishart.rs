//! The cross-products of very many standard normal rows, without the rows.

use rand::{Rng, RngExt};
use rand_distr::{ChiSquared, StandardNormal};

/// Draws R such that RᵀR has the distribution of ZᵀZ, where Z is a `rows` × `columns` matrix of standard normals. That
/// is a Wishart distribution, and this is Bartlett's (1933) decomposition of it.
///
/// R is zero below its diagonal. It has the lesser of the two numbers of rows, which come one after another.
pub fn wishart_root(rows: usize, columns: usize, rng: &mut impl Rng) -> Vec<f64> {
    let mut root = Vec::new();
    for row in 0..rows.min(columns) {
        let squares = ChiSquared::new((rows - row) as f64).expect("the degrees of freedom are positive");
        root.extend(std::iter::repeat_n(0.0, row).chain([rng.sample(squares).sqrt()]));
        root.extend((row + 1..columns).map(|_| rng.sample::<f64, _>(StandardNormal)));
    }
    root
}

#[test]
fn the_cross_products_have_the_means_and_variances_of_the_wishart() {
    use rand::SeedableRng;
    let mut rng = rand_xoshiro::Xoshiro256PlusPlus::seed_from_u64(1);
    for rows in [2, 7, 80_000_000] {
        let roots: Vec<_> = (0..40_000).map(|_| wishart_root(rows, 3, &mut rng)).collect();
        for (i, j) in [(0, 0), (2, 2), (0, 1), (1, 2)] {
            let mean = if i == j { rows as f64 } else { 0.0 };
            let product = |root: &Vec<f64>| root.chunks(3).map(|row| row[i] * row[j]).sum::<f64>();
            let z = |root| (product(root) - mean) / (rows as f64 + mean).sqrt();
            let moments = [1, 2].map(|k| roots.iter().map(|root| z(root).powi(k)).sum::<f64>() / 4e4);
            assert!(
                moments[0].abs() < 0.02 && (moments[1] - 1.0).abs() < 0.06,
                "{rows}, {i}, {j}: {moments:?}"
            );
        }
    }
}
