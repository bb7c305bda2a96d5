//! The state of one Markov chain of Ω, which the kernels move and the chain keeps.

use faer::Mat;
use pfgraph_priors::{Diagonal, Generator, Loadings, ShrinkagePrior, SpikeSlab};
use serde::{Deserialize, Serialize};

use crate::{
    Moves,
    linalg::{mirror, product},
    links::LinkState,
    observed::{Operator, Unknowns},
};

pub(crate) type BoxedPrior = Box<dyn ShrinkagePrior>;

/// The future of a chain depends on this alone.
#[derive(Clone, Debug, Serialize, Deserialize)]
pub(crate) struct State {
    pub loadings: Loadings,
    /// This is Δ, or with links the diagonal of Ω.
    pub diagonal: Diagonal,
    pub links: Option<LinkState>,
    /// It is saved apart, and is the default until it has been [restored](crate::chain::restore_prior).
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

    /// Gives Ω as the latent step takes it.
    pub fn operator(&self) -> Operator {
        Operator::new(&self.loadings, &self.diagonal, self.links.as_ref())
    }

    /// Gives Ω, in both triangles.
    pub fn precision(&self) -> Mat<f64> {
        let Self { loadings, diagonal, links, .. } = self;
        let variables = loadings.variables();
        let mut precision = Mat::zeros(variables, variables);
        if let Some(links) = links {
            links.add_precision(loadings, diagonal, precision.as_mut());
            precision = Mat::from_fn(variables, variables, |i, k| {
                precision[(i, k)] * links.units[i] * links.units[k]
            });
        } else {
            let mut dense = Mat::zeros(variables, loadings.factors());
            loadings.entries().for_each(|(j, h, value)| dense[(j, h)] = value);
            precision = product(dense.as_ref(), dense.transpose());
            (0..variables).for_each(|j| precision[(j, j)] += diagonal.get(j));
        }
        mirror(&mut precision);
        precision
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
