//! How a run went.

use serde::{Deserialize, Serialize};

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
