//! How much an edge varies between units. In a comparison, that spread is the noise of a difference.
//!
//! It is measured by the jackknife, leaving out one unit at a time. Residuals would understate it when a few units with large
//! variances bend the regressions their way.

use faer::Mat;
use pfgraph_linalg::Cholesky;
use pfgraph_parallel as parallel;

use super::{centred::Centring, related::members, table::Table, whitening};
use crate::linalg::{dot, gram};

/// More units than this are left out several at a time.
const MOST_BLOCKS: usize = 40;

/// Gives the variance of an edge's strength between `units`, over what `freedom` independent rows would give it. Edges that vary
/// most count most, since they are the ones that would pass for differences. They are selected as if from `count` rows.
pub(super) fn inflation(
    table: &Table,
    centring: &Centring,
    units: &[u32],
    freedom: usize,
    count: usize,
) -> f64 {
    let mut neighbours = vec![Vec::new(); table.variables()];
    for (j, own) in whitening::regressions(&centring.correlations, count).iter().enumerate() {
        for &(k, _) in &own.terms {
            neighbours[j].push(k);
            neighbours[k].push(j);
        }
    }
    let columns = centring.band(table, 0..table.rows);
    let members = members(units);
    let blocks = members.len().min(MOST_BLOCKS);
    let without = |block: usize| {
        let rows: Vec<usize> = members.iter().skip(block).step_by(blocks).flatten().copied().collect();
        let part = Mat::from_fn(rows.len(), columns.ncols(), |at, j| columns[(rows[at], j)]);
        strengths(&(&centring.correlations - gram(part.as_ref())), &neighbours)
    };
    let estimates = parallel::map(0..blocks, without);
    let others = blocks as f64 - 1.0;
    let ratio = |edge: usize| {
        let mean = estimates.iter().map(|own| own[edge]).sum::<f64>() / blocks as f64;
        freedom as f64 * others / blocks as f64
            * estimates.iter().map(|own| (own[edge] - mean).powi(2)).sum::<f64>()
    };
    let each: Vec<f64> = (0..estimates[0].len()).map(ratio).filter(|ratio| ratio.is_finite()).collect();
    // Each is an estimate from few units, whose own noise adds to the mean of their squares.
    (dot(&each, &each) / each.iter().sum::<f64>() / (1.0 + 2.0 / others)).max(1.0)
}

/// Gives Fisher's z of each variable's partial correlation with each of its `neighbours`, given the others. It is NaN where
/// the `scatter` matrix does not determine it.
fn strengths(scatter: &Mat<f64>, neighbours: &[Vec<usize>]) -> Vec<f64> {
    let mut all = Vec::new();
    for (j, near) in neighbours.iter().enumerate() {
        let set: Vec<usize> = near.iter().copied().chain([j]).collect();
        let own = near.len();
        let block = Mat::from_fn(set.len(), set.len(), |a, b| scatter[(set[a], set[b])]);
        let precision = Cholesky::new(block).map(|factor| factor.inverse());
        let strength = |a: usize| {
            precision
                .as_ref()
                .map_or(f64::NAN, |p| (-p[(a, own)] / (p[(a, a)] * p[(own, own)]).sqrt()).atanh())
        };
        all.extend((0..own).map(strength));
    }
    all
}
