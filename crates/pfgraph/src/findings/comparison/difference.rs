//! A pair that differs between groups.

use crate::Edge;

/// This is a pair whose partial correlation differs between two groups.
#[derive(Clone, Copy, Debug, PartialEq)]
#[non_exhaustive]
pub struct Difference {
    /// This is the earlier variable's position.
    pub from: usize,
    /// This is the later variable's position.
    pub to: usize,
    /// This is the posterior mean of their partial correlation in each group.
    pub partial_correlations: [f64; 2],
    /// This is the second less the first.
    pub difference: f64,
    /// This is its central 95% interval.
    pub interval: (f64, f64),
    /// This is the probability that the pair differs by more than ε.
    pub probability: f64,
}

/// This is a pair whose partial correlation is not the same in all of any number of groups.
#[derive(Clone, Debug, PartialEq)]
#[non_exhaustive]
pub struct GroupDifference {
    /// This is the earlier variable's position.
    pub from: usize,
    /// This is the later variable's position.
    pub to: usize,
    /// This is the posterior mean of their partial correlation in each group.
    pub partial_correlations: Vec<f64>,
    /// This is the largest of those less the least, or of two groups the second less the first.
    pub difference: f64,
    /// This is its central 95% interval.
    pub interval: (f64, f64),
    /// This is the probability that the pair differs anywhere by more than ε.
    pub probability: f64,
    /// These are the places of the groups that stand apart from the largest set of groups that are alike. Among sets of one
    /// size, that is the one with the earliest group.
    pub apart: Vec<usize>,
}

impl GroupDifference {
    /// Gives it as an edge of the graph of differences.
    pub(crate) fn as_edge(&self) -> Edge {
        let &Self { from, to, difference: partial_correlation, .. } = self;
        let (interval, probability) = (Some(self.interval), Some(self.probability));
        Edge { from, to, partial_correlation, interval, probability, bayes_factor: None, known: None }
    }

    /// It must be of two groups.
    pub(crate) fn of_two(&self) -> Difference {
        let &Self { from, to, difference, interval, probability, .. } = self;
        let partial_correlations = [0, 1].map(|at| self.partial_correlations[at]);
        Difference { from, to, partial_correlations, difference, interval, probability }
    }
}
