//! A prior that pfgraph does not have.

use pfgraph::priors::{Generator, Loadings, ShrinkagePrior};
use rand::RngExt;
use rand_distr::Gamma;

/// Each loading is N(0, v) with its own v ~ InvGamma(`SHAPE`, `SCALE`), which makes it a Student t with three
/// degrees of freedom. The gate supplies the zeros, so the scale is that of a loading that matters.
#[derive(Clone, Default)]
pub struct StudentT {
    factors: usize,
    variances: Vec<f64>,
}

const SHAPE: f64 = 1.5;
const SCALE: f64 = 0.5;

fn inverse_gamma(shape: f64, scale: f64, rng: &mut Generator) -> f64 {
    scale / rng.sample(Gamma::new(shape, 1.0).expect("the shape is positive"))
}

impl ShrinkagePrior for StudentT {
    fn name(&self) -> &str {
        "student-t"
    }

    fn reset(&mut self, variables: usize, factors: usize) {
        *self = Self { factors, variances: vec![SCALE; variables * factors] };
    }

    fn variance(&self, variable: usize, factor: usize) -> f64 {
        self.variances[variable * self.factors + factor]
    }

    fn update(&mut self, loadings: &Loadings, rng: &mut Generator) {
        for (variable, factor, value) in loadings.entries() {
            self.variances[variable * self.factors + factor] =
                inverse_gamma(SHAPE + 0.5, SCALE + 0.5 * value * value, rng);
        }
    }

    fn draw_state(&mut self, rng: &mut Generator) {
        self.variances.fill_with(|| inverse_gamma(SHAPE, SCALE, rng));
    }

    /// Optional: gives the calibration one more thing to watch.
    fn hyperparameters(&self) -> Vec<(&'static str, f64)> {
        vec![("mean log v", self.variances.iter().map(|v| v.ln()).sum::<f64>() / self.variances.len() as f64)]
    }
}
