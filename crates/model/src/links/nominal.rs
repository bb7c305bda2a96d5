//! The prior on the links that have an [indicator](Indicators) at either end.
//!
//! The indicators of one variable are always linked to each other. Two variables of which either is nominal are *joined* with
//! one probability π ~ Beta(1, d/2), however many levels they have. Of the m pairs of their columns, a set of s then has links,
//! where s has a probability in proportion to 1/s, and all sets of one size are alike. So π is learned from the pairs of
//! variables, and an edge with many links does not make other edges more probable.
//! Such links have fixed weights on the 11 Gaussians.

use std::collections::BTreeSet;

use pfgraph_priors::Generator;
use rand::{RngExt, seq::index};
use serde::{Deserialize, Serialize};

use super::Partners;
use crate::{
    Indicators,
    beliefs::Beliefs,
    random::{choose, gamma},
    regression::{Bundle, CERTAIN, COMPONENTS, Gaussian, Mixture, Regression, Slab},
    symmetric::pair_count,
};

/// These are the weights of the components of a link between two variables. Too few are nominal to learn them from.
const WEIGHTS: [f64; COMPONENTS] = [3.0, 3.0, 2.0, 1.0, 0.5, 3.0, 3.0, 2.0, 1.0, 0.5, 1.0];

/// A link within one variable has this prior. It is about ½ between two levels that are as common as the first.
const WITHIN: Gaussian = Gaussian { mean: 0.0, variance: 0.5 };

/// This is the state of the prior.
#[derive(Clone, Debug, Serialize, Deserialize)]
pub(crate) struct NominalPrior {
    pub indicators: Indicators,
    /// This is π/(1 − π).
    odds: f64,
    is_learned: bool,
    slab_scale: f64,
}

impl NominalPrior {
    pub fn start(indicators: Indicators, Beliefs { edge_prior, slab_scale, .. }: &Beliefs) -> Self {
        let odds = edge_prior.map_or(2.0 / indicators.variables() as f64, |fixed| fixed / (1.0 - fixed));
        Self { indicators, odds, is_learned: edge_prior.is_none(), slab_scale: *slab_scale }
    }

    /// Draws the state from its prior, and adds links given it to the `partners`.
    pub fn draw(
        indicators: Indicators,
        beliefs: &Beliefs,
        partners: &mut Partners,
        rng: &mut Generator,
    ) -> Option<Self> {
        let mut prior = Self::start(indicators.clone(), beliefs);
        prior.draw_odds(0, 0, rng);
        for (one, other) in (0..indicators.variables()).flat_map(|i| (0..=i).map(move |k| (i, k))) {
            let pairs =
                Vec::from_iter(indicators.of(one).flat_map(|i| indicators.of(other).map(move |k| (i, k))));
            if one == other {
                pairs
                    .into_iter()
                    .filter(|(i, k)| k < i)
                    .for_each(|(i, k)| partners.insert(i, k, WITHIN.draw(rng)));
            } else if indicators.joined(one, other).is_some()
                && rng.random::<f64>() * (1.0 + prior.odds) >= 1.0
            {
                let size = 1 + choose(&Vec::from_iter((1..=pairs.len()).map(|size| 1.0 / size as f32)), rng)?;
                for (i, k) in index::sample(rng, pairs.len(), size).into_iter().map(|at| pairs[at]) {
                    let component = choose(&WEIGHTS.map(|weight| weight as f32), rng)?;
                    partners.insert(i, k, Gaussian::component(component, prior.slab_scale).draw(rng));
                }
            }
        }
        Some(prior)
    }

    /// Gives the pairs of variables that are joined.
    pub fn joined(&self, partners: &Partners) -> BTreeSet<(usize, usize)> {
        partners.iter().filter_map(|(i, k, _)| self.indicators.joined(i, k)).collect()
    }

    pub fn update(&mut self, partners: &Partners, rng: &mut Generator) {
        let variables = self.indicators.variables();
        let pairs = pair_count(variables) - pair_count(variables - self.indicators.nominal().len());
        let joined = self.joined(partners).len();
        self.draw_odds(joined, pairs - joined, rng);
    }

    fn draw_odds(&mut self, joined: usize, others: usize, rng: &mut Generator) {
        if self.is_learned {
            let doubt = 0.5 * self.indicators.variables() as f64;
            self.odds = gamma(1.0 + joined as f64, rng) / gamma(doubt + others as f64, rng);
        }
    }

    /// Gives the log odds of a link at one of so many `pairs` of two variables' columns, where so many `others` have one.
    fn ln_odds(&self, pairs: usize, others: usize) -> f64 {
        match others {
            0 => (self.odds / (1..=pairs).map(|size| pairs as f64 / size as f64).sum::<f64>()).ln(),
            _ => (others as f64 / (pairs - others) as f64).ln(),
        }
    }

    /// Gives their priors to the links of one `column` that are its own to rule on, after all the links have had theirs.
    pub fn set_priors(&self, regression: &mut Regression, column: usize, partners: &Partners) {
        let indicators = &self.indicators;
        let own = indicators.owner(column);
        let slab = Slab::Mixed(regression.add_mixture(Mixture::new(WEIGHTS).scaled(self.slab_scale)));
        let mut elsewhere = Vec::new();
        for sibling in indicators.of(own).filter(|&sibling| sibling != column) {
            regression.set_prior(sibling, CERTAIN, Slab::Centred(WITHIN.variance));
            elsewhere.extend(partners.of(sibling).iter().map(|link| indicators.owner(link.0)));
        }
        elsewhere.sort_unstable();
        let size = indicators.of(own).count();
        let mut bundles = Vec::new();
        let is_ruled = |&other: &usize| other != own && (indicators.has(own) || indicators.has(other));
        for other in (0..indicators.variables()).filter(is_ruled) {
            let linked =
                elsewhere.partition_point(|&x| x <= other) - elsewhere.partition_point(|&x| x < other);
            if !indicators.has(other) {
                regression.set_prior(other, self.ln_odds(size, linked), slab);
                continue;
            }
            let members = Vec::from_iter(indicators.of(other));
            let ln_odds =
                (0..members.len()).map(|here| self.ln_odds(size * members.len(), linked + here)).collect();
            members.iter().for_each(|&member| regression.set_prior(member, 0.0, slab));
            bundles.push(Bundle { members, ln_odds });
        }
        regression.bundles = bundles;
    }

    /// Gives the numbers that the calibration watches.
    pub fn watched(&self, partners: &Partners) -> Vec<(&'static str, f64)> {
        let links = partners.iter().filter(|&(i, k, _)| self.indicators.joined(i, k).is_some());
        let mut watched = vec![
            ("nominal edges", self.joined(partners).len() as f64),
            ("their links", links.count() as f64),
        ];
        watched.extend(self.is_learned.then(|| ("logit pi of nominal edges", self.odds.ln())));
        watched
    }
}
