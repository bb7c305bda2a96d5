//! What the user knows or assumes of the edges, before the table is seen.
//!
//! A present pair always has such a link. An absent pair has no link, and no column of Λ holds both its variables. In
//! a comparison the lists are of the shared links, and an absent pair has no link in either group alone. Under the
//! `pseudo` kernel π_c is the whole prior probability, and their mean is capped at max(1, n/(9 log m))/m if a
//! variable has m > n/4 expected pairs.
//!
//! An absent pair is *contradicted* if its edge would gain more than log n + 2 log d in twice the log-likelihood,
//! given both variables' neighbours by forward selection.

mod edge_prior;
mod known;
mod lists;

use serde::{Deserialize, Serialize};

pub use self::known::{KnownPairs, Standing};
pub(crate) use self::{
    edge_prior::{HeldOdds, link_odds},
    lists::ListRates,
};

/// These change the prior on the links. The default changes nothing.
#[derive(Clone, Debug, PartialEq, Serialize, Deserialize)]
pub(crate) struct Beliefs {
    pub known: KnownPairs,
    /// This is the probability of an edge at a pair that is not listed, if that is not learned.
    pub edge_prior: Option<f64>,
    /// This multiplies the size of every link.
    pub slab_scale: f64,
}

impl Default for Beliefs {
    fn default() -> Self {
        Self { known: KnownPairs::default(), edge_prior: None, slab_scale: 1.0 }
    }
}
