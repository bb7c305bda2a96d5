//! The prior on the links that some of K samples have, and the others lack. These are their *own* links.
//!
//! At each pair, each sample founds such a link with one probability π ~ Beta(1, dK/2). The link has s members, the founder
//! and others at random, with a probability in proportion to 1/s² for s < K. They all have it with one value, which is how
//! the state shows that it is one link. The prior is cut off where a sample would be in two at one pair.
//!
//! Were every link one sample's alone, two samples that share a change would have two values, and seem to differ from each
//! other.
//!
//! The value comes from a [`Mixture`] whose weights are learned apart from those of the shared links. A component and its
//! mirror image have the same weight, since few links differ, and there are then half as many weights to learn from them.

use pfgraph_priors::Generator;
use rand::{RngExt, seq::index};
use serde::{Deserialize, Serialize};

use super::Partners;
use crate::{
    random::{choose, gamma},
    regression::{COMPONENTS, Gaussian, Mixture},
    symmetric::pair_count,
};

/// The odds start at this over dK.
const FIRST_ODDS: f64 = 0.4;

/// This is the state of the prior.
#[derive(Clone, Debug, Serialize, Deserialize)]
pub(crate) struct OwnPrior {
    samples: usize,
    /// This is π/(1 − π).
    odds: f64,
    /// They need not sum to 1.
    weights: [f64; COMPONENTS],
}

/// Gives the probability that a link has so many `members`, among so many `samples`.
pub(crate) fn share_with(members: usize, samples: usize) -> f64 {
    let weight = |members: usize| if members < samples { (members as f64).powi(-2) } else { 0.0 };
    weight(members) / (1..samples).map(weight).sum::<f64>()
}

/// Draws the components' weights, given the `links` of each. Those of the sizes are Dirichlet(1).
pub(crate) fn draw_weights(links: [usize; COMPONENTS], rng: &mut Generator) -> [f64; COMPONENTS] {
    let mut weights = [0.0; COMPONENTS];
    for (k, opposite) in (0..COMPONENTS).map(|k| (k, Gaussian::opposite(k))).filter(|(k, other)| k <= other) {
        let count = links[k] + if opposite == k { 0 } else { links[opposite] };
        let weight = gamma(1.0 + count as f64, rng);
        [k, opposite].into_iter().for_each(|component| weights[component] += 0.5 * weight);
    }
    weights
}

impl OwnPrior {
    pub fn start(variables: usize, samples: usize) -> Self {
        Self { samples, odds: FIRST_ODDS / (variables * samples) as f64, weights: [1.0; COMPONENTS] }
    }

    /// Makes one attempt at a draw of the state, and of each sample's links given it.
    pub fn draw(
        variables: usize,
        samples: usize,
        slab_scale: f64,
        rng: &mut Generator,
    ) -> Option<(Self, Vec<Partners>)> {
        let prior = Self::given(variables, samples, [0; COMPONENTS], 0, rng);
        let sizes = Vec::from_iter((1..samples).map(|members| share_with(members, samples) as f32));
        let mut links = vec![Partners::new(variables); samples];
        for founder in 0..samples {
            for (i, k) in (0..variables).flat_map(|i| (0..i).map(move |k| (i, k))) {
                if rng.random::<f64>() * (1.0 + prior.odds) < 1.0 {
                    continue;
                }
                let component = choose(&prior.weights.map(|weight| weight as f32), rng)?;
                let value = Gaussian::component(component, slab_scale).draw(rng);
                let others = if samples > 2 { choose(&sizes, rng)? } else { 0 };
                let steps = index::sample(rng, samples - 1, others).into_iter().map(|other| other + 1);
                for member in steps.chain([0]).map(|step| (founder + step) % samples) {
                    links[member].get(i, k).is_none().then(|| links[member].insert(i, k, value))?;
                }
            }
        }
        Some((prior, links))
    }

    /// Draws from the conditional, given the links of each component and the places where none was founded.
    fn given(
        variables: usize,
        samples: usize,
        links: [usize; COMPONENTS],
        unlinked: usize,
        rng: &mut Generator,
    ) -> Self {
        let weights = draw_weights(links, rng);
        let linked = links.iter().sum::<usize>() as f64;
        let doubt = 0.5 * (variables * samples) as f64;
        Self { samples, odds: gamma(1.0 + linked, rng) / gamma(doubt + unlinked as f64, rng), weights }
    }

    /// Gives the log odds of a link that so many given samples have, against none. Any of them may have founded it.
    pub fn ln_odds(&self, members: usize) -> f64 {
        let choices: f64 = (1..members).map(|taken| (self.samples - taken) as f64 / taken as f64).product();
        (self.odds * members as f64 * share_with(members, self.samples) / choices).ln()
    }

    /// Gives the mixture for a link's value.
    pub fn mixture(&self, slab_scale: f64) -> Mixture {
        Mixture::new(self.weights).scaled(slab_scale)
    }

    /// Draws each link's component, and then the state given those.
    pub fn update(&mut self, samples: &[&Partners], slab_scale: f64, rng: &mut Generator) {
        let mixture = self.mixture(slab_scale);
        let variables = samples[0].variables();
        let mut links = [0; COMPONENTS];
        for (at, own) in samples.iter().enumerate() {
            for (i, k, value) in own.iter() {
                if samples[..at].iter().all(|earlier| earlier.get(i, k) != Some(value)) {
                    links[mixture.draw_component(value, 0.0, rng)] += 1;
                }
            }
        }
        let unlinked = self.samples * pair_count(variables) - links.iter().sum::<usize>();
        *self = Self::given(variables, self.samples, links, unlinked, rng);
    }

    /// Gives the numbers that the calibration watches.
    pub fn hyperparameters(&self) -> [(&'static str, f64); 2] {
        let least = self.weights[0] / self.weights.iter().sum::<f64>();
        [("logit pi of own links", self.odds.ln()), ("share of the least own link", least)]
    }
}
