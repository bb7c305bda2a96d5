//! How a front end follows an analysis.

use std::time::{Duration, Instant};

use pfgraph_data::formats::Follower;
use pfgraph_model::{Progress, Silent};
use pfgraph_text::{Message, Setting, Spelling};

/// What an analysis has begun to do.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub enum Stage {
    /// Running the chains. Only now is there [progress](Observer::progress).
    Sampling {
        /// Their number.
        chains: usize,
    },
    /// Selecting the edges and writing the results.
    Finishing,
}

/// Hooks into an analysis. [`Silent`] does nothing with them.
pub trait Observer: Sync {
    /// Something that was read, done or decided.
    fn note(&self, _note: &str) {}

    /// A warning that comes before the results. Those on the table are in the results too.
    fn warning(&self, _warning: &Message) {}

    /// Hears, from any thread and often, of a `step` before the sampling, such as "Reading the input", and of the share of
    /// it that is done if that is known.
    fn working(&self, _step: &str, _share: Option<f64>) {}

    /// A stage begins.
    fn stage(&self, _stage: Stage) {}

    /// Called after every sweep of every chain, from the chain's thread.
    fn progress(&self, _progress: Progress) {}

    /// Polled before every sweep, by the baselines, while hidden causes are counted, and while a large
    /// table is read and examined. `true` ends the run with
    /// [`Error::Interrupted`](crate::Error::Interrupted).
    fn cancelled(&self) -> bool {
        false
    }

    /// How the results' summary, report and folder write the settings that they advise.
    fn spelling(&self) -> Spelling {
        Setting::plain
    }
}

impl Observer for Silent {}

/// An observer as the model takes it.
pub(crate) struct Hooks<'a>(pub &'a dyn Observer);

impl pfgraph_model::Observer for Hooks<'_> {
    fn progress(&self, progress: Progress) {
        self.0.progress(progress);
    }

    fn cancelled(&self) -> bool {
        self.0.cancelled()
    }
}

/// Work on a table is not cancelled within this time. A run on a small one then stops where it can be resumed, and a
/// finished one is still found.
const GRACE: Duration = Duration::from_millis(500);

/// This is an observer of the work on a table, before the sampling.
pub(crate) struct Follow<'a> {
    observer: &'a dyn Observer,
    start: Instant,
}

impl<'a> Follow<'a> {
    pub fn new(observer: &'a dyn Observer) -> Self {
        Self { observer, start: Instant::now() }
    }
}

impl Follower for Follow<'_> {
    fn working(&self, step: &str, share: Option<f64>) {
        self.observer.working(step, share);
    }

    fn cancelled(&self) -> bool {
        self.start.elapsed() > GRACE && self.observer.cancelled()
    }
}
