//! The noise that rows share with the others of their unit, and with those near them in the table.

use std::ops::Range;

use pfgraph_parallel as parallel;

use super::{residuals::Residuals, spread};
use crate::linalg::vectorised;

/// Lags reach at most this share of the table.
const LONGEST: usize = 10;

/// Each band of lags ends this many times further out than it starts, or has one lag.
const GROWTH: f64 = 1.4;

/// A band is judged by at most so many pairs of rows, and by no more than so many products.
const MOST_PAIRS: usize = 100_000;
const MOST_PRODUCTS: usize = 5_000_000;

/// A band shows related rows if it is this many standard errors above the unrelated ones and continues the nearer bands,
/// or this many by itself.
const ERRORS_IN_TURN: f64 = 3.0;
const ERRORS_ALONE: f64 = 4.5;

/// A unit with more rows than this is summed through its scatter matrix, and not pair by pair.
const FEW_ROWS: usize = 24;

/// This is a sum of K over some ordered pairs of different rows.
#[derive(Clone, Copy, Default)]
pub(super) struct Shared {
    pub sum: f64,
    pub pairs: f64,
}

impl std::iter::Sum for Shared {
    fn sum<I: Iterator<Item = Self>>(parts: I) -> Self {
        parts.fold(Self::default(), |total, part| Self {
            sum: total.sum + part.sum,
            pairs: total.pairs + part.pairs,
        })
    }
}

/// These rows are related by their places, whatever their values.
#[derive(Clone, Copy)]
pub(super) struct Relations<'a> {
    pub units: Option<&'a [u32]>,
    /// Rows are related if they are at most this far apart.
    pub reach: usize,
}

impl Relations<'_> {
    #[inline(always)]
    pub fn hold(&self, one: usize, other: usize) -> bool {
        one.abs_diff(other) <= self.reach || self.units.is_some_and(|units| units[one] == units[other])
    }
}

/// Gives the rows of each unit that has any.
pub(super) fn members(units: &[u32]) -> Vec<Vec<usize>> {
    let mut members = vec![Vec::new(); units.iter().max().map_or(0, |&last| last as usize + 1)];
    units.iter().enumerate().for_each(|(row, &unit)| members[unit as usize].push(row));
    members.retain(|rows| !rows.is_empty());
    members
}

/// Gives what some `rows` share. Each row of the table has its `own` K.
pub(super) fn among(residuals: &Residuals, own: &[f64], rows: &[usize]) -> Shared {
    let sum = if rows.len() > FEW_ROWS {
        residuals.shared_by_all(rows) - rows.iter().map(|&row| own[row]).sum::<f64>()
    } else {
        let pairs = (0..rows.len()).flat_map(|at| rows[..at].iter().map(move |&earlier| (rows[at], earlier)));
        2.0 * pairs.map(|(s, t)| residuals.shared(residuals.row(s), residuals.row(t))).sum::<f64>()
    };
    Shared { sum, pairs: rows.len() as f64 * (rows.len() - 1) as f64 }
}

/// Gives what the rows of each unit share, in all.
pub(super) fn within_units(residuals: &Residuals, own: &[f64], units: &[u32]) -> Shared {
    let members = members(units);
    let of_some = |some: &[Vec<usize>]| some.iter().map(|rows| among(residuals, own, rows)).sum::<Shared>();
    parallel::map(members.chunks(members.len().div_ceil(64)), of_some).into_iter().sum()
}

/// These are the pairs of rows, in different units, at some lags.
struct Band {
    last: usize,
    shared: Shared,
    /// Their mean K is this many standard errors above that of unrelated rows.
    errors: f64,
}

fn band(residuals: &Residuals, units: Option<&[u32]>, lags: Range<usize>, unrelated: f64) -> Band {
    let starts = residuals.count() - lags.start;
    let all = starts * lags.len();
    let sample = spread(all, MOST_PAIRS.min(MOST_PRODUCTS / residuals.rows.nrows()));
    let [mut taken, mut sum, mut squares] = [0.0; 3];
    vectorised!(|| {
        for &pair in &sample {
            let row = pair / lags.len();
            let later = row + lags.start + pair % lags.len();
            if later < residuals.count() && units.is_none_or(|units| units[row] != units[later]) {
                let shared = residuals.shared(residuals.row(row), residuals.row(later));
                taken += 1.0;
                sum += shared;
                squares += (shared - unrelated).powi(2);
            }
        }
    });
    let each = 2.0 * all as f64 / sample.len() as f64;
    let errors = if squares > 0.0 { (sum - taken * unrelated) / f64::sqrt(squares) } else { 0.0 };
    Band { last: lags.end - 1, shared: Shared { sum: each * sum, pairs: each * taken }, errors }
}

/// Gives the greatest lag at which rows of different units are related, and what they share up to it. Other rows have
/// the mean K of `unrelated`.
pub(super) fn between_neighbours(
    residuals: &Residuals,
    units: Option<&[u32]>,
    unrelated: f64,
) -> (usize, Shared) {
    let end = residuals.count() / LONGEST + 1;
    let after = |first: usize| ((first as f64 * GROWTH) as usize).max(first + 1).min(end);
    let firsts = std::iter::successors(Some(1), |&first| Some(after(first))).take_while(|&first| first < end);
    let bands = parallel::map(firsts, |first| band(residuals, units, first..after(first), unrelated));
    let mut related = 0;
    for (at, band) in bands.iter().enumerate() {
        if band.errors > if at <= related + 1 { ERRORS_IN_TURN } else { ERRORS_ALONE } {
            related = at + 1;
        }
    }
    (
        bands[..related].last().map_or(0, |band| band.last),
        bands[..related].iter().map(|band| band.shared).sum(),
    )
}
