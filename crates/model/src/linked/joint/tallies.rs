//! Sums of the conditional probabilities that a pair has any of several links.
//!
//! When the scan comes to one of them, that is 1 if another is there, and otherwise what the scan reports.

use std::ops::Range;

use super::{
    layout::{Layout, among, place},
    members::OwnLinks,
};
use crate::{Symmetric, regression::Regression};

pub(super) struct Tallies {
    /// These are the sums that [`JointKernel::chances`](super::kernel::JointKernel::chances) describes.
    pub chances: Vec<Vec<f32>>,
    /// The present scan has reported these, in order.
    pub reports: Vec<(usize, f32)>,
    /// These are the partners of each sample's own links, as the scan stands.
    partners: Vec<Vec<usize>>,
}

impl Tallies {
    pub fn new(Layout { variables, samples, .. }: Layout) -> Self {
        let chances = vec![vec![0.0; Symmetric::position(0, variables)]; samples + 1];
        Self { chances, reports: Vec::new(), partners: vec![Vec::new(); samples] }
    }

    pub fn begin(&mut self, layout: Layout, regression: &Regression, own: &OwnLinks) {
        self.reports.clear();
        (0..layout.samples).for_each(|sample| self.follow(sample, layout, regression, own));
    }

    fn follow(&mut self, sample: usize, layout: Layout, regression: &Regression, own: &OwnLinks) {
        let partners = &mut self.partners[sample];
        partners.clear();
        partners.extend(regression.terms().filter_map(|term| place(layout.own(sample), term)));
        partners
            .extend(own.joined().filter(|link| link.members[1..].contains(&sample)).map(|link| link.partner));
    }

    /// The scan takes the shared links, and then each sample's own.
    pub fn add(&mut self, layout: Layout, variable: usize, regression: &Regression, own: &OwnLinks) {
        for (chances, others) in self.chances.iter_mut().zip(&self.partners) {
            add(chances, variable, reports_of(&self.reports, layout.shared()), others, 1.0);
        }
        let mut others = Vec::new();
        for sample in 0..layout.samples {
            others.clear();
            others.extend(self.partners[..sample].iter().chain(&self.partners[sample + 1..]).flatten());
            others.sort_unstable();
            others.dedup();
            let reports = reports_of(&self.reports, layout.own(sample));
            add(&mut self.chances[layout.samples], variable, reports, &others, 1.0 / layout.samples as f32);
            self.follow(sample, layout, regression, own);
        }
    }
}

/// Gives the reports on some candidates, each by its place among those.
fn reports_of(reports: &[(usize, f32)], scanned: Range<usize>) -> impl Iterator<Item = (usize, f32)> {
    let [start, end] =
        [scanned.start, scanned.end].map(|end| reports.partition_point(|report| report.0 < end));
    among(scanned, &reports[start..end])
}

/// Adds the `reports` on one variable's links, but a 1 for each partner that `others` join it to.
fn add(
    chances: &mut [f32],
    variable: usize,
    reports: impl Iterator<Item = (usize, f32)>,
    others: &[usize],
    weight: f32,
) {
    let reported = reports.filter(|report| !others.contains(&report.0));
    for (other, chance) in reported.chain(others.iter().map(|&other| (other, 1.0))) {
        chances[Symmetric::position(variable, other)] += weight * chance;
    }
}
