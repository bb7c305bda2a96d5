//! A univariate slice sampler, for conditionals that have no closed form.

use rand::RngExt;
use rand_distr::Exp1;

use crate::Generator;

/// By this many shrinkages the interval is a point, so the density there must be NaN.
const MOST_SHRINKS: usize = 200;

/// One slice-sampling step from `current` (Neal 2003), by shrinking a randomly placed interval.
///
/// It leaves exp(`ln_density`) invariant for any `width` that does not depend on `current`. Err on
/// the wide side: the cost grows with the logarithm of the width.
#[inline]
pub fn slice_step(current: f64, width: f64, ln_density: impl Fn(f64) -> f64, rng: &mut Generator) -> f64 {
    let level = ln_density(current) - rng.sample::<f64, _>(Exp1);
    let mut low = current - width * rng.random::<f64>();
    let mut high = low + width;
    for _ in 0..MOST_SHRINKS {
        let candidate = low + (high - low) * rng.random::<f64>();
        if ln_density(candidate) > level {
            return candidate;
        }
        if candidate < current { low = candidate } else { high = candidate }
    }
    current
}
