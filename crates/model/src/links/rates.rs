//! How likely each kind of link is at an ordinary pair.
//!
//! A link's value comes from one component of a mixture. The four smallest are *weak*, and each
//! has one probability κ for all pairs. A pair without a weak link has a *strong* one with probability
//! π, which is learned apart for pairs within one of the unobserved groups and for pairs
//! between two. Weak links are kept out of that because the data say little about each: they would
//! follow the groups and hold them in place, and chains would not agree.

use pfgraph_priors::{Generator, slice_step};
use rand::RngExt;
use serde::{Deserialize, Serialize};

use crate::{
    random::gamma,
    regression::{COMPONENTS, Gaussian},
};

/// Components whose mean is not zero, and smaller than this, are weak.
const WEAK_BELOW: f64 = 0.2;

/// The κs and the rest are Dirichlet(1, 1, 1, 1, this times d).
const WITHOUT_WEAK: f64 = 2.0;

/// Within a group π is uniform below this, so that a group alone never makes a link more likely than
/// not. Between groups it is Beta(1, d/2).
const MOST_WITHIN: f64 = 0.5;

/// This has a number for each component.
pub(super) type ByComponent = [f64; COMPONENTS];

pub(super) fn is_weak(component: usize) -> bool {
    let size = Gaussian::component(component, 1.0).mean.abs();
    size > 0.0 && size < WEAK_BELOW
}

/// This is all that the links say of the rates. Each pair of numbers is for between groups, and within one.
#[derive(Default)]
pub(super) struct LinkCounts {
    /// The strong links that a list made count here too, since they have the same sizes.
    pub by_component: [usize; COMPONENTS],
    pub strong: [usize; 2],
    pub unlinked: [usize; 2],
}

/// This says how likely each kind of link is.
#[derive(Clone, Copy, Debug, Serialize, Deserialize)]
pub(super) struct Rates {
    /// A weak component has κ over the probability of no weak link. Of a strong one, its share of the strong
    /// links; these are Dirichlet(1).
    pub weights: ByComponent,
    /// This is π/(1 − π), between groups and within one.
    pub odds: [f64; 2],
}

impl Rates {
    /// Gives about two links for each variable, of every size alike.
    pub fn start(variables: usize) -> Self {
        let each = 2.0 / (variables * COMPONENTS) as f64;
        let strong = (0..COMPONENTS).filter(|&k| !is_weak(k)).count() as f64;
        Self {
            weights: std::array::from_fn(|k| if is_weak(k) { each } else { 1.0 / strong }),
            odds: [each * strong, MOST_WITHIN / (2.0 - MOST_WITHIN)],
        }
    }

    /// Makes one attempt at a draw from the prior, with the weak links of so many `pairs` summed out.
    pub fn draw(variables: usize, pairs: usize, visible: &ByComponent, rng: &mut Generator) -> Option<Self> {
        let mut rates =
            Self::given(variables, &LinkCounts::default(), MOST_WITHIN * rng.random::<f64>(), rng);
        rates.draw_weak(variables, pairs, visible, rng).map(|()| rates)
    }

    pub fn update(&mut self, variables: usize, counts: &LinkCounts, rng: &mut Generator) {
        *self = Self::given(variables, counts, self.draw_within(counts, rng), rng);
    }

    /// Draws rates under which any pair has these `odds` of a link. Only the components' shares, which are Dirichlet(1),
    /// follow the `counts`.
    pub fn with_odds(odds: f64, counts: &LinkCounts, rng: &mut Generator) -> Self {
        let draws = counts.by_component.map(|count| gamma(1.0 + count as f64, rng));
        let components = (0..COMPONENTS).filter(|&k| !is_weak(k)).count();
        let strong = gamma((components + counts.strong[0] + counts.strong[1]) as f64, rng);
        Self::sharing(odds, draws, strong)
    }

    /// Gives the same at the start, with every size alike.
    pub fn start_with_odds(odds: f64) -> Self {
        Self::sharing(odds, [1.0; COMPONENTS], (0..COMPONENTS).filter(|&k| !is_weak(k)).count() as f64)
    }

    /// Shares out the `odds` among each weak component by its weight, and all the `strong` ones together.
    fn sharing(odds: f64, weights: ByComponent, strong: f64) -> Self {
        let sum =
            |weak: bool| (0..COMPONENTS).filter(|&k| is_weak(k) == weak).map(|k| weights[k]).sum::<f64>();
        let unit = odds / (sum(true) + strong);
        let weight =
            |k| if is_weak(k) { unit * weights[k] / (1.0 + unit * strong) } else { weights[k] / sum(false) };
        Self { weights: std::array::from_fn(weight), odds: [unit * strong; 2] }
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
    fn given(variables: usize, counts: &LinkCounts, within: f64, rng: &mut Generator) -> Self {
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
        pairs: usize,
        visible: &ByComponent,
        rng: &mut Generator,
    ) -> Option<()> {
        let power = WITHOUT_WEAK * variables as f64 - 1.0;
        let pairs = pairs as f64;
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
    pub fn component_odds(&self, within: bool) -> ByComponent {
        let odds = self.odds[usize::from(within)];
        std::array::from_fn(|k| self.weights[k] * if is_weak(k) { 1.0 + odds } else { odds })
    }
}
