//! The chains of one sample's Ω, under any kernel.

use pfgraph_priors::{Loadings, ShrinkagePrior};

use crate::{
    Completion, Data, Error, Result, Settings, State,
    draws::{Draw, Tally},
    links::LinkState,
    run::{Harvest, Model, Problem, Segment, Streams, decode, encode},
    state::BoxedPrior,
};

/// A kernel moves the parameters of Ω, given the priors' states and the completed table. It may cache what it derives
/// from those parameters, since nothing else changes them while it lives.
pub(crate) trait Transition {
    /// Updates every row of Ω.
    fn sweep(&mut self, state: &mut State, completion: &Completion) -> Result<()>;

    /// Gives ½ (n log det Ω − tr SΩ).
    fn ln_likelihood(&self, state: &State, completion: &Completion) -> Result<f64>;

    /// Gives, for each pair, the sum of its link's conditional probabilities since the sums were last zeroed.
    /// A sweep adds two.
    fn chances(&mut self) -> Option<&mut [f32]> {
        None
    }
}

/// This gives each chain's starting state, but for its unknowns, from the completed table and the chain's generator.
type Start = fn(&Completion, &Settings, Streams) -> Result<Vec<State>>;

/// This builds a kernel for a state. The flag lets one sweep use several threads.
type Build = fn(&State, bool) -> Result<Box<dyn Transition>>;

/// A model of one sample's Ω is a start and a kernel.
#[derive(Clone, Copy, Debug)]
pub(crate) struct OneSample {
    pub start: Start,
    pub kernel: Build,
}

/// Refuses a variance that cannot be used. A prior of the caller's own may give any number.
pub(crate) fn check_prior(prior: &dyn ShrinkagePrior) -> Result<()> {
    let variance = prior.variance(0, 0);
    if variance > 0.0 && variance.is_finite() { Ok(()) } else { Err(Error::Numerical) }
}

/// Gives the prior of the settings in a saved state, if that and the loadings fit the problem.
pub(crate) fn restore_prior(problem: &Problem, loadings: &Loadings, saved: &[f64]) -> Option<BoxedPrior> {
    let variables = problem.variables();
    let mut prior = problem.settings.effective_prior();
    prior.reset(variables, loadings.factors());
    let fits = loadings.variables() == variables && loadings.as_dense().is_none() == prior.has_spike();
    (fits && prior.restore(saved)).then_some(prior)
}

/// Draws Ω by a `kernel`, given a completed table, and then the priors' states.
pub(crate) fn update(
    state: &mut State,
    kernel: &mut dyn Transition,
    completion: &Completion,
    warming_up: bool,
) -> Result<()> {
    check_prior(state.prior.as_ref())?;
    kernel.sweep(state, completion)?;
    state.diagonal.update_concentration(&mut state.rng);
    if warming_up {
        state.prior.warm_up(&state.loadings, &mut state.rng);
    } else {
        state.prior.update(&state.loadings, &mut state.rng);
    }
    if let Some(links) = &mut state.links {
        links.prior.update(&links.partners, warming_up, &mut state.rng);
        if let Some(nominal) = links.nominal.as_mut().filter(|_| !warming_up) {
            nominal.update(&links.partners, &mut state.rng);
        }
    }
    Ok(())
}

/// A chain is a state in motion. Whatever it caches is rebuilt from the state, so a chain that is stopped and
/// started at the same sweeps always takes the same path.
pub(crate) struct Chain<'a> {
    pub state: State,
    pub completion: Completion<'a>,
    kernel: Box<dyn Transition>,
}

impl<'a> Chain<'a> {
    pub fn new(model: OneSample, state: State, data: &'a Data, threaded: bool) -> Result<Self> {
        let completion = Completion::new(data, &state.unknowns);
        Ok(Self { completion, kernel: (model.kernel)(&state, threaded)?, state })
    }

    pub fn sweep(&mut self, warming_up: bool) -> Result<()> {
        let state = &mut self.state;
        if !self.completion.is_complete() {
            self.completion.draw(&state.operator(), &mut state.rng)?;
        }
        update(state, self.kernel.as_mut(), &self.completion, warming_up)
    }

    /// Gives the log-likelihood of the latent table, without the constant.
    pub fn ln_likelihood(&self) -> Result<f64> {
        let value = self.kernel.ln_likelihood(&self.state, &self.completion)?;
        if value.is_finite() { Ok(value) } else { Err(Error::Numerical) }
    }
}

impl Model for OneSample {
    type State = State;

    fn start(&self, problem: &Problem, streams: Streams) -> Result<Vec<State>> {
        let Problem { samples, settings, .. } = problem;
        let has_graph = settings.has_links() || settings.has_spike();
        let unknowns = crate::start::first_completion(samples[0], has_graph)?.unknowns();
        let states = (self.start)(&Completion::new(samples[0], &unknowns), settings, streams)?;
        Ok(states.into_iter().map(|state| State { unknowns: unknowns.clone(), ..state }).collect())
    }

    fn advance(&self, state: &State, segment: &Segment, harvest: &mut Harvest) -> Result<State> {
        let mut chain = Chain::new(*self, state.clone(), segment.problem.samples[0], segment.threaded)?;
        let kept = &mut harvest.networks[0];
        segment.each(|sweep, tallied| {
            chain.sweep(sweep <= segment.window.warm_up)?;
            if segment.window.keeps(sweep) {
                let draw = Draw::new(&chain.state, sweep, chain.ln_likelihood()?);
                kept.keep(draw, &chain.completion, segment.window);
            }
            if let Some((after, chances)) = tallied.zip(chain.kernel.chances()) {
                kept.tallies.push(Tally::take(after, sweep, chances, |position| position));
            }
            Ok(())
        })?;
        harvest.moves = std::mem::take(&mut chain.state.moves);
        Ok(State { unknowns: chain.completion.unknowns(), ..chain.state })
    }

    fn factors(state: &State) -> usize {
        state.loadings.factors()
    }

    fn save(&self, states: &[State]) -> Option<Vec<u8>> {
        encode(&states.iter().map(|state| Some((state, state.prior.save()?))).collect::<Option<Vec<_>>>()?)
    }

    fn restore(&mut self, problem: &Problem, saved: &[u8]) -> Option<Vec<State>> {
        let variables = problem.variables();
        let suits = |links: &LinkState| {
            links.nominal.as_ref().map(|own| &own.indicators) == problem.samples[0].indicators.as_ref()
                && links.partners.variables() == variables
                && links.prior.beliefs == problem.settings.beliefs()
        };
        let restore = |(state, prior): (State, Vec<f64>)| {
            let prior = restore_prior(problem, &state.loadings, &prior)?;
            let fits = state.unknowns.fit(problem.samples[0])
                && state.diagonal.variables() == variables
                && state.links.as_ref().is_none_or(suits)
                && state.links.is_some() == problem.settings.has_links();
            fits.then_some(State { prior, ..state })
        };
        decode::<Vec<_>>(saved)?.into_iter().map(restore).collect()
    }
}
