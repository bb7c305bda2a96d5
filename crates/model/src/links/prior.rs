//! The prior on the links.
//!
//! A link's value comes from one component of a [`Mixture`]. It is an ordinary link, at the [rates](Rates) of its pair's
//! [groups](Groups), or one that [a list](ListedLinks) made.
//!
//! The joint prior is also multiplied, for each link, by its component's [`visibility`]. Links too
//! small for the data to show can otherwise multiply without limit, which raises every pair's
//! probability on no evidence. Like the cut-off to positive definite Ω, this factor is free of the
//! hyperparameters, and leaves their conditionals as they are.
//!
//! So is a last factor for each link: the share h of the latent variance that ordinal values show. They make a
//! link's standard error about 1/h times as large, which alone would make it that much cheaper to add.
//!
//! If the probability of an edge is fixed, there are no groups and neither factor, so that it stays what was asked for.

use pfgraph_priors::Generator;
use rand::RngExt;
use serde::{Deserialize, Serialize};

use super::{
    Partners,
    groups::{Affinity, Groups},
    listed::{ListedCounts, ListedLinks},
    rates::{ByComponent, LinkCounts, Rates, is_weak},
};
use crate::{
    Standing,
    beliefs::{Beliefs, link_odds},
    random::choose,
    regression::{CERTAIN, COMPONENTS, Gaussian, Mixture},
    symmetric::pair_count,
};

/// Passes over the groups in each sweep. They cost little beside the rows.
const GROUP_PASSES: usize = 3;

/// From so many variables and so many rows on, the links [are smaller](LinkDesign::for_many_rows), but by no less than this factor.
const MANY_VARIABLES: usize = 50;
const MANY_ROWS: f64 = 1300.0;
const LEAST_SCALE: f64 = 0.4;

/// Gives z²/(z² + ½), where z² is n times the mean square of a link from this component. Under a heavier
/// discount, columns of Λ take the place of many weak links, and chains get stuck in them.
fn visibility(Gaussian { mean, variance }: Gaussian, count: usize) -> f64 {
    1.0 / (1.0 + 0.5 / (count as f64 * (mean * mean + variance)))
}

/// These settle the prior on the links.
#[derive(Clone, Debug)]
pub(crate) struct LinkDesign {
    pub variables: usize,
    pub factors: usize,
    /// These are the degrees of freedom, n.
    pub count: usize,
    /// This is the share of the information that the table keeps.
    pub share: f64,
    pub beliefs: Beliefs,
    /// This multiplies the sizes of the links, beside the scale that is believed.
    pub scale: f64,
}

impl LinkDesign {
    /// Gives the same with smaller links, if there are rows enough to show effects far below the least component. Columns of Λ would
    /// otherwise stand in for those, and among many variables each chain would stay with the ones that it found first.
    pub fn for_many_rows(self) -> Self {
        let is_free = self.variables >= MANY_VARIABLES && self.beliefs.edge_prior.is_none();
        let scale = (MANY_ROWS / (self.count as f64 * self.share)).clamp(LEAST_SCALE, 1.0);
        Self { scale: if is_free { scale } else { 1.0 }, ..self }
    }
}

/// This is a link, with what is drawn of it before the prior's state is.
struct Labelled {
    ends: (usize, usize),
    component: usize,
    /// If a list made it, this is what is known of its pair.
    listed: Option<Standing>,
}

/// This is the state of the prior.
#[derive(Clone, Debug, Serialize, Deserialize)]
pub(crate) struct LinkPrior {
    pub beliefs: Beliefs,
    /// This multiplies the mean and the standard deviation of every component.
    scale: f64,
    /// These are the odds of an ordinary link, if they are not learned.
    fixed_odds: Option<f64>,
    /// A link from each component multiplies the joint prior by this.
    visible: ByComponent,
    pub groups: Groups,
    rates: Rates,
    listed: ListedLinks,
}

impl LinkPrior {
    pub fn start(LinkDesign { variables, factors, count, share, beliefs, scale }: LinkDesign) -> Self {
        let scale = scale * beliefs.slab_scale;
        let fixed_odds = beliefs.edge_prior.map(|probability| link_odds(probability, variables, factors));
        let visible = |k| share * visibility(Gaussian::component(k, scale), count);
        Self {
            scale,
            fixed_odds,
            visible: if fixed_odds.is_some() { [1.0; COMPONENTS] } else { std::array::from_fn(visible) },
            groups: Groups::singletons(variables),
            rates: fixed_odds.map_or_else(|| Rates::start(variables), Rates::start_with_odds),
            listed: ListedLinks::start(&beliefs.known, variables),
            beliefs,
        }
    }

    /// Makes one attempt at a draw by rejection, of the state and of links given it. The visibility of the
    /// many weak links at unlisted pairs is allowed for beforehand, or nearly every attempt would fail on one.
    pub fn draw(design: LinkDesign, rng: &mut Generator) -> Option<(Self, Partners)> {
        let variables = design.variables;
        let mut prior = Self::start(design);
        if let Some(odds) = prior.fixed_odds {
            prior.rates = Rates::with_odds(odds, &LinkCounts::default(), rng);
        } else {
            let unlisted = pair_count(variables) - prior.beliefs.known.count();
            prior.rates = Rates::draw(variables, unlisted, &prior.visible, rng)?;
            prior.groups = Groups::draw(variables, rng);
        }
        prior.listed = ListedLinks::draw(&prior.beliefs.known, rng);
        let odds = [false, true].map(|within| prior.rates.component_odds(within));
        let mut partners = Partners::new(variables);
        for (i, k) in (0..variables).flat_map(|i| (0..i).map(move |k| (i, k))) {
            let ordinary = odds[usize::from(prior.groups.together(i, k))];
            let standing = prior.beliefs.known.standing(i, k);
            let is_allowed_for = |k: usize| standing.is_none() && is_weak(k);
            let is_made = |odds: f64, rng: &mut Generator| rng.random::<f64>() * (1.0 + odds) >= 1.0;
            let weights = match standing {
                Some(Standing::Absent) => continue,
                Some(Standing::Present) => prior.listed.shares(&prior.rates),
                Some(Standing::Expected(class)) if is_made(prior.listed.rates.odds[class], rng) => {
                    prior.listed.shares(&prior.rates)
                }
                _ => {
                    let odds: ByComponent = std::array::from_fn(|k| {
                        ordinary[k] * if is_allowed_for(k) { prior.visible[k] } else { 1.0 }
                    });
                    if !is_made(odds.iter().sum(), rng) {
                        continue;
                    }
                    odds
                }
            };
            let component = choose(&weights.map(|weight| weight as f32), rng)
                .filter(|&k| is_allowed_for(k) || rng.random_bool(prior.visible[k]))?;
            partners.insert(i, k, Gaussian::component(component, prior.scale).draw(rng));
        }
        Some((prior, partners))
    }

    /// Gives the odds of an ordinary link from each component against no link, and the same of one that a list makes. Both
    /// are before its visibility. A present pair's are in proportion only.
    fn component_odds(&self, standing: Option<Standing>, within: bool) -> [ByComponent; 2] {
        let ordinary = self.rates.component_odds(within);
        match standing {
            Some(Standing::Expected(class)) => {
                let odds = self.listed.rates.odds[class] * (1.0 + ordinary.iter().sum::<f64>());
                [ordinary, self.listed.shares(&self.rates).map(|share| share * odds)]
            }
            Some(Standing::Present) => [[0.0; COMPONENTS], self.listed.shares(&self.rates)],
            Some(Standing::Absent) | None => [ordinary, [0.0; COMPONENTS]],
        }
    }

    /// Gives the log odds of a link at a pair `within` a group or not, and the mixture for its value.
    pub fn conditional(&self, standing: Option<Standing>, within: bool) -> (f64, Mixture) {
        let [ordinary, listed] = self.component_odds(standing, within);
        let odds: ByComponent = std::array::from_fn(|k| (ordinary[k] + listed[k]) * self.visible[k]);
        let ln_odds = match standing {
            Some(Standing::Present) => CERTAIN,
            Some(Standing::Absent) => f64::NEG_INFINITY,
            _ => odds.iter().sum::<f64>().ln(),
        };
        (ln_odds, Mixture::new(odds).scaled(self.scale))
    }

    /// Draws each link's component, and whether a list made it.
    fn label(&self, partners: &Partners, rng: &mut Generator) -> Vec<Labelled> {
        let usual = [false, true].map(|within| self.conditional(None, within).1);
        let label = |(i, k, value)| {
            let within = self.groups.together(i, k);
            let standing = self.beliefs.known.standing(i, k);
            if standing.is_none() {
                let component = usual[usize::from(within)].draw_component(value, 0.0, rng);
                return Labelled { ends: (i, k), component, listed: None };
            }
            let component = self.conditional(standing, within).1.draw_component(value, 0.0, rng);
            let [ordinary, listed] = self.component_odds(standing, within).map(|odds| odds[component]);
            let is_listed = rng.random::<f64>() * (ordinary + listed) >= ordinary;
            Labelled { ends: (i, k), component, listed: standing.filter(|_| is_listed) }
        };
        // Only a link that has an indicator is at an absent pair.
        let is_ruled =
            |&(i, k, _): &(usize, usize, f64)| self.beliefs.known.standing(i, k) != Some(Standing::Absent);
        partners.iter().filter(is_ruled).map(label).collect()
    }

    /// Labels the links, and then draws the groups and the rates given that. While `warming_up` the ordinary
    /// rates are held: drawn from too few links they would collapse, and no more could be born.
    pub fn update(&mut self, partners: &Partners, warming_up: bool, rng: &mut Generator) {
        let links = self.label(partners, rng);
        if self.fixed_odds.is_none() {
            self.groups.update(&self.affinity(partners, &links), GROUP_PASSES, rng);
        }
        let (ordinary, listed) = self.counts(partners.variables(), &links);
        self.listed.update(&self.beliefs.known, &listed, rng);
        match self.fixed_odds {
            _ if warming_up => {}
            Some(odds) => self.rates = Rates::with_odds(odds, &ordinary, rng),
            None => self.rates.update(partners.variables(), &ordinary, rng),
        }
    }

    fn counts(&self, variables: usize, links: &[Labelled]) -> (LinkCounts, ListedCounts) {
        let within = self.groups.pairs_within();
        let mut ordinary =
            LinkCounts { unlinked: [pair_count(variables) - within, within], ..LinkCounts::default() };
        let mut listed = ListedCounts::new(&self.beliefs.known);
        let place = |(i, k)| usize::from(self.groups.together(i, k));
        for link in links {
            let is_strong = usize::from(!is_weak(link.component));
            ordinary.unlinked[place(link.ends)] -= 1;
            if link.listed.is_none() {
                ordinary.by_component[link.component] += 1;
                ordinary.strong[place(link.ends)] += is_strong;
                continue;
            }
            ordinary.by_component[link.component] += is_strong;
            listed.by_component[link.component] += 1;
            if let Some(Standing::Expected(class)) = link.listed {
                listed.by_class[class] += 1;
            }
        }
        self.beliefs.known.pairs_with(Standing::Absent).for_each(|pair| ordinary.unlinked[place(pair)] -= 1);
        (ordinary, listed)
    }

    fn affinity(&self, partners: &Partners, links: &[Labelled]) -> Affinity {
        let [between, within] = self.rates.odds;
        let shared = (between.ln_1p() - within.ln_1p()) as f32;
        let strong = (within / between).ln() as f32;
        let mut gains: Vec<_> =
            (0..partners.variables()).map(|j| Vec::with_capacity(partners.of(j).len())).collect();
        // Only a strong ordinary link, or the lack of any, depends on the groups. Other pairs give back what all gain.
        let gain =
            |link: &Labelled| if is_weak(link.component) || link.listed.is_some() { -shared } else { strong };
        let absent = self.beliefs.known.pairs_with(Standing::Absent).map(|pair| (pair, -shared));
        for ((i, k), gain) in links.iter().map(|link| (link.ends, gain(link))).chain(absent) {
            gains[i].push((k as u32, gain));
            gains[k].push((i as u32, gain));
        }
        Affinity { shared, partners: gains }
    }

    /// Gives the numbers that the calibration watches.
    pub fn hyperparameters(&self) -> Vec<(&'static str, f64)> {
        let mut watched = vec![
            ("logit pi between groups", self.rates.odds[0].ln()),
            ("logit pi within groups", self.rates.odds[1].ln()),
            ("log odds of the least link", self.rates.weights[0].ln()),
            ("share of the widest slab", self.rates.weights[COMPONENTS - 1]),
        ];
        if self.fixed_odds.is_none() {
            watched.push(("groups", self.groups.count() as f64));
            watched.push(("log group concentration", self.groups.concentration().ln()));
        }
        if !self.beliefs.known.is_empty() {
            watched.push(("least link's share in lists", self.listed.shares(&self.rates)[0]));
            watched.extend(self.listed.rates.hyperparameters());
        }
        watched
    }
}

#[test]
fn links_are_smaller_only_with_many_rows_of_many_variables() {
    let scale = |variables: usize, count: usize| {
        let design =
            LinkDesign { variables, factors: 1, count, share: 1.0, beliefs: Beliefs::default(), scale: 1.0 };
        LinkPrior::start(design.for_many_rows()).scale
    };
    assert_eq!([scale(49, 5000), scale(50, 1300), scale(50, 2600), scale(50, 100_000)], [1.0, 1.0, 0.5, 0.4]);
}
