//! The state of one Markov chain of Ω, which the kernels move and the chain keeps.

use pfgraph_priors::{Diagonal, Generator, Loadings, ShrinkagePrior, SpikeSlab};
use serde::{Deserialize, Serialize};

use crate::{Moves, links::LinkState, observed::Unknowns, run::Problem};

type BoxedPrior = Box<dyn ShrinkagePrior>;

/// The future of a chain depends on this alone.
#[derive(Clone, Debug, Serialize, Deserialize)]
pub(crate) struct State {
    pub loadings: Loadings,
    /// This is Δ, or with links the diagonal of Ω.
    pub diagonal: Diagonal,
    pub links: Option<LinkState>,
    /// It is saved apart, and is the default until it has been [restored](restore_prior).
    #[serde(skip, default = "unrestored_prior")]
    pub prior: BoxedPrior,
    /// While the chain runs, its completion has the current ones.
    pub unknowns: Unknowns,
    pub rng: Generator,
    /// These are the moves since the driver last collected them. Nothing depends on them.
    #[serde(skip)]
    pub moves: Moves,
}

impl State {
    /// Makes a state whose latent table is at its starting values.
    pub fn new(
        loadings: Loadings,
        diagonal: Diagonal,
        links: Option<LinkState>,
        prior: BoxedPrior,
        rng: Generator,
    ) -> Self {
        Self { loadings, diagonal, links, prior, unknowns: Unknowns::default(), rng, moves: Moves::default() }
    }

    /// Gives the number of loadings in each column of Λ.
    pub fn column_sizes(&self) -> Vec<usize> {
        let mut sizes = vec![0; self.loadings.factors()];
        self.loadings.entries().for_each(|(_, h, _)| sizes[h] += 1);
        sizes
    }
}

pub(crate) fn unrestored_prior() -> BoxedPrior {
    Box::new(SpikeSlab::default())
}

/// Gives the prior of the settings in a saved state, if that and the loadings fit the problem.
pub(crate) fn restore_prior(problem: &Problem, loadings: &Loadings, saved: &[f64]) -> Option<BoxedPrior> {
    let variables = problem.variables();
    let mut prior = problem.settings.prior.clone();
    prior.reset(variables, loadings.factors());
    let fits = loadings.variables() == variables && loadings.as_dense().is_none() == prior.has_spike();
    (fits && prior.restore(saved)).then_some(prior)
}
