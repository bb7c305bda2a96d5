//! Neighbours whose sum is the same in every row, as far as their rounding can show.

use std::ops::Range;

use super::sample::{FEWEST_PARTS, Sampled};
use crate::{
    prepare::{precision::Precision, transform::moments},
    spread::spaced,
};

/// The sums are taken in so many rows, and fewer than so many show nothing.
const ROWS: usize = 32;
const FEWEST_ROWS: usize = 5;

/// So many columns that start no run are tried.
const MOST_STARTS: usize = 300;

/// A constant sum has a standard deviation of at most so many times that of its rounding errors.
const ERRORS: f64 = 2.0;

/// It is also less than this share of what independent columns would give it.
const CONSTANT: f64 = 0.15;

/// This is what one column adds to a sum.
struct Term {
    values: Vec<f64>,
    variance: f64,
    /// This is the variance of its rounding errors.
    rounding: f64,
}

impl Term {
    fn of_each(columns: &[Sampled]) -> Vec<Self> {
        let all = columns.first().map_or(0, |first| first.values.len());
        let has_values = |&row: &usize| columns.iter().any(|column| column.values[row] != 0.0);
        let rows: Vec<usize> = (0..all).filter(has_values).collect();
        let term = |column: &Sampled| {
            let values: Vec<f64> = spaced(rows.len(), ROWS).map(|at| column.values[rows[at]]).collect();
            let precision = Precision::of(&column.values);
            let errors = values.iter().filter(|&&x| x != 0.0).map(|&x| precision.error(x).powi(2) / 3.0);
            Self {
                variance: moments(&values).1.powi(2),
                rounding: errors.sum::<f64>() / values.len() as f64,
                values,
            }
        };
        if rows.len() < FEWEST_ROWS { Vec::new() } else { columns.iter().map(term).collect() }
    }
}

/// Gives each number of the first `terms` whose sum is constant, with that sum in units of their spread.
fn constant_starts(terms: &[Term]) -> Vec<(usize, f64)> {
    let mut sums = vec![0.0; terms.first().map_or(0, |first| first.values.len())];
    let [mut independent, mut rounding] = [0.0; 2];
    let mut found = Vec::new();
    for (term, count) in terms.iter().zip(1..) {
        sums.iter_mut().zip(&term.values).for_each(|(sum, x)| *sum += x);
        independent += term.variance;
        rounding += term.rounding;
        let mean = sums.iter().sum::<f64>() / sums.len() as f64;
        let variance = sums.iter().map(|sum| (sum - mean).powi(2)).sum::<f64>() / sums.len() as f64;
        if count >= FEWEST_PARTS
            && variance <= ERRORS * ERRORS * rounding
            && variance < CONSTANT * CONSTANT * independent
        {
            found.push((count, mean / independent.sqrt()));
        }
    }
    found
}

/// Finds the runs of such neighbours. Rare parts at a run's end change its sum too little to show where that is, so a run
/// ends with a series of names if it can.
pub(super) fn runs(columns: &[Sampled]) -> Vec<Range<usize>> {
    let terms = Term::of_each(columns);
    let mut runs: Vec<Range<usize>> = Vec::new();
    let mut start = 0;
    for _ in 0..MOST_STARTS {
        if start >= terms.len() {
            break;
        }
        let ends = constant_starts(&terms[start..]).into_iter().map(|found| start + found.0);
        let ends_series =
            |end: usize| columns.get(end).is_none_or(|next| next.family() != columns[end - 1].family());
        // Two blocks together have a constant sum too, but the columns in between do not keep it.
        let mut last = None;
        let adjoining = ends.take_while(|&end| last.replace(end).is_none_or(|last| end == last + 1));
        match adjoining.max_by_key(|&end| (ends_series(end), end)) {
            Some(end) => runs.push(std::mem::replace(&mut start, end)..end),
            None => start += 1,
        }
    }
    runs
}

/// Says whether the columns add up to zero in every row, as centred log-ratios do.
pub(super) fn are_centred(columns: &[Sampled]) -> bool {
    let is_zero = |&(count, sum): &(usize, f64)| count == columns.len() && sum.abs() < CONSTANT;
    columns.iter().any(Sampled::has_negative)
        && constant_starts(&Term::of_each(columns)).last().is_some_and(is_zero)
}
