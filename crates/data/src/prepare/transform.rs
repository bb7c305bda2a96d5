//! Transformations of one column. Missing values stay missing.

use std::borrow::Cow;

use pfgraph_linalg::{dot, magnitude, unit};

use crate::{
    frozen::{Lags, Ranks},
    spread::normal_quantile,
};

/// Each row comes straight after the row that is named here, if after any.
pub(super) type Predecessors<'a> = &'a [Option<u32>];

/// A residual that is this small beside its column is rounding error.
pub(super) const ROUNDING: f64 = 1e-13;

/// However small its weight, a value has this share of the others beyond it.
const LEAST_SHARE: f64 = 1e-12;

/// The fourth powers of a column whose length is within these are numbers.
const PLAIN_LENGTHS: std::ops::Range<f64> = 1e-60..1e60;

/// Gives a multiple of the values with zeros for their gaps, and its length. Most columns need no copy for that.
pub(super) fn with_length(values: &[f64]) -> (Cow<'_, [f64]>, f64) {
    let length = dot(values, values).sqrt();
    if PLAIN_LENGTHS.contains(&length) { (values.into(), length) } else { (unit(values).into(), 1.0) }
}

/// Gives each value after its predecessor, which is missing if its row has none.
pub(super) fn pairs(values: &[f64], predecessors: Predecessors) -> Vec<[f64; 2]> {
    let pair =
        |(&value, before): (_, &Option<u32>)| [before.map_or(f64::NAN, |row| values[row as usize]), value];
    values.iter().zip(predecessors).map(pair).collect()
}

/// Gives the last value that is not missing, or NaN.
pub(super) fn last_seen(values: &[f64]) -> f64 {
    values.iter().copied().rfind(|value| !value.is_nan()).unwrap_or(f64::NAN)
}

/// Each of the `pairs` is a value's predecessor, and then the value.
pub(super) fn log_returns(pairs: &[[f64; 2]]) -> Vec<f64> {
    pairs.iter().map(|[before, now]| now.ln() - before.ln()).collect()
}

/// Gives each value's residual on its predecessor, by least squares, and that step. One that follows a gap becomes missing.
pub(super) fn prewhiten(pairs: &[[f64; 2]]) -> (Vec<f64>, Lags) {
    let size = magnitude(pairs.as_flattened());
    let pairs = || pairs.iter().map(|pair| [pair[0] / size, pair[1] / size]);
    let whole = || pairs().filter(|[before, now]| !(before + now).is_nan());
    let centre = whole().map(|pair| pair[0]).sum::<f64>() / whole().count() as f64;
    let moment = |k: usize| whole().map(|pair| (pair[0] - centre) * pair[k]).sum::<f64>();
    let slope = Some(moment(1) / moment(0)).filter(|slope| slope.is_finite()).unwrap_or(0.0);
    let rounding = |residual: f64| if residual.abs() < ROUNDING { 0.0 } else { size * residual };
    let mean = whole().map(|[before, now]| now - slope * before).sum::<f64>() / whole().count() as f64;
    let lags = Lags { intercept: size * mean, orders: vec![(vec![slope], 1.0)], last: 0.0 };
    (pairs().map(|[before, now]| rounding(now - slope * before - mean)).collect(), lags)
}

/// Φ⁻¹((rank − ½)/count). Ties share their mean rank, and a row counts by any weight that it has. It gives the map for other values.
pub(super) fn rank_normal(values: &mut [f64], weights: Option<&[f64]>) -> Ranks {
    let mut order: Vec<(f64, usize)> =
        values.iter().copied().zip(0..).filter(|(value, _)| !value.is_nan()).collect();
    order.sort_unstable_by(|a, b| a.0.total_cmp(&b.0));
    let size = weights.map_or(1.0, magnitude);
    let mass = |cells: &[(f64, usize)]| {
        weights.map_or(cells.len() as f64, |own| cells.iter().map(|cell| own[cell.1] / size).sum())
    };
    let total = mass(&order);
    let mut below = 0.0;
    let mut distinct = Vec::new();
    for ties in order.chunk_by(|a, b| a.0 == b.0) {
        let share = ((below + 0.5 * mass(ties)) / total).clamp(LEAST_SHARE, 1.0 - LEAST_SHARE);
        let score = normal_quantile(share);
        distinct.push([ties[0].0, score]);
        ties.iter().for_each(|&(_, row)| values[row] = score);
        below += mass(ties);
    }
    Ranks::new(&distinct, order.len())
}

/// Gives the mean of the observed values under some `weights`.
pub(super) fn weighted_mean(values: &[f64], weights: &[f64]) -> f64 {
    let size = magnitude(weights);
    let seen = || values.iter().zip(weights).filter(|cell| !cell.0.is_nan());
    let total: f64 = seen().map(|(_, weight)| weight / size).sum();
    seen().map(|(x, weight)| x * (weight / size / total)).sum()
}

/// The mean and standard deviation of the observed values; zero if there are too few.
pub(super) fn moments(values: &[f64]) -> (f64, f64) {
    let size = magnitude(values);
    let seen = || values.iter().filter(|x| !x.is_nan()).map(|x| x / size);
    let count = seen().count() as f64;
    let mean = seen().sum::<f64>() / count.max(1.0);
    (size * mean, size * (seen().map(|x| (x - mean).powi(2)).sum::<f64>() / (count - 1.0).max(1.0)).sqrt())
}
