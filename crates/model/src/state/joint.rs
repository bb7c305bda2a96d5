//! The state of a chain of the joint model of two samples.

use pfgraph_priors::{Diagonal, Generator, Loadings, ShrinkagePrior};
use serde::{Deserialize, Serialize};

use super::State;
use crate::{
    links::{Balance, LinkPrior, LinkState, OwnPrior, Partners},
    moves::Moves,
};

/// Everything that the future of such a chain depends on.
#[derive(Clone, Debug)]
pub(crate) struct JointState {
    pub parameters: Parameters,
    /// On the shared Λ.
    pub prior: Box<dyn ShrinkagePrior>,
    /// The moves since the sampler last collected them. Nothing depends on these.
    pub moves: Moves,
}

/// The part that saves itself.
#[derive(Clone, Debug, Serialize, Deserialize)]
pub(crate) struct Parameters {
    pub loadings: Loadings,
    pub shared: Partners,
    pub shared_prior: LinkPrior,
    pub own_prior: OwnPrior,
    pub balance: Balance,
    pub samples: [GroupState; 2],
    pub rng: Generator,
}

/// What one sample has of its own.
#[derive(Clone, Debug, Serialize, Deserialize)]
pub(crate) struct GroupState {
    /// Before the balance.
    pub units: Vec<f64>,
    /// Of its Ω.
    pub diagonal: Diagonal,
    pub links: Partners,
    /// Of its latent table. While a chain runs, its completion has the current ones.
    pub unknowns: Vec<f64>,
}

impl Parameters {
    /// Those of one sample, under the balance.
    pub fn units(&self, sample: usize) -> Vec<f64> {
        let factor = self.balance.factor(sample);
        self.samples[sample].units.iter().map(|unit| factor * unit).collect()
    }
}

impl JointState {
    /// Each sample's Ω, as a chain of that sample alone would hold it.
    pub fn apart(&self) -> [State; 2] {
        let Parameters { loadings, shared, shared_prior, samples, rng, .. } = &self.parameters;
        [0, 1].map(|at| State {
            loadings: loadings.clone(),
            diagonal: samples[at].diagonal.clone(),
            links: Some(LinkState {
                units: self.parameters.units(at),
                partners: shared.plus(&samples[at].links),
                prior: shared_prior.clone(),
            }),
            prior: self.prior.clone(),
            unknowns: Vec::new(),
            rng: rng.clone(),
            moves: Moves::default(),
        })
    }

    /// Each pair (i, k) with k < i that either sample has a link of its own for, in order.
    pub fn pairs_apart(&self) -> Vec<(usize, usize)> {
        let links = self.parameters.samples.iter().flat_map(|sample| sample.links.iter());
        let mut pairs: Vec<_> = links.map(|(i, k, _)| (i, k)).collect();
        pairs.sort_unstable();
        pairs.dedup();
        pairs
    }
}
