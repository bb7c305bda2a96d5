//! Parameters drawn from the prior.

use pfgraph_priors::{Diagonal, Generator, Loadings};
use rand::RngExt;

use super::Design;
use crate::{
    Error, Result, Settings, Standing, State,
    linalg::cholesky,
    linked::joint::{GroupState, JointState},
    links::{
        self, Balance, LARGEST_COLUMN, LinkDesign, LinkState, NominalPrior, OwnPrior, PairRates, Partners,
        diagonal_rate,
    },
};

/// Draws from the prior in which to find one truth with links.
const MOST_ATTEMPTS: usize = 10_000_000;

/// Draws a state from the prior. Half of those that can have rates for their pairs get arbitrary ones.
pub(super) fn draw_truth(settings: &Settings, design: &Design, rng: Generator) -> Result<State> {
    let mut state = draw_until(settings, design, rng, |state| {
        (state.links.is_none() || is_positive_definite(state)).then(|| state.clone())
    })?;
    let can_have_rates =
        |links: &&mut LinkState| PairRates::suit(settings.has_spike(), links.nominal.is_some());
    if let Some(links) = state.links.as_mut().filter(can_have_rates)
        && state.rng.random()
    {
        links.pair_rates = PairRates::arbitrary(design.variables, &mut state.rng);
    }
    Ok(state)
}

/// Draws a state from the joint model's prior.
pub(super) fn draw_joint_truth(settings: &Settings, design: &Design, rng: Generator) -> Result<JointState> {
    draw_until(settings, design, rng, |state| {
        let count = design.sample_sizes().len();
        let (own_prior, own) = OwnPrior::draw(design.variables, count, settings.slab_scale, &mut state.rng)?;
        let is_barred = |(i, k, _)| settings.known.standing(i, k) == Some(Standing::Absent);
        if own.iter().flat_map(Partners::iter).any(is_barred) {
            return None;
        }
        let mut diagonals = vec![state.diagonal.clone()];
        diagonals.extend((1..count).map(|_| draw_diagonal(settings, design, &mut state.rng)));
        let balance = Balance::draw(count, &mut state.rng);
        let units = &state.links.as_ref()?.units;
        let group = |(diagonal, links)| GroupState {
            units: units.clone(),
            diagonal,
            links,
            unknowns: Default::default(),
        };
        let samples = diagonals.into_iter().zip(own).map(group).collect();
        JointState::sharing(state.clone(), samples, own_prior, balance)
            .filter(|joint| joint.apart().iter().all(is_positive_definite))
    })
}

/// With links the prior is cut off, so whole draws are made until `admit` takes one.
fn draw_until<T>(
    settings: &Settings,
    design: &Design,
    rng: Generator,
    admit: impl Fn(&mut State) -> Option<T>,
) -> Result<T> {
    let variables = design.variables;
    let factors = settings.most_factors(variables);
    let mut prior = settings.effective_prior();
    prior.reset(variables, factors);
    let loadings = Loadings::from_sparse_rows(factors, vec![[]; variables]);
    let mut state = State::new(loadings, draw_diagonal(settings, design, &mut rng.clone()), None, prior, rng);
    let count = design.sample_sizes().iter().sum();
    let links = LinkDesign {
        variables,
        factors,
        count,
        share: design.information(),
        beliefs: settings.beliefs(),
        scale: 1.0,
    };
    for _ in 0..MOST_ATTEMPTS {
        if settings.has_links() {
            let Some(mut links) = LinkState::draw(links.clone(), &mut state.rng) else {
                continue;
            };
            let LinkState { partners, prior, nominal, .. } = &mut links;
            *nominal = design
                .indicators()
                .and_then(|own| NominalPrior::draw(own, &prior.beliefs, partners, &mut state.rng));
            state.links = Some(links);
        }
        state.prior.draw_state(&mut state.rng);
        state.loadings = state.prior.draw_loadings(variables, factors, &mut state.rng);
        state.diagonal = draw_diagonal(settings, design, &mut state.rng);
        if (!settings.has_links() || has_fit_columns(&state, settings))
            && let Some(truth) = admit(&mut state)
        {
            return Ok(truth);
        }
    }
    Err(Error::Settings(format!(
        "with links, the prior gave no positive definite Ω of {variables} variables and {factors} factors in \
         {MOST_ATTEMPTS} draws: calibrate with fewer of either"
    )))
}

/// Says whether no sparse column is too large, or holds both variables of an absent pair.
fn has_fit_columns(state: &State, settings: &Settings) -> bool {
    let columns = |variable: usize| state.loadings.row(variable).map(|(column, _)| column);
    let is_joined = |(i, k)| columns(i).any(|column| columns(k).any(|other| other == column));
    let is_crowded =
        state.prior.has_spike() && state.column_sizes().iter().any(|&size| size > LARGEST_COLUMN);
    !is_crowded && !settings.known.pairs_with(Standing::Absent).any(is_joined)
}

fn draw_diagonal(settings: &Settings, design: &Design, rng: &mut Generator) -> Diagonal {
    let law = if settings.has_links() { links::diagonal_prior() } else { settings.effective_diagonal() };
    let mut diagonal = law.draw(design.variables, rng);
    let is_changed = |&j: &usize| design.is_binary(j) || design.diagonal_rate.is_some();
    for j in (0..design.variables).filter(|_| settings.has_links()).filter(is_changed) {
        let rate = diagonal_rate(design.is_binary(j), design.diagonal_rate);
        diagonal.set(j, diagonal.get(j) * diagonal_rate(false, None) / rate);
    }
    diagonal
}

fn is_positive_definite(state: &State) -> bool {
    cholesky(state.precision().as_mut()).is_ok()
}
