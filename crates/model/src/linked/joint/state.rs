//! The state of a chain of the joint model of several samples.

use pfgraph_priors::{Diagonal, Generator, Loadings, ShrinkagePrior};
use serde::{Deserialize, Serialize};

use crate::{
    Moves, State,
    links::{Balance, LinkPrior, LinkState, OwnPrior, Partners},
    observed::Unknowns,
    state::unrestored_prior,
};

/// The future of such a chain depends on this alone. What is not described here is as in a [`State`].
#[derive(Clone, Debug, Serialize, Deserialize)]
pub(crate) struct JointState {
    pub loadings: Loadings,
    /// All samples have these links.
    pub shared: Partners,
    pub shared_prior: LinkPrior,
    pub own_prior: OwnPrior,
    pub balance: Balance,
    pub samples: Vec<GroupState>,
    #[serde(skip, default = "unrestored_prior")]
    pub prior: Box<dyn ShrinkagePrior>,
    pub rng: Generator,
    #[serde(skip)]
    pub moves: Moves,
}

/// This is what one sample has of its own.
#[derive(Clone, Debug, Serialize, Deserialize)]
pub(crate) struct GroupState {
    /// These are its units before the balance.
    pub units: Vec<f64>,
    /// This is the diagonal of its Ω.
    pub diagonal: Diagonal,
    pub links: Partners,
    /// These are the unknowns of its latent table. While a chain runs, its completion has the current ones.
    pub unknowns: Unknowns,
}

impl JointState {
    /// Makes one in which all the `samples` share the factors and the links of a `state`. It is `None` if that has no links.
    pub fn sharing(
        state: State,
        samples: Vec<GroupState>,
        own_prior: OwnPrior,
        balance: Balance,
    ) -> Option<Self> {
        let State { loadings, links, prior, rng, moves, .. } = state;
        let LinkState { partners: shared, prior: shared_prior, .. } = links?;
        Some(Self { loadings, shared, shared_prior, own_prior, balance, samples, prior, rng, moves })
    }

    /// Gives the units of one sample, under the balance.
    pub fn units(&self, sample: usize) -> Vec<f64> {
        let factor = self.balance.factor(sample);
        self.samples[sample].units.iter().map(|unit| factor * unit).collect()
    }

    /// Gives each sample's Ω, as a chain of that sample alone would hold it.
    pub fn apart(&self) -> Vec<State> {
        let state = |(at, GroupState { diagonal, links, .. }): (usize, &GroupState)| {
            let partners = self.shared.plus(links);
            let links = LinkState {
                pair_rates: Default::default(),
                units: self.units(at),
                partners,
                prior: self.shared_prior.clone(),
                nominal: None,
            };
            let Self { loadings, prior, rng, .. } = self;
            State::new(loadings.clone(), diagonal.clone(), Some(links), prior.clone(), rng.clone())
        };
        self.samples.iter().enumerate().map(state).collect()
    }

    /// Gives each pair (i, k) with k < i that any sample has an own link at, in order.
    pub fn pairs_apart(&self) -> Vec<(usize, usize)> {
        let links = self.samples.iter().flat_map(|sample| sample.links.iter());
        let mut pairs: Vec<_> = links.map(|(i, k, _)| (i, k)).collect();
        pairs.sort_unstable();
        pairs.dedup();
        pairs
    }
}
