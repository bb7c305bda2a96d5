//! How widely the rows vary, beside what Ω says: the first rows of the series, and each person.

use faer::{Mat, MatRef};
use pfgraph_priors::{Generator, slice_step};
use rand::RngExt;
use rand_distr::Exp1;

use super::{Diary, Unknowns, state::matrix};
use crate::{
    Result,
    linalg::{dot, gram, product},
    random::{condensed_normals, gamma, with_precision},
};

/// The weights' variance, 2/ν, is exponential with this mean.
const MEAN_VARIANCE: f64 = 0.2;

/// Draws a precision matrix whose prior is Wishart(d + 1, I), given Gaussian `rows` that have it.
pub(crate) fn draw_precision(rows: MatRef<f64>, rng: &mut Generator) -> Result<Mat<f64>> {
    let variables = rows.ncols();
    let mut scatter = gram(rows);
    (0..variables).for_each(|j| scatter[(j, j)] += 1.0);
    let normals = condensed_normals(variables + 1 + rows.nrows(), variables, rng);
    Ok(gram(with_precision(normals, scatter)?.as_ref()))
}

/// Draws ν, and the weights of so many `persons`, from their prior.
pub(crate) fn draw_volatility(persons: usize, rng: &mut Generator) -> (f64, Vec<f64>) {
    let half = 1.0 / (MEAN_VARIANCE * rng.sample::<f64, _>(Exp1));
    (2.0 * half, (0..persons).map(|_| gamma(half, rng) / half).collect())
}

/// Draws ν with the persons' weights integrated out, and then those. The `precisions` are F and Ω.
pub(super) fn draw_weights(
    diary: &Diary,
    unknowns: &mut Unknowns,
    precisions: [&Mat<f64>; 2],
    residuals: &[f64],
    rng: &mut Generator,
) {
    let variables = diary.variables();
    // Each person has half the number of their cells, and half their sum of squares.
    let halves = |rows: &std::ops::Range<usize>| {
        let own = &residuals[rows.start * variables..rows.end * variables];
        let pulls = precisions.map(|precision| product(precision.as_ref(), matrix(own, variables)));
        let square = |(at, residual): (usize, &[f64])| {
            dot(pulls[usize::from(diary.layout.follows[rows.start + at])].col_as_slice(at), residual)
        };
        (0.5 * own.len() as f64, 0.5 * own.chunks(variables).enumerate().map(square).sum::<f64>())
    };
    let persons = Vec::from_iter(diary.layout.persons.iter().map(halves));
    let ln_gamma = |x: f64| special::Gamma::ln_gamma(x).0;
    let ln_density = |ln_half: f64| {
        let half = ln_half.exp();
        let own =
            |&(cells, squares): &(f64, f64)| ln_gamma(half + cells) - (half + cells) * (half + squares).ln();
        let normaliser = persons.len() as f64 * (half * ln_half - ln_gamma(half));
        persons.iter().map(own).sum::<f64>() + normaliser - ln_half - 1.0 / (MEAN_VARIANCE * half)
    };
    let half = slice_step((0.5 * unknowns.weight_freedom).ln(), 2.0, ln_density, rng).exp();
    unknowns.weight_freedom = 2.0 * half;
    for (weight, (cells, squares)) in unknowns.weights.iter_mut().zip(persons) {
        *weight = gamma(half + cells, rng) / (half + squares);
    }
}
