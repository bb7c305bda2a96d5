//! The state of one Markov chain, which the kernels move and the chain keeps.

mod joint;

use pfgraph_priors::{Diagonal, Generator, Loadings, ShrinkagePrior};

pub(crate) use self::joint::{JointState, Parameters, GroupState};
use crate::{links::LinkState, moves::Moves};

/// Everything that the future of a chain depends on.
#[derive(Clone, Debug)]
pub(crate) struct State {
    pub loadings: Loadings,
    /// Δ, or with links the diagonal of Ω.
    pub diagonal: Diagonal,
    pub links: Option<LinkState>,
    pub prior: Box<dyn ShrinkagePrior>,
    /// Of the latent table. While a chain runs, its completion has the current ones.
    pub unknowns: Vec<f64>,
    pub rng: Generator,
    /// The moves since the sampler last collected them. Nothing depends on these.
    pub moves: Moves,
}
