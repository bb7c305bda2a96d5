//! The prior probability that no pair differs between some samples.
//!
//! Before the prior is cut off, the number of own links is about geometric, and is 0 with probability 1/d. The cut-off to
//! positive definite Ω removes most of the rest, so against 1/d even a handful of rows would seem to show that networks are
//! equal. Here each link is tried by itself on the networks as they were fitted: one of size b at the pair (i, k) needs
//! b² < (1 − R²_i)(1 − R²_k), where R² is a variable's predictability.

use pfgraph_priors::Generator;
use rand::{RngExt, SeedableRng};

use super::{Patterns, draw_weights};
use crate::regression::{COMPONENTS, Gaussian};

/// So many draws give each of the means.
const DRAWS: usize = 4000;

/// This describes a comparison, as far as that probability depends on it.
#[derive(Clone, Copy, Debug)]
pub struct EqualityPrior<'a> {
    /// Each of the samples that are compared has each variable's predictability here.
    pub predictabilities: &'a [Vec<f64>],
    /// The model had so many samples. If they are more, two of them are compared.
    pub fitted: usize,
    /// A smaller gap is no difference.
    pub epsilon: f64,
    /// This multiplied the sizes of the links.
    pub slab_scale: f64,
}

impl EqualityPrior<'_> {
    /// Gives the probability.
    pub fn probability(self) -> f64 {
        let mut rng = Generator::seed_from_u64(0);
        let fates: [[f64; 2]; COMPONENTS] = std::array::from_fn(|component| self.fate(component, &mut rng));
        let none = 1.0 / self.predictabilities[0].len() as f64;
        // If each link rules a state out with some chance, a geometric number of them leaves it in with about this, over `none`.
        let survival = |chance: f64| 1.0 / (none + (1.0 - none) * chance);
        let separating = self.separating();
        let (mut equal, mut possible) = (0.0, 0.0);
        for _ in 0..DRAWS {
            let weights = draw_weights([0; COMPONENTS], &mut rng);
            let total: f64 = weights.iter().sum();
            let [breaks, differs] = [0, 1].map(|at| {
                weights.iter().zip(&fates).map(|(weight, fate)| weight * fate[at]).sum::<f64>() / total
            });
            equal += survival(breaks + separating * differs);
            possible += survival(breaks);
        }
        equal / possible
    }

    /// Gives the chances that a link from one component leaves Ω indefinite, and that it does not but is larger than ε.
    fn fate(self, component: usize, rng: &mut Generator) -> [f64; 2] {
        let mut chances = [0.0; 2];
        for shares in self.predictabilities.iter().cycle().take(DRAWS) {
            let room: f64 =
                (0..2).map(|_| (1.0 - shares[rng.random_range(0..shares.len())]).sqrt()).product();
            let size = Gaussian::component(component, self.slab_scale).draw(rng).abs();
            chances[usize::from(size < room)] +=
                f64::from(size >= room || size > self.epsilon) / DRAWS as f64;
        }
        chances
    }

    /// Gives the chance that some of the compared samples have a link, and others do not.
    fn separating(self) -> f64 {
        if self.predictabilities.len() < self.fitted { Patterns::even(self.fitted).separating() } else { 1.0 }
    }
}

#[test]
fn without_a_cut_off_it_is_one_in_d_and_it_rises_with_epsilon_or_fewer_samples() {
    let predictabilities = vec![vec![0.0; 20]; 4];
    let tiny =
        EqualityPrior { predictabilities: &predictabilities, fitted: 4, epsilon: 0.0, slab_scale: 0.1 };
    approx::assert_relative_eq!(tiny.probability(), 0.05, epsilon = 1e-6);
    let usual = EqualityPrior { slab_scale: 1.0, epsilon: 0.02, ..tiny };
    assert!((0.1..0.25).contains(&usual.probability()));
    assert!(EqualityPrior { epsilon: 0.2, ..usual }.probability() > 1.3 * usual.probability());
    let two = EqualityPrior { predictabilities: &predictabilities[..2], ..usual };
    assert!(two.probability() > 1.3 * usual.probability());
}
