//! Where a chain with links starts.

use pfgraph_parallel as parallel;
use pfgraph_priors::{Generator, Loadings};

use crate::{
    Completion, Factors, Result, Settings, State,
    links::{LinkDesign, LinkPrior, NominalPrior, PairRates, diagonal_prior},
    run::Streams,
    start::{forward, graph, spectral},
};

pub(super) fn states(completion: &Completion, settings: &Settings, streams: Streams) -> Result<Vec<State>> {
    states_in_units(completion, settings, &forward::units(completion), streams)
}

/// Gives each chain the mode under a graph of its own, with Λ = 0. Its first sweep adds the links that are known to be
/// present, and drops those that are known to be absent.
pub(super) fn states_in_units(
    completion: &Completion,
    settings: &Settings,
    units: &[f64],
    streams: Streams,
) -> Result<Vec<State>> {
    let variables = units.len();
    let factors = match settings.factors {
        Factors::Spectral(most) => spectral(completion.data, most)?.factors(),
        _ => settings.most_factors(variables),
    };
    let start = |mut rng: Generator| {
        let (mut links, omegas) = graph::disturbed(completion, units, &mut rng)?;
        let design = LinkDesign { factors, beliefs: settings.beliefs(), ..graph::design(completion) };
        let indicators = completion.data.indicators.clone();
        // The links of a nominal variable have a slab of their own, on the usual scale.
        links.prior = LinkPrior::start(if indicators.is_some() { design } else { design.for_many_rows() });
        links.nominal = indicators.map(|indicators| NominalPrior::start(indicators, &links.prior.beliefs));
        let mut diagonal = diagonal_prior().start(variables, 1.0);
        omegas.into_iter().enumerate().for_each(|(j, omega)| diagonal.set(j, omega));
        let mut prior = settings.effective_prior();
        prior.reset(variables, factors);
        if PairRates::suit(prior.has_spike(), links.nominal.is_some()) {
            links.pair_rates = PairRates::learning(variables);
        }
        let loadings = match prior.has_spike() {
            true => Loadings::from_sparse_rows(factors, vec![[]; variables]),
            false => Loadings::from_fn(variables, factors, false, |_, _| 0.0),
        };
        Ok(State::new(loadings, diagonal, Some(links), prior, rng))
    };
    parallel::map(streams, start).into_iter().collect()
}
