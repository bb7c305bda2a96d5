//! The pairs that a page never draws, but that a reader can look up.

use crate::{Edge, Verdict};

/// A page knows this of the pairs that are no edges, in less detail the less probable they are.
#[derive(Clone, Debug, Default, PartialEq)]
#[non_exhaustive]
pub struct OtherPairs {
    /// These have all that an edge has.
    pub described: Vec<Edge>,
    /// These have a probability and a class. The most probable come first, and the page holds as many as it has room for.
    pub brief: Vec<BriefPair>,
    /// No pair that is in neither list has a larger probability than this.
    pub ceiling: f64,
}

/// This is a pair with its probability of being an edge.
#[derive(Clone, Copy, Debug, PartialEq)]
#[non_exhaustive]
pub struct BriefPair {
    /// This is the position of one variable.
    pub from: usize,
    /// This is the position of the other.
    pub to: usize,
    /// This is the probability.
    pub probability: f64,
    /// This is its class, if it has one.
    pub verdict: Option<Verdict>,
}

impl BriefPair {
    /// Makes one from its fields.
    pub fn new(from: usize, to: usize, probability: f64, verdict: Option<Verdict>) -> Self {
        Self { from, to, probability, verdict }
    }
}
