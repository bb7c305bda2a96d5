//! The prior on the links that one of two samples has alone.
//!
//! Each pair has such a link in each sample with one probability π ~ Beta(1, d). Its value comes from a [`Mixture`]
//! whose weights are learned apart from those of the shared links. A component and its mirror image have the same
//! weight, since few links differ, and there are then half as many weights to learn from them.

use pfgraph_priors::Generator;
use rand::RngExt;
use serde::{Deserialize, Serialize};

use super::Partners;
use crate::{
    random::{choose, gamma},
    regression::{COMPONENTS, Gaussian, Mixture},
    symmetric::pair_count,
};

/// The odds start at this over d.
const FIRST_ODDS: f64 = 0.2;

/// This is the state of the prior.
#[derive(Clone, Debug, Serialize, Deserialize)]
pub(crate) struct OwnPrior {
    /// This is π/(1 − π).
    odds: f64,
    /// They need not sum to 1.
    weights: [f64; COMPONENTS],
}

impl OwnPrior {
    pub fn start(variables: usize) -> Self {
        Self { odds: FIRST_ODDS / variables as f64, weights: [1.0; COMPONENTS] }
    }

    /// Draws the state, and both samples' links given it.
    pub fn draw(variables: usize, slab_scale: f64, rng: &mut Generator) -> (Self, [Partners; 2]) {
        let prior = Self::given(variables, [0; COMPONENTS], 0, rng);
        let links = [(); 2].map(|()| {
            let mut links = Partners::new(variables);
            for (i, k) in (0..variables).flat_map(|i| (0..i).map(move |k| (i, k))) {
                if rng.random::<f64>() * (1.0 + prior.odds) >= 1.0
                    && let Some(component) = choose(&prior.weights.map(|weight| weight as f32), rng)
                {
                    links.insert(i, k, Gaussian::component(component, slab_scale).draw(rng));
                }
            }
            links
        });
        (prior, links)
    }

    /// Draws from the conditional, given the links of each component and the places that have none. The
    /// weights of the sizes are Dirichlet(1).
    fn given(variables: usize, links: [usize; COMPONENTS], unlinked: usize, rng: &mut Generator) -> Self {
        let mut weights = [0.0; COMPONENTS];
        for (k, opposite) in
            (0..COMPONENTS).map(|k| (k, Gaussian::opposite(k))).filter(|(k, other)| k <= other)
        {
            let count = links[k] + if opposite == k { 0 } else { links[opposite] };
            let weight = gamma(1.0 + count as f64, rng);
            [k, opposite].into_iter().for_each(|component| weights[component] += 0.5 * weight);
        }
        let linked = links.iter().sum::<usize>() as f64;
        Self { odds: gamma(1.0 + linked, rng) / gamma((variables + unlinked) as f64, rng), weights }
    }

    /// Gives the log odds of a link, and the mixture for its value.
    pub fn conditional(&self, slab_scale: f64) -> (f64, Mixture) {
        (self.odds.ln(), Mixture::new(self.weights).scaled(slab_scale))
    }

    /// Draws each link's component, and then the state given those.
    pub fn update(&mut self, samples: [&Partners; 2], slab_scale: f64, rng: &mut Generator) {
        let mixture = self.conditional(slab_scale).1;
        let variables = samples[0].variables();
        let mut links = [0; COMPONENTS];
        for (_, _, value) in samples.into_iter().flat_map(Partners::iter) {
            links[mixture.draw_component(value, 0.0, rng)] += 1;
        }
        let unlinked = 2 * pair_count(variables) - links.iter().sum::<usize>();
        *self = Self::given(variables, links, unlinked, rng);
    }

    /// Gives the numbers that the calibration watches.
    pub fn hyperparameters(&self) -> [(&'static str, f64); 2] {
        let least = self.weights[0] / self.weights.iter().sum::<f64>();
        [("logit pi of own links", self.odds.ln()), ("share of the least own link", least)]
    }
}
