//! A gate, which gives any continuous prior a spike at zero.
//!
//! The kernels save time in two ways, which leave them exact. The update of the prior's state comes in a third of the
//! sweeps, at random. A loading whose variance is below 0.05, which the data hardly feel, may come or go in only
//! every fourth sweep. For the first 10 sweeps the shut-out loadings are drawn with variance 0.3, which leads a
//! shared scale to where loadings are of use.

use rand::RngExt;
use rand_distr::StandardNormal;

use crate::{Generator, Loadings, ParameterError, ShrinkagePrior, inclusion::Inclusion};

/// While warming up, the loadings that are shut out have this variance, which is about that of a loading in a clique.
const USEFUL_VARIANCE: f64 = 0.3;

/// The prior's own state moves in this share of the updates. Nearly all of that work is on loadings that are shut out.
const UPDATES: f64 = 0.33;

/// This is a continuous prior behind a gate: each loading is zero with probability 1 − π, and otherwise has that prior.
///
/// π ~ Beta(1, d). To update the prior, the gate draws each loading that it shuts out from that loading's Gaussian, and
/// hands over the whole matrix. That is a Gibbs step, so a prior that is exact alone is exact here, with no change to
/// its code. The sampler puts a continuous prior behind this gate by default.
///
/// ```
/// use pfgraph_priors::{Gated, Generator, Horseshoe, ShrinkagePrior};
/// use rand::SeedableRng;
///
/// let mut prior = Gated::new(Box::new(Horseshoe::default()));
/// prior.reset(40, 20);
/// let loadings = prior.draw_loadings(40, 20, &mut Generator::seed_from_u64(1));
/// assert!(prior.has_spike() && loadings.entries().count() < 80);
/// ```
#[derive(Clone, Debug)]
pub struct Gated {
    slab: Box<dyn ShrinkagePrior>,
    inclusion: Inclusion,
}

impl Gated {
    /// Puts a prior behind the gate. It should have no spike of its own, since the gate's odds replace the prior's.
    pub fn new(slab: Box<dyn ShrinkagePrior>) -> Self {
        Self { slab, inclusion: Inclusion::new(0) }
    }
}

/// Gives a sparse Λ as a dense one, with each zero replaced by a Gaussian draw of this `variance`.
fn completed(loadings: &Loadings, variance: impl Fn(usize, usize) -> f64, rng: &mut Generator) -> Loadings {
    let factors = loadings.factors();
    let draw = |variable, factor| variance(variable, factor).sqrt() * rng.sample::<f64, _>(StandardNormal);
    let mut whole = Loadings::from_fn(loadings.variables(), factors, false, draw);
    if let Some(values) = whole.as_dense_mut() {
        loadings.entries().for_each(|(variable, factor, value)| values[variable * factors + factor] = value);
    }
    whole
}

impl ShrinkagePrior for Gated {
    fn name(&self) -> &str {
        self.slab.name()
    }

    fn reset(&mut self, variables: usize, factors: usize) {
        self.slab.reset(variables, factors);
        self.inclusion = Inclusion::new(variables);
    }

    fn check_size(&self, variables: usize, factors: usize) -> Result<(), ParameterError> {
        self.slab.check_size(variables, factors)
    }

    fn variance(&self, variable: usize, factor: usize) -> f64 {
        self.slab.variance(variable, factor)
    }

    fn update(&mut self, loadings: &Loadings, rng: &mut Generator) {
        if rng.random_bool(UPDATES) {
            let whole = completed(loadings, |variable, factor| self.slab.variance(variable, factor), rng);
            self.slab.update(&whole, rng);
        }
        self.inclusion.update(loadings, rng);
    }

    /// Holds π, and leads a scale that all the loadings share to where they can be of use. Such a scale moves slowly once
    /// it is drawn given all d × q of them, and a prior's own start suits a Λ without zeros.
    fn warm_up(&mut self, loadings: &Loadings, rng: &mut Generator) {
        self.slab.warm_up(&completed(loadings, |_, _| USEFUL_VARIANCE, rng), rng);
    }

    fn draw_state(&mut self, rng: &mut Generator) {
        self.slab.draw_state(rng);
        self.inclusion.draw(rng);
    }

    fn has_spike(&self) -> bool {
        true
    }

    fn odds(&self, _variable: usize, _factor: usize) -> f64 {
        self.inclusion.odds
    }

    fn largest_odds(&self, _variable: usize, _factors: usize) -> f64 {
        self.inclusion.odds
    }

    fn hyperparameters(&self) -> Vec<(&'static str, f64)> {
        let mut watched = self.slab.hyperparameters();
        watched.push(("logit pi of the gate", self.inclusion.odds.ln()));
        watched
    }

    fn save(&self) -> Option<Vec<f64>> {
        let mut saved = self.slab.save()?;
        saved.push(self.inclusion.odds);
        Some(saved)
    }

    fn restore(&mut self, saved: &[f64]) -> bool {
        let Some((&odds, slab)) = saved.split_last() else { return false };
        let fits = self.slab.restore(slab);
        if fits {
            self.inclusion.odds = odds;
        }
        fits
    }
}
