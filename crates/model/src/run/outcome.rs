//! How a run went.

use serde::{Deserialize, Serialize};

/// This says why a run ended.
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

/// This is the run as it turned out.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Serialize, Deserialize)]
#[non_exhaustive]
pub struct Outcome {
    /// This says why it ended.
    pub stop: Stop,
    /// Each chain made so many sweeps.
    pub iterations: usize,
    /// This is the most that it could have made.
    pub budget: usize,
    /// So many sweeps were discarded from each chain.
    pub burn_in: usize,
    /// This is the spacing of the sweeps kept.
    pub thin: usize,
    /// Λ had so many columns.
    pub factors: usize,
}
