//! The prior on the links.
//!
//! A link's value comes from one component of a [`Mixture`]. The four smallest are *weak*, and each
//! has one probability κ for all pairs. A pair without a weak link has a *strong* one with probability
//! π, which is learned apart for pairs within one of the unobserved [groups](Groups) and for pairs
//! between two. Weak links are kept out of that because the data say little about each: they would
//! follow the groups and hold them in place, and chains would not agree.
//!
//! The joint prior is also multiplied, for each link, by its component's [`visibility`]. Links too
//! small for the data to show can otherwise multiply without limit, which raises every pair's
//! probability on no evidence. Like the cut-off to positive definite Ω, this factor is free of the
//! hyperparameters, and leaves their conditionals as they are.
//!
//! So is a last factor for each link: the share h of the latent variance that ordinal values show. They make a
//! link's standard error about 1/h times as large, which alone would make it that much cheaper to add.

use pfgraph_priors::{Generator, slice_step};
use rand::RngExt;
use serde::{Deserialize, Serialize};

use super::{
    Partners,
    groups::{Affinity, Groups},
};
use crate::{
    random::{choose, gamma},
    regression::{COMPONENTS, Gaussian, Mixture},
    symmetric::pair_count,
};

/// Components whose mean is not zero, and smaller than this, are weak.
const WEAK_BELOW: f64 = 0.2;

/// The κs and the rest are Dirichlet(1, 1, 1, 1, this times d).
const WITHOUT_WEAK: f64 = 2.0;

/// Within a group π is uniform below this, so that a group alone never makes a link more likely than
/// not. Between groups it is Beta(1, d/2).
const MOST_WITHIN: f64 = 0.5;

/// Passes over the groups in each sweep. They cost little beside the rows.
const GROUP_PASSES: usize = 3;

fn is_weak(component: usize) -> bool {
    let size = Gaussian::component(component).mean.abs();
    size > 0.0 && size < WEAK_BELOW
}

/// Gives z²/(z² + ½), where z² is n times the mean square of a link from this component. Under a heavier
/// discount, columns of Λ take the place of many weak links, and chains get stuck in them.
fn visibility(component: usize, count: usize) -> f64 {
    let Gaussian { mean, variance } = Gaussian::component(component);
    1.0 / (1.0 + 0.5 / (count as f64 * (mean * mean + variance)))
}

/// This is all that the links say of the rates. Each pair of numbers is for between groups, and within one.
#[derive(Default)]
struct LinkCounts {
    by_component: [usize; COMPONENTS],
    strong: [usize; 2],
    unlinked: [usize; 2],
}

/// This says how likely each kind of link is.
#[derive(Clone, Copy, Debug, Serialize, Deserialize)]
struct Rates {
    /// A weak component has κ over the probability of no weak link. Of a strong one, its share of the strong
    /// links; these are Dirichlet(1).
    weights: [f64; COMPONENTS],
    /// This is π/(1 − π), between groups and within one.
    odds: [f64; 2],
}

impl Rates {
    /// Gives about two links for each variable, of every size alike.
    fn start(variables: usize) -> Self {
        let each = 2.0 / (variables * COMPONENTS) as f64;
        let strong = (0..COMPONENTS).filter(|&k| !is_weak(k)).count() as f64;
        Self {
            weights: std::array::from_fn(|k| if is_weak(k) { each } else { 1.0 / strong }),
            odds: [each * strong, MOST_WITHIN / (2.0 - MOST_WITHIN)],
        }
    }

    /// Takes a slice step on π within groups.
    fn draw_within(&self, counts: &LinkCounts, rng: &mut Generator) -> f64 {
        let (present, absent) = (1.0 + counts.strong[1] as f64, counts.unlinked[1] as f64);
        let ln_density = |t: f64| match t < MOST_WITHIN.ln() {
            true => present * t + absent * (-t.exp()).ln_1p(),
            false => f64::NEG_INFINITY,
        };
        slice_step((self.odds[1] / (1.0 + self.odds[1])).ln(), 2.0, ln_density, rng).exp()
    }

    /// Draws all but π `within` groups, from their conjugate conditionals.
    fn draw(variables: usize, counts: &LinkCounts, within: f64, rng: &mut Generator) -> Self {
        let d = variables as f64;
        let draws = counts.by_component.map(|count| gamma(1.0 + count as f64, rng));
        let strong: f64 = (0..COMPONENTS).filter(|&k| !is_weak(k)).map(|k| draws[k]).sum();
        let others: usize = counts.strong.iter().chain(&counts.unlinked).sum();
        let without_weak = gamma(WITHOUT_WEAK * d + others as f64, rng);
        let between =
            gamma(1.0 + counts.strong[0] as f64, rng) / gamma(d / 2.0 + counts.unlinked[0] as f64, rng);
        Self {
            odds: [between, within / (1.0 - within)],
            weights: std::array::from_fn(|k| draws[k] / if is_weak(k) { without_weak } else { strong }),
        }
    }

    /// Makes one attempt at the κs, with the weak links summed out. For P pairs and visibilities t their
    /// density is then (1 − Σκ)^(2d − 1) · (1 − Σκ(1 − t))^P, and exponentials lie just above that.
    fn draw_weak(
        &mut self,
        variables: usize,
        visible: &[f64; COMPONENTS],
        rng: &mut Generator,
    ) -> Option<()> {
        let power = WITHOUT_WEAK * variables as f64 - 1.0;
        let pairs = pair_count(variables) as f64;
        let weak = (0..COMPONENTS).filter(|&k| is_weak(k));
        let mut total = 0.0;
        let mut unseen = 0.0;
        for k in weak.clone() {
            self.weights[k] = gamma(1.0, rng) / (power + pairs * (1.0 - visible[k]));
            total += self.weights[k];
            unseen += self.weights[k] * (1.0 - visible[k]);
        }
        weak.for_each(|k| self.weights[k] /= 1.0 - total);
        let ln_ratio = power * ((-total).ln_1p() + total) + pairs * ((-unseen).ln_1p() + unseen);
        (rng.random::<f64>() < ln_ratio.exp()).then_some(())
    }

    /// Gives the odds of a link from each component against no link, before its visibility.
    fn component_odds(&self, within: bool) -> [f64; COMPONENTS] {
        let odds = self.odds[usize::from(within)];
        std::array::from_fn(|k| self.weights[k] * if is_weak(k) { 1.0 + odds } else { odds })
    }
}

/// This is the state of the prior.
#[derive(Clone, Debug, Serialize, Deserialize)]
pub(crate) struct LinkPrior {
    /// These are the degrees of freedom, n.
    count: usize,
    /// This is the share of the information that the table keeps.
    share: f64,
    pub groups: Groups,
    rates: Rates,
}

impl LinkPrior {
    /// `count` is n.
    pub fn start(variables: usize, count: usize, share: f64) -> Self {
        Self { count, share, groups: Groups::singletons(variables), rates: Rates::start(variables) }
    }

    /// Makes one attempt at a draw by rejection, of the state and of links given it. The visibility of the
    /// many weak links is allowed for beforehand, or nearly every attempt would fail on one.
    pub fn draw(variables: usize, count: usize, share: f64, rng: &mut Generator) -> Option<(Self, Partners)> {
        let visible: [f64; COMPONENTS] = std::array::from_fn(|k| share * visibility(k, count));
        let mut rates =
            Rates::draw(variables, &LinkCounts::default(), MOST_WITHIN * rng.random::<f64>(), rng);
        rates.draw_weak(variables, &visible, rng)?;
        let groups = Groups::draw(variables, rng);
        let odds: [[f32; COMPONENTS]; 2] = [false, true].map(|within| {
            let odds = rates.component_odds(within);
            std::array::from_fn(|k| (odds[k] * if is_weak(k) { visible[k] } else { 1.0 }) as f32)
        });
        let totals = odds.map(|odds| 1.0 + odds.iter().sum::<f32>());
        let mut partners = Partners::new(variables);
        for (i, k) in (0..variables).flat_map(|i| (0..i).map(move |k| (i, k))) {
            let at = usize::from(groups.together(i, k));
            if rng.random::<f32>() * totals[at] >= 1.0 {
                let component =
                    choose(&odds[at], rng).filter(|&k| is_weak(k) || rng.random_bool(visible[k]))?;
                partners.insert(i, k, Gaussian::component(component).draw(rng));
            }
        }
        Some((Self { count, share, groups, rates }, partners))
    }

    /// Gives the log odds of a link and the mixture for its value, between groups and within one.
    pub fn conditionals(&self) -> ([f64; 2], [Mixture; 2]) {
        let odds = [false, true].map(|within| {
            let odds = self.rates.component_odds(within);
            std::array::from_fn(|k| odds[k] * visibility(k, self.count) * self.share)
        });
        (odds.map(|odds| odds.iter().sum::<f64>().ln()), odds.map(Mixture::new))
    }

    /// Draws each link's component, and then the groups and the rates given those. While `warming_up`
    /// the rates are held: drawn from too few links they would collapse, and no more could be born.
    pub fn update(&mut self, partners: &Partners, warming_up: bool, rng: &mut Generator) {
        let (_, mixtures) = self.conditionals();
        let component = |(i, k, value)| {
            (i, k, mixtures[usize::from(self.groups.together(i, k))].draw_component(value, 0.0, rng))
        };
        let links: Vec<(usize, usize, usize)> = partners.iter().map(component).collect();
        self.groups.update(&self.affinity(partners, &links), GROUP_PASSES, rng);
        if warming_up {
            return;
        }
        let within = self.groups.pairs_within();
        let mut counts = LinkCounts {
            unlinked: [pair_count(partners.variables()) - within, within],
            ..LinkCounts::default()
        };
        for (i, k, component) in links {
            let at = usize::from(self.groups.together(i, k));
            counts.by_component[component] += 1;
            counts.strong[at] += usize::from(!is_weak(component));
            counts.unlinked[at] -= 1;
        }
        self.rates = Rates::draw(partners.variables(), &counts, self.rates.draw_within(&counts, rng), rng);
    }

    /// `links` holds the ends and the component of each.
    fn affinity(&self, partners: &Partners, links: &[(usize, usize, usize)]) -> Affinity {
        let [between, within] = self.rates.odds;
        let shared = (between.ln_1p() - within.ln_1p()) as f32;
        let strong = (within / between).ln() as f32;
        let mut gains: Vec<_> =
            (0..partners.variables()).map(|j| Vec::with_capacity(partners.of(j).len())).collect();
        for &(i, k, component) in links {
            let gain = if is_weak(component) { -shared } else { strong };
            gains[i].push((k as u32, gain));
            gains[k].push((i as u32, gain));
        }
        Affinity { shared, partners: gains }
    }

    /// Gives the numbers that the calibration watches.
    pub fn hyperparameters(&self) -> [(&'static str, f64); 6] {
        [
            ("logit pi between groups", self.rates.odds[0].ln()),
            ("logit pi within groups", self.rates.odds[1].ln()),
            ("log odds of the least link", self.rates.weights[0].ln()),
            ("share of the widest slab", self.rates.weights[COMPONENTS - 1]),
            ("groups", self.groups.count() as f64),
            ("log group concentration", self.groups.concentration().ln()),
        ]
    }
}
