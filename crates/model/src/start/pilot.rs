//! A rough fit of the latent table, by stochastic EM.
//!
//! The starting values understate every dependence between ordinal cells, and still hold the common effects.
//! Units taken from them would misplace the links' prior. The generator has a fixed seed, so that the units, and
//! with them the posterior, are the same under every seed.

use faer::Mat;
use pfgraph_linalg::eigen;
use pfgraph_priors::Generator;
use rand::SeedableRng;

use super::{forward, graph};
use crate::{
    Completion, Data, Error, Result,
    linalg::{gram, product},
    links::LinkState,
    observed::Operator,
    random::normals,
};

/// So many steps are taken towards the principal components.
const POWER_STEPS: usize = 12;

/// So many rounds are under a diagonal Ω, to part the common effects from the rest.
const FIRST_ROUNDS: usize = 12;

/// So many rounds are under a sparse one, with so many latent steps in each.
const ROUNDS: usize = 8;
const STEPS: usize = 3;

/// Gives W from the principal components of the starting values, by subspace iteration.
pub(super) fn components(data: &Data, hidden: usize, rng: &mut Generator) -> Result<Mat<f64>> {
    let values = data.values.as_ref();
    let mut loadings = normals(hidden, data.variables(), rng);
    for _ in 0..if hidden > 0 { POWER_STEPS } else { 0 } {
        let scores = product(values, loadings.transpose());
        let (sizes, axes) = eigen(gram(scores.as_ref()).as_ref()).ok_or(Error::Numerical)?;
        let length = |h: usize| (sizes[h].max(1e-9) * data.degrees_of_freedom() as f64).sqrt();
        let whitening = Mat::from_fn(hidden, hidden, |h, k| axes[(k, h)] / length(h));
        loadings = product(whitening.as_ref(), product(scores.transpose(), values).as_ref());
    }
    Ok(loadings)
}

/// Gives the latent table that chains start from, in a model that `has_graph` or has none.
pub(crate) fn first_completion(data: &Data, has_graph: bool) -> Result<Completion<'_>> {
    if has_graph && data.is_latent() { completed(data, forward::penalty) } else { rough(data) }
}

/// Gives the latent table under a diagonal Ω. It needs no d × d matrix.
pub(super) fn rough(data: &Data) -> Result<Completion<'_>> {
    let mut rng = Generator::seed_from_u64(1);
    let variables = data.variables();
    let (scores, loadings) =
        (Mat::zeros(data.values.nrows(), data.hidden), components(data, data.hidden, &mut rng)?);
    let mut completion = Completion::with_causes(data, scores.as_ref(), loadings.as_ref());
    for _ in 0..if data.common_effects() > 0 { FIRST_ROUNDS } else { 0 } {
        let statistic = completion.statistic();
        let count = completion.count() as f64;
        let precisions = (0..variables).map(|j| count / (statistic.square(j) + 1.0)).collect();
        completion.draw(&Operator::independent(precisions), &mut rng)?;
    }
    Ok(completion)
}

/// Gives the latent table under a sparse Ω, fitted to it in turn at this `penalty`.
pub(super) fn completed(data: &Data, penalty: impl Fn(&Completion) -> f64) -> Result<Completion<'_>> {
    let mut completion = rough(data)?;
    let mut rng = Generator::seed_from_u64(2);
    for _ in 0..ROUNDS {
        let penalty = penalty(&completion);
        round(&mut completion, penalty, &mut rng)?;
    }
    Ok(completion)
}

/// Fits Ω under the graph that forward selection gives at this `penalty`, and draws the latent table under it.
/// Returns Ω, and its number of edges.
pub(super) fn round(
    completion: &mut Completion,
    penalty: f64,
    rng: &mut Generator,
) -> Result<(Operator, usize)> {
    let (LinkState { units, partners, .. }, omegas) = graph::selected(completion, penalty)?;
    let mut omega =
        Operator::independent(omegas.iter().zip(&units).map(|(omega, unit)| omega * unit * unit).collect());
    partners.iter().for_each(|(i, k, value)| omega.join(i, k, value * units[i] * units[k]));
    if !completion.is_complete() {
        (0..STEPS).try_for_each(|_| completion.draw(&omega, rng))?;
    }
    Ok((omega, partners.iter().count()))
}
