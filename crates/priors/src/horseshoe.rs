//! The horseshoe prior.

use rand::RngExt;
use rand_distr::Exp1;

use crate::{
    Generator, Loadings, ParameterError, ShrinkagePrior, gamma, restore_parts, same_shape, slice_step,
};

/// λ_jh ~ N(0, τ² s_jh²), with the local scales s and the global scale τ all standard half-Cauchy.
///
/// The local scales are updated through the inverse-gamma mixture of Makalic and Schmidt (2016).
/// τ is updated twice: by their Gibbs step, and with the products τs held fixed, which lets it move
/// when there are many loadings.
#[derive(Clone, Debug, Default)]
pub struct Horseshoe {
    factors: usize,
    /// τ².
    global: f64,
    /// s².
    local: Vec<f64>,
}

/// Draws 1/ν for a squared half-Cauchy scale x, where x | ν ~ InvGamma(½, 1/ν).
fn mixing_rate(squared_scale: f64, rng: &mut Generator) -> f64 {
    rng.sample::<f64, _>(Exp1) / (1.0 + 1.0 / squared_scale)
}

fn squared_half_cauchy(rng: &mut Generator) -> f64 {
    gamma(0.5, 1.0, rng) / gamma(0.5, 1.0, rng)
}

impl Horseshoe {
    /// Multiplies τ² by eᵗ and divides every s² by it. No variance changes, so only the priors of
    /// the scales have a say.
    fn trade_scales(&mut self, rng: &mut Generator) {
        let count = self.local.len() as f64;
        let ln_density = |t: f64| {
            let shrink = (-t).exp();
            let pairs =
                self.local.chunks(2).map(|pair| pair.iter().map(|s| 1.0 + s * shrink).product::<f64>().ln());
            0.5 * t * (1.0 - count) - (self.global / shrink).ln_1p() - pairs.sum::<f64>()
        };
        let factor = slice_step(0.0, 12.0 / count.sqrt(), ln_density, rng).exp();
        self.global *= factor;
        self.local.iter_mut().for_each(|local| *local /= factor);
    }
}

impl ShrinkagePrior for Horseshoe {
    fn name(&self) -> &str {
        "horseshoe"
    }

    fn reset(&mut self, variables: usize, factors: usize) {
        *self = Self { factors, global: 0.01 / factors as f64, local: vec![1.0; variables * factors] };
    }

    fn check_size(&self, variables: usize, factors: usize) -> Result<(), ParameterError> {
        same_shape((variables, factors), (self.local.len() / self.factors.max(1), self.factors))
    }

    fn variance(&self, variable: usize, factor: usize) -> f64 {
        self.global * self.local[variable * self.factors + factor]
    }

    fn update(&mut self, loadings: &Loadings, rng: &mut Generator) {
        let mut spread = 0.0;
        loadings.entries().for_each(|(variable, factor, value)| {
            let local = &mut self.local[variable * self.factors + factor];
            let half_square = 0.5 * value * value;
            *local = ((mixing_rate(*local, rng) + half_square / self.global) / rng.sample::<f64, _>(Exp1))
                .clamp(1e-100, 1e100);
            spread += half_square / *local;
        });
        let rate = mixing_rate(self.global, rng) + spread;
        self.global = 1.0 / gamma(0.5 * (self.local.len() + 1) as f64, rate, rng);
        self.trade_scales(rng);
    }

    fn draw_state(&mut self, rng: &mut Generator) {
        self.global = squared_half_cauchy(rng);
        self.local.fill_with(|| squared_half_cauchy(rng));
    }

    fn hyperparameters(&self) -> Vec<(&'static str, f64)> {
        vec![
            ("log global scale", 0.5 * self.global.ln()),
            ("log local scale", self.local.first().map_or(0.0, |s| 0.5 * s.ln())),
        ]
    }

    fn save(&self) -> Option<Vec<f64>> {
        Some([&[self.global], &self.local[..]].concat())
    }

    fn restore(&mut self, saved: &[f64]) -> bool {
        restore_parts(saved, &mut [std::slice::from_mut(&mut self.global), &mut self.local])
    }
}
