//! The prior on the entries of B, and on how far persons depart from them.
//!
//! A lag from one variable to another is zero, or comes from a [`Mixture`] whose weights are Dirichlet(1). It is there
//! with probability Beta(1, d/2). A variable's own lag is zero or Gaussian, with a probability of its own that is uniform.
//!
//! As for a link, the joint prior is multiplied, for each lag between variables, by the share of the variance that ordinal
//! values show. That leaves the hyperparameters' conditionals as they are.

use pfgraph_priors::Generator;
use rand::RngExt;
use serde::{Deserialize, Serialize};

use crate::{
    random::{choose, gamma},
    regression::{COMPONENTS, Gaussian, Mixture, Regression, Slab},
};

/// Lags are smaller than links. This gives the mixture's components means of about 0.04, 0.07, 0.12, 0.2 and 0.34.
const SCALE: f64 = 0.42;

/// An own lag that is not zero has this variance.
const OWN_VARIANCE: f64 = 0.1;

/// The square of each spread is inverse gamma with this shape and this scale.
pub(super) const SPREAD_SHAPE: f64 = 0.5;
pub(super) const SPREAD_SCALE: f64 = 1e-4;

/// This is the state of the prior on B.
#[derive(Clone, Debug, Serialize, Deserialize)]
pub(crate) struct LagPrior {
    variables: usize,
    /// A lag between variables multiplies the joint prior by this.
    share: f64,
    /// These are the odds of a lag from each component against none, before that.
    odds: [f64; COMPONENTS],
    own_odds: f64,
}

impl LagPrior {
    /// Starts with about two lags into each variable. The rows show this `share` of their information.
    pub fn start(variables: usize, share: f64) -> Self {
        Self { variables, share, odds: [2.0 / (variables * COMPONENTS) as f64; COMPONENTS], own_odds: 1.0 }
    }

    /// Replaces the state by a draw from the prior, and gives B and the two spreads, drawn likewise.
    pub fn draw(&mut self, rng: &mut Generator) -> (Vec<f64>, [f64; 2]) {
        loop {
            self.draw_given([0; COMPONENTS], 0, [0; 2], rng);
            if let Some(lags) = (0..self.variables.pow(2)).map(|at| self.draw_lag(at, rng)).collect() {
                return (lags, [(); 2].map(|()| (SPREAD_SCALE / gamma(SPREAD_SHAPE, rng)).sqrt()));
            }
        }
    }

    /// Makes one attempt at an entry of B, which the `share` may refuse.
    fn draw_lag(&self, entry: usize, rng: &mut Generator) -> Option<f64> {
        let odds = if self.is_own(entry) { self.own_odds } else { self.odds.iter().sum() };
        if rng.random::<f64>() * (1.0 + odds) < 1.0 {
            return Some(0.0);
        }
        if self.is_own(entry) {
            return Some(Gaussian { mean: 0.0, variance: OWN_VARIANCE }.draw(rng));
        }
        let component = choose(&self.odds.map(|odds| odds as f32), rng)?;
        rng.random_bool(self.share).then(|| Gaussian::component(component, SCALE).draw(rng))
    }

    fn is_own(&self, entry: usize) -> bool {
        entry.is_multiple_of(self.variables + 1)
    }

    /// Gives the log odds of a lag between two variables, and the mixture for its value.
    fn conditional(&self) -> (f64, Mixture) {
        ((self.share * self.odds.iter().sum::<f64>()).ln(), Mixture::new(self.odds).scaled(SCALE))
    }

    /// Gives their priors to the candidates for predicting one `variable`.
    pub(super) fn set(&self, regression: &mut Regression, variable: usize) {
        let (ln_odds, mixture) = self.conditional();
        regression.set_mixtures([mixture; 2]);
        (0..self.variables).for_each(|other| regression.set_prior(other, ln_odds, Slab::Mixed(0)));
        regression.set_prior(variable, self.own_odds.ln(), Slab::Centred(OWN_VARIANCE));
    }

    /// Draws each lag's component, and then the state given those.
    pub fn update(&mut self, lags: &[f64], rng: &mut Generator) {
        let mixture = self.conditional().1;
        let mut by_component = [0; COMPONENTS];
        let mut unlinked = 0;
        let mut own = [0; 2];
        for (entry, &lag) in lags.iter().enumerate() {
            if self.is_own(entry) {
                own[usize::from(lag != 0.0)] += 1;
            } else if lag == 0.0 {
                unlinked += 1;
            } else {
                by_component[mixture.draw_component(lag, 0.0, rng)] += 1;
            }
        }
        self.draw_given(by_component, unlinked, own, rng);
    }

    /// `own` counts the own lags that are zero, and those that are not.
    fn draw_given(
        &mut self,
        lags: [usize; COMPONENTS],
        unlinked: usize,
        own: [usize; 2],
        rng: &mut Generator,
    ) {
        let weights = lags.map(|count| gamma(1.0 + count as f64, rng));
        let linked = lags.iter().sum::<usize>() as f64;
        let odds = gamma(1.0 + linked, rng) / gamma(0.5 * self.variables as f64 + unlinked as f64, rng);
        self.odds = weights.map(|weight| odds * weight / weights.iter().sum::<f64>());
        self.own_odds = gamma(1.0 + own[1] as f64, rng) / gamma(1.0 + own[0] as f64, rng);
    }

    /// Gives the numbers that the calibration watches.
    pub fn hyperparameters(&self) -> [(&'static str, f64); 3] {
        let odds: f64 = self.odds.iter().sum();
        [
            ("logit pi of lags", odds.ln()),
            ("share of the least lag", self.odds[0] / odds),
            ("logit pi of own lags", self.own_odds.ln()),
        ]
    }
}
