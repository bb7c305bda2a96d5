//! An edge, and the evidence for it.

use std::cmp::Ordering;

/// What a Bayes factor says of a pair.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub enum Verdict {
    /// It has an edge.
    Present,
    /// The data cannot tell.
    Undecided,
    /// It has none.
    Absent,
    /// It was given as present or absent, so the data had no say. A map leaves it blank.
    Given,
}

impl Verdict {
    pub(crate) const ALL: [Self; 3] = [Self::Present, Self::Undecided, Self::Absent];

    pub(crate) fn name(self) -> &'static str {
        ["present", "undecided", "absent", "given"][self as usize]
    }

    /// They differ in lightness too.
    pub(crate) fn colour(self) -> &'static str {
        ["#17456e", "#f2b134", "#e4e7eb", "#ffffff"][self as usize]
    }
}

/// A link between two variables.
#[derive(Clone, Copy, Debug, PartialEq)]
#[non_exhaustive]
pub struct Edge {
    /// The position of one variable.
    pub from: usize,
    /// The position of the other.
    pub to: usize,
    /// Their partial correlation.
    pub weight: f64,
    /// Its 95% interval. Default: none.
    pub interval: Option<(f64, f64)>,
    /// The probability that the edge is real. Default: none.
    pub probability: Option<f64>,
    /// Its Bayes factor, and how the true one lies to that if it is only a bound. Default: none.
    pub bayes_factor: Option<(f64, Ordering)>,
    /// Its class. An edge that is known not to be present is dashed. Default: none.
    pub verdict: Option<Verdict>,
    /// What was known of it beforehand, in a word. Default: nothing.
    pub known: Option<&'static str>,
    /// If its weight is a difference, the partial correlations in the two groups. Default: none.
    pub groups: Option<[f64; 2]>,
    /// The smallest false discovery rate at which it is selected. Default: none.
    pub level: Option<f64>,
    /// Whether it is in the graph. The others only appear when the page's slider asks. Default: yes.
    pub selected: bool,
}

impl Edge {
    /// A selected edge with nothing known but its weight.
    pub fn new(from: usize, to: usize, weight: f64) -> Self {
        Self {
            from,
            to,
            weight,
            interval: None,
            probability: None,
            bayes_factor: None,
            verdict: None,
            known: None,
            groups: None,
            level: None,
            selected: true,
        }
    }

    pub(crate) fn is_dashed(&self) -> bool {
        self.verdict.is_some_and(|verdict| verdict != Verdict::Present)
    }
}
