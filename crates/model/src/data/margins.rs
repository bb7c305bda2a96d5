//! What an observed value says of its latent cell.

use pfgraph_distributions::TruncatedNormal;
use pfgraph_priors::Generator;
use rand::RngExt;

use super::{
    cells::{Cell, EXACT_COUNT},
    depths,
};
use crate::Error;

/// A zero starts this far below the logarithm of the least value that could have been seen.
const BELOW: f64 = std::f64::consts::LN_2;

/// The row of each cell that is neither exact nor missing, and the cell as measured from its starting value.
pub(super) type Margins = Vec<(usize, Cell)>;

/// Replaces a column by starting values on the scale of Φ⁻¹. A value lies between Φ⁻¹ of the shares of the
/// column below it and up to it. Also returns the number of distinct values, and the variance within them.
pub(super) fn ordinal(column: &mut [f64], rng: &mut Generator) -> Result<(Margins, usize, f64), Error> {
    let mut order: Vec<(f64, usize)> =
        column.iter().copied().zip(0..).filter(|cell| !cell.0.is_nan()).collect();
    order.sort_by(|a, b| a.0.total_cmp(&b.0));
    let cut = |below: usize| match below {
        0 => f64::NEG_INFINITY,
        _ if below == order.len() => f64::INFINITY,
        _ => {
            std::f64::consts::SQRT_2
                * special::Error::inv_error(2.0 * below as f64 / order.len() as f64 - 1.0)
        }
    };
    let (mut margins, mut levels, mut within) = (Margins::with_capacity(order.len()), 0, 1.0);
    let density = |x: f64| (-0.5 * x * x).exp() / std::f64::consts::TAU.sqrt();
    for ties in order.chunk_by(|a, b| a.0 == b.0) {
        let (lower, upper) = (cut(margins.len()), cut(margins.len() + ties.len()));
        let law = TruncatedNormal::new(lower, upper).map_err(|_| Error::Numerical)?;
        for &(_, row) in ties {
            column[row] = rng.sample(law);
            margins.push((row, Cell::Between([lower - column[row], upper - column[row]])));
        }
        levels += 1;
        within -= (density(lower) - density(upper)).powi(2) * order.len() as f64 / ties.len() as f64;
    }
    Ok((margins, levels, within))
}

/// What a composition's zeros and offsets need from the whole table.
pub(super) struct Composition {
    /// What turns each row into counts, if they are counts or were made from counts.
    multipliers: Option<Vec<f64>>,
    /// Each row's least positive value. A row that has none says nothing of the shares, and counts as missing.
    least: Vec<f64>,
    /// Each row's mean logarithm, beside those of the columns.
    levels: Vec<f64>,
}

impl Composition {
    /// `parts` are columns, each with its position.
    pub fn new(parts: &[(usize, &[f64])], rows: usize) -> Result<Self, Error> {
        let mut least = vec![f64::INFINITY; rows];
        for &(j, column) in parts {
            if let Some(row) = column.iter().position(|&x| x < 0.0) {
                let place = format!("row {}, column {}", row + 1, j + 1);
                return Err(Error::Data(format!(
                    "{place} is {}, and no count or share is negative",
                    column[row]
                )));
            }
            if !column.iter().any(|&x| x > 0.0) {
                return Err(Error::Data(format!("column {} has no count or share above zero", j + 1)));
            }
            least
                .iter_mut()
                .zip(column)
                .filter(|cell| *cell.1 > 0.0)
                .for_each(|(least, &x)| *least = least.min(x));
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
    pub fn take_logarithms(&self, column: &mut [f64]) -> Margins {
        let least = column.iter().copied().filter(|&x| x > 0.0).fold(f64::INFINITY, f64::min);
        let mut margins = Margins::new();
        for (row, x) in column.iter_mut().enumerate() {
            *x = self.multipliers.as_ref().map_or(*x, |multipliers| (*x * multipliers[row]).round());
            let (start, cell) = match (self.has_counts(), *x == 0.0) {
                _ if self.least[row].is_infinite() => (f64::NAN, None),
                (true, true) => (-BELOW, Some(Cell::Counted { count: 0.0, origin: BELOW })),
                (true, false) => {
                    (x.ln(), (*x <= EXACT_COUNT).then_some(Cell::Counted { count: *x, origin: 0.0 }))
                }
                (false, true) => {
                    (least.max(self.least[row]).ln() - BELOW, Some(Cell::Between([f64::NEG_INFINITY, BELOW])))
                }
                (false, false) => (x.ln(), None),
            };
            *x = start - self.levels[row];
            margins.extend(cell.map(|cell| (row, cell)));
        }
        margins
    }
}
