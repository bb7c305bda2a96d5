//! The inverse Gaussian distribution.

use rand::{Rng, RngExt, distr::Distribution};
use rand_distr::StandardNormal;

use crate::ParameterError;

/// The inverse Gaussian with mean μ and shape λ: density √(λ/2πx³) exp(−λ(x − μ)²/2μ²x).
///
/// The method is that of Michael, Schucany and Haas (1976), with the root of their quadratic
/// written without a subtraction, which would cancel when μ/λ is large. Tested for means from
/// 1e-12 to 1e12.
#[derive(Clone, Copy, Debug, PartialEq)]
pub struct InverseGaussian {
    mean: f64,
    shape: f64,
}

impl InverseGaussian {
    /// The distribution with this mean and shape.
    ///
    /// # Errors
    /// Unless both parameters are positive and finite.
    pub fn new(mean: f64, shape: f64) -> Result<Self, ParameterError> {
        Ok(Self {
            mean: ParameterError::positive("the inverse Gaussian mean", mean)?,
            shape: ParameterError::positive("the inverse Gaussian shape", shape)?,
        })
    }

    /// The log density at `x`.
    pub fn ln_pdf(&self, x: f64) -> f64 {
        if x <= 0.0 {
            return f64::NEG_INFINITY;
        }
        let deviation = x / self.mean - 1.0;
        0.5 * ((self.shape / std::f64::consts::TAU).ln()
            - 3.0 * x.ln()
            - self.shape * deviation * (deviation / x))
    }
}

impl Distribution<f64> for InverseGaussian {
    fn sample<R: Rng + ?Sized>(&self, rng: &mut R) -> f64 {
        self.mean * with_unit_mean(self.mean / self.shape, noise(rng))
    }
}

/// The normal and the uniform number that one draw is made from.
#[inline]
pub(crate) fn noise<R: Rng + ?Sized>(rng: &mut R) -> [f64; 2] {
    [rng.sample(StandardNormal), rng.random()]
}

/// A draw with mean 1 and the given variance.
#[inline(always)]
pub(crate) fn with_unit_mean(variance: f64, [normal, uniform]: [f64; 2]) -> f64 {
    let half = 0.5 * normal * normal * variance;
    let spread = if half < 1e100 { (half * (half + 2.0)).sqrt() } else { half };
    let root = (1.0 + half + spread).min(f64::MAX);
    std::hint::select_unpredictable(uniform * (1.0 + root) < root, 1.0 / root, root)
}
