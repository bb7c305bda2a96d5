//! The Dirichlet–Laplace prior.

use pfgraph_distributions::DirichletLaplace as Law;

use crate::{Generator, Loadings, ParameterError, ShrinkagePrior, gamma, restore_parts, same_shape};

/// DL(a, b) on all the loadings together. The default is the paper's, DL(0.5, 2).
#[derive(Clone, Debug)]
pub struct DirichletLaplace {
    weight: f64,
    first_rate: f64,
    rate: f64,
    /// The shape and rate of a gamma prior on b, if b is learned.
    rate_prior: Option<(f64, f64)>,
    factors: usize,
    variances: Vec<f64>,
}

impl Default for DirichletLaplace {
    fn default() -> Self {
        let [weight, rate] = Self::DEFAULTS;
        Self { weight, first_rate: rate, rate, rate_prior: None, factors: 0, variances: Vec::new() }
    }
}

impl DirichletLaplace {
    /// These are the paper's a and b.
    pub const DEFAULTS: [f64; 2] = [0.5, 2.0];

    /// These are the shape and the rate of b's prior under `dl-learned`.
    pub const B_PRIOR: [f64; 2] = [1.0, 0.1];

    /// DL(`a`, `b`). A smaller a, or a larger b, shrinks harder.
    ///
    /// # Errors
    /// Unless both lie between 1e-100 and 1e100.
    pub fn new(a: f64, b: f64) -> Result<Self, ParameterError> {
        Law::new(a, b)?;
        Ok(Self { weight: a, first_rate: b, rate: b, ..Self::default() })
    }

    /// Learns b under a Ga(`shape`, `rate`) prior, starting from the b given so far.
    ///
    /// # Errors
    /// Unless both parameters are positive and finite.
    pub fn learn_b(self, shape: f64, rate: f64) -> Result<Self, ParameterError> {
        let shape = ParameterError::positive("the shape of b's prior", shape)?;
        Ok(Self {
            rate_prior: Some((shape, ParameterError::positive("the rate of b's prior", rate)?)),
            ..self
        })
    }

    fn law(&self) -> Law {
        let rate = if self.rate > 1e-100 { self.rate.min(1e100) } else { 1e-100 };
        Law::new(self.weight, rate).expect("a was checked and b is bounded")
    }
}

impl ShrinkagePrior for DirichletLaplace {
    fn name(&self) -> &str {
        if self.rate_prior.is_some() { "dl-learned" } else { "dl" }
    }

    fn reset(&mut self, variables: usize, factors: usize) {
        self.rate = self.first_rate;
        self.factors = factors;
        self.variances =
            vec![2.0 * self.weight * (self.weight + 1.0) / self.rate.powi(2); variables * factors];
    }

    fn check_size(&self, variables: usize, factors: usize) -> Result<(), ParameterError> {
        same_shape((variables, factors), (self.variances.len() / self.factors.max(1), self.factors))
    }

    fn variance(&self, variable: usize, factor: usize) -> f64 {
        self.variances[variable * self.factors + factor]
    }

    fn update(&mut self, loadings: &Loadings, rng: &mut Generator) {
        let (law, mut total_scale) = (self.law(), 0.0);
        let mut variances = self.variances.iter_mut();
        law.sample_scales_given(loadings.as_dense().unwrap_or_default(), rng, |scale| {
            variances.next().into_iter().for_each(|variance| *variance = scale.variance);
            total_scale += scale.laplace;
        });
        if let Some((shape, rate)) = self.rate_prior {
            self.rate = gamma(shape + self.weight * self.variances.len() as f64, rate + total_scale, rng);
        }
    }

    fn draw_state(&mut self, rng: &mut Generator) {
        if let Some((shape, rate)) = self.rate_prior {
            self.rate = gamma(shape, rate, rng);
        }
        let law = self.law();
        self.variances.fill_with(|| law.sample_scale(rng).variance);
    }

    fn hyperparameters(&self) -> Vec<(&'static str, f64)> {
        let mut watched = vec![("log local variance", self.variances.first().map_or(0.0, |v| v.ln()))];
        watched.extend(self.rate_prior.map(|_| ("log b", self.rate.ln())));
        watched
    }

    fn save(&self) -> Option<Vec<f64>> {
        Some([&[self.rate], &self.variances[..]].concat())
    }

    fn restore(&mut self, saved: &[f64]) -> bool {
        restore_parts(saved, &mut [std::slice::from_mut(&mut self.rate), &mut self.variances])
    }
}
