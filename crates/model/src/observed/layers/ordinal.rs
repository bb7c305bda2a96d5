//! Variables that are known only by their order. Each level is an [interval](super::intervals) on the scale of Φ⁻¹.

use std::f64::consts::{SQRT_2, TAU};

use pfgraph_distributions::TruncatedNormal;
use pfgraph_priors::Generator;
use rand::RngExt;

use super::Seen;
use crate::{Error, Result};

/// A row has at least this share of the mean weight in the cuts, so that no level is too narrow to draw from.
const LEAST_WEIGHT: f64 = 1e-3;

/// The levels of a column say this much.
pub(crate) struct Levels {
    /// Each interval is measured from its cell's starting value.
    pub seen: Seen,
    pub count: usize,
    /// This share of the latent variance lies within the levels.
    pub within: f64,
}

/// Gives the error in the logarithm of a binary column's observed variance, with `count` degrees of freedom. It is
/// several times the change that one sweep makes, so few sweeps are refused.
pub(crate) fn variance_error(count: usize) -> f64 {
    6.0 / (count as f64).sqrt()
}

/// Gives the square of the number of those errors by which a sum of `squares` misses the `observed` variance.
pub(crate) fn miss(squares: f64, count: usize, observed: f64) -> f64 {
    ((squares / count as f64 / observed).ln() / variance_error(count)).powi(2)
}

/// Replaces a column by starting values. A value lies between Φ⁻¹ of the shares of the `weights` below it and up to it.
pub(crate) fn start(column: &mut [f64], weights: &[f64], rng: &mut Generator) -> Result<Levels> {
    let mut order: Vec<(f64, usize)> =
        column.iter().copied().zip(0..).filter(|cell| !cell.0.is_nan()).collect();
    order.sort_by(|a, b| a.0.total_cmp(&b.0));
    let mass =
        |cells: &[(f64, usize)]| cells.iter().map(|cell| weights[cell.1].max(LEAST_WEIGHT)).sum::<f64>();
    let total = mass(&order);
    let mut seen = Seen::with_capacity(order.len());
    let mut levels = 0;
    let mut within = 1.0;
    let mut below = 0.0;
    let mut upper = f64::NEG_INFINITY;
    let density = |x: f64| (-0.5 * x * x).exp() / TAU.sqrt();
    for ties in order.chunk_by(|a, b| a.0 == b.0) {
        let lower = upper;
        below += mass(ties);
        upper = match seen.len() + ties.len() == order.len() {
            true => f64::INFINITY,
            false => SQRT_2 * special::Error::inv_error(2.0 * below / total - 1.0),
        };
        let law = TruncatedNormal::new(lower, upper).map_err(|_| Error::Numerical)?;
        for &(_, row) in ties {
            column[row] = rng.sample(law);
            seen.push((row, [lower - column[row], upper - column[row]]));
        }
        levels += 1;
        within -= (density(lower) - density(upper)).powi(2) * total / mass(ties);
    }
    Ok(Levels { seen, count: levels, within })
}
