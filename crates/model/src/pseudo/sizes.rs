//! The prior on an edge's size, which is learned from the edges.

use pfgraph_priors::Generator;
use serde::{Deserialize, Serialize};

use crate::{
    random::gamma,
    regression::{COMPONENTS, Mixture},
};

/// The least component's mean is this many standard errors, 1/√n. Edges that are much weaker could multiply on no evidence.
const LEAST_Z: f64 = 2.8;

/// That mean stays within these.
const LEAST_MEAN: (f64, f64) = (0.05, 0.17);

/// This is that mean on the links' own grid.
const ON_THE_GRID: f64 = 0.1;

/// These are the weights of the components.
#[derive(Clone, Copy, Debug, Serialize, Deserialize)]
pub(super) struct Weights([f64; COMPONENTS]);

impl Weights {
    pub const EVEN: Self = Self([1.0; COMPONENTS]);

    pub fn are_valid(&self) -> bool {
        self.0.iter().all(|&weight| weight > 0.0 && weight.is_finite())
    }
}

/// An edge's z is Gaussian about √n times its size, and the size is from the mixture of the links.
pub(super) struct Sizes {
    mixture: Mixture,
    /// This is n, and its root.
    count: f64,
    root: f64,
    /// The log Bayes factor is at least this far below ½z².
    pub cost: f32,
}

impl Sizes {
    pub fn new(weights: Weights, count: usize, slab_scale: f64) -> Self {
        let count = count as f64;
        let root = count.sqrt();
        let least = (LEAST_Z / root).clamp(LEAST_MEAN.0, LEAST_MEAN.1);
        let mixture = Mixture::new(weights.0).scaled(slab_scale * least / ON_THE_GRID);
        Self {
            mixture,
            count,
            root,
            cost: 0.5 * (f64::from(mixture.bounding_variance()) * count).ln_1p() as f32,
        }
    }

    /// Gives the log Bayes factor of an edge that has this z.
    #[inline(always)]
    pub fn ln_factor(&self, z: f32) -> f32 {
        self.mixture.ln_bayes_factor(self.count, self.root * f64::from(z)) as f32
    }

    /// Draws a component for the z of each edge, and then the weights under a Dirichlet(1) prior.
    pub fn draw_weights(&self, edges: &[f32], rng: &mut Generator) -> Weights {
        let mut shapes = [1.0; COMPONENTS];
        for &z in edges {
            shapes[self.mixture.draw_component(f64::from(z) / self.root, 1.0 / self.count, rng)] += 1.0;
        }
        Weights(shapes.map(|shape| gamma(shape, rng)))
    }
}
