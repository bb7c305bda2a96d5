//! The public face of a run on one table.

use std::ops::Range;

use crate::{
    Acceptance, Causes, Checkpoint, Data, Observer, Outcome, Posterior, Result, Select, Settings, Share,
    engine::Subject, run::Run,
};

/// This is a run that can be advanced, saved and resumed. The result does not depend on where it paused.
#[derive(Debug)]
pub struct Sampler<'a>(Run<'a>);

impl<'a> Sampler<'a> {
    /// Checks the settings and finds each chain's starting point.
    ///
    /// # Errors
    /// It fails if [`Settings::check`] refuses them, the kernel cannot take the table, or no start can be found in
    /// floating point.
    pub fn new(data: &'a Data, settings: &Settings) -> Result<Self> {
        Self::new_share(data, settings, 0..settings.chains)
    }

    /// Starts only some of the chains, counted from 0. [`finish`](Self::finish) gives their share.
    ///
    /// # Errors
    /// It fails as [`new`](Self::new) does, or if there are no such chains, or they are not all and the length of the
    /// run is not fixed.
    pub fn new_share(data: &'a Data, settings: &Settings, numbers: Range<usize>) -> Result<Self> {
        Run::start(&Subject::Samples(vec![data]), settings, numbers).map(Self)
    }

    /// Takes up a run, or a share of one. The data and settings must be the ones it began with.
    ///
    /// # Errors
    /// It fails if [`Settings::check`] refuses them, or the checkpoint does not fit them and the data.
    pub fn resume(data: &'a Data, settings: &Settings, checkpoint: Checkpoint) -> Result<Self> {
        Run::resume(&Subject::Samples(vec![data]), settings, checkpoint).map(Self)
    }

    /// Gives the run so far, or `None` if the prior cannot save its state.
    pub fn checkpoint(&self) -> Option<Checkpoint<'_>> {
        self.0.checkpoint()
    }

    /// Estimates the bytes that the run needs with the draws that it has now, on the current pool. That can
    /// pass [the first estimate](Settings::memory_for) if the graph is denser than it looked.
    pub fn memory(&self) -> f64 {
        self.0.memory()
    }

    /// Says how often each kind of move has been accepted so far. To have it for a whole run,
    /// [`step`](Self::step) to the end, and ask before calling [`run`](Self::run).
    pub fn acceptance(&self) -> Vec<Acceptance> {
        self.0.moves.acceptance()
    }

    /// Gives the hidden causes, from the draws so far. It is `None` if the table has none, or no draw has been kept.
    /// Ask as for the [`acceptance`](Self::acceptance).
    pub fn causes(&self) -> Option<Causes> {
        self.0.causes()
    }

    /// Runs to the end.
    ///
    /// # Errors
    /// It fails as [`step`](Self::step) does.
    pub fn run(self, select: &Select, observer: &dyn Observer) -> Result<(Posterior, Outcome)> {
        self.finish(select, observer).map(Share::into_posterior)
    }

    /// Runs to the end, and gives all that the chains left.
    ///
    /// # Errors
    /// It fails as [`step`](Self::step) does.
    pub fn finish(self, select: &Select, observer: &dyn Observer) -> Result<Share> {
        Ok(self.0.finish(select, observer)?.remove(0))
    }

    /// Advances every chain a little, or the search for the `pseudo` kernel's candidates, and returns whether there is
    /// more to do. After an error, cancellation included, the sampler is as it was before the call.
    ///
    /// # Errors
    /// It fails if the observer cancels the run, or a chain breaks down numerically.
    pub fn step(&mut self, select: &Select, observer: &dyn Observer) -> Result<bool> {
        self.0.step(select, observer)
    }
}
