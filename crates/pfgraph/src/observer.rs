//! How a front end follows an analysis.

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

    /// A stage begins.
    fn stage(&self, _stage: Stage) {}

    /// Called after every sweep of every chain, from the chain's thread.
    fn progress(&self, _progress: Progress) {}

    /// Polled before every sweep, by the baselines, and while hidden causes are counted. `true` ends the run with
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
