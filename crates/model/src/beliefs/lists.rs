//! How much each list of expected pairs is to be believed.

use pfgraph_priors::{Generator, slice_step};
use rand::RngExt;
use serde::{Deserialize, Serialize};

use super::KnownPairs;
use crate::random::gamma;

/// Each class of expected pairs has a probability π ~ Beta(1, b).
///
/// With one class b = 1. With several, 1/b is uniform and learned: a short list says little of its own π, and many short
/// ones that are all wrong would otherwise keep even odds.
#[derive(Clone, Debug, Default, Serialize, Deserialize)]
pub(crate) struct ListRates {
    /// This is π/(1 − π), for each class.
    pub odds: Vec<f64>,
    /// This is b.
    doubt: f64,
}

impl ListRates {
    /// Starts at even odds, or at about one listed edge for each variable if that is less.
    pub fn start(known: &KnownPairs, variables: usize) -> Self {
        let sizes = known.class_sizes();
        let odds = (variables as f64 / sizes.iter().sum::<usize>() as f64).min(1.0);
        Self { odds: vec![odds; sizes.len()], doubt: 1.0 }
    }

    /// Draws them from their prior.
    pub fn draw(known: &KnownPairs, rng: &mut Generator) -> Self {
        let classes = known.class_sizes().len();
        let doubt = if classes > 1 { 1.0 / (1.0 - rng.random::<f64>()) } else { 1.0 };
        Self { odds: (0..classes).map(|_| gamma(1.0, rng) / gamma(doubt, rng)).collect(), doubt }
    }

    /// Draws them given how many pairs of each class are `linked`.
    pub fn update(&mut self, known: &KnownPairs, linked: &[usize], rng: &mut Generator) {
        for ((odds, &size), &linked) in self.odds.iter_mut().zip(known.class_sizes()).zip(linked) {
            *odds = gamma(1.0 + linked as f64, rng) / gamma(self.doubt + (size - linked) as f64, rng);
        }
        if self.odds.len() > 1 {
            let others = (self.odds.len() - 1) as f64;
            let total: f64 = self.odds.iter().map(|odds| odds.ln_1p()).sum();
            let ln_density = |t: f64| if t < 0.0 { f64::NEG_INFINITY } else { others * t - total * t.exp() };
            self.doubt = slice_step(self.doubt.ln(), 3.0, ln_density, rng).exp();
        }
    }

    /// Lowers all the probabilities in proportion, if their mean over the expected pairs is above the `most`.
    pub fn limit(&mut self, known: &KnownPairs, most: f64) {
        let sizes = known.class_sizes();
        let edges: f64 =
            self.odds.iter().zip(sizes).map(|(odds, &size)| size as f64 * odds / (1.0 + odds)).sum();
        let share = most * sizes.iter().sum::<usize>() as f64 / edges;
        if share < 1.0 {
            self.odds.iter_mut().for_each(|odds| *odds *= share / (1.0 + (1.0 - share) * *odds));
        }
    }

    /// Gives the numbers that the calibration watches.
    pub fn hyperparameters(&self) -> impl Iterator<Item = (&'static str, f64)> {
        let first = self.odds.first().map(|odds| ("logit pi of a list", odds.ln()));
        first.into_iter().chain((self.odds.len() > 1).then(|| ("log doubt of the lists", self.doubt.ln())))
    }
}
