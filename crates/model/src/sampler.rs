//! The driver: runs the chains side by side, decides when to stop, and can be saved and resumed.

use std::ops::Range;

use serde::{Deserialize, Serialize};

use crate::{
    Acceptance, Causes, Data, Error, Observer, Outcome, Posterior, Select, Settings, Share,
    causes::Sums,
    chains::{Chains, Saved},
    course::Course,
    moves::Moves,
    posterior::StoredDraws,
    schedule::Schedule,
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
    course: Course,
}

/// A paused run, for serde. It is meant for the release that wrote it, and must be stored with a
/// checksum: [`Sampler::resume`] checks its shape, not every number.
#[derive(Debug, Serialize, Deserialize)]
pub struct Checkpoint<'a> {
    course: Course,
    /// Which chains these are, and of how many.
    numbers: Range<usize>,
    whole: usize,
    chains: Saved<'a>,
    draws: StoredDraws<'a>,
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
            course: Course::default(),
        }
    }

    /// Takes up a run, or a share of one. The data and settings must be the ones it began with.
    ///
    /// # Errors
    /// If [`Settings::check`] refuses them, or the checkpoint does not fit them and the data.
    pub fn resume(data: &'a Data, settings: &Settings, checkpoint: Checkpoint) -> Result<Self, Error> {
        let numbers = checkpoint.numbers.clone();
        settings.check_for(data, &(0..settings.chains))?;
        let chains = Chains::restore(data, settings, checkpoint.chains).ok_or_else(Error::other_run)?;
        let fits =
            |draws: &Posterior| (draws.variables(), draws.chains()) == (data.variables(), chains.count());
        let posterior = checkpoint.draws.assemble().filter(fits).ok_or_else(Error::other_run)?;
        let sampler = Self { posterior, ..Self::from_chains(data, settings, numbers, chains) };
        if checkpoint.whole != settings.chains
            || settings.check_for(data, &sampler.numbers).is_err()
            || [sampler.chains.count(), checkpoint.sums.len()] != [sampler.numbers.len(); 2]
            || !checkpoint.sums.iter().flatten().all(|sums| sums.fits(data))
            || !checkpoint.course.allows(&sampler.schedule, &sampler.posterior)
        {
            return Err(Error::other_run());
        }
        let Checkpoint { course, sums, moves, .. } = checkpoint;
        Ok(Self { course, sums, moves, ..sampler })
    }

    /// The run so far, or `None` if the prior cannot save its state.
    pub fn checkpoint(&self) -> Option<Checkpoint<'_>> {
        Some(Checkpoint {
            course: self.course,
            numbers: self.numbers.clone(),
            whole: self.settings.chains,
            chains: self.chains.save()?,
            draws: StoredDraws::new(&self.posterior),
            sums: self.sums.clone(),
            moves: self.moves,
        })
    }

    /// About the bytes that the run needs with the draws that it has now, on the current pool. It can
    /// pass [the estimate](Settings::memory_for) if the graph is denser than it looked.
    pub fn memory(&self) -> f64 {
        self.settings.memory_beside_draws(self.data, rayon::current_num_threads())
            + self.course.memory(&self.schedule, &self.posterior)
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
            if let Some(outcome) = self.course.outcome(&self.schedule, self.chains.factors()) {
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
        if self.course.stop.is_some() {
            return Ok(false);
        }
        let segment = self.course.segment(&self.schedule, self.chains.count(), observer);
        let Some(made) = self.chains.advance((self.data, self.settings.kernel), &segment, &self.sums)? else {
            return Ok(true);
        };
        for (chain, made) in made.into_iter().enumerate() {
            self.moves.absorb(made.moves);
            self.posterior.extend(chain, &made.draws, &made.tallies, segment.window);
            self.sums[chain] = made.sums;
        }
        self.course = Course::after(&segment, (&self.schedule, &self.settings), &[&self.posterior], select);
        Ok(self.course.stop.is_none())
    }
}
