//! The standard normal distribution, cut to an interval.

use rand::{Rng, RngExt, distr::Distribution};
use rand_distr::{Exp1, StandardNormal};

use crate::ParameterError;

/// An interval about zero that is wider than this is sampled from the whole normal.
const WIDE: f64 = 2.5;

/// The standard normal given that it lies between two bounds, either of which may be infinite.
///
/// It samples by rejection, from a normal, a uniform or the exponential of Robert (1995), and accepts
/// over a third of its proposals wherever the interval lies. Tested for bounds up to 1e6, and widths down
/// to 1e-9.
#[derive(Clone, Copy, Debug, PartialEq)]
pub struct TruncatedNormal {
    lower: f64,
    upper: f64,
}

impl TruncatedNormal {
    /// The distribution between these bounds. If they are equal, it is that point.
    ///
    /// # Errors
    /// Unless some finite number lies between them.
    pub fn new(lower: f64, upper: f64) -> Result<Self, ParameterError> {
        ParameterError::require(
            lower < f64::INFINITY,
            "the lower bound",
            "finite, or minus infinity",
            lower,
        )?;
        let holds = upper >= lower && upper > f64::NEG_INFINITY;
        ParameterError::require(holds, "the upper bound", "a number no less than the lower bound", upper)?;
        Ok(Self { lower, upper })
    }
}

impl Distribution<f64> for TruncatedNormal {
    fn sample<R: Rng + ?Sized>(&self, rng: &mut R) -> f64 {
        let Self { lower, upper } = *self;
        if upper < 0.0 {
            return -Self { lower: -upper, upper: -lower }.sample(rng);
        }
        // The density is highest at `near`, and the best exponential has the rate `near` + `excess`.
        let (near, width) = (lower.max(0.0), upper - lower);
        let excess = 1.0 / (0.5 * near + (0.5 * near).hypot(1.0));
        loop {
            let (x, penalty) = if lower < 0.0 && width > WIDE {
                (rng.sample(StandardNormal), 0.0)
            } else if lower < 0.0 || width < excess {
                let x = lower + width * rng.random::<f64>();
                (x, (x - near) * (0.5 * x + 0.5 * near))
            } else {
                let beyond = excess * rng.sample::<f64, _>(Exp1);
                (near + beyond, 0.5 * (beyond - excess).powi(2))
            };
            if (lower..=upper).contains(&x) && penalty <= rng.sample(Exp1) {
                return x;
            }
        }
    }
}
