//! The random draws that the kernels share. Options are weighed in single precision, with loops that vectorise.

use faer::{Mat, MatRef};
use pfgraph_priors::Generator;
use rand::RngExt;
use rand_distr::{Gamma, StandardNormal};

use crate::{
    Result,
    linalg::{cholesky, invert_lower, product},
};

/// The weights of so many options are worked out together.
pub(crate) const LANES: usize = 16;

#[inline(always)]
pub(crate) fn normal(rng: &mut Generator) -> f64 {
    rng.sample(StandardNormal)
}

pub(crate) fn normals(rows: usize, columns: usize, rng: &mut Generator) -> Mat<f64> {
    Mat::from_fn(rows, columns, |_, _| normal(rng))
}

/// Gives at most `columns` rows that have the cross-products of so many `rows` of standard normals.
pub(crate) fn condensed_normals(rows: usize, columns: usize, rng: &mut Generator) -> Mat<f64> {
    let root = pfgraph_distributions::wishart_root(rows, columns, rng);
    MatRef::from_row_major_slice(&root, rows.min(columns), columns).to_owned()
}

/// Turns rows of standard `normals` into rows that have this `precision`, of which it reads the lower triangle.
pub(crate) fn with_precision(normals: Mat<f64>, mut precision: Mat<f64>) -> Result<Mat<f64>> {
    cholesky(precision.as_mut())?;
    Ok(product(normals.as_ref(), invert_lower(precision.as_ref()).as_ref()))
}

/// Draws from the gamma distribution with scale 1, but never so little that one could not divide by it.
pub(crate) fn gamma(shape: f64, rng: &mut Generator) -> f64 {
    rng.sample(Gamma::new(shape, 1.0).expect("the shape is positive")).max(1e-100)
}

/// Draws an ordered pair from two or more `options`.
pub(crate) fn two_of(options: &[usize], rng: &mut Generator) -> [usize; 2] {
    let first = rng.random_range(0..options.len());
    [options[first], options[(first + rng.random_range(1..options.len())) % options.len()]]
}

/// Draws a position in proportion to `weights`, unless they are all zero.
pub(crate) fn choose(weights: &[f32], rng: &mut Generator) -> Option<usize> {
    let mut left = rng.random::<f64>() * weights.iter().map(|&weight| f64::from(weight)).sum::<f64>();
    weights.iter().position(|&weight| {
        left -= f64::from(weight);
        left < 0.0
    })
}

/// Works as [`choose`] does, among blocks of weights: first a block, and then a place in it. `totals` is work space.
#[inline(always)]
pub(crate) fn choose_in_blocks(
    blocks: usize,
    block: impl Fn(usize) -> [f32; LANES],
    totals: &mut Vec<f32>,
    rng: &mut Generator,
) -> Option<usize> {
    totals.clear();
    for at in 0..blocks {
        totals.push(total(block(at)));
    }
    let at = choose(totals, rng)?;
    Some(at * LANES + choose(&block(at), rng)?)
}

#[inline(always)]
pub(crate) fn total(weights: [f32; LANES]) -> f32 {
    let eights: [f32; 8] = std::array::from_fn(|c| weights[c] + weights[c + 8]);
    (0..4).map(|c| eights[c] + eights[c + 4]).sum()
}

/// Gives `max` without its care for NaN, which costs vector instructions.
#[inline(always)]
pub(crate) fn larger<T: PartialOrd>(a: T, b: T) -> T {
    if a > b { a } else { b }
}

/// Gives eˣ as 2ᵏ times a Taylor series, since the library's is a call that cannot be vectorised. It is 0 for
/// NaN and below e⁻⁶⁰, which keeps products from being subnormal and slow, and at most e⁶⁰.
#[inline(always)]
pub(crate) fn exp(x: f32) -> f32 {
    /// Adding this rounds a small number to an integer, and leaves that in the low bits.
    const ROUNDER: f32 = 1.5 * (1 << 23) as f32;
    const TERMS: [f32; 6] = [1.0 / 120.0, 1.0 / 24.0, 1.0 / 6.0, 0.5, 1.0, 1.0];
    let bounded = if x > -60.0 { x } else { -60.0 };
    let bounded = if bounded < 60.0 { bounded } else { 60.0 };
    let rounded = bounded * std::f32::consts::LOG2_E + ROUNDER;
    let rest = bounded - (rounded - ROUNDER) * std::f32::consts::LN_2;
    let mut series = 1.0 / 720.0;
    for term in TERMS {
        series = series * rest + term;
    }
    let value = f32::from_bits(series.to_bits().wrapping_add(rounded.to_bits() << 23));
    if x > -60.0 { value } else { 0.0 }
}

#[test]
fn the_exponential_has_five_digits_within_its_range() {
    for x in (-599..600).map(|tenths| tenths as f32 / 10.0) {
        let expected = f64::from(x).exp();
        approx::assert_relative_eq!(f64::from(exp(x)), expected, epsilon = 0.0, max_relative = 1e-5);
    }
    assert_eq!([exp(f32::NAN), exp(f32::NEG_INFINITY), exp(f32::INFINITY)], [0.0, 0.0, exp(60.0)]);
}
