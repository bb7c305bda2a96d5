//! The parts of a composition: counts or shares, beside an offset for each row that says nothing.

use super::{Seen, counts::EXACT_COUNT, depths};
use crate::{Result, ensure};

/// A zero starts this far below the logarithm of the least value that could have been seen.
const BELOW: f64 = std::f64::consts::LN_2;

/// This is what a composition's zeros and offsets need from the whole table.
pub(crate) struct Composition {
    /// This is what turns each row into counts, if they are counts or were made from counts.
    multipliers: Option<Vec<f64>>,
    /// This has each row's least positive value. A row that has none says nothing of the shares, and counts as missing.
    least: Vec<f64>,
    /// This has each row's mean logarithm, beside those of the columns.
    levels: Vec<f64>,
}

impl Composition {
    /// `parts` are columns, each with its position.
    pub fn new(parts: &[(usize, &[f64])], rows: usize) -> Result<Self> {
        let mut least = vec![f64::INFINITY; rows];
        for &(j, column) in parts {
            let number = j + 1;
            for ((row, &x), least) in (1..).zip(column).zip(&mut least) {
                let fits = x >= 0.0 || x.is_nan();
                ensure!(fits, Data, "row {row}, column {number} is {x}, and no count or share is negative");
                *least = if x > 0.0 { least.min(x) } else { *least };
            }
            let is_seen = column.iter().any(|&x| x > 0.0);
            ensure!(is_seen, Data, "column {number} has no count or share above zero");
        }
        let mut composition =
            Self { multipliers: depths::multipliers(parts, &least), least, levels: vec![0.0; rows] };
        let mut sums = vec![[0.0; 2]; rows];
        for part in parts {
            let mut logs = part.1.to_vec();
            composition.take_logarithms(&mut logs);
            let seen = || logs.iter().enumerate().filter(|cell| !cell.1.is_nan());
            let mean = seen().map(|cell| cell.1).sum::<f64>() / seen().count() as f64;
            seen().for_each(|(row, x)| sums[row] = [sums[row][0] + x - mean, sums[row][1] + 1.0]);
        }
        composition.levels = sums.iter().map(|sum| sum[0] / f64::max(sum[1], 1.0)).collect();
        Ok(composition)
    }

    pub fn has_counts(&self) -> bool {
        self.multipliers.is_some()
    }

    /// Replaces a part by starting values on the scale of logarithms. The offsets have a flat prior, so taking
    /// each row's level off changes nothing but the start.
    ///
    /// A share is exact, but for a zero. That lies below the larger of its column's and its row's least positive
    /// value, since either may be the limit of detection.
    pub fn take_logarithms(&self, column: &mut [f64]) -> Seen {
        let least = column.iter().copied().filter(|&x| x > 0.0).fold(f64::INFINITY, f64::min);
        let mut seen = Seen::new();
        for (row, x) in column.iter_mut().enumerate() {
            *x = self.multipliers.as_ref().map_or(*x, |multipliers| (*x * multipliers[row]).round());
            let (start, cell) = match (self.has_counts(), *x == 0.0) {
                _ if self.least[row].is_infinite() => (f64::NAN, None),
                (true, true) => (-BELOW, Some([0.0, BELOW])),
                (true, false) => (x.ln(), (*x <= EXACT_COUNT).then_some([*x, 0.0])),
                (false, true) => (least.max(self.least[row]).ln() - BELOW, Some([f64::NEG_INFINITY, BELOW])),
                (false, false) => (x.ln(), None),
            };
            *x = start - self.levels[row];
            seen.extend(cell.map(|cell| (row, cell)));
        }
        seen
    }
}
