//! Drawing one of many options from log weights.
//!
//! The urn does this for every variable and cluster in every sweep. The standard library's `ln` and
//! `exp` are calls that cannot be vectorised, so branch-free series stand in for them.

use std::f64::consts::{FRAC_1_SQRT_2, LN_2, LOG2_E};

use rand::RngExt;

use crate::Generator;

/// Adding this rounds a small number to an integer, and leaves that in the low bits.
const ROUNDER: f64 = 1.5 * (1u64 << 52) as f64;

/// The logarithm of a positive normal number: x = 2ᵏm with m near 1, and log m = 2 artanh((m − 1)/(m + 1)).
#[inline(always)]
fn ln(x: f64) -> f64 {
    let biased = x.to_bits().wrapping_add(1f64.to_bits() - FRAC_1_SQRT_2.to_bits()) >> 52;
    let m = f64::from_bits(x.to_bits().wrapping_sub(biased.wrapping_sub(1023) << 52));
    let z = (m - 1.0) / (m + 1.0);
    let series = (0..9).rev().fold(0.0, |sum, k| sum * (z * z) + 2.0 / f64::from(2 * k + 1));
    (f64::from_bits(ROUNDER.to_bits() + biased) - (ROUNDER + 1023.0)) * LN_2 + z * series
}

/// eˣ for x ≤ 0, as 2ᵏ times a Taylor series. NaN, and anything below e⁻⁴⁰, gives 0.
#[inline(always)]
fn exp(x: f64) -> f64 {
    const TERMS: [f64; 12] = {
        let (mut terms, mut k) = ([1.0; 12], 1);
        while k < 12 {
            terms[k] = terms[k - 1] / k as f64;
            k += 1;
        }
        terms
    };
    let rounded = x * LOG2_E + ROUNDER;
    let rest = x - (rounded - ROUNDER) * LN_2;
    let series = TERMS.iter().rev().fold(0.0, |sum, term| sum * rest + term);
    let value = f64::from_bits(series.to_bits().wrapping_add(rounded.to_bits() << 52));
    if x > -40.0 { value } else { 0.0 }
}

/// Draws a position with probability proportional to exp(weight). Overwrites the weights.
#[inline(always)]
pub(crate) fn choose(ln_weights: &mut [f64], rng: &mut Generator) -> usize {
    let largest =
        ln_weights.iter().fold(f64::NEG_INFINITY, |largest, &x| if x > largest { x } else { largest });
    ln_weights.iter_mut().for_each(|weight| *weight = exp(*weight - largest));
    let mut total = 0.0;
    for weight in ln_weights.iter_mut() {
        total += *weight;
        *weight = total;
    }
    let position = total * rng.random::<f64>();
    ln_weights.partition_point(|&cumulative| cumulative <= position).min(ln_weights.len() - 1)
}

/// [`choose`], where `[constant, power, rate]` has the log weight constant − power · log(rate + `sum`).
pub(crate) fn choose_offer(
    offers: &[[f64; 3]],
    sum: f64,
    weights: &mut Vec<f64>,
    rng: &mut Generator,
) -> usize {
    // Taking the closure as `FnOnce` lets it be inlined, and so compiled for the wider instructions.
    fn vectorised<R>(work: impl FnOnce() -> R) -> R {
        pulp::Arch::new().dispatch(work)
    }
    weights.resize(offers.len(), 0.0);
    vectorised(
        #[inline(always)]
        || {
            for (weight, [constant, power, rate]) in weights.iter_mut().zip(offers) {
                *weight = constant - power * ln(rate + sum);
            }
            choose(weights, rng)
        },
    )
}

#[test]
fn the_series_match_the_standard_library() {
    for step in 0..20_000 {
        let (wide, narrow) = (10f64.powf(f64::from(step - 10_000) * 0.03), -f64::from(step) * 0.001_999);
        for x in [wide, 1.0 - narrow] {
            assert!((ln(x) - x.ln()).abs() < 1e-15 * x.ln().abs().max(1.0), "{x}");
        }
        assert!((exp(narrow) / narrow.exp() - 1.0).abs() < 1e-13, "{narrow}");
    }
    assert_eq!([f64::NEG_INFINITY, f64::NAN, -800.0].map(exp), [0.0; 3]);
}
