//! What the draws of more than two samples say of how they differ.
//!
//! In a draw, two samples are *alike* at a pair if neither has an own link there, or both have the same one.

use std::collections::BTreeMap;

use super::{Draw, Posterior};

/// These are the draws of [one run](super::require_one_run) of the joint model of more than two samples.
#[derive(Clone, Copy, Debug)]
pub struct GroupDraws<'a> {
    /// Each sample has its own.
    pub samples: &'a [&'a Posterior],
    /// These are each one's own links.
    pub own_links: &'a [&'a Posterior],
}

impl GroupDraws<'_> {
    /// Gives the draws of the differences between two samples, as a run of those two gives them.
    pub fn between(self, [one, other]: [usize; 2]) -> Posterior {
        let variables = self.samples[0].variables();
        let draw = |chain: usize, at: usize| {
            let [first, second] = [one, other].map(|sample| &self.samples[sample].chains[chain][at]);
            let own = [one, other].map(|sample| &self.own_links[sample].chains[chain][at]);
            let linked =
                |i: usize| own.iter().flat_map(move |draw| draw.linked(i).map(move |link| (i, link.0)));
            let mut pairs = Vec::from_iter((0..variables).flat_map(linked));
            pairs.retain(|&(i, k)| own[0].partial_correlation(i, k) != own[1].partial_correlation(i, k));
            pairs.sort_unstable();
            pairs.dedup();
            let link = |(i, k)| {
                (i, k, f64::from(first.partial_correlation(i, k) - second.partial_correlation(i, k)))
            };
            Draw::of_links(
                first.sweep,
                own[0].ln_likelihood,
                vec![1.0; variables],
                pairs.into_iter().map(link),
            )
        };
        let mut posterior = Posterior::empty(vec![1.0; variables], self.samples[0].chains());
        for (chain, draws) in posterior.chains.iter_mut().enumerate() {
            draws.extend((0..self.samples[0].chains[chain].len()).map(|at| draw(chain, at)));
        }
        posterior
    }

    /// Gives the samples that stand apart at a pair: those outside the largest set that are alike, in the draws' commonest
    /// division. Of equally large sets, the one with the earliest sample counts as the largest.
    pub fn apart(self, (i, k): (usize, usize)) -> Vec<usize> {
        let draws = Vec::from_iter(self.own_links.iter().map(|own| own.all_draws()));
        let mut counts = BTreeMap::new();
        for at in 0..draws[0].len() {
            let values = Vec::from_iter(draws.iter().map(|own| own[at].partial_correlation(i, k)));
            let company = |value: &&f32| values.iter().filter(|other| other == value).count();
            let usual = values.iter().rev().max_by_key(company);
            let apart = Vec::from_iter((0..values.len()).filter(|&sample| Some(&values[sample]) != usual));
            *counts.entry(apart).or_insert(0) += 1;
        }
        counts.into_iter().filter(|own| !own.0.is_empty()).max_by_key(|own| own.1).unwrap_or_default().0
    }
}

#[test]
fn samples_with_one_link_are_alike_and_stand_apart_together() {
    let posterior = |link: f64| {
        let draw = Draw::of_links(1, 0.0, vec![1.0; 2], (link != 0.0).then_some((1, 0, link)).into_iter());
        Posterior { chains: vec![vec![draw; 2]], ..Posterior::empty(vec![1.0; 2], 1) }
    };
    let samples = [0.1, 0.35, 0.15, 0.4, 0.1].map(posterior);
    let own_links = [0.0, 0.25, 0.0, 0.25, 0.0].map(posterior);
    let draws = GroupDraws { samples: &samples.each_ref(), own_links: &own_links.each_ref() };
    assert_eq!(draws.apart((0, 1)), [1, 3]);
    let differ = |two| draws.between(two).edge_probabilities(0.02).get(0, 1);
    assert_eq!([[0, 2], [1, 3], [0, 1], [3, 2]].map(differ), [0.0, 0.0, 1.0, 1.0]);
    approx::assert_abs_diff_eq!(draws.between([0, 1]).estimates(&[(0, 1)])[0].mean, -0.25, epsilon = 1e-6);
}
