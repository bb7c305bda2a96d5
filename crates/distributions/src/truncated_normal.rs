//! The standard normal distribution, cut to an interval.

use std::f64::consts::{SQRT_2, TAU};

use rand::{Rng, RngExt, distr::Distribution};
use rand_distr::{Exp1, StandardNormal};

use crate::ParameterError;

/// An interval about zero that is wider than this is sampled from the whole normal.
const WIDE: f64 = 2.5;

/// Beyond this, the density within an interval is as good as exponential.
const FAR: f64 = 30.0;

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

    /// Gives the logarithm of the standard normal's mass in the interval, and then this distribution's mean and variance.
    /// The interval must not be much narrower than 1e-4.
    #[doc(hidden)]
    pub fn moments(self) -> (f64, f64, f64) {
        let Self { lower, upper } = self;
        if upper < -lower {
            let (ln_mass, mean, variance) = Self { lower: -upper, upper: -lower }.moments();
            return (ln_mass, -mean, variance);
        }
        if lower > FAR {
            let length = (lower * (upper - lower)).min(700.0);
            let beyond = 1.0 - length / length.exp_m1();
            let variance = 1.0 - (0.5 * length / (0.5 * length).sinh()).powi(2);
            let ln_mass = (-(-length).exp_m1() / (lower * TAU.sqrt())).ln() - 0.5 * lower * lower;
            return (ln_mass, lower + beyond / lower, variance / (lower * lower));
        }
        let above = |x: f64| 0.5 * special::Error::compl_error(x / SQRT_2);
        let mass = above(lower) - above(upper);
        let density = |x: f64| (-0.5 * x * x).exp() / TAU.sqrt() / mass;
        let mean = density(lower) - density(upper);
        let pull = |x: f64| if x.is_finite() { (x - mean) * density(x) } else { 0.0 };
        (mass.ln(), mean, 1.0 + pull(lower) - pull(upper))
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

#[test]
fn the_moments_are_those_of_a_fine_sum() {
    let open = f64::INFINITY;
    for (lower, upper) in
        [(-open, open), (0.0, open), (-2.0, -1.0), (-0.3, 4.0), (8.0, 8.1), (-open, -35.0), (31.0, 31.05)]
    {
        let (from, to) =
            (f64::max(lower, f64::min(upper, 0.0) - 9.0), f64::min(upper, f64::max(lower, 0.0) + 9.0));
        let step = (to - from) / 1e5;
        let points = || (0..100_000).map(|at| from + (f64::from(at) + 0.5) * step);
        let sum = |term: &dyn Fn(f64) -> f64| points().map(|x| term(x) * (-0.5 * x * x).exp()).sum::<f64>();
        let total = sum(&|_| 1.0);
        let centre = sum(&|x| x) / total;
        let (ln_mass, mean, variance) = TruncatedNormal::new(lower, upper).unwrap().moments();
        approx::assert_abs_diff_eq!(ln_mass, (total * step / TAU.sqrt()).ln(), epsilon = 2e-3);
        approx::assert_abs_diff_eq!(mean, centre, epsilon = 1e-4);
        approx::assert_relative_eq!(variance, sum(&|x| (x - centre).powi(2)) / total, max_relative = 0.01);
    }
}
