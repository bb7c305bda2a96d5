//! Looking for totals of any columns, reversed ones too, by regression on the complete rows.

use pfgraph_linalg::{dot, unit};

use super::relation::{Kind, Profile, Total};
use crate::{order, prepare::transform::moments, spread::spaced};

/// The regression takes cubic time, so wider tables are not tried. It uses at most this many rows, and needs
/// this many more than there are columns.
const WIDEST: usize = 400;
const ROWS: usize = 1000;
const SPARE_ROWS: usize = 10;

/// The others leave less than this share of the variance of a total, even one that was rounded coarsely.
const UNEXPLAINED: f64 = 0.5;

/// Free weights are tried if they leave less than this share.
const CLOSE: f64 = 0.01;

/// Then so many columns are tried as the total, among those with this share of the greatest weight.
const TRIED: usize = 4;
const HEAVY: f64 = 0.4;

/// A column with less than this share left adds nothing to the regression.
const NOTHING: f64 = 1e-9;

/// Adds the totals of the columns before them, and then those of the columns after them.
pub(super) fn extend(profiles: &[Profile], totals: &mut Vec<Total>) {
    let is_open = |totals: &[Total], at: usize| !totals.iter().any(|total| total.column == at);
    if profiles.len() > WIDEST {
        return;
    }
    let open: Vec<usize> =
        (0..profiles.len()).filter(|&at| profiles[at].deviation > 0.0 && is_open(totals, at)).collect();
    let is_complete = |&row: &usize| open.iter().all(|&at| !profiles[at].values[row].is_nan());
    let complete: Vec<usize> = spaced(profiles[0].values.len(), 10 * ROWS).filter(is_complete).collect();
    if complete.len() < open.len() + SPARE_ROWS {
        return;
    }
    // Each column on those rows, centred and of length 1, and its standard deviation.
    let standardise = |profile: &Profile| {
        let values: Vec<f64> = spaced(complete.len(), ROWS).map(|at| profile.values[complete[at]]).collect();
        let (mean, deviation) = moments(&values);
        (unit(&values.iter().map(|x| x - mean).collect::<Vec<_>>()), deviation)
    };
    let columns: Vec<(Vec<f64>, f64)> = profiles.iter().map(standardise).collect();
    for order in [open.clone(), open.into_iter().rev().collect()] {
        // The columns so far, each with its row of the Cholesky factor of their correlations.
        let mut kept: Vec<(usize, Vec<f64>)> = Vec::new();
        for column in order {
            let mut row: Vec<f64> = Vec::with_capacity(kept.len() + 1);
            for (at, (earlier, factor)) in kept.iter().enumerate() {
                row.push(
                    (dot(&columns[column].0, &columns[*earlier].0) - dot(&row, &factor[..at])) / factor[at],
                );
            }
            let left = f64::from(columns[column].1 > 0.0) - dot(&row, &row);
            if left < UNEXPLAINED && is_open(totals, column) {
                let weights = kept.iter().map(|earlier| earlier.0).zip(coefficients(&kept, row.clone()));
                let weights: Vec<_> = weights.chain([(column, -1.0)]).collect();
                let is_close = left < CLOSE && complete.len().min(ROWS) >= 2 * weights.len() + SPARE_ROWS;
                let found = total_in(profiles, &weights, &|at| columns[at].1, is_close);
                totals.extend(found.filter(|found| is_open(totals, found.column)));
            }
            if left > NOTHING && is_open(totals, column) {
                row.push(left.sqrt());
                kept.push((column, row));
            }
        }
    }
}

/// Solves Lᵀβ = `row`.
fn coefficients(kept: &[(usize, Vec<f64>)], mut row: Vec<f64>) -> Vec<f64> {
    for (at, (_, factor)) in kept.iter().enumerate().rev() {
        row[at] /= factor[at];
        (0..at).for_each(|before| row[before] -= row[at] * factor[before]);
    }
    row
}

/// The total in a relation among standardised columns: its last column, or one that weighs much.
fn total_in(
    profiles: &[Profile],
    weights: &[(usize, f64)],
    deviation: &dyn Fn(usize) -> f64,
    is_close: bool,
) -> Option<Total> {
    let slopes = |&(own, own_weight): &(usize, f64)| {
        let slope = |&(other, weight): &(usize, f64)| {
            (other, -weight / own_weight * deviation(own) / deviation(other))
        };
        weights.iter().filter(|other| other.0 != own).map(slope).collect::<Vec<_>>()
    };
    let (last, heaviest) = (weights.last()?, weights.iter().max_by(|a, b| a.1.abs().total_cmp(&b.1.abs()))?);
    let weighted = |own: &(usize, f64)| {
        let found = Total { column: own.0, parts: slopes(own), kind: Kind::Weighted };
        let mut found = Some(found).filter(|found| found.holds(profiles))?.trimmed(profiles);
        order::sort_by_key(&mut found.parts, |part| part.0);
        // A share is a constant less the other shares.
        found.parts.iter().any(|part| part.1 > 0.0).then_some(found)
    };
    let mut heavy =
        weights.iter().rev().filter(|own| is_close && own.1.abs() > HEAVY * heaviest.1.abs()).take(TRIED);
    [last, heaviest]
        .into_iter()
        .find_map(|own| total(profiles, own.0, &slopes(own)))
        .or_else(|| heavy.find_map(weighted))
}

/// The total whose parts are the columns with large slopes, if it is one.
fn total(profiles: &[Profile], column: usize, slopes: &[(usize, f64)]) -> Option<Total> {
    let steepest = slopes.iter().fold(0.0, |steepest: f64, slope| steepest.max(slope.1.abs()));
    let mut parts: Vec<(usize, f64)> = slopes
        .iter()
        .filter(|slope| slope.1.abs() > 0.4 * steepest)
        .map(|&(part, slope)| (part, slope.signum()))
        .collect();
    order::sort_by_key(&mut parts, |part| part.0);
    let (is_mean, reversed) = (steepest < 0.75, parts.iter().filter(|part| part.1 < 0.0).count());
    // An item is its total less the other items, and a share is a constant less the other shares.
    let is_part = !is_mean
        && reversed > 0
        && parts.iter().any(|part| profiles[part.0].deviation > profiles[column].deviation);
    Some(Total { column, parts, kind: if is_mean { Kind::Mean } else { Kind::Sum } })
        .filter(|total| !is_part && reversed < total.parts.len() && total.holds(profiles))
}
