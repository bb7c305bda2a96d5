//! A fixed prior probability of an edge.
//!
//! A pair is an edge if it has a link or shares a factor, so neither's probability is learned, and the two make up the
//! fixed one between them.
//!
//! With a fixed probability P of an edge there are no groups and no visibility, and the 11 components' shares are
//! Dirichlet(1). A loading has the probability min(1/d, √(P/2q)), and a link the one that makes up P between them.
//! That is before the cut-off to positive definite Ω, which lowers it if P is large. The slab's scale multiplies each
//! component's mean and standard deviation. Under the `pseudo` kernel they fix the prior odds, and scale the
//! components.

use pfgraph_priors::{Generator, Loadings, ParameterError, ShrinkagePrior};

/// Gives the probability of a loading: 1/d, or less if the factors would then make over half of the edges.
fn loading_probability(edge_prior: f64, variables: usize, factors: usize) -> f64 {
    (0.5 * edge_prior / factors as f64).sqrt().min(1.0 / variables as f64)
}

/// Gives the odds of a link that make up the rest.
pub(crate) fn link_odds(edge_prior: f64, variables: usize, factors: usize) -> f64 {
    let shared = loading_probability(edge_prior, variables, factors).powi(2);
    (factors as f64 * (-shared).ln_1p() - (-edge_prior).ln_1p()).exp_m1()
}

/// This is a prior with a spike whose odds are held at the factors' part of the `edge_prior`.
#[derive(Clone)]
pub(crate) struct HeldOdds {
    prior: Box<dyn ShrinkagePrior>,
    edge_prior: f64,
    odds: f64,
}

impl HeldOdds {
    pub fn new(prior: Box<dyn ShrinkagePrior>, edge_prior: f64) -> Self {
        Self { prior, edge_prior, odds: 1.0 }
    }
}

impl ShrinkagePrior for HeldOdds {
    fn name(&self) -> &str {
        self.prior.name()
    }

    fn reset(&mut self, variables: usize, factors: usize) {
        self.prior.reset(variables, factors);
        let probability = loading_probability(self.edge_prior, variables, factors);
        self.odds = probability / (1.0 - probability);
    }

    fn check_size(&self, variables: usize, factors: usize) -> Result<(), ParameterError> {
        self.prior.check_size(variables, factors)
    }

    fn variance(&self, variable: usize, factor: usize) -> f64 {
        self.prior.variance(variable, factor)
    }

    fn update(&mut self, loadings: &Loadings, rng: &mut Generator) {
        self.prior.update(loadings, rng);
    }

    fn warm_up(&mut self, loadings: &Loadings, rng: &mut Generator) {
        self.prior.warm_up(loadings, rng);
    }

    fn draw_state(&mut self, rng: &mut Generator) {
        self.prior.draw_state(rng);
    }

    fn has_spike(&self) -> bool {
        true
    }

    fn odds(&self, _variable: usize, _factor: usize) -> f64 {
        self.odds
    }

    fn default_factors(&self, variables: usize) -> usize {
        self.prior.default_factors(variables)
    }

    fn save(&self) -> Option<Vec<f64>> {
        self.prior.save()
    }

    fn restore(&mut self, saved: &[f64]) -> bool {
        self.prior.restore(saved)
    }
}

#[test]
fn links_and_factors_make_up_the_probability_between_them() {
    for (edge_prior, variables) in [(0.5, 25), (0.001, 25), (1e-9, 3000), (0.99, 2)] {
        let factors = variables / 2;
        let shared = loading_probability(edge_prior, variables, factors).powi(2);
        let odds = link_odds(edge_prior, variables, factors);
        let neither = (1.0 - shared).powi(factors as i32) / (1.0 + odds);
        approx::assert_relative_eq!(1.0 - neither, edge_prior, max_relative = 1e-3);
        assert!(odds >= 0.49 * edge_prior);
    }
}
