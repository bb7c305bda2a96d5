//! The logarithm of a gamma variable.

use rand::{Rng, RngExt, distr::Distribution};
use rand_distr::{Exp1, Gamma};

use crate::{ParameterError, ln_gamma};

/// The distribution of log G, where G is gamma with a shape and a rate.
///
/// G itself underflows for small shapes; log G(a) = log G(a + 1) + log(U)/a does not. Tested for
/// shapes from 1e-6 to 1e6.
#[derive(Clone, Copy, Debug, PartialEq)]
pub struct LogGamma {
    shape: f64,
    ln_rate: f64,
    boosted: Gamma<f64>,
}

impl LogGamma {
    /// The logarithm of Ga(`shape`, `rate`).
    ///
    /// # Errors
    /// Unless both parameters are positive and finite.
    pub fn new(shape: f64, rate: f64) -> Result<Self, ParameterError> {
        let shape = ParameterError::positive("the gamma shape", shape)?;
        Ok(Self {
            shape,
            ln_rate: ParameterError::positive("the gamma rate", rate)?.ln(),
            boosted: Gamma::new(shape + 1.0, 1.0).expect("the shape was checked"),
        })
    }

    /// The log density of log G at `x`.
    pub fn ln_pdf(&self, x: f64) -> f64 {
        let standard = x + self.ln_rate;
        self.shape * standard - standard.exp() - ln_gamma(self.shape)
    }
}

impl Distribution<f64> for LogGamma {
    fn sample<R: Rng + ?Sized>(&self, rng: &mut R) -> f64 {
        self.boosted.sample(rng).ln() - rng.sample::<f64, _>(Exp1) / self.shape - self.ln_rate
    }
}
