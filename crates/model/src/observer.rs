//! How a caller follows a run.

/// Hooks into a run. They are called from the chains' threads.
pub trait Observer: Sync {
    /// Called after every sweep of every chain.
    fn progress(&self, _progress: Progress) {}

    /// Polled before every sweep. `true` ends the run with [`Error::Cancelled`](crate::Error::Cancelled).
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
