//! The driver: runs the chains side by side, decides when to stop, and can be saved and resumed.

use std::ops::Range;

use serde::{Deserialize, Serialize};

use crate::{
    Acceptance, Causes, Data, Error, Observer, Outcome, Posterior, Progress, Select, Settings, Share, Stop,
    causes::Sums,
    chains::{Chains, Saved, Segment},
    moves::Moves,
    posterior::Stored,
    schedule::{Schedule, Window},
};

/// A run that can be advanced, saved and resumed. The result does not depend on where it paused.
#[derive(Debug)]
pub struct Sampler<'a> {
    data: &'a Data,
    settings: Settings,
    schedule: Schedule,
    /// Which of the run's chains these are.
    numbers: Range<usize>,
    chains: Chains,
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
    /// Which chains these are, and of how many.
    numbers: Range<usize>,
    whole: usize,
    chains: Saved<'a>,
    draws: Stored<'a>,
    sums: Vec<Vec<Sums>>,
    moves: Moves,
}

impl<'a> Sampler<'a> {
    /// Checks the settings and finds each chain's starting point.
    ///
    /// # Errors
    /// If [`Settings::check`] refuses them, the kernel cannot take the table, or no start can be found in floating
    /// point.
    pub fn new(data: &'a Data, settings: &Settings) -> Result<Self, Error> {
        Self::new_share(data, settings, 0..settings.chains)
    }

    /// As [`new`](Self::new), for only some of the chains, counted from 0. [`finish`](Self::finish) gives their share.
    ///
    /// # Errors
    /// As there, or if there are no such chains, or they are not all and the length of the run is not fixed.
    pub fn new_share(data: &'a Data, settings: &Settings, numbers: Range<usize>) -> Result<Self, Error> {
        settings.check_for(data, &numbers)?;
        let chains = Chains::start(data, settings, numbers.clone())?;
        Ok(Self::from_chains(data, settings, numbers, chains))
    }

    fn from_chains(data: &'a Data, settings: &Settings, numbers: Range<usize>, chains: Chains) -> Self {
        Self {
            data,
            settings: settings.clone(),
            schedule: Schedule::of(settings, data),
            sums: vec![Vec::new(); chains.count()],
            posterior: Posterior::empty(data.scales.clone(), chains.count()),
            numbers,
            chains,
            moves: Moves::default(),
            done: 0,
            stop: None,
        }
    }

    /// Takes up a run, or a share of one. The data and settings must be the ones it began with.
    ///
    /// # Errors
    /// If [`Settings::check`] refuses them, or the checkpoint does not fit them and the data.
    pub fn resume(data: &'a Data, settings: &Settings, checkpoint: Checkpoint) -> Result<Self, Error> {
        let numbers = checkpoint.numbers.clone();
        settings.check_for(data, &(0..settings.chains))?;
        let mismatch = || Error::Stored("the checkpoint belongs to a run with other data or settings".into());
        let chains = Chains::restore(data, settings, checkpoint.chains).ok_or_else(mismatch)?;
        let fits =
            |draws: &Posterior| (draws.variables(), draws.chains()) == (data.variables(), chains.count());
        let posterior = checkpoint.draws.assemble().filter(fits).ok_or_else(mismatch)?;
        let sampler = Self { posterior, ..Self::from_chains(data, settings, numbers, chains) };
        let unfinished = checkpoint.done < sampler.schedule.budget();
        // Under another burn-in or thinning, the run would end with too few draws.
        let window = sampler.schedule.window(sampler.schedule.next_stop(checkpoint.done.saturating_sub(1)));
        let kept = (checkpoint.done / window.thin).saturating_sub(window.burn_in / window.thin);
        if checkpoint.whole != settings.chains
            || settings.check_for(data, &sampler.numbers).is_err()
            || [sampler.chains.count(), checkpoint.sums.len()] != [sampler.numbers.len(); 2]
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
        Some(Checkpoint {
            done: self.done,
            stop: self.stop,
            numbers: self.numbers.clone(),
            whole: self.settings.chains,
            chains: self.chains.save()?,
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
    pub fn run(self, select: &Select, observer: &dyn Observer) -> Result<(Posterior, Outcome), Error> {
        self.finish(select, observer).map(Share::into_posterior)
    }

    /// Runs to the end, and gives all that the chains left.
    ///
    /// # Errors
    /// As [`step`](Self::step).
    pub fn finish(mut self, select: &Select, observer: &dyn Observer) -> Result<Share, Error> {
        loop {
            if let Some(stop) = self.stop {
                let Window { burn_in, thin, .. } = self.schedule.window(self.done);
                let (budget, factors) = (self.schedule.budget(), self.chains.factors());
                let outcome = Outcome { stop, iterations: self.done, budget, burn_in, thin, factors };
                let Self { numbers: chains, sums, moves, posterior, data, .. } = self;
                return Ok(Share { chains, outcome, hidden: data.hidden, sums, moves, posterior });
            }
            self.step(select, observer)?;
        }
    }

    /// Advances every chain a little, or the search for the `pseudo` kernel's candidates, and returns whether there is more to do. After an error,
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
        let chains = self.chains.count();
        let progress =
            Progress { done: self.done * chains, next_stop: next_stop * chains, budget: budget * chains };
        let segment = Segment { sweeps: self.done..end, window, observer, progress, made: 0.into() };
        let Some(made) = self.chains.advance((self.data, self.settings.kernel), &segment, &self.sums)? else {
            return Ok(true);
        };
        for (chain, made) in made.into_iter().enumerate() {
            self.moves.absorb(made.moves);
            self.posterior.extend(chain, &made.draws, &made.tallies, window);
            self.sums[chain] = made.sums;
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
