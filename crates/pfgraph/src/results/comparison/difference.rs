//! A pair that differs between two groups.

use pfgraph_model::{Posterior, joint::Contrast};

use crate::{Edge, Error};

/// A pair whose partial correlation differs between the groups.
#[derive(Clone, Copy, Debug, PartialEq)]
#[non_exhaustive]
pub struct Difference {
    /// The earlier variable's position.
    pub from: usize,
    /// The later one's.
    pub to: usize,
    /// The posterior mean of their partial correlation in each group.
    pub partial_correlations: [f64; 2],
    /// The second less the first.
    pub difference: f64,
    /// Its central 95% interval.
    pub interval: (f64, f64),
    /// The probability that the pair differs by more than ε.
    pub probability: f64,
}

/// Some `edges` of the graph of differences, from each group's draws.
pub(super) fn describe(groups: [&Posterior; 2], edges: &[Edge]) -> Result<Vec<Difference>, Error> {
    let pairs: Vec<_> = edges.iter().map(|edge| (edge.from, edge.to)).collect();
    let (changes, estimates) =
        (Contrast::new(groups)?.pairs(&pairs)?, groups.map(|own| own.estimates(&pairs)));
    let difference = |(at, edge): (usize, &Edge)| Difference {
        from: edge.from,
        to: edge.to,
        partial_correlations: estimates.each_ref().map(|own| own[at].mean),
        difference: changes[at].mean,
        interval: (changes[at].lower, changes[at].upper),
        probability: edge.probability.unwrap_or(f64::NAN),
    };
    Ok(edges.iter().enumerate().map(difference).collect())
}
