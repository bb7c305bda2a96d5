//! Moves that can be refused, and how often they are not.

use pfgraph_priors::Generator;
use rand::RngExt;
use rand_distr::Exp1;
use serde::{Deserialize, Serialize};

/// How often one kind of move was accepted, over every sweep of every chain. Gibbs and slice steps are
/// never refused, and have none. `docs/method.md` describes each move.
#[derive(Clone, Debug, PartialEq, Eq, Serialize, Deserialize)]
#[non_exhaustive]
pub struct Acceptance {
    /// The move, such as `add_link` or `split`.
    pub name: String,
    /// The times that it was proposed.
    pub proposed: u64,
    /// The times that it changed the state.
    pub accepted: u64,
}

impl Acceptance {
    /// The share of the proposals that were accepted.
    pub fn rate(&self) -> f64 {
        self.accepted as f64 / self.proposed as f64
    }
}

#[derive(Clone, Copy)]
pub(crate) enum Move {
    AddLink,
    DropLink,
    AddLoading,
    DropLoading,
    Relocate,
    Split,
    Merge,
    Rotate,
    Rebalance,
    ClusterValue,
    AddOwnLink,
    DropOwnLink,
}

/// In the order of [`Move`].
const NAMES: [&str; Move::DropOwnLink as usize + 1] = [
    "add_link",
    "drop_link",
    "add_loading",
    "drop_loading",
    "relocate",
    "split",
    "merge",
    "rotate",
    "rebalance",
    "cluster_value",
    "add_own_link",
    "drop_own_link",
];

/// For each move, the times that it was proposed and accepted.
#[derive(Clone, Copy, Debug, Default, Serialize, Deserialize)]
pub(crate) struct Moves([[u64; 2]; NAMES.len()]);

impl Moves {
    #[inline]
    pub fn count(&mut self, kind: Move, proposed: usize, accepted: usize) {
        let counts = &mut self.0[kind as usize];
        *counts = [counts[0] + proposed as u64, counts[1] + accepted as u64];
    }

    /// Counts one proposal, and passes its verdict on.
    #[inline]
    pub fn note(&mut self, kind: Move, accepted: bool) -> bool {
        self.count(kind, 1, accepted.into());
        accepted
    }

    pub fn absorb(&mut self, other: Self) {
        for (total, more) in self.0.as_flattened_mut().iter_mut().zip(other.0.as_flattened()) {
            *total = total.saturating_add(*more);
        }
    }

    /// Of the moves that were proposed at all.
    pub fn acceptance(&self) -> Vec<Acceptance> {
        let made = NAMES.into_iter().zip(self.0).filter(|(_, [proposed, _])| *proposed > 0);
        made.map(|(name, [proposed, accepted])| Acceptance { name: name.into(), proposed, accepted })
            .collect()
    }
}

/// The Metropolis–Hastings decision. NaN is refused.
#[inline]
pub(crate) fn accept(ln_ratio: f64, rng: &mut Generator) -> bool {
    ln_ratio >= 0.0 || ln_ratio > -rng.sample::<f64, _>(Exp1)
}
