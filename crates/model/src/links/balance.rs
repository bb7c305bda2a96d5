//! How much stronger all that two samples share is in one of them.
//!
//! Without it, a network that is a little weaker throughout could differ only by many small links of its own, which the
//! prior and the data both pass over. The difference in strength would come out at half its size, with a narrow interval.
//!
//! With the balance η, the first sample's Ω is multiplied by e^(−η/2) and the second's by e^(η/2), through their units.
//! Each diagonal is free to undo that, so it is the shared part that is e^η times as strong in the second.

use pfgraph_priors::{Generator, slice_step};
use serde::{Deserialize, Serialize};

use crate::random::normal;

/// This is the standard deviation of η's Gaussian prior. Under a wider one, η would stand in for a change to
/// the only strong edge of a small graph.
const SPREAD: f64 = 0.12;

/// For each sample, this has the logarithm of its Ω's factor over η.
const SHARES: [f64; 2] = [-0.5, 0.5];

/// This is the balance, η.
#[derive(Clone, Copy, Debug, Default, Serialize, Deserialize)]
pub(crate) struct Balance(pub f64);

impl Balance {
    pub fn draw(rng: &mut Generator) -> Self {
        Self(SPREAD * normal(rng))
    }

    /// Gives what it multiplies a sample's units by.
    pub fn factor(self, sample: usize) -> f64 {
        (0.5 * SHARES[sample] * self.0).exp()
    }

    /// Takes a slice step, given each sample's n·d and its tr SΩ as it is now.
    pub fn update(&mut self, samples: [(usize, f64); 2], rng: &mut Generator) {
        let now = self.0;
        let ln_density = |eta: f64| {
            let ln_likelihood = |(&(cells, trace), share): (&(usize, f64), f64)| {
                let change = share * (eta - now);
                0.5 * (cells as f64 * change - trace * change.exp_m1())
            };
            samples.iter().zip(SHARES).map(ln_likelihood).sum::<f64>() - 0.5 * (eta / SPREAD).powi(2)
        };
        self.0 = slice_step(now, 8.0 / ((samples[0].0 + samples[1].0) as f64).sqrt(), ln_density, rng);
    }
}
