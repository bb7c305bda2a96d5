//! The spike-and-slab prior.

use crate::{
    Generator, Loadings, ParameterError, ShrinkagePrior, gamma, inclusion::Inclusion, restore_parts,
    same_shape,
};

/// Each loading is zero with probability 1 − π, and otherwise N(0, v_h).
///
/// π ~ Beta(1, d), and each column has its own v_h ~ InvGamma(2, 1) by default.
#[derive(Clone, Debug)]
pub struct SpikeSlab {
    slab_shape: f64,
    slab_scale: f64,
    inclusion: Inclusion,
    variances: Vec<f64>,
}

impl Default for SpikeSlab {
    fn default() -> Self {
        Self { slab_shape: 2.0, slab_scale: 1.0, inclusion: Inclusion::new(0), variances: Vec::new() }
    }
}

impl SpikeSlab {
    /// The prior with v_h ~ InvGamma(`shape`, `scale`).
    ///
    /// # Errors
    /// Unless both parameters are positive and finite.
    pub fn with_slab(shape: f64, scale: f64) -> Result<Self, ParameterError> {
        Ok(Self {
            slab_shape: ParameterError::positive("the slab's shape", shape)?,
            slab_scale: ParameterError::positive("the slab's scale", scale)?,
            ..Self::default()
        })
    }

    fn draw_variances(&mut self, entries: impl Iterator<Item = (usize, usize, f64)>, rng: &mut Generator) {
        let mut posteriors = vec![(self.slab_shape, self.slab_scale); self.variances.len()];
        for (_, factor, value) in entries {
            posteriors[factor].0 += 0.5;
            posteriors[factor].1 += 0.5 * value * value;
        }
        for (variance, (shape, scale)) in self.variances.iter_mut().zip(posteriors) {
            *variance = 1.0 / gamma(shape, scale, rng);
        }
    }
}

impl ShrinkagePrior for SpikeSlab {
    fn name(&self) -> &str {
        "spike-slab"
    }

    fn reset(&mut self, variables: usize, factors: usize) {
        self.inclusion = Inclusion::new(variables);
        self.variances = vec![self.slab_scale; factors];
    }

    fn check_size(&self, variables: usize, factors: usize) -> Result<(), ParameterError> {
        same_shape((variables, factors), (self.inclusion.variables, self.variances.len()))
    }

    fn variance(&self, _variable: usize, factor: usize) -> f64 {
        self.variances[factor]
    }

    fn update(&mut self, loadings: &Loadings, rng: &mut Generator) {
        self.draw_variances(loadings.entries(), rng);
        self.inclusion.update(loadings, rng);
    }

    fn draw_state(&mut self, rng: &mut Generator) {
        self.draw_variances(std::iter::empty(), rng);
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

    /// Holds π at 1/d: updated from an empty Λ it would collapse, and no edge could be born.
    fn warm_up(&mut self, loadings: &Loadings, rng: &mut Generator) {
        self.draw_variances(loadings.entries(), rng);
    }

    fn hyperparameters(&self) -> Vec<(&'static str, f64)> {
        vec![
            ("logit pi", self.inclusion.odds.ln()),
            ("log v", self.variances.first().map_or(0.0, |v| v.ln())),
        ]
    }

    fn save(&self) -> Option<Vec<f64>> {
        Some([&[self.inclusion.odds], &self.variances[..]].concat())
    }

    fn restore(&mut self, saved: &[f64]) -> bool {
        restore_parts(saved, &mut [std::slice::from_mut(&mut self.inclusion.odds), &mut self.variances])
    }
}
