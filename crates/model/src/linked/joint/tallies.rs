//! Sums of the conditional probabilities that a pair has either of two links.
//!
//! When the scan comes to one of them, that is 1 if the other is there, and otherwise what the scan reports.

use std::ops::Range;

use super::layout::{Layout, among, place};
use crate::{Symmetric, regression::Regression};

pub(super) struct Tallies {
    /// These are the sums that [`JointKernel::chances`](super::kernel::JointKernel::chances) describes.
    pub chances: [Vec<f32>; 3],
    /// The present scan has reported these.
    pub reports: Vec<(usize, f32)>,
    /// These are the partners of each sample's own links before the scan.
    before: [Vec<usize>; 2],
}

impl Tallies {
    pub fn new(variables: usize) -> Self {
        let chances = [(); 3].map(|()| vec![0.0; Symmetric::position(0, variables)]);
        Self { chances, reports: Vec::new(), before: Default::default() }
    }

    pub fn begin(&mut self, layout: Layout, regression: &Regression) {
        self.reports.clear();
        self.before = [0, 1].map(|at| partners(layout.own(at), regression));
    }

    /// The scan takes the shared links, then the first sample's, and then the second's.
    pub fn add(&mut self, layout: Layout, variable: usize, regression: &Regression) {
        let after = partners(layout.own(0), regression);
        for (tally, scanned, others, weight) in [
            (0, layout.shared(), &self.before[0], 1.0),
            (1, layout.shared(), &self.before[1], 1.0),
            (2, layout.own(0), &self.before[1], 0.5),
            (2, layout.own(1), &after, 0.5),
        ] {
            let reported = among(scanned, &self.reports).filter(|report| !others.contains(&report.0));
            for (other, chance) in reported.chain(others.iter().map(|&other| (other, 1.0))) {
                self.chances[tally][Symmetric::position(variable, other)] += weight * chance;
            }
        }
    }
}

fn partners(candidates: Range<usize>, regression: &Regression) -> Vec<usize> {
    regression.terms().filter_map(|term| place(candidates.clone(), term)).collect()
}
