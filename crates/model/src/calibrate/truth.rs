//! Parameters drawn from the prior.

use faer::Mat;
use pfgraph_priors::{Generator, Loadings};

use super::Design;
use crate::{
    Error, Settings,
    linalg::{cholesky, product},
    links::{self, LARGEST_COLUMN, Links, diagonal_rate},
    state::State,
};

/// Draws from the prior in which to find one truth with links.
const MOST_ATTEMPTS: usize = 10_000_000;

/// A draw from the prior. With links that is cut off, so whole draws are made until one is within it.
pub(super) fn draw_truth(settings: &Settings, design: &Design, rng: Generator) -> Result<State, Error> {
    let variables = design.variables;
    let (factors, mut prior) = (settings.most_factors(variables), settings.prior.clone());
    prior.reset(variables, factors);
    let law = if settings.has_links() { links::diagonal_prior() } else { settings.effective_diagonal() };
    let loadings = Loadings::from_sparse_rows(factors, vec![[]; variables]);
    let mut state = State {
        loadings,
        diagonal: law.start(variables, 1.0),
        links: None,
        prior,
        unknowns: Vec::new(),
        moves: Default::default(),
        rng,
    };
    let share = if design.intervals { 0.5 } else { 1.0 };
    for _ in 0..MOST_ATTEMPTS {
        if settings.has_links() {
            let Some(links) = Links::draw(variables, design.observations, share, &mut state.rng) else {
                continue;
            };
            state.links = Some(links);
        }
        state.prior.draw_state(&mut state.rng);
        state.loadings = state.prior.draw_loadings(variables, factors, &mut state.rng);
        state.diagonal = law.draw(variables, &mut state.rng);
        for j in (0..variables).filter(|&j| settings.has_links() && design.is_binary(j)) {
            state.diagonal.set(j, state.diagonal.get(j) * diagonal_rate(false) / diagonal_rate(true));
        }
        let crowded =
            || state.prior.has_spike() && column_sizes(&state).iter().any(|&size| size > LARGEST_COLUMN);
        if !settings.has_links() || (cholesky(precision(&state).as_mut()).is_ok() && !crowded()) {
            return Ok(state);
        }
    }
    Err(Error::Settings(format!(
        "with links, the prior gave no positive definite Ω of {variables} variables and {factors} factors in \
         {MOST_ATTEMPTS} draws: calibrate with fewer of either"
    )))
}

pub(super) fn column_sizes(state: &State) -> Vec<usize> {
    let mut sizes = vec![0; state.loadings.factors()];
    state.loadings.entries().for_each(|(_, h, _)| sizes[h] += 1);
    sizes
}

/// The lower triangle of Ω, at least.
pub(super) fn precision(state: &State) -> Mat<f64> {
    if let Some(links) = &state.links {
        let mut precision = Mat::zeros(links.units.len(), links.units.len());
        links.add_precision(&state.loadings, |j| state.diagonal.get(j), precision.as_mut());
        return precision;
    }
    let mut loadings = Mat::zeros(state.loadings.variables(), state.loadings.factors());
    state.loadings.entries().for_each(|(j, h, value)| loadings[(j, h)] = value);
    let mut precision = product(loadings.as_ref(), loadings.transpose());
    (0..precision.nrows()).for_each(|j| precision[(j, j)] += state.diagonal.get(j));
    precision
}
