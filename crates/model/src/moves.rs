//! Moves that can be refused, and how often they are not.
//!
//! The diagnostics give each move's proposals, and the share of them that changed the state, over all sweeps of all
//! chains. Gibbs and slice steps are never refused and have no rate, so `latent` has none.
//!
//! - `add_link`, `drop_link`, `add_loading`, `drop_loading`: One candidate that a flip visits. In a sparse graph
//!   the rate of adding is small by nature.
//! - `add_own_link`, `drop_own_link`: The same for a link of one group alone, in a comparison.
//! - `relocate`: One term that is lifted. It is accepted if it lands elsewhere.
//! - `split`, `merge`, `rotate`, `rebalance`: One such move that was open, with a spike and no links.
//! - `cluster_value`: One step on the δ that a cluster shares, under the Dirichlet process.

use pfgraph_priors::Generator;
use rand::RngExt;
use rand_distr::Exp1;
use serde::{Deserialize, Serialize};

/// This says how often one kind of move was accepted, over every sweep of every chain. Gibbs and slice steps are
/// never refused, and have none. The top of this file describes each move.
#[derive(Clone, Debug, PartialEq, Eq, Serialize, Deserialize)]
#[non_exhaustive]
pub struct Acceptance {
    /// This names the move, such as `add_link` or `split`.
    pub name: String,
    /// It was proposed so many times.
    pub proposed: u64,
    /// It changed the state so many times.
    pub accepted: u64,
}

impl Acceptance {
    /// Gives the share of the proposals that were accepted.
    pub fn rate(&self) -> f64 {
        self.accepted as f64 / self.proposed as f64
    }
}

/// Declares the moves, each with its name in an [`Acceptance`].
macro_rules! moves {
    ($($kind:ident: $name:literal),*) => {
        #[derive(Clone, Copy)]
        pub(crate) enum Move { $($kind),* }

        const NAMES: &[&str] = &[$($name),*];
    };
}

moves! {
    AddLink: "add_link", DropLink: "drop_link", AddLoading: "add_loading", DropLoading: "drop_loading",
    Relocate: "relocate", Split: "split", Merge: "merge", Rotate: "rotate", Rebalance: "rebalance",
    ClusterValue: "cluster_value", AddOwnLink: "add_own_link", DropOwnLink: "drop_own_link"
}

/// For each move, this has the times that it was proposed and accepted.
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

    /// Gives the counts of the moves that were proposed at all.
    pub fn acceptance(&self) -> Vec<Acceptance> {
        let made = NAMES.iter().copied().zip(self.0).filter(|(_, [proposed, _])| *proposed > 0);
        made.map(|(name, [proposed, accepted])| Acceptance { name: name.into(), proposed, accepted })
            .collect()
    }
}

/// Makes the Metropolis–Hastings decision. NaN is refused.
#[inline]
pub(crate) fn accept(ln_ratio: f64, rng: &mut Generator) -> bool {
    ln_ratio >= 0.0 || ln_ratio > -rng.sample::<f64, _>(Exp1)
}
