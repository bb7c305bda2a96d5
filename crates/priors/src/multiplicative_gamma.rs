//! The multiplicative gamma process prior.

use crate::{Generator, Loadings, ParameterError, ShrinkagePrior, gamma, restore_parts, same_shape};

/// The prior of Bhattacharya and Dunson (2011), which shrinks later columns harder.
///
/// λ_jh has precision φ_jh τ_h, where φ_jh ~ Ga(ν/2, ν/2) and τ_h is the product of the first h of
/// m₁ ~ Ga(a₁, 1) and m₂, m₃, … ~ Ga(a₂, 1). The defaults are ν = 3, a₁ = 2.1 and a₂ = 3.1.
#[derive(Clone, Debug)]
pub struct MultiplicativeGamma {
    freedom: f64,
    first_shape: f64,
    later_shape: f64,
    local: Vec<f64>,
    multipliers: Vec<f64>,
    /// τ: the running products of the multipliers.
    columns: Vec<f64>,
}

impl Default for MultiplicativeGamma {
    fn default() -> Self {
        let [freedom, first_shape, later_shape] = Self::DEFAULTS;
        Self {
            freedom,
            first_shape,
            later_shape,
            local: Vec::new(),
            multipliers: Vec::new(),
            columns: Vec::new(),
        }
    }
}

impl MultiplicativeGamma {
    /// These are the default ν, a₁ and a₂.
    pub const DEFAULTS: [f64; 3] = [3.0, 2.1, 3.1];

    /// The prior with the given ν, a₁ and a₂.
    ///
    /// # Errors
    /// Unless all three are positive and finite.
    pub fn new(nu: f64, a1: f64, a2: f64) -> Result<Self, ParameterError> {
        Ok(Self {
            freedom: ParameterError::positive("nu", nu)?,
            first_shape: ParameterError::positive("a1", a1)?,
            later_shape: ParameterError::positive("a2", a2)?,
            ..Self::default()
        })
    }

    fn shape(&self, factor: usize) -> f64 {
        if factor == 0 { self.first_shape } else { self.later_shape }
    }

    fn multiply(&mut self) {
        let mut product = 1.0;
        for (column, multiplier) in self.columns.iter_mut().zip(&self.multipliers) {
            product = (product * multiplier).clamp(1e-250, 1e250);
            *column = product;
        }
    }
}

impl ShrinkagePrior for MultiplicativeGamma {
    fn name(&self) -> &str {
        "mgp"
    }

    fn reset(&mut self, variables: usize, factors: usize) {
        self.local = vec![1.0; variables * factors];
        self.multipliers = vec![1.0; factors];
        self.columns = vec![1.0; factors];
    }

    fn check_size(&self, variables: usize, factors: usize) -> Result<(), ParameterError> {
        same_shape((variables, factors), (self.local.len() / self.columns.len().max(1), self.columns.len()))
    }

    fn variance(&self, variable: usize, factor: usize) -> f64 {
        1.0 / (self.local[variable * self.columns.len() + factor] * self.columns[factor])
    }

    fn update(&mut self, loadings: &Loadings, rng: &mut Generator) {
        let factors = self.columns.len();
        // For each column, τ_h Σ_j φ_jh λ_jh² / 2.
        let mut energy = vec![0.0; factors];
        for (variable, factor, value) in loadings.entries() {
            let half_square = 0.5 * self.columns[factor] * value * value;
            let local = gamma(0.5 * (self.freedom + 1.0), 0.5 * self.freedom + half_square, rng);
            self.local[variable * factors + factor] = local;
            energy[factor] += local * half_square;
        }
        for factor in 0..factors {
            let old = self.multipliers[factor];
            let shape = self.shape(factor) + 0.5 * (loadings.variables() * (factors - factor)) as f64;
            let new = gamma(shape, 1.0 + energy[factor..].iter().sum::<f64>() / old, rng);
            self.multipliers[factor] = new;
            energy[factor..].iter_mut().for_each(|later| *later *= new / old);
        }
        self.multiply();
    }

    fn draw_state(&mut self, rng: &mut Generator) {
        self.local.fill_with(|| gamma(0.5 * self.freedom, 0.5 * self.freedom, rng));
        self.multipliers =
            (0..self.columns.len()).map(|factor| gamma(self.shape(factor), 1.0, rng)).collect();
        self.multiply();
    }

    fn hyperparameters(&self) -> Vec<(&'static str, f64)> {
        let ln = |x: Option<&f64>| x.map_or(0.0, |x| x.ln());
        vec![
            ("log first column precision", ln(self.columns.first())),
            ("log last column precision", ln(self.columns.last())),
            ("log local precision", ln(self.local.first())),
        ]
    }

    fn save(&self) -> Option<Vec<f64>> {
        Some([&self.local[..], &self.multipliers, &self.columns].concat())
    }

    fn restore(&mut self, saved: &[f64]) -> bool {
        restore_parts(saved, &mut [&mut self.local, &mut self.multipliers, &mut self.columns])
    }
}
