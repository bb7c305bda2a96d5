//! How much stronger all that the samples share is in one of them than in another.
//!
//! Without it, a network that is a little weaker throughout could differ only by many small links of its own, which the
//! prior and the data both pass over. The difference in strength would come out at half its size, with a narrow interval.
//!
//! With the balance η of two samples, the first one's Ω is multiplied by e^(−η/2) and the second's by e^(η/2), through their
//! units. Each diagonal is free to undo that, so it is the shared part that is e^η times as strong in the second. Each further
//! sample has an η against those before it. These are Helmert's contrasts, so any two samples have the same prior.

use pfgraph_priors::{Generator, slice_step};
use serde::{Deserialize, Serialize};

use crate::random::normal;

/// This is the standard deviation of η's Gaussian prior. Under a wider one, η would stand in for a change to
/// the only strong edge of a small graph.
const SPREAD: f64 = 0.12;

/// The balance is an η for each sample but the first.
#[derive(Clone, Debug, Serialize, Deserialize)]
pub(crate) struct Balance(pub Vec<f64>);

/// Gives what a unit of the η at this `place` adds to the logarithm of a sample's Ω.
fn share(place: usize, sample: usize) -> f64 {
    let earlier = (place + 1) as f64;
    let weight = if sample == place + 1 { earlier } else { -f64::from(sample <= place) };
    weight / (2.0 * earlier * (earlier + 1.0)).sqrt()
}

impl Balance {
    pub fn even(samples: usize) -> Self {
        Self(vec![0.0; samples - 1])
    }

    pub fn draw(samples: usize, rng: &mut Generator) -> Self {
        Self((1..samples).map(|_| SPREAD * normal(rng)).collect())
    }

    /// Gives what it multiplies a sample's units by.
    pub fn factor(&self, sample: usize) -> f64 {
        self.0.iter().enumerate().map(|(place, eta)| 0.5 * share(place, sample) * eta).sum::<f64>().exp()
    }

    /// Takes a slice step on each η, given each sample's n·d and its tr SΩ as it is now.
    pub fn update(&mut self, mut samples: Vec<(usize, f64)>, rng: &mut Generator) {
        let cells: usize = samples.iter().map(|sample| sample.0).sum();
        let width = 8.0 / (cells as f64 * 2.0 / samples.len() as f64).sqrt();
        for (place, eta) in self.0.iter_mut().enumerate() {
            let now = *eta;
            let ln_density = |next: f64| {
                let ln_likelihood = |(sample, &(cells, trace)): (usize, &(usize, f64))| {
                    let change = share(place, sample) * (next - now);
                    0.5 * (cells as f64 * change - trace * change.exp_m1())
                };
                samples.iter().enumerate().map(ln_likelihood).sum::<f64>() - 0.5 * (next / SPREAD).powi(2)
            };
            *eta = slice_step(now, width, ln_density, rng);
            for (sample, (_, trace)) in samples.iter_mut().enumerate() {
                *trace *= (share(place, sample) * (*eta - now)).exp();
            }
        }
    }
}

#[test]
fn any_two_samples_have_the_prior_of_two_alone() {
    for (one, other) in [(0, 1), (0, 4), (2, 3)] {
        let variance: f64 = (0..4).map(|place| (share(place, one) - share(place, other)).powi(2)).sum();
        approx::assert_relative_eq!(variance, 1.0, epsilon = 1e-12);
    }
}
