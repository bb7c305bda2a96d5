//! Which of K samples have an own link.
//!
//! The sets of members fall into classes: each sample alone, all but each sample, and the other sets of each size. The classes'
//! shares are Dirichlet(1), and a class's sets are equally probable. So the model learns that one sample is the odd one, or that
//! it lacks many edges. With fixed shares it would be given nearly every edge that the others have.

use pfgraph_priors::Generator;
use rand::seq::index;
use serde::{Deserialize, Serialize};

use crate::random::{choose, gamma};

/// These are the shares of the classes.
#[derive(Clone, Debug, Serialize, Deserialize)]
pub(crate) struct Patterns {
    samples: usize,
    /// They are in the order above, and sum to 1.
    shares: Vec<f64>,
}

impl Patterns {
    /// Gives the mean of the prior. Of two samples, all but one is the other alone.
    pub fn even(samples: usize) -> Self {
        let classes = if samples > 2 { 3 * samples - 3 } else { samples };
        Self { samples, shares: vec![1.0 / classes as f64; classes] }
    }

    /// Draws from the conditional, given each link's members. Two samples keep even shares, since a link that one has alone is
    /// also one that the other lacks.
    pub fn given(samples: usize, links: &[Vec<usize>], rng: &mut Generator) -> Self {
        let mut own = Self::even(samples);
        if samples > 2 {
            let mut counts = vec![1.0; own.shares.len()];
            links.iter().for_each(|members| counts[own.class(members.iter().copied()).0] += 1.0);
            own.shares = counts.into_iter().map(|count| gamma(count, rng)).collect();
            let total: f64 = own.shares.iter().sum();
            own.shares.iter_mut().for_each(|share| *share /= total);
        }
        own
    }

    /// Gives the class of some `members`, who are not all, and their number.
    fn class(&self, members: impl Iterator<Item = usize>) -> (usize, usize) {
        let all = self.samples;
        let (size, sum) = members.fold((0, 0), |(size, sum), member| (size + 1, sum + member));
        let class = match size {
            1 => sum,
            _ if size == all - 1 => all + all * (all - 1) / 2 - sum,
            _ => 2 * all + size - 2,
        };
        (class, size)
    }

    /// Gives the number of members in a class.
    fn size(&self, class: usize) -> usize {
        match class / self.samples {
            0 => 1,
            1 => self.samples - 1,
            _ => class - 2 * self.samples + 2,
        }
    }

    /// Gives the probability that a link has just these `members`.
    pub fn probability(&self, members: impl Iterator<Item = usize>) -> f64 {
        match self.class(members) {
            (_, size) if size == self.samples => 0.0,
            (class, _) if class < 2 * self.samples => self.shares[class],
            (class, size) => {
                let sets = (0..size).map(|taken| (self.samples - taken) as f64 / (taken + 1) as f64);
                self.shares[class] / sets.product::<f64>()
            }
        }
    }

    /// Gives the probability that just one of two samples, taken at random, is among a link's members.
    pub fn separating(&self) -> f64 {
        let all = self.samples;
        let of_size = |size: usize| (2 * size * (all - size)) as f64 / (all * (all - 1)) as f64;
        self.shares.iter().enumerate().map(|(class, share)| share * of_size(self.size(class))).sum()
    }

    /// Draws a link's members.
    pub fn draw(&self, rng: &mut Generator) -> Option<Vec<usize>> {
        let all = self.samples;
        let class = choose(&Vec::from_iter(self.shares.iter().map(|&share| share as f32)), rng)?;
        Some(match class / all {
            0 => vec![class],
            1 => (0..all).filter(|&sample| sample != class - all).collect(),
            _ => index::sample(rng, all, self.size(class)).into_vec(),
        })
    }
}

#[test]
fn the_probabilities_of_all_sets_sum_to_one_and_follow_the_links() {
    use rand::SeedableRng;
    for samples in 2..7 {
        let lacking_last = Vec::from_iter(0..samples - 1);
        let patterns = Patterns::given(samples, &vec![lacking_last; 1000], &mut Generator::seed_from_u64(1));
        let of_set = |bits: usize| patterns.probability((0..samples).filter(|at| bits >> at & 1 == 1));
        approx::assert_relative_eq!((1..1 << samples).map(of_set).sum::<f64>(), 1.0, epsilon = 1e-12);
        assert!(samples == 2 || patterns.probability(0..samples - 1) > 0.95);
    }
}
