//! Predicting in a table with heavy tails, in which a Gaussian would follow every wild value.

use pfgraph_data::staged::Sign;
use pfgraph_parallel as parallel;

use super::{
    gaussian::{Cell, MISSING, MOST_DENSE, Precision, Split, is_known, settle},
    law::Law,
    new_rows::Cells,
};

/// A cell is wild if the others miss it by so many standard deviations. In a row that they miss by more than usual, it takes
/// more in proportion.
const WILD: f64 = 4.0;

/// This is the median size of a standard normal.
const USUAL_MISS: f64 = 0.6745;

/// It takes so many measured cells to tell which is wild, and a row can have so many that are.
const FEWEST_CELLS: usize = 5;
const MOST_WILD: usize = 10;

/// This is how a fit's rows depart from a Gaussian.
pub(super) struct Tails {
    /// The rows are t with these degrees of freedom, if they were given weights for that.
    freedom: Option<f64>,
    /// That distribution's scale is this share of each variable's standard deviation.
    shares: Vec<f64>,
    /// Either the rows or some columns have heavy tails.
    are_heavy: bool,
}

impl Tails {
    pub fn of(law: &Law) -> Self {
        let record = &law.fit.record;
        let shares = record
            .worth
            .as_ref()
            .map(|worth| &worth.tail_shares)
            .filter(|own| own.len() == record.names.len());
        // Without its shares, an earlier fit has those of a true t.
        let usual = law.tail_freedom().map_or(1.0, |freedom| (1.0 - 2.0 / freedom).sqrt());
        Self {
            freedom: law.tail_freedom(),
            shares: shares.cloned().unwrap_or_else(|| vec![usual; record.names.len()]),
            are_heavy: law.tail_freedom().is_some() || record.signs().any(|sign| sign == Sign::HeavyTails),
        }
    }

    /// Gives what turns a variable's deviation among the [tamed](Self::tame) cells into its own.
    pub fn share(&self, variable: usize) -> f64 {
        self.shares[variable]
    }

    /// Puts the cells in units in which the `estimate` is of the t distribution's scale, and makes the wild ones missing. The
    /// slopes of a variable with a few huge values would otherwise be far too large.
    pub fn tame(&self, cells: &mut Cells, estimate: &Precision, is_wanted: &(dyn Fn(usize) -> bool + Sync)) {
        if !self.are_heavy {
            return;
        }
        let Cells { rows, indicators, .. } = cells;
        let plain =
            Vec::from_iter((0..self.shares.len()).filter(|&j| indicators.iter().all(|own| own.0 != j)));
        parallel::for_each(rows.iter_mut().enumerate().filter(|row| is_wanted(row.0)), |(_, row)| {
            plain.iter().for_each(|&j| row[j] = row[j].map(|end| end / self.shares[j]));
            for _ in 0..MOST_WILD {
                let Some(j) = wildest(row, &plain, estimate) else { break };
                row[j] = MISSING;
            }
        });
    }

    /// Gives what multiplies a cell's variance, if so many `others` have this squared `distance`.
    pub fn widening(&self, distance: f64, others: f64) -> f64 {
        self.freedom.map_or(1.0, |freedom| (freedom + distance) / (freedom + others - 2.0))
    }

    /// Says whether that depends on the row.
    pub fn widens(&self) -> bool {
        self.freedom.is_some()
    }
}

fn wildest(cells: &[Cell], plain: &[usize], estimate: &Precision) -> Option<usize> {
    let known = Vec::from_iter(plain.iter().copied().filter(|&j| is_known(cells[j])));
    (known.len() >= FEWEST_CELLS && cells.len() - known.len() <= MOST_DENSE).then_some(())?;
    let sites = settle(estimate, cells);
    let split = Split::new(estimate, cells, &sites)?;
    let filled = split.fill(cells, &sites);
    let miss = |j: usize| {
        let others = split.given_others(j, split.variance(j, &sites), &filled, &sites);
        ((filled[j] - others.mean).abs() / others.variance.sqrt(), j)
    };
    let mut misses = Vec::from_iter(known.into_iter().map(miss));
    misses.sort_by(|a, b| a.0.total_cmp(&b.0));
    let (largest, j) = misses[misses.len() - 1];
    (largest > WILD * f64::max(1.0, misses[(misses.len() - 1) / 2].0 / USUAL_MISS)).then_some(j)
}
