//! The links that a list of known pairs makes.
//!
//! An expected pair has such a link with [its class's probability](ListRates). If it has none it is an ordinary pair, and
//! may still have an ordinary link. So a list that is all wrong leaves the prior as it was. A present pair always has one.

use pfgraph_priors::Generator;
use serde::{Deserialize, Serialize};

use super::rates::{ByComponent, Rates, is_weak};
use crate::{KnownPairs, beliefs::ListRates, random::gamma, regression::COMPONENTS};

/// Such a link is from each weak component, or is strong, with probabilities that are Dirichlet(1, 1, 1, 1, this).
const STRONG: f64 = 4.0;

/// This is the state of their prior.
#[derive(Clone, Debug, Serialize, Deserialize)]
pub(super) struct ListedLinks {
    pub rates: ListRates,
    /// A weak component has its odds against all the strong ones, which are shared out as among ordinary links.
    weak_odds: ByComponent,
}

/// This is all that such links say of their prior.
pub(super) struct ListedCounts {
    pub by_class: Vec<usize>,
    pub by_component: [usize; COMPONENTS],
}

impl ListedCounts {
    pub fn new(known: &KnownPairs) -> Self {
        Self { by_class: vec![0; known.class_sizes().len()], by_component: [0; COMPONENTS] }
    }
}

impl ListedLinks {
    pub fn start(known: &KnownPairs, variables: usize) -> Self {
        Self { rates: ListRates::start(known, variables), weak_odds: [1.0 / STRONG; COMPONENTS] }
    }

    /// Draws the state from its prior.
    pub fn draw(known: &KnownPairs, rng: &mut Generator) -> Self {
        let mut drawn = Self { rates: ListRates::draw(known, rng), weak_odds: [1.0; COMPONENTS] };
        drawn.draw_sizes(known, &[0; COMPONENTS], rng);
        drawn
    }

    pub fn update(&mut self, known: &KnownPairs, counts: &ListedCounts, rng: &mut Generator) {
        self.rates.update(known, &counts.by_class, rng);
        self.draw_sizes(known, &counts.by_component, rng);
    }

    fn draw_sizes(&mut self, known: &KnownPairs, counts: &[usize; COMPONENTS], rng: &mut Generator) {
        if known.is_empty() {
            return;
        }
        let strong: usize = (0..COMPONENTS).filter(|&k| !is_weak(k)).map(|k| counts[k]).sum();
        let strong = gamma(STRONG + strong as f64, rng);
        for k in (0..COMPONENTS).filter(|&k| is_weak(k)) {
            self.weak_odds[k] = gamma(1.0 + counts[k] as f64, rng) / strong;
        }
    }

    /// Gives the share of such links that each component has.
    pub fn shares(&self, ordinary: &Rates) -> ByComponent {
        let odds: ByComponent =
            std::array::from_fn(|k| if is_weak(k) { self.weak_odds[k] } else { ordinary.weights[k] });
        let total: f64 = odds.iter().sum();
        odds.map(|own| own / total)
    }
}
