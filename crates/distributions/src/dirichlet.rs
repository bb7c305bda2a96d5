//! The Dirichlet distribution, on the log scale.

use rand::{Rng, distr::Distribution};

use crate::{LogGamma, ParameterError, ln_gamma};

/// The logarithms of a Dirichlet vector. Tested for weights down to 1e-6, where nearly every
/// component is too small for an `f64`.
#[derive(Clone, Debug, PartialEq)]
pub struct LogDirichlet {
    weights: Vec<f64>,
    gammas: Vec<LogGamma>,
}

impl LogDirichlet {
    /// The distribution with these weights.
    ///
    /// # Errors
    /// Unless there is a weight, and each is positive and finite.
    pub fn new(weights: &[f64]) -> Result<Self, ParameterError> {
        ParameterError::positive("the number of Dirichlet weights", weights.len() as f64)?;
        let gammas = weights
            .iter()
            .map(|&weight| LogGamma::new(ParameterError::positive("a Dirichlet weight", weight)?, 1.0))
            .collect::<Result<_, _>>()?;
        Ok(Self { weights: weights.to_vec(), gammas })
    }

    /// The Dirichlet log density at the point of the simplex whose logarithms are `ln_point`.
    /// It is −∞ for a point of another length.
    pub fn ln_pdf(&self, ln_point: &[f64]) -> f64 {
        if ln_point.len() != self.weights.len() {
            return f64::NEG_INFINITY;
        }
        let terms =
            self.weights.iter().zip(ln_point).map(|(&weight, ln_x)| (weight - 1.0) * ln_x - ln_gamma(weight));
        ln_gamma(self.weights.iter().sum()) + terms.sum::<f64>()
    }
}

impl Distribution<Vec<f64>> for LogDirichlet {
    fn sample<R: Rng + ?Sized>(&self, rng: &mut R) -> Vec<f64> {
        let mut logs: Vec<f64> = self.gammas.iter().map(|gamma| gamma.sample(rng)).collect();
        let largest = logs.iter().copied().fold(f64::NEG_INFINITY, f64::max);
        let ln_total = logs.iter().map(|x| (x - largest).exp()).sum::<f64>().ln();
        logs.iter_mut().for_each(|x| *x = (*x - largest) - ln_total);
        logs
    }
}
