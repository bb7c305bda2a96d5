//! Bounds on a block of candidates' odds, which take a fraction of the time of the odds.
//!
//! Under any slab of variance v, the Bayes factor is at most exp(½h²/g)/√(1 + vg).

use super::slab::LEAST_INFORMATION;
use crate::random::{LANES, exp, larger};

/// Keeps a bound above the odds, though both are rounded.
const SLACK: f32 = 1.001;

/// This is what the bounds need of a block.
#[derive(Clone, Copy)]
pub(super) struct BoundBlock<'a> {
    pub information: &'a [f64; LANES],
    pub scores: &'a [f64; LANES],
    pub ln_odds: &'a [f64; LANES],
    /// For each slab, this has a v that gives a bound.
    pub variances: &'a [f32; LANES],
}

/// Gives the block of `values` that starts at `first`.
#[inline(always)]
pub(super) fn block<T>(values: &[T], first: usize) -> &[T; LANES] {
    values[first..].first_chunk().expect("the work space holds whole blocks")
}

#[inline(always)]
pub(super) fn largest(values: &[f64; LANES]) -> f64 {
    let fours = values.as_chunks::<4>().0;
    let mut most = [f64::NEG_INFINITY; 4];
    fours.iter().for_each(|four| (0..4).for_each(|c| most[c] = larger(four[c], most[c])));
    larger(larger(most[0], most[2]), larger(most[1], most[3]))
}

impl BoundBlock<'_> {
    /// No candidate's log odds are above this.
    #[inline(always)]
    pub fn peak(self) -> f64 {
        let mut exponents = *self.ln_odds;
        for c in 0..LANES {
            exponents[c] +=
                0.5 * self.scores[c] * self.scores[c] / larger(self.information[c], LEAST_INFORMATION);
        }
        largest(&exponents)
    }

    /// Gives no less than each candidate's odds over exp(`shift`), but at most e⁶⁰.
    #[inline(always)]
    pub fn most_odds(self, shift: f64) -> [f32; LANES] {
        let mut odds = [0.0; LANES];
        for c in 0..LANES {
            let (g, h) =
                (larger(self.information[c] as f32, LEAST_INFORMATION as f32), self.scores[c] as f32);
            // A little over a half, so that the rounding of a huge exponent cannot break the bound.
            let exponent = (self.ln_odds[c] - shift) as f32 + 0.500_001 * h * h / g;
            odds[c] =
                SLACK * exp(exponent) / (1.0 + self.variances[c] * (g - LEAST_INFORMATION as f32)).sqrt();
        }
        odds
    }
}
