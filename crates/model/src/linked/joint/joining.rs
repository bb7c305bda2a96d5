//! The move by which one of more than two samples joins or leaves the links that others have. Their Ω stays as it is.

use pfgraph_priors::Generator;

use super::members::{OwnLink, OwnLinks};
use crate::{
    linalg::{Aligned, add_scaled},
    linked::part::RowPart,
    links::{LinkPrior, OwnPrior},
    random::choose,
    regression::{Gram, Mixture},
};

/// These are the links of one row, with their priors.
pub(super) struct RowLinks<'a> {
    pub variable: usize,
    pub samples: usize,
    /// These are the partners and the values of those that all samples have.
    pub shared: Vec<(usize, f64)>,
    pub own: OwnLinks,
    pub shared_prior: &'a LinkPrior,
    pub own_prior: &'a OwnPrior,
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

/// One sample's links to one partner add up to some θ, whose likelihood is exp(hθ − ½gθ²).
#[derive(Clone, Copy)]
struct Place<'a> {
    sample: usize,
    partner: usize,
    g: f64,
    h: f64,
    /// These are the log odds and the mixture of a link that it has alone.
    alone: (f64, &'a Mixture),
}

impl Place<'_> {
    /// Gives the log-likelihood of a `value` against 0.
    fn gain(self, value: f64) -> f64 {
        value * (self.h - 0.5 * self.g * value)
    }

    /// Gives the likelihood of what is added to a `value`.
    fn beyond(self, value: f64) -> Self {
        Self { h: self.h - self.g * value, ..self }
    }

    /// Gives the posterior log odds of a link that the sample has alone.
    fn ln_odds_alone(self) -> f64 {
        self.alone.0 + self.alone.1.ln_bayes_factor(self.g, self.h)
    }
}

impl RowLinks<'_> {
    /// Wherever other samples have a link, draws which this one is in, and whether it has one alone.
    pub fn draw_memberships(&mut self, row: SampleRow, rng: &mut Generator) {
        let SampleRow { sample, part, fitted, work } = row;
        let mixture = self.own_prior.mixture(self.shared_prior.beliefs.slab_scale);
        let alone = (self.own_prior.ln_odds([sample]), &mixture);
        for partner in self.partners_of_others(sample) {
            let before = self.shared_value(partner) + self.leave(sample, partner);
            let (g, linear) = part.likelihood_of(partner);
            let place = Place { sample, partner, g, h: linear - fitted[partner] + g * before, alone };
            let after = match self.lift_common(partner) {
                Some(value) => self.draw_beside_common(place, value, rng),
                None => {
                    let shared = self.shared_value(partner);
                    shared + self.draw_own(place.beyond(shared), rng)
                }
            };
            if after != before {
                part.row(partner, work);
                add_scaled(fitted, after - before, &work[..fitted.len()]);
            }
        }
    }

    /// Gives, in order, the partners to which another sample than this has a link.
    fn partners_of_others(&self, sample: usize) -> Vec<usize> {
        let own = self.own.0.iter().filter(|link| link.members != [sample]).map(|link| link.partner);
        let mut partners = Vec::from_iter(own.chain(self.shared.iter().map(|link| link.0)));
        partners.sort_unstable();
        partners.dedup();
        partners
    }

    fn shared_value(&self, partner: usize) -> f64 {
        self.shared.iter().find(|link| link.0 == partner).map_or(0.0, |link| link.1)
    }

    /// Takes a sample out of its own link to a partner, and returns the value that it had there.
    fn leave(&mut self, sample: usize, partner: usize) -> f64 {
        let links = &mut self.own.0;
        let is_its = |link: &OwnLink| link.partner == partner && link.members.contains(&sample);
        let Some(at) = links.iter().position(is_its) else { return 0.0 };
        links[at].members.retain(|&member| member != sample);
        if links[at].members.is_empty() { links.remove(at).value } else { links[at].value }
    }

    /// After a sample has left, takes out the link to a partner if that is the only one and all the others have it.
    fn lift_common(&mut self, partner: usize) -> Option<f64> {
        let shared = self.shared.iter().position(|link| link.0 == partner);
        match (shared, self.own.0.iter().position(|link| link.partner == partner)) {
            (Some(at), None) => Some(self.shared.remove(at).1),
            (None, Some(at)) if self.own.0[at].members.len() + 1 == self.samples => {
                Some(self.own.0.remove(at).value)
            }
            _ => None,
        }
    }

    /// Puts that link back: as a shared one, or as an own link of all the others. Either way the sample may have one alone.
    /// Returns the sum of its links.
    fn draw_beside_common(&mut self, place: Place, value: f64, rng: &mut Generator) -> f64 {
        let Place { sample, partner, alone, .. } = place;
        let standing = self.shared_prior.beliefs.known.standing(self.variable, partner);
        let is_within = self.shared_prior.groups.together(self.variable, partner);
        let (ln_odds, mixture) = self.shared_prior.conditional(standing, is_within);
        let others = (0..self.samples).filter(|&other| other != sample);
        let having = ln_odds + mixture.ln_density(value) + place.gain(value);
        let lacking = self.own_prior.ln_odds(others.clone()) + alone.1.ln_density(value);
        // Only their difference counts: the odds of a pair that must be present would swamp anything added to them.
        let without = lacking - having;
        let choices = [0.0, place.beyond(value).ln_odds_alone(), without, without + place.ln_odds_alone()];
        let choice = choose_by_logarithms(&choices, rng);
        let common = if choice < 2 {
            self.shared.push((partner, value));
            value
        } else {
            self.own.0.push(OwnLink { partner, value, members: others.collect() });
            0.0
        };
        common + if choice % 2 == 1 { self.add_alone(place.beyond(common), rng) } else { 0.0 }
    }

    /// Draws whether the sample has no own link, is in one of the others', or has one alone. Returns its value.
    fn draw_own(&mut self, place: Place, rng: &mut Generator) -> f64 {
        let links = &mut self.own.0;
        let open = Vec::from_iter((0..links.len()).filter(|&at| links[at].partner == place.partner));
        let joining = open.iter().map(|&at| {
            let members = || links[at].members.iter().copied();
            self.own_prior.ln_odds(members().chain([place.sample])) - self.own_prior.ln_odds(members())
                + place.gain(links[at].value)
        });
        let choices = Vec::from_iter([0.0, place.ln_odds_alone()].into_iter().chain(joining));
        match choose_by_logarithms(&choices, rng) {
            0 => 0.0,
            1 => self.add_alone(place, rng),
            choice => {
                let link = &mut links[open[choice - 2]];
                link.members.push(place.sample);
                link.value
            }
        }
    }

    fn add_alone(&mut self, Place { sample, partner, g, h, alone }: Place, rng: &mut Generator) -> f64 {
        let value = alone.1.draw_given(g, h, rng);
        self.own.0.push(OwnLink { partner, value, members: vec![sample] });
        value
    }
}

fn choose_by_logarithms(logarithms: &[f64], rng: &mut Generator) -> usize {
    let largest = logarithms.iter().copied().fold(f64::NEG_INFINITY, f64::max);
    choose(&Vec::from_iter(logarithms.iter().map(|own| (own - largest).exp() as f32)), rng).unwrap_or(0)
}
