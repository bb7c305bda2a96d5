//! Where numbers lie among others.

use rand::SeedableRng;

/// A value is far from others if it is this many interquartile ranges beyond their quartiles.
const FAR: f64 = 3.0;

/// Or, if those are equal, this far on the scale of asinh.
const FAR_FROM_CONSTANT: f64 = 2.0;

/// The value with this share of the sorted ones below it.
pub(crate) fn quantile(sorted: &[f64], share: f64) -> f64 {
    sorted[((sorted.len() - 1) as f64 * share).round() as usize]
}

/// The values that are not missing, smallest first.
pub(crate) fn sorted(values: impl Iterator<Item = f64>) -> Vec<f64> {
    let mut values: Vec<f64> = values.filter(|x| !x.is_nan()).collect();
    values.sort_unstable_by(f64::total_cmp);
    values
}

/// The range in which a value like these would lie, judged on a logarithmic scale.
/// `None` if they are too few to say.
pub(crate) fn usual_range(values: impl Iterator<Item = f64>) -> Option<std::ops::RangeInclusive<f64>> {
    let values = Some(sorted(values)).filter(|values| values.len() >= 4)?;
    let (low, high) = (quantile(&values, 0.25).asinh(), quantile(&values, 0.75).asinh());
    let margin = if high > low { FAR * (high - low) } else { FAR_FROM_CONSTANT };
    Some((low - margin).sinh()..=(high + margin).sinh())
}

/// At most `most` of the positions below `count`, evenly spaced.
pub(crate) fn spaced(count: usize, most: usize) -> impl Iterator<Item = usize> + Clone {
    (0..count).step_by(count.div_ceil(most).max(1))
}

/// Counts the values that are missing.
pub(crate) fn gaps(values: &[f64]) -> usize {
    values.iter().filter(|x| x.is_nan()).count()
}

pub(crate) fn has_gaps(values: &[f64]) -> bool {
    gaps(values) > 0
}

/// Whether all the values that are not missing are whole numbers.
pub(crate) fn are_whole(values: &[f64]) -> bool {
    values.iter().all(|&x| x.is_nan() || x == (x as i64) as f64)
}

/// Whether two cells of a symmetric matrix agree, but for their last digits.
pub(crate) fn are_alike(a: f64, b: f64) -> bool {
    (a - b).abs() <= 1e-6 * a.abs().max(b.abs())
}

/// Gives the point below which the standard normal has this share of its mass.
pub(crate) fn normal_quantile(share: f64) -> f64 {
    std::f64::consts::SQRT_2 * special::Error::inv_error(2.0 * share - 1.0)
}

/// Gives all the positions below `count`, or `most` of them at random with a fixed seed. Evenly spaced ones could all fall in
/// one level of a design that repeats.
pub(crate) fn scattered(count: usize, most: usize) -> Vec<usize> {
    let mut rng = rand_xoshiro::Xoshiro256PlusPlus::seed_from_u64(0);
    if count <= most {
        (0..count).collect()
    } else {
        rand::seq::index::sample(&mut rng, count, most).into_vec()
    }
}
