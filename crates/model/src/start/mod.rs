//! Where chains start.

mod factors;
pub(crate) mod forward;
mod hidden;
mod links;
mod pilot;
mod pooled;

use pfgraph_priors::{Generator, Loadings};
use rayon::prelude::*;

use self::factors::{penalised, spectral};
use crate::{
    Data, Error, Factors, Settings,
    observed::Completion,
    links::{LinkPrior, OwnPrior, Partners, diagonal_prior},
    state::{JointState, Parameters, GroupState, State},
};

/// The starting state of each chain, from the generator that it owns.
pub(crate) fn states(data: &Data, settings: &Settings, streams: Vec<Generator>) -> Result<Vec<State>, Error> {
    let unknowns = pilot::first(data, settings.has_links() || settings.prior.has_spike())?.unknowns();
    let (completion, streams) = (|| Completion::new(data, &unknowns), streams.into_par_iter().with_max_len(1));
    let placed = |state: State| State { unknowns: unknowns.clone(), ..state };
    if !settings.has_links() {
        return streams.map(|rng| factors_only(data, &completion(), settings, rng).map(placed)).collect();
    }
    let factors = columns(data, settings)?;
    let units = forward::units(&completion());
    streams.map(|rng| linked(&completion(), settings, factors, &units, rng).map(placed)).collect()
}

/// The number of columns of Λ in a model with links.
fn columns(data: &Data, settings: &Settings) -> Result<usize, Error> {
    match settings.factors {
        Factors::Spectral(most) => Ok(spectral(data, most)?.factors()),
        _ => Ok(settings.most_factors(data.variables())),
    }
}

/// The starting state of each chain of the joint model: both samples at the mode for their rows pooled.
pub(crate) fn joint_states(
    data: [&Data; 2],
    settings: &Settings,
    streams: Vec<Generator>,
) -> Result<Vec<JointState>, Error> {
    let completion = [pilot::first(data[0], true)?, pilot::first(data[1], true)?];
    let (units, unknowns) = (pooled::units(&completion), completion.each_ref().map(Completion::unknowns));
    let (pooled, variables) = (pooled::table(&completion, &units), units[0].len());
    let (factors, even) = (columns(&pooled, settings)?, vec![1.0; variables]);
    let information = 0.5 * (data[0].information() + data[1].information());
    let start = |rng| {
        let State { loadings, diagonal, links, prior, rng, moves, .. } =
            linked(&Completion::new(&pooled, &[]), settings, factors, &even, rng)?;
        let sample = |at: usize| GroupState {
            units: units[at].clone(),
            diagonal: diagonal.clone(),
            links: Partners::new(variables),
            unknowns: unknowns[at].clone(),
        };
        let parameters = Parameters {
            loadings,
            shared: links.expect("this start has links").partners,
            shared_prior: LinkPrior::start(variables, pooled.degrees_of_freedom(), information),
            own_prior: OwnPrior::start(variables),
            balance: Default::default(),
            samples: [0, 1].map(sample),
            rng,
        };
        Ok(JointState { parameters, prior, moves })
    };
    streams.into_par_iter().with_max_len(1).map(start).collect()
}

fn linked(
    completion: &Completion,
    settings: &Settings,
    factors: usize,
    units: &[f64],
    mut rng: Generator,
) -> Result<State, Error> {
    let variables = units.len();
    let (links, omegas) = links::disturbed(completion, units, &mut rng)?;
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
    completion: &Completion,
    settings: &Settings,
    mut rng: Generator,
) -> Result<State, Error> {
    let (variables, factors) = (data.variables(), settings.most_factors(data.variables()));
    let (loadings, delta) = match settings.factors {
        _ if settings.prior.has_spike() => (Loadings::from_sparse_rows(factors, vec![[]; variables]), 1.0),
        Factors::Spectral(most) => (spectral(data, most)?, 1.0),
        _ => penalised(completion, variables, factors, &mut rng),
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
