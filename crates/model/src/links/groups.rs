//! The unobserved groups of variables, within which strong links are more likely.
//!
//! They follow a Chinese restaurant process, so their number is learned. Its concentration is
//! exponential with a mean of d/4.

use std::mem::replace;

use pfgraph_priors::{Generator, slice_step};
use rand::RngExt;
use rand_distr::Exp1;
use serde::{Deserialize, Serialize};

use crate::{
    linalg::vectorised,
    random::{LANES, choose_in_blocks, exp, larger},
    symmetric::pair_count,
};

/// This is the prior mean of the concentration, over the number of variables.
const CONCENTRATION: f64 = 0.25;

#[derive(Clone, Debug, Serialize, Deserialize)]
pub(crate) struct Groups {
    labels: Vec<usize>,
    /// Groups that have emptied stay, with size 0, until their slot is reused.
    sizes: Vec<usize>,
    concentration: f64,
}

/// This is what the links say of the groups: the log of what the prior gains when two variables share one.
pub(super) struct Affinity {
    /// Any pair gains this.
    pub shared: f32,
    /// This is what each of a variable's partners adds to that.
    pub partners: Vec<Vec<(u32, f32)>>,
}

impl Groups {
    /// Puts every variable in a group of its own.
    pub fn singletons(variables: usize) -> Self {
        Self {
            labels: (0..variables).collect(),
            sizes: vec![1; variables],
            concentration: CONCENTRATION * variables as f64,
        }
    }

    pub fn draw(variables: usize, rng: &mut Generator) -> Self {
        let concentration = CONCENTRATION * variables as f64 * rng.sample::<f64, _>(Exp1);
        let mut groups = Self { labels: Vec::new(), sizes: vec![0; variables], concentration };
        for j in 0..variables {
            let seat = (rng.random::<f64>() * (j as f64 + concentration)) as usize;
            let label = groups.labels.get(seat).copied().unwrap_or(j);
            groups.labels.push(label);
            groups.sizes[label] += 1;
        }
        groups
    }

    pub fn labels(&self) -> &[usize] {
        &self.labels
    }

    pub fn together(&self, i: usize, k: usize) -> bool {
        self.labels[i] == self.labels[k]
    }

    pub fn count(&self) -> usize {
        self.sizes.iter().filter(|&&size| size > 0).count()
    }

    pub fn pairs_within(&self) -> usize {
        self.sizes.iter().map(|&size| pair_count(size)).sum()
    }

    pub fn concentration(&self) -> f64 {
        self.concentration
    }

    /// Draws each variable's group given the others', `passes` times over, and then the concentration.
    pub(super) fn update(&mut self, affinity: &Affinity, passes: usize, rng: &mut Generator) {
        self.drop_empty_groups();
        let variables = self.labels.len();
        // The log weight of joining a group of each size, were none of it linked to the variable.
        let joining: Vec<f32> =
            (0..=variables).map(|size| (size as f32).ln() + affinity.shared * size as f32).collect();
        let mut bases: Vec<f32> = self.sizes.iter().map(|&size| joining[size]).collect();
        let mut empty = Vec::new();
        let mut weights = Vec::new();
        let mut totals = Vec::new();
        let alone = self.concentration.ln() as f32;
        vectorised!(|| {
            for j in (0..passes).flat_map(|_| 0..variables) {
                let old = self.labels[j];
                self.sizes[old] -= 1;
                bases[old] = joining[self.sizes[old]];
                empty.extend((self.sizes[old] == 0).then_some(old));
                weights.clone_from(&bases);
                for &(k, gain) in &affinity.partners[j] {
                    weights[self.labels[k as usize]] += gain;
                }
                weights.push(alone);
                let mut new = choose_by_logarithms(&mut weights, &mut totals, rng).unwrap_or(bases.len());
                if new == bases.len() {
                    new = empty.pop().unwrap_or(new);
                    self.sizes.resize(self.sizes.len().max(new + 1), 0);
                    bases.resize(self.sizes.len(), 0.0);
                }
                self.labels[j] = new;
                self.sizes[new] += 1;
                bases[new] = joining[self.sizes[new]];
            }
        });
        self.update_concentration(rng);
    }

    fn drop_empty_groups(&mut self) {
        let number = |next: &mut usize, size: &usize| Some(replace(next, *next + usize::from(*size > 0)));
        let numbers: Vec<usize> = self.sizes.iter().scan(0, number).collect();
        self.labels.iter_mut().for_each(|label| *label = numbers[*label]);
        self.sizes.retain(|&size| size > 0);
    }

    /// A partition into k groups has probability αᵏ Γ(α)/Γ(α + d), times a factor that is free of α.
    fn update_concentration(&mut self, rng: &mut Generator) {
        let groups = self.count() as f64;
        let d = self.labels.len() as f64;
        let ln_gamma = |x: f64| special::Gamma::ln_gamma(x).0;
        let ln_density = |t: f64| {
            let alpha = t.exp();
            (groups + 1.0) * t - alpha / (CONCENTRATION * d) + ln_gamma(alpha) - ln_gamma(alpha + d)
        };
        self.concentration = slice_step(self.concentration.ln(), 1.0, ln_density, rng).exp();
    }
}

/// Draws a position in proportion to exp(`weights`).
#[inline(always)]
fn choose_by_logarithms(weights: &mut Vec<f32>, totals: &mut Vec<f32>, rng: &mut Generator) -> Option<usize> {
    weights.resize(weights.len().next_multiple_of(LANES), f32::NEG_INFINITY);
    let blocks = weights.as_chunks::<LANES>().0;
    let mut largest = [f32::NEG_INFINITY; LANES];
    blocks.iter().for_each(|block| (0..LANES).for_each(|g| largest[g] = larger(block[g], largest[g])));
    let largest = largest.into_iter().fold(f32::NEG_INFINITY, larger);
    choose_in_blocks(
        blocks.len(),
        #[inline(always)]
        |at| {
            let mut block = blocks[at];
            for weight in &mut block {
                *weight = exp(*weight - largest);
            }
            block
        },
        totals,
        rng,
    )
}

#[test]
fn groups_follow_their_posterior() {
    // Three variables, of which the first two are linked. Summed over α, the five partitions have the
    // prior weights below, and each pair that shares a group multiplies its partition's by its gain.
    let affinity = Affinity { shared: -0.5, partners: vec![vec![(1, 2.0)], vec![(0, 2.0)], Vec::new()] };
    let prior = |groups: i32| -> f64 {
        let density =
            |alpha: f64| alpha.powi(groups - 1) / ((alpha + 1.0) * (alpha + 2.0)) * (-alpha / 0.75).exp();
        (0..20_000).map(|step| density((f64::from(step) + 0.5) / 1e3)).sum()
    };
    let (linked, unlinked) = (1.5f64.exp(), (-0.5f64).exp());
    let exact = [
        2.0 * prior(1) * linked * unlinked * unlinked,
        prior(2) * linked,
        2.0 * prior(2) * unlinked,
        prior(3),
    ];
    let mut groups = Groups::singletons(3);
    let mut rng = <Generator as rand::SeedableRng>::seed_from_u64(1);
    let mut seen = [0.0; 4];
    for _ in 0..50_000 {
        groups.update(&affinity, 2, &mut rng);
        seen[groups.count() - usize::from(groups.together(0, 1))] += 1.0 / 5e4;
    }
    for (seen, weight) in seen.into_iter().zip(exact) {
        approx::assert_abs_diff_eq!(seen, weight / exact.iter().sum::<f64>(), epsilon = 0.01);
    }
}
