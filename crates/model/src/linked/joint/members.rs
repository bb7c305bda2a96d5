//! The own links of one row that several samples have together, and the move by which a sample joins or leaves one.
//!
//! In the row's regression such a link is one term, which stays in. It takes the place of its first member's own link, and
//! those of the other members are barred.

use pfgraph_priors::Generator;

use super::{GroupState, layout::Layout};
use crate::{
    linalg::{Aligned, add_scaled},
    linked::part::RowPart,
    links::OwnPrior,
    random::choose,
    regression::{CERTAIN, Gram, Regression, Slab},
};

/// This is an own link of the row.
pub(super) struct OwnLink {
    pub partner: usize,
    pub value: f64,
    /// These samples have it. The first is the one whose place it takes.
    pub members: Vec<usize>,
}

/// These are the own links of one row.
#[derive(Default)]
pub(super) struct OwnLinks(Vec<OwnLink>);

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

    /// Gives, in order, the partners to which another sample than this has one.
    fn partners_of_others(&self, sample: usize) -> Vec<usize> {
        let mut partners =
            Vec::from_iter(self.0.iter().filter(|link| link.members != [sample]).map(|link| link.partner));
        partners.sort_unstable();
        partners.dedup();
        partners
    }

    /// Takes a sample out of its link to a partner, and returns the value that it had there.
    fn leave(&mut self, sample: usize, partner: usize) -> f64 {
        let is_its = |link: &OwnLink| link.partner == partner && link.members.contains(&sample);
        let Some(at) = self.0.iter().position(is_its) else { return 0.0 };
        self.0[at].members.retain(|&member| member != sample);
        if self.0[at].members.is_empty() { self.0.remove(at).value } else { self.0[at].value }
    }

    /// Wherever other samples have an own link, draws whether this one has none, is in one of theirs, or has one alone.
    pub fn draw_memberships(
        &mut self,
        row: SampleRow,
        prior: &OwnPrior,
        slab_scale: f64,
        rng: &mut Generator,
    ) {
        let SampleRow { sample, part, fitted, work } = row;
        for partner in self.partners_of_others(sample) {
            let mixture = prior.mixture(slab_scale);
            let before = self.leave(sample, partner);
            let (g, linear) = part.likelihood_of(partner);
            let h = linear - fitted[partner] + g * before;
            let open = Vec::from_iter((0..self.0.len()).filter(|&at| self.0[at].partner == partner));
            let joining = open.iter().map(|&at| {
                let OwnLink { value, ref members, .. } = self.0[at];
                prior.ln_odds(members.len() + 1) - prior.ln_odds(members.len())
                    + value * (h - 0.5 * g * value)
            });
            let alone = prior.ln_odds(1) + mixture.ln_bayes_factor(g, h);
            let after =
                match choose_by_logarithms(&Vec::from_iter([0.0, alone].into_iter().chain(joining)), rng) {
                    0 => 0.0,
                    1 => {
                        let value = mixture.draw_given(g, h, rng);
                        self.0.push(OwnLink { partner, value, members: vec![sample] });
                        value
                    }
                    choice => {
                        let link = &mut self.0[open[choice - 2]];
                        link.members.push(sample);
                        link.value
                    }
                };
            if after != before {
                part.row(partner, work);
                add_scaled(fitted, after - before, &work[..fitted.len()]);
            }
        }
    }
}

/// This is one sample's row, while it is out.
pub(super) struct SampleRow<'a, 'b> {
    pub sample: usize,
    pub part: &'a mut RowPart<'b>,
    /// This is its Gθ over the links.
    pub fitted: &'a mut [f64],
    /// This has room for a row of its G.
    pub work: &'a mut Aligned,
}

impl OwnLink {
    /// Gives the candidate of the own link that one of its members would have alone.
    pub fn place(&self, member: usize, layout: Layout) -> usize {
        layout.own(self.members[member]).start + self.partner
    }
}

fn choose_by_logarithms(logarithms: &[f64], rng: &mut Generator) -> usize {
    let largest = logarithms.iter().copied().fold(f64::NEG_INFINITY, f64::max);
    choose(&Vec::from_iter(logarithms.iter().map(|own| (own - largest).exp() as f32)), rng).unwrap_or(0)
}
