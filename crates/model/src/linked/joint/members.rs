//! The own links of one row that several samples have together.
//!
//! In the row's regression such a link is one term, which stays in. It takes the place of its first member's own link, and
//! those of the other members are barred.

use super::{GroupState, layout::Layout};
use crate::regression::{CERTAIN, Regression, Slab};

/// This is an own link of the row.
pub(super) struct OwnLink {
    pub partner: usize,
    pub value: f64,
    /// These samples have it. The first is the one whose place it takes.
    pub members: Vec<usize>,
}

/// These are the own links of one row.
pub(super) struct OwnLinks(pub Vec<OwnLink>);

impl OwnLinks {
    pub fn of_row(variable: usize, samples: &[GroupState]) -> Self {
        let mut links: Vec<OwnLink> = Vec::new();
        for (sample, state) in samples.iter().enumerate() {
            for &(partner, value) in state.links.of(variable) {
                match links.iter_mut().find(|link| (link.partner, link.value) == (partner, value)) {
                    Some(link) => link.members.push(sample),
                    None => links.push(OwnLink { partner, value, members: vec![sample] }),
                }
            }
        }
        Self(links)
    }

    /// Gives those that have more than one member.
    pub fn joined(&self) -> impl Iterator<Item = &OwnLink> {
        self.0.iter().filter(|link| link.members.len() > 1)
    }

    /// Gives each one's candidate and value.
    pub fn terms(&self, layout: Layout) -> impl Iterator<Item = (usize, f64)> {
        self.0.iter().map(move |link| (link.place(0, layout), link.value))
    }

    /// Gives the partner and the value of each that a sample has.
    pub fn of(&self, sample: usize) -> impl Iterator<Item = (usize, f64)> {
        self.0
            .iter()
            .filter(move |link| link.members.contains(&sample))
            .map(|link| (link.partner, link.value))
    }

    /// Keeps the joined ones in the regression.
    pub fn hold(&self, layout: Layout, regression: &mut Regression) {
        for link in self.joined() {
            for member in 0..link.members.len() {
                let ln_odds = if member == 0 { CERTAIN } else { f64::NEG_INFINITY };
                regression.set_prior(link.place(member, layout), ln_odds, Slab::Mixed(0));
            }
        }
    }

    /// Adds `sign` times the other members' entries of a `vector` over the candidates to each link's own entry.
    pub fn pool(&self, sign: f64, layout: Layout, vector: &mut [f64]) {
        for link in self.joined() {
            let others: f64 = (1..link.members.len()).map(|member| vector[link.place(member, layout)]).sum();
            vector[link.place(0, layout)] += sign * others;
        }
    }

    /// Gives the links that the regression's `terms` stand for.
    pub fn redrawn(&self, layout: Layout, terms: &[(usize, f64)]) -> Self {
        let link = |(place, value): (usize, f64)| {
            let (sample, partner) = (place / layout.variables, place % layout.variables);
            let joined = self.joined().find(|link| (link.members[0], link.partner) == (sample, partner));
            OwnLink { partner, value, members: joined.map_or(vec![sample], |link| link.members.clone()) }
        };
        Self(super::layout::among(layout.all_own(), terms).map(link).collect())
    }
}

impl OwnLink {
    /// Gives the candidate of the own link that one of its members would have alone.
    pub fn place(&self, member: usize, layout: Layout) -> usize {
        layout.own(self.members[member]).start + self.partner
    }
}
