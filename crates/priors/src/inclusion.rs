//! The probability that a loading is not zero.

use crate::{Generator, Loadings, gamma};

/// This is π ~ Beta(1, d), which all the loadings share.
#[derive(Clone, Copy, Debug)]
pub(crate) struct Inclusion {
    pub variables: usize,
    /// This is π/(1 − π).
    pub odds: f64,
}

impl Inclusion {
    /// Starts at π = 1/d.
    pub fn new(variables: usize) -> Self {
        Self { variables, odds: 1.0 / (variables.max(2) - 1) as f64 }
    }

    /// Draws π given a sparse Λ.
    pub fn update(&mut self, loadings: &Loadings, rng: &mut Generator) {
        let present = loadings.entries().count();
        self.draw_given(present, loadings.variables() * loadings.factors() - present, rng);
    }

    /// Draws π from its prior.
    pub fn draw(&mut self, rng: &mut Generator) {
        self.draw_given(0, 0, rng);
    }

    fn draw_given(&mut self, present: usize, absent: usize, rng: &mut Generator) {
        self.odds = gamma(1.0 + present as f64, 1.0, rng) / gamma((self.variables + absent) as f64, 1.0, rng);
    }
}
