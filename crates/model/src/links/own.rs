//! The prior on the links that some of K samples have, and the others lack. These are their *own* links.
//!
//! Each pair has a Poisson number of them, with the mean Kλ, where λ ~ Exp(dK/2). [`Patterns`] gives a link's members. They
//! all have it with one value, which is how the state shows that it is one link. The prior is cut off where a sample would be in
//! two at one pair. Each of just two samples instead has its link with one probability π ~ Beta(1, d), and λ is the odds of that.
//!
//! Were every link one sample's alone, two samples that share a change would have two values, and seem to differ from each
//! other.
//!
//! The value comes from a [`Mixture`] whose weights are learned apart from those of the shared links. A component and its
//! mirror image have the same weight, since few links differ, and there are then half as many weights to learn from them.

use pfgraph_priors::Generator;
use rand::RngExt;
use rand_distr::Poisson;
use serde::{Deserialize, Serialize};

use super::{Partners, Patterns};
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
    /// This is λ.
    odds: f64,
    patterns: Patterns,
    /// They need not sum to 1.
    weights: [f64; COMPONENTS],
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
        let odds = FIRST_ODDS / (variables * samples) as f64;
        Self { samples, odds, patterns: Patterns::even(samples), weights: [1.0; COMPONENTS] }
    }

    /// Makes one attempt at a draw of the state, and of each sample's links given it.
    pub fn draw(
        variables: usize,
        samples: usize,
        slab_scale: f64,
        rng: &mut Generator,
    ) -> Option<(Self, Vec<Partners>)> {
        let prior = Self::given(variables, samples, ([0; COMPONENTS], &[]), 0, rng);
        let mut links = vec![Partners::new(variables); samples];
        for (i, k) in (0..variables).flat_map(|i| (0..i).map(move |k| (i, k))) {
            for members in prior.draw_members(rng)? {
                let component = choose(&prior.weights.map(|weight| weight as f32), rng)?;
                let value = Gaussian::component(component, slab_scale).draw(rng);
                for member in members {
                    links[member].get(i, k).is_none().then(|| links[member].insert(i, k, value))?;
                }
            }
        }
        Some((prior, links))
    }

    /// Draws the members of each link at one pair.
    fn draw_members(&self, rng: &mut Generator) -> Option<Vec<Vec<usize>>> {
        if self.samples == 2 {
            let members = (0..2).filter(|_| rng.random::<f64>() * (1.0 + self.odds) >= 1.0);
            return Some(members.map(|member| vec![member]).collect());
        }
        let count = rng.sample(Poisson::new(self.samples as f64 * self.odds).ok()?) as usize;
        (0..count).map(|_| self.patterns.draw(rng)).collect()
    }

    /// Draws from the conditional, given the links of each component, and each link's members, among so many `pairs`.
    fn given(
        variables: usize,
        samples: usize,
        (components, links): ([usize; COMPONENTS], &[Vec<usize>]),
        pairs: usize,
        rng: &mut Generator,
    ) -> Self {
        let weights = draw_weights(components, rng);
        let linked = links.len() as f64;
        let places = samples as f64 * (0.5 * variables as f64 + pairs as f64);
        let odds = gamma(1.0 + linked, rng) / if samples > 2 { places } else { gamma(places - linked, rng) };
        Self { samples, odds, patterns: Patterns::given(samples, links, rng), weights }
    }

    /// Gives the log odds of a link that just these `members` have, against none.
    pub fn ln_odds(&self, members: impl IntoIterator<Item = usize>) -> f64 {
        (self.odds * self.samples as f64 * self.patterns.probability(members.into_iter())).ln()
    }

    /// Gives the mixture for a link's value.
    pub fn mixture(&self, slab_scale: f64) -> Mixture {
        Mixture::new(self.weights).scaled(slab_scale)
    }

    /// Draws each link's component, and then the state given those.
    pub fn update(&mut self, samples: &[&Partners], slab_scale: f64, rng: &mut Generator) {
        let mixture = self.mixture(slab_scale);
        let variables = samples[0].variables();
        let mut components = [0; COMPONENTS];
        let mut links = Vec::new();
        for (at, own) in samples.iter().enumerate() {
            for (i, k, value) in own.iter() {
                let members = (0..self.samples).filter(|&sample| samples[sample].get(i, k) == Some(value));
                if members.clone().next() == Some(at) {
                    components[mixture.draw_component(value, 0.0, rng)] += 1;
                    links.push(members.collect());
                }
            }
        }
        *self = Self::given(variables, self.samples, (components, &links), pair_count(variables), rng);
    }

    /// Gives the numbers that the calibration watches.
    pub fn hyperparameters(&self) -> Vec<(&'static str, f64)> {
        let least = self.weights[0] / self.weights.iter().sum::<f64>();
        let mut watched =
            vec![("logit pi of own links", self.odds.ln()), ("share of the least own link", least)];
        if self.samples > 2 {
            watched.push(("share of links the first lacks", self.patterns.probability(1..self.samples)));
        }
        watched
    }
}
