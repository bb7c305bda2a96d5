//! Whether some columns determine another to within the rounding of them all.

use pfgraph_linalg::{Basis, dot};

use super::scaled::Scaled;
use crate::{
    prepare::regress::least_squares,
    spread::{quantile, sorted, spaced},
};

/// A first fit takes so many rows from among so many, and the last one so many from among all.
const FIRST_ROWS: usize = 96;
const FIRST_AMONG: usize = 1000;
const LAST_ROWS: usize = 20_000;

/// A fit needs twice as many rows as it has weights, and so many more.
const SPARE_ROWS: usize = 8;

/// Weights that are estimated widen the range of the errors by less than this factor.
const ESTIMATED: f64 = 1.5;

/// Rounding errors that add up to more than this many of their standard deviations are no accident.
const ERRORS: f64 = 5.0;

/// A usual value must lie this many tolerances from the median, or any column would do for the others.
const TELLING: f64 = 2.0;

/// In a clear relation, each column moves the target by this many tolerances in a way that the rest do not.
const CLEAR: f64 = 5.0;

/// Minus the logarithm of the chance that a relation holds by accident must be above this, beside what the search tried.
const ENOUGH: f64 = 20.0;

/// A miss of less than this share of a standard deviation is none, and a regressor with so little of its own adds nothing.
const NOTHING: f64 = 1e-9;

/// A relation that misses by less than this share of a standard deviation counts as exact.
const EXACT: f64 = 1e-5;

/// This is a relation that holds in every row that has all its members.
pub(super) struct Proof {
    /// The target is the first.
    pub members: Vec<usize>,
    pub is_exact: bool,
    pub is_clear: bool,
}

/// This is the regression of the first of some columns on the rest.
struct Fit<'a> {
    members: Vec<&'a Scaled<'a>>,
    constant: f64,
    /// The target has −1.
    weights: Vec<f64>,
    /// It was fitted to these rows.
    rows: Vec<usize>,
}

impl<'a> Fit<'a> {
    /// Fits at `most` so many of the rows that have all the members, from `among` so many of the table's.
    fn new(members: Vec<&'a Scaled>, most: usize, among: usize) -> Option<Self> {
        let has_all = |&row: &usize| members.iter().all(|member| !member.value(row).is_nan());
        let complete: Vec<usize> = spaced(members[0].rows(), among).filter(has_all).collect();
        let rows: Vec<usize> = spaced(complete.len(), most).map(|at| complete[at]).collect();
        if rows.len() < 2 * members.len() + SPARE_ROWS {
            return None;
        }
        // A row counts for less, the more coarsely it was rounded.
        let errors: Vec<f64> =
            rows.iter().map(|&row| members.iter().map(|member| member.error(row)).sum()).collect();
        let usual = quantile(&sorted(errors.iter().copied()), 0.5).max(NOTHING);
        let trust: Vec<f64> = errors.iter().map(|error| usual / (usual + error)).collect();
        let weighted = |member: &&Scaled| {
            Vec::from_iter(rows.iter().zip(&trust).map(|(&row, trust)| trust * member.value(row)))
        };
        let regressors: Vec<Vec<f64>> =
            [trust.clone()].into_iter().chain(members[1..].iter().map(weighted)).collect();
        let mut weights = least_squares(&regressors, &weighted(&members[0]))?;
        let constant = std::mem::replace(&mut weights[0], -1.0);
        Some(Self { members, constant, weights, rows })
    }

    fn first(columns: &'a [Scaled], members: &[usize]) -> Option<Self> {
        Self::new(members.iter().map(|&at| &columns[at]).collect(), FIRST_ROWS, FIRST_AMONG)
    }

    /// Gives how far a row is from the relation, or NaN if it lacks a member.
    fn miss(&self, row: usize) -> f64 {
        let terms = self.members.iter().zip(&self.weights).map(|(member, weight)| weight * member.value(row));
        (self.constant + terms.sum::<f64>()).abs()
    }

    /// Gives how far rounding can have put it.
    fn tolerance(&self, row: usize) -> f64 {
        let errors =
            self.members.iter().zip(&self.weights).map(|(member, weight)| weight.abs() * member.error(row));
        let [sum, squares] =
            errors.fold([0.0; 2], |[sum, squares], error| [sum + error, squares + error * error]);
        ESTIMATED * sum.min(ERRORS * (squares / 3.0).sqrt()) + NOTHING
    }

    fn holds_in(&self, mut rows: impl Iterator<Item = usize>) -> bool {
        rows.all(|row| {
            let miss = self.miss(row);
            miss.is_nan() || miss <= self.tolerance(row)
        })
    }

    /// Gives each row's distance from the target's median, in tolerances, smallest first.
    fn distances(&self) -> Vec<f64> {
        let values = || self.rows.iter().map(|&row| self.members[0].value(row));
        let median = quantile(&sorted(values()), 0.5);
        sorted(values().zip(&self.rows).map(|(value, &row)| (value - median).abs() / self.tolerance(row)))
    }

    fn holds(&self) -> bool {
        self.holds_in(self.rows.iter().copied()) && quantile(&self.distances(), 0.5) >= TELLING
    }

    fn is_clear(&self) -> bool {
        let values = |member: &Scaled| Vec::from_iter(self.rows.iter().map(|&row| member.value(row)));
        let tolerance = quantile(&sorted(self.rows.iter().map(|&row| self.tolerance(row))), 0.5);
        (1..self.members.len()).all(|own| {
            let mut rest = Basis::default().spanning(&[], &self.rows);
            (1..self.members.len())
                .filter(|&at| at != own)
                .for_each(|at| _ = rest.extend(&values(self.members[at]), NOTHING));
            let mut left = values(self.members[own]);
            rest.remove_from(&mut left);
            self.weights[own].abs() * (dot(&left, &left) / left.len() as f64).sqrt() >= CLEAR * tolerance
        })
    }
}

/// Says whether the `others` determine the `target` in a few rows.
pub(super) fn seems_to_hold(columns: &[Scaled], target: usize, others: &[usize]) -> bool {
    Fit::first(columns, &[&[target], others].concat()).is_some_and(|fit| fit.holds())
}

/// Drops those of the `others` that are not needed, and tries the rest in every row.
pub(super) fn prove(columns: &[Scaled], target: usize, mut others: Vec<usize>) -> Option<Proof> {
    for at in (0..others.len()).rev() {
        let fewer = [&others[..at], &others[at + 1..]].concat();
        if !fewer.is_empty() && seems_to_hold(columns, target, &fewer) {
            others = fewer;
        }
    }
    let members = [&[target], &others[..]].concat();
    let first = Fit::first(columns, &members)?;
    let rows = columns[target].rows();
    let fit = Fit::new(first.members.clone(), LAST_ROWS, rows)?;
    // The weights can meet as many rows, whatever those hold.
    let evidence: f64 =
        fit.distances().iter().rev().skip(members.len()).map(|distance| distance.max(1.0).ln()).sum();
    let tried = members.len() as f64 * (columns.len() as f64).ln();
    (evidence > ENOUGH + tried && fit.holds() && fit.holds_in(0..rows)).then(|| Proof {
        members,
        is_exact: fit.rows.iter().all(|&row| fit.miss(row) < EXACT),
        is_clear: first.is_clear(),
    })
}
