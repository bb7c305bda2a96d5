//! Where chains start.

mod factors;
pub(crate) mod forward;
mod hidden;
mod links;
mod pilot;

use pfgraph_priors::{Generator, Loadings};
use rayon::prelude::*;

use self::factors::{penalised, spectral};
use crate::{Data, Error, Factors, Settings, evidence::Evidence, links::diagonal_prior, state::State};

/// The starting state of each chain, from the generator that it owns.
pub(crate) fn states(data: &Data, settings: &Settings, streams: Vec<Generator>) -> Result<Vec<State>, Error> {
    let has_graph = settings.has_links() || settings.prior.has_spike();
    let unknowns = if has_graph && data.is_latent() {
        pilot::completed(data, forward::penalty)
    } else {
        pilot::rough(data)
    }?
    .unknowns();
    let (evidence, streams) = (|| Evidence::new(data, &unknowns), streams.into_par_iter().with_max_len(1));
    let placed = |state: State| State { unknowns: unknowns.clone(), ..state };
    if !settings.has_links() {
        return streams.map(|rng| factors_only(data, &evidence(), settings, rng).map(placed)).collect();
    }
    let factors = match settings.factors {
        Factors::Spectral(most) => spectral(data, most)?.factors(),
        _ => settings.most_factors(data.variables()),
    };
    let units = forward::units(&evidence());
    streams.map(|rng| linked(&evidence(), settings, factors, &units, rng).map(placed)).collect()
}

fn linked(
    evidence: &Evidence,
    settings: &Settings,
    factors: usize,
    units: &[f64],
    mut rng: Generator,
) -> Result<State, Error> {
    let variables = units.len();
    let (links, omegas) = links::disturbed(evidence, units, &mut rng)?;
    let mut diagonal = diagonal_prior().start(variables, 1.0);
    omegas.into_iter().enumerate().for_each(|(j, omega)| diagonal.set(j, omega));
    let mut prior = settings.prior.clone();
    prior.reset(variables, factors);
    let loadings = match prior.has_spike() {
        true => Loadings::from_sparse_rows(factors, vec![[]; variables]),
        false => Loadings::from_fn(variables, factors, false, |_, _| 0.0),
    };
    Ok(State {
        loadings,
        diagonal,
        links: Some(links),
        prior,
        unknowns: Vec::new(),
        moves: Default::default(),
        rng,
    })
}

fn factors_only(
    data: &Data,
    evidence: &Evidence,
    settings: &Settings,
    mut rng: Generator,
) -> Result<State, Error> {
    let (variables, factors) = (data.variables(), settings.most_factors(data.variables()));
    let (loadings, delta) = match settings.factors {
        _ if settings.prior.has_spike() => (Loadings::from_sparse_rows(factors, vec![[]; variables]), 1.0),
        Factors::Spectral(most) => (spectral(data, most)?, 1.0),
        _ => penalised(evidence, variables, factors, &mut rng),
    };
    let mut prior = settings.prior.clone();
    prior.reset(variables, loadings.factors());
    if !prior.has_spike() {
        (0..10).for_each(|_| prior.warm_up(&loadings, &mut rng));
    }
    Ok(State {
        loadings,
        diagonal: settings.effective_diagonal().start(variables, delta),
        links: None,
        prior,
        unknowns: Vec::new(),
        moves: Default::default(),
        rng,
    })
}
