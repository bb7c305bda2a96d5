//! Cells that are known only to lie in an interval. Many are drawn at once, by inverting the distribution function.
//!
//! The arithmetic is in [single precision](super::single). An interval far out in a tail goes to [`TruncatedNormal`] instead.

use std::ops::Range;

use pfgraph_distributions::TruncatedNormal;
use pfgraph_priors::Generator;
use rand::RngExt;

use super::{
    CellBatch, Layer, Marks,
    single::{BATCH, least, quantiles, tail, uniforms},
};
use crate::{Error, Result, linalg::vectorised, random::larger};

/// An interval that lies wholly beyond this is far out.
const FAR: f32 = 4.0;

/// A cell's marks are the lower and the upper end of its interval.
#[derive(Debug)]
pub(crate) struct Intervals;

impl Layer for Intervals {
    fn missing(&self) -> Marks {
        [f64::NEG_INFINITY, f64::INFINITY]
    }

    fn points(&self) -> Range<usize> {
        0..2
    }

    fn step(&self, batch: &CellBatch, steps: &mut [f64], rng: &mut Generator) -> Result<()> {
        let &CellBatch { now, pull, root, marks: [lower, upper], .. } = batch;
        let [mut from, mut to, mut draws] = [[0.0; BATCH]; 3];
        let deviation = 1.0 / root;
        vectorised!(|| {
            for (out, bounds) in [(&mut from, lower), (&mut to, upper)] {
                for (((out, &bound), now), pull) in out.iter_mut().zip(bounds).zip(now).zip(pull) {
                    *out = ((f64::from(bound) - now) * root + pull * deviation) as f32;
                }
            }
        });
        draw(&from, &to, &mut draws[..steps.len()], rng)?;
        vectorised!(|| {
            for ((step, &draw), pull) in steps.iter_mut().zip(&draws).zip(pull) {
                *step = (f64::from(draw) - pull * deviation) * deviation;
            }
        });
        Ok(())
    }
}

/// Replaces each share by the point with that share of its interval's mass between it and the end that is further
/// from zero. Small masses keep their digits, so each interval is mirrored to lie mostly below zero.
///
/// In one loop, the processor would wait on each cell's long chain of operations.
#[inline(always)]
fn invert(lower: &[f32], upper: &[f32], shares: &mut [f32]) {
    let size = shares.len();
    let [below, above] = &mut [[0.0; BATCH]; 2];
    let (lower, upper, below, above) =
        (&lower[..size], &upper[..size], &mut below[..size], &mut above[..size]);
    let (low, high) = (|at: usize| least(lower[at], -upper[at]), |at: usize| least(upper[at], -lower[at]));
    // The intervals of a binary variable are all open.
    if (0..size).fold(false, |closed, at| closed | (low(at) > f32::NEG_INFINITY)) {
        for at in 0..size {
            below[at] = tail(low(at));
        }
    }
    for at in 0..size {
        above[at] = tail(high(at));
    }
    for at in 0..size {
        // An index within either arm would make this a branch, which AVX2 cannot vectorise.
        let (small, large) = (above[at], 1.0 - above[at]);
        let (up_to, beyond) = if high(at) < 0.0 { (small, large) } else { (large, small) };
        let mass = (up_to - below[at]).abs();
        (below[at], above[at]) = (below[at] + shares[at] * mass, beyond + (1.0 - shares[at]) * mass);
    }
    quantiles(below, above, shares);
    for at in 0..size {
        let x = larger(least(shares[at], high(at)), low(at));
        shares[at] = if -lower[at] < upper[at] { -x } else { x };
    }
}

/// Fills `out` with a draw from each of a batch of intervals.
pub(crate) fn draw(lower: &[f32], upper: &[f32], out: &mut [f32], rng: &mut Generator) -> Result<()> {
    uniforms(out, rng);
    let is_far = |lower: f32, upper: f32| !((lower < FAR) & (upper > -FAR));
    let any_far = vectorised!(|| {
        invert(lower, upper, out);
        lower.iter().zip(upper).fold(false, |any, (&lower, &upper)| any | is_far(lower, upper))
    });
    for at in (0..if any_far { out.len() } else { 0 }).filter(|&at| is_far(lower[at], upper[at])) {
        let law = TruncatedNormal::new(lower[at].into(), upper[at].into()).map_err(|_| Error::Numerical)?;
        out[at] = rng.sample(law) as f32;
    }
    Ok(())
}

#[cfg(test)]
mod tests {
    use rand::SeedableRng;

    use super::*;

    #[test]
    fn each_point_has_its_share_of_the_mass_to_five_digits() {
        let cdf = |x: f32| 0.5 * special::Error::compl_error(-f64::from(x) / std::f64::consts::SQRT_2);
        let ends = [f32::NEG_INFINITY, -30.0, -3.99, -2.0, -0.3, 0.0, 0.2, 1.5, 3.9, 7.0, f32::INFINITY];
        for (lower, upper) in ends.iter().flat_map(|&lower| ends.map(|upper| (lower, upper))) {
            let shares = [1e-7, 1e-4, 0.03, 0.2, 0.5, 0.77, 0.95, 0.9999, 1.0 - 1e-7];
            for share in shares.into_iter().filter(|_| lower < upper && lower < FAR && upper > -FAR) {
                let mut point = [share];
                invert(&[lower], &[upper], &mut point);
                let x = point[0];
                let from_below = (cdf(x) - cdf(lower)) / (cdf(upper) - cdf(lower));
                let found = if -lower < upper { 1.0 - from_below } else { from_below };
                assert!((found - f64::from(share)).abs() < 1e-5, "({lower}, {upper}) at {share}: {found}");
            }
        }
    }

    #[test]
    fn far_and_narrow_intervals_keep_their_draws() {
        let (lower, upper) = ([40.0, f32::NEG_INFINITY, 1.0, -2.0], [f32::INFINITY, -9.0, 1.000_001, -2.0]);
        let mut rng = Generator::seed_from_u64(1);
        let mut out = [0.0; 4];
        let mut beyond = 0.0;
        for _ in 0..4000 {
            draw(&lower, &upper, &mut out, &mut rng).unwrap();
            assert!((0..4).all(|at| (lower[at]..=upper[at]).contains(&out[at])), "{out:?}");
            beyond += (out[0] - 40.0) / 4000.0;
        }
        approx::assert_relative_eq!(beyond, 1.0 / 40.0, max_relative = 0.06);
        assert!(draw(&[f32::NAN], &[1.0], &mut [0.0], &mut rng).is_err());
    }
}
