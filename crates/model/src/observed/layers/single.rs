//! Functions in single precision and without a branch, so that loops over cells vectorise. They are right to
//! five digits.

use pfgraph_priors::Generator;
use rand::Rng;

use crate::random::exp;

/// At most so many cells are drawn at once.
pub(crate) const BATCH: usize = 256;

/// Nothing lies beyond this, as far as single precision can tell.
const END: f32 = 10.0;

/// Gives the polynomial with these coefficients, the constant first. The even and the odd terms are summed side by side.
#[inline(always)]
fn polynomial<const N: usize>(x: f32, coefficients: [f32; N]) -> f32 {
    let square = x * x;
    let mut sums = [0.0; 2];
    for k in (0..N).rev() {
        sums[k % 2] = if k + 2 < N { sums[k % 2] * square + coefficients[k] } else { coefficients[k] };
    }
    sums[0] + x * sums[1]
}

/// Gives the logarithm of a positive normal number.
#[inline(always)]
fn ln(x: f32) -> f32 {
    let power = (x.to_bits() as i32).wrapping_sub(std::f32::consts::FRAC_1_SQRT_2.to_bits() as i32) >> 23;
    let mantissa = f32::from_bits(x.to_bits().wrapping_sub((power << 23) as u32));
    let s = (mantissa - 1.0) / (mantissa + 1.0);
    power as f32 * std::f32::consts::LN_2 + s * polynomial(s * s, [2.0, 2.0 / 3.0, 0.4, 2.0 / 7.0])
}

/// Works as `f32::min` does, whose care for NaN costs instructions.
#[inline(always)]
pub(super) fn least(a: f32, b: f32) -> f32 {
    if a < b { a } else { b }
}

/// Gives 1 − Φ(|x|), by the Chebyshev fit of Press et al., *Numerical Recipes*, §6.2.
#[inline(always)]
pub(super) fn tail(x: f32) -> f32 {
    const FIT: [f32; 10] = [
        -1.265_512_2,
        1.000_023_7,
        0.374_091_96,
        0.096_784_18,
        -0.186_288_06,
        0.278_868_07,
        -1.135_204,
        1.488_515_9,
        -0.822_152_23,
        0.170_872_77,
    ];
    let z = least(x.abs(), END) * std::f32::consts::FRAC_1_SQRT_2;
    let t = 1.0 / (1.0 + 0.5 * z);
    0.5 * t * exp(polynomial(t, FIT) - z * z)
}

/// Fills `out` with the points that have these masses below and above them.
#[inline(always)]
pub(super) fn quantiles(below: &[f32], above: &[f32], out: &mut [f32]) {
    let (below, above) = (&below[..out.len()], &above[..out.len()]);
    for at in 0..out.len() {
        out[at] = ln(least(below[at], above[at]) + 1e-20).abs().sqrt();
    }
    for at in 0..out.len() {
        out[at] = quantile(0.5 * (below[at] - above[at]), out[at]);
    }
}

/// Gives the quantile by algorithm AS 241 of Wichura (1988), from Φ − ½ and the root of minus the logarithm of the smaller
/// mass.
#[inline(always)]
fn quantile(off: f32, depth: f32) -> f32 {
    let (inner, outer) = (0.180_625 - off * off, depth - 1.6);
    let central = [
        off * polynomial(inner, [3.387_132_6, 50.434_273, 159.291_14, 59.109_375]),
        polynomial(inner, [1.0, 17.895_17, 78.757_76, 67.187_56]),
    ];
    let extreme = [
        polynomial(outer, [1.423_437_2, 2.756_815_4, 1.306_728_5, 0.170_238_21]).copysign(off),
        polynomial(outer, [1.0, 0.737_001_66, 0.120_211_33]),
    ];
    let pick = |k: usize| if inner >= 0.0 { central[k] } else { extreme[k] };
    pick(0) / pick(1)
}

/// Fills `out` with uniform numbers strictly between 0 and 1.
pub(super) fn uniforms(out: &mut [f32], rng: &mut Generator) {
    // Each half of a word becomes a number from 1 to 2.
    let halves = |bits: u64| {
        let both = (bits >> 9) & 0x007f_ffff_007f_ffff | 0x3f80_0000_3f80_0000;
        [both as u32, (both >> 32) as u32].map(f32::from_bits)
    };
    // A copy can stay in registers.
    let mut local = rng.clone();
    let (pairs, rest) = out.as_chunks_mut::<2>();
    pairs.iter_mut().for_each(|pair| *pair = halves(local.next_u64()));
    rest.iter_mut().for_each(|last| *last = halves(local.next_u64())[1]);
    *rng = local;
    out.iter_mut().for_each(|x| *x -= 1.0 - 0.5 * f32::EPSILON);
}
