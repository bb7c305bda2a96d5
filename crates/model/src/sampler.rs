//! The driver: runs the chains side by side, decides when to stop, and can be saved and resumed.

use std::sync::atomic::{AtomicUsize, Ordering};

use pfgraph_priors::{Diagonal, Generator, Loadings};
use rand::SeedableRng;
use rayon::prelude::*;
use serde::{Deserialize, Serialize};

use crate::{
    Acceptance, Causes, Data, Error, Kernel, Posterior, Select, Settings,
    causes::Sums,
    chain::Chain,
    evidence::Evidence,
    links::Links,
    moves::Moves,
    posterior::{Draw, Stored, Tally},
    schedule::{Schedule, Window},
    start,
    state::State,
};

/// Hooks into a run. They are called from the chains' threads.
pub trait Observer: Sync {
    /// Called after every sweep of every chain.
    fn progress(&self, _progress: Progress) {}

    /// Polled before every sweep. `true` ends the run with [`Error::Cancelled`].
    fn cancelled(&self) -> bool {
        false
    }
}

/// The observer that does nothing.
#[derive(Clone, Copy, Debug)]
pub struct Silent;

impl Observer for Silent {}

/// How far a run has come, in sweeps summed over the chains.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub struct Progress {
    /// Sweeps made.
    pub done: usize,
    /// The next point at which the run may end.
    pub next_stop: usize,
    /// The point at which it must.
    pub budget: usize,
}

/// Why a run ended.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Serialize, Deserialize)]
#[serde(rename_all = "kebab-case")]
#[non_exhaustive]
pub enum Stop {
    /// The graph was stable.
    Stable,
    /// The budget was spent first.
    Budget,
    /// It made the number of iterations that was asked for.
    Fixed,
    /// The graph was [dense](crate::Stability::is_dense), and could not have settled within the budget.
    Dense,
}

/// The run as it turned out.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Serialize, Deserialize)]
#[non_exhaustive]
pub struct Outcome {
    /// Why it ended.
    pub stop: Stop,
    /// Sweeps per chain.
    pub iterations: usize,
    /// The most that it could have made.
    pub budget: usize,
    /// Sweeps discarded from each chain.
    pub burn_in: usize,
    /// The spacing of the sweeps kept.
    pub thin: usize,
    /// Columns of Λ.
    pub factors: usize,
}

/// A run that can be advanced, saved and resumed. The result does not depend on where it paused.
#[derive(Debug)]
pub struct Sampler<'a> {
    data: &'a Data,
    settings: Settings,
    schedule: Schedule,
    states: Vec<State>,
    posterior: Posterior,
    /// For each chain. They are empty unless the table is latent.
    sums: Vec<Vec<Sums>>,
    moves: Moves,
    done: usize,
    stop: Option<Stop>,
}

/// A paused run, for serde. It is meant for the release that wrote it, and must be stored with a
/// checksum: [`Sampler::resume`] checks its shape, not every number.
#[derive(Debug, Serialize, Deserialize)]
pub struct Checkpoint<'a> {
    done: usize,
    stop: Option<Stop>,
    chains: Vec<SavedChain>,
    draws: Stored<'a>,
    sums: Vec<Vec<Sums>>,
    moves: Moves,
}

#[derive(Debug, Serialize, Deserialize)]
struct SavedChain {
    loadings: Loadings,
    diagonal: Diagonal,
    links: Option<Links>,
    prior: Vec<f64>,
    unknowns: Vec<f64>,
    rng: Generator,
}

impl<'a> Sampler<'a> {
    /// Checks the settings and finds each chain's starting point.
    ///
    /// # Errors
    /// If [`Settings::check`] refuses them, the `latent` kernel is given a table that is not Gaussian rows, or no
    /// start can be found in floating point.
    pub fn new(data: &'a Data, settings: &Settings) -> Result<Self, Error> {
        settings.check()?;
        if data.is_latent() && settings.kernel != Kernel::Exact {
            return Err(Error::Settings(
                "ordinal values, compositions and hidden causes need the exact kernel".into(),
            ));
        }
        let mut rng = Generator::seed_from_u64(settings.seed);
        let streams: Vec<Generator> = (0..settings.chains)
            .map(|_| {
                rng.jump();
                rng.clone()
            })
            .collect();
        let states = start::states(data, settings, streams)?;
        Ok(Self::from_states(data, settings, states, Posterior::empty(data.scales.clone(), settings.chains)))
    }

    fn from_states(data: &'a Data, settings: &Settings, states: Vec<State>, posterior: Posterior) -> Self {
        let schedule = Schedule::of(settings, data);
        Self {
            data,
            settings: settings.clone(),
            schedule,
            sums: vec![Vec::new(); states.len()],
            states,
            posterior,
            moves: Moves::default(),
            done: 0,
            stop: None,
        }
    }

    /// Takes up a run. The data and settings must be the ones it began with.
    ///
    /// # Errors
    /// If [`Settings::check`] refuses them, or the checkpoint does not fit them and the data.
    pub fn resume(data: &'a Data, settings: &Settings, checkpoint: Checkpoint) -> Result<Self, Error> {
        settings.check()?;
        let mismatch = || Error::Stored("the checkpoint belongs to a run with other data or settings".into());
        let restore = |saved: SavedChain| {
            let SavedChain { loadings, diagonal, links, prior: numbers, unknowns, rng } = saved;
            let mut prior = settings.prior.clone();
            prior.reset(data.variables(), loadings.factors());
            let fits = loadings.variables() == data.variables()
                && loadings.as_dense().is_none() == prior.has_spike()
                && unknowns.len() == Evidence::size(data)
                && diagonal.variables() == data.variables()
                && links.as_ref().is_none_or(|links| links.partners.variables() == data.variables())
                && links.is_some() == settings.has_links();
            (fits && prior.restore(&numbers)).then_some(State {
                loadings,
                diagonal,
                links,
                prior,
                unknowns,
                rng,
                moves: Moves::default(),
            })
        };
        let states: Vec<State> =
            checkpoint.chains.into_iter().map(restore).collect::<Option<_>>().ok_or_else(mismatch)?;
        let fits =
            |draws: &Posterior| (draws.variables(), draws.chains()) == (data.variables(), states.len());
        let posterior = checkpoint.draws.assemble().filter(fits).ok_or_else(mismatch)?;
        let sampler = Self::from_states(data, settings, states, posterior);
        let unfinished = checkpoint.done < sampler.schedule.budget();
        // Under another burn-in or thinning, the run would end with too few draws.
        let window = sampler.schedule.window(sampler.schedule.next_stop(checkpoint.done.saturating_sub(1)));
        let kept = (checkpoint.done / window.thin).saturating_sub(window.burn_in / window.thin);
        if sampler.states.len() != settings.chains
            || checkpoint.sums.len() != settings.chains
            || !checkpoint.sums.iter().flatten().all(|sums| sums.fits(data))
            || !(unfinished || checkpoint.stop.is_some())
            || !sampler.posterior.has(kept, window)
        {
            return Err(mismatch());
        }
        let Checkpoint { done, stop, sums, moves, .. } = checkpoint;
        Ok(Self { done, stop, sums, moves, ..sampler })
    }

    /// The run so far, or `None` if the prior cannot save its state.
    pub fn checkpoint(&self) -> Option<Checkpoint<'_>> {
        let save = |state: &State| {
            let State { loadings, diagonal, links, prior, unknowns, rng, .. } = state.clone();
            Some(SavedChain { loadings, diagonal, links, prior: prior.save()?, unknowns, rng })
        };
        let chains = self.states.iter().map(save).collect::<Option<_>>()?;
        Some(Checkpoint {
            done: self.done,
            stop: self.stop,
            chains,
            draws: Stored::new(&self.posterior),
            sums: self.sums.clone(),
            moves: self.moves,
        })
    }

    /// About the bytes that the run needs with the draws that it has now, on the current pool. It can
    /// pass [the estimate](Settings::memory_for) if the graph is denser than it looked.
    pub fn memory(&self) -> f64 {
        let length = self.schedule.next_stop(self.done);
        let copies =
            self.schedule.draws_in_memory(length) as f64 / self.schedule.most_draws(length).max(1) as f64;
        self.settings.memory_beside_draws(self.data, rayon::current_num_threads())
            + copies * self.posterior.bytes() as f64
    }

    /// How often each kind of move has been accepted so far. To have it for a whole run,
    /// [`step`](Self::step) to the end, and ask before calling [`run`](Self::run).
    pub fn acceptance(&self) -> Vec<Acceptance> {
        self.moves.acceptance()
    }

    /// The hidden causes, from the draws so far. It is `None` if the table has none, or no draw has been kept.
    /// Ask as for the [`acceptance`](Self::acceptance).
    pub fn causes(&self) -> Option<Causes> {
        Sums::means(self.sums.iter().flatten(), self.data.hidden)?.1
    }

    /// Runs to the end.
    ///
    /// # Errors
    /// As [`step`](Self::step).
    pub fn run(mut self, select: &Select, observer: &dyn Observer) -> Result<(Posterior, Outcome), Error> {
        loop {
            if let Some(stop) = self.stop {
                if let Some((variances, _)) = Sums::means(self.sums.iter().flatten(), self.data.hidden) {
                    self.posterior.standardise(&variances);
                }
                let Window { burn_in, thin, .. } = self.schedule.window(self.done);
                let (budget, factors) = (self.schedule.budget(), self.states[0].loadings.factors());
                return Ok((
                    self.posterior,
                    Outcome { stop, iterations: self.done, budget, burn_in, thin, factors },
                ));
            }
            self.step(select, observer)?;
        }
    }

    /// Advances every chain a little, and returns whether there is more to do. After an error,
    /// cancellation included, the sampler is as it was before the call.
    ///
    /// # Errors
    /// If the observer cancels the run, or a chain breaks down numerically.
    pub fn step(&mut self, select: &Select, observer: &dyn Observer) -> Result<bool, Error> {
        if self.stop.is_some() {
            return Ok(false);
        }
        let budget = self.schedule.budget();
        let next_stop = self.schedule.next_stop(self.done);
        let (end, window) =
            (next_stop.min(self.done + self.schedule.segment), self.schedule.window(next_stop));
        let chains = self.states.len();
        let made = AtomicUsize::new(self.done * chains);
        let threaded = rayon::current_num_threads() > chains;
        let is_latent = self.data.is_latent();
        let advance = |(state, sums): (&State, &Vec<Sums>)| {
            let mut sums = sums.clone();
            let mut chain = Chain::new(state.clone(), self.data, self.settings.kernel, threaded)?;
            let (mut draws, mut tallies, mut tallied) = (Vec::new(), Vec::new(), self.done);
            for sweep in self.done + 1..=end {
                if observer.cancelled() {
                    return Err(Error::Cancelled);
                }
                chain.sweep(sweep <= window.warm_up)?;
                if window.keeps(sweep) {
                    draws.push(Draw::new(&chain.state, sweep, chain.ln_likelihood()?));
                    if is_latent {
                        Sums::new(self.data, &chain.evidence, sweep).join(
                            &mut sums,
                            window,
                            self.data.hidden,
                        );
                    }
                }
                if let Some(chances) = chain.chances().filter(|_| sweep == end || window.ends_tally(sweep)) {
                    tallies.push(Tally::take(std::mem::replace(&mut tallied, sweep), sweep, chances));
                }
                let done = made.fetch_add(1, Ordering::Relaxed) + 1;
                observer.progress(Progress { done, next_stop: next_stop * chains, budget: budget * chains });
            }
            Ok((chain.into_state(), draws, tallies, sums))
        };
        let advanced: Vec<_> =
            self.states.par_iter().zip(&self.sums).with_max_len(1).map(advance).collect::<Result<_, _>>()?;
        for (chain, (mut state, draws, tallies, sums)) in advanced.into_iter().enumerate() {
            self.moves.absorb(std::mem::take(&mut state.moves));
            (self.states[chain], self.sums[chain]) = (state, sums);
            self.posterior.extend(chain, &draws, &tallies, window);
        }
        self.done = end;
        self.stop = match self.settings.iterations {
            _ if end < next_stop => None,
            Some(_) => Some(Stop::Fixed),
            None => self.verdict(select),
        };
        Ok(self.stop.is_none())
    }

    /// Looks at the graph, and says why the run should end here, if it should.
    fn verdict(&self, select: &Select) -> Option<Stop> {
        let (budget, stability) =
            (self.schedule.budget(), self.posterior.stability(self.settings.effective_epsilon(), select));
        if stability.meets(self.schedule.agreement(self.done)) {
            Some(Stop::Stable)
        } else if self.done == budget {
            Some(Stop::Budget)
        } else {
            let hopeless = stability.is_dense() && !stability.could_settle(budget as f64 / self.done as f64);
            (hopeless && self.done >= self.schedule.patience).then_some(Stop::Dense)
        }
    }
}
