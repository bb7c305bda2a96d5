//! What the user knows or assumes of the edges, before the table is seen.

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
