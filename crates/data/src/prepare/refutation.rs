//! Whether the rows that lack some columns of a linear relation speak against it. They do if nothing like those columns'
//! values could make it hold.

use pfgraph_linalg::magnitude;

use super::regress::least_squares;
use crate::spread::spaced;

/// The weights are fitted to at most so many rows.
const ROWS: usize = 1000;

/// A missing value may lie this share of its column's range beyond either end. A program may also have taken it for zero.
const BEYOND: f64 = 0.25;

/// This share of the incomplete rows may miss the relation, as where a total was corrected by hand.
const STRAYS: f64 = 0.05;

/// Even an exact relation is off by this share of its largest value.
const EXACT: f64 = 1e-9;

/// Says whether the incomplete rows refute that the `others` determine the `column`.
pub(super) fn refutes(column: &[f64], others: &[&[f64]]) -> bool {
    let count = |row: usize| others.iter().filter(|other| !other[row].is_nan()).count();
    let present = (0..column.len()).filter(|&row| !column[row].is_nan() && count(row) > 0);
    let (complete, incomplete): (Vec<usize>, Vec<usize>) =
        present.partition(|&row| count(row) == others.len());
    if incomplete.is_empty() || complete.len() <= others.len() + 1 {
        return false;
    }
    let on_complete =
        |values: &[f64]| Vec::from_iter(spaced(complete.len(), ROWS).map(|at| values[complete[at]]));
    let target = on_complete(column);
    let regressors: Vec<Vec<f64>> =
        others.iter().map(|other| on_complete(other)).chain([vec![1.0; target.len()]]).collect();
    let Some(weights) = least_squares(&regressors, &target) else { return false };
    let reaches: Vec<[f64; 2]> =
        others.iter().zip(&weights).map(|(other, &weight)| reach(other, weight)).collect();
    // This gives what is left of a row's value for its missing columns to make, and the least and the most that they can.
    let balance = |row: usize| {
        let mut balance = (column[row] - weights[others.len()], [0.0; 2]);
        for (at, other) in others.iter().enumerate() {
            match other[row].is_nan() {
                true => balance.1 = [balance.1[0] + reaches[at][0], balance.1[1] + reaches[at][1]],
                false => balance.0 -= weights[at] * other[row],
            }
        }
        balance
    };
    let tolerance =
        complete.iter().map(|&row| balance(row).0.abs()).fold(EXACT * magnitude(column), f64::max);
    let is_impossible = |&&row: &&usize| {
        let (left, [least, most]) = balance(row);
        // A program may also have scaled up the sum of those that the row has.
        let share = count(row) as f64 / others.len() as f64;
        let present = column[row] - weights[others.len()] - left;
        let is_scaled_up = (left - present * (1.0 / share - 1.0)).abs() <= 2.0 * tolerance / share;
        !is_scaled_up && !(least - tolerance..=most + tolerance).contains(&left)
    };
    let impossible: Vec<f64> = incomplete.iter().filter(is_impossible).map(|&row| column[row]).collect();
    // One code may stand wherever there is no total.
    impossible.len() as f64 > STRAYS * incomplete.len() as f64
        && impossible.iter().any(|&value| value != impossible[0])
}

/// Gives the least and the most that a missing value of a column can add under its `weight`.
fn reach(values: &[f64], weight: f64) -> [f64; 2] {
    let [low, high] = [f64::min, f64::max].map(|end| values.iter().copied().fold(f64::NAN, end));
    let margin = BEYOND * (high - low);
    // The zero of an item that was reversed lies above its scale.
    let top = if weight < 0.0 { high + low.max(margin) } else { high + margin };
    let ends = [(low - margin).min(0.0), top.max(0.0)].map(|end| weight * end);
    [ends[0].min(ends[1]), ends[0].max(ends[1])]
}
