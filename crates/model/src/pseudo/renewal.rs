//! What a round of the pilot learns of the pairs: those that are put forward, those that are kept, and the rest.

use faer::Mat;
use pfgraph_parallel as parallel;
use pfgraph_priors::Generator;
use rand::RngExt;
use rayon::prelude::*;

use super::{
    candidates::Candidates,
    neighbourhood::Neighbourhood,
    regressions::{Regressions, Weighed},
    screen::{self, Cancelled},
    table::{UnitTable, columns_mut, to_direction},
};
use crate::{Result, Symmetric, linalg::add_scaled, random::exp, symmetric::pair_count};

/// A nominee's merit is the root of its odds, but no more than this over its rank.
const RANKS: f32 = 3.0;

/// A search of the graph goes on until it has reached this many times the variables that it is to give.
const REACH: usize = 3;

/// These are the pairs that are drawn to stand for those that are left out, and the most that one's Bayes factor counts
/// for.
const SAMPLE: usize = 10_000;
const LARGEST_FACTOR: f32 = 10.0;

/// This is a pair that may be a candidate in the next round.
pub(super) struct RankedPair {
    pub ends: [u32; 2],
    pub merit: f32,
    /// An edge stays a candidate whatever its merit, and so does a listed pair.
    pub is_kept: bool,
}

/// A round sets each variable's residual beside these.
#[derive(Clone, Copy, Debug)]
pub(super) enum Against {
    /// These are the residuals of all the others.
    Residuals,
    /// These are all the others as they are.
    Columns,
    /// These are only those that are a few edges away, as they are.
    NearbyColumns,
}

/// Gives the residual of each of the `regressions`, with length 1.
pub(super) fn residuals(table: &UnitTable, regressions: &[Neighbourhood]) -> Mat<f32> {
    let mut residuals = Mat::zeros(table.columns().nrows(), regressions.len());
    parallel::map_with(columns_mut(&mut residuals).zip(regressions), Vec::new, |residual, (out, own)| {
        own.residual(table, residual);
        to_direction(residual, out);
    });
    residuals
}

/// Gives the `count` variables near to one in the graph whose columns have the largest products with its residual, best first.
fn nearby(Regressions { table, each, .. }: &Regressions, variable: usize, count: usize) -> Vec<u32> {
    let mut reached = vec![variable];
    let mut next = 0;
    while let Some(&from) = reached.get(next).filter(|_| reached.len() < REACH * count) {
        for (other, _) in each[from].terms() {
            if !reached.contains(&other) {
                reached.push(other);
            }
        }
        next += 1;
    }
    let others = &reached[1 + each[variable].degree()..];
    let mut products = table.correlations(variable, others);
    for (neighbour, slope) in each[variable].terms() {
        add_scaled(&mut products, -slope, &table.correlations(neighbour, others));
    }
    let mut sizes = Vec::from_iter(products.into_iter().map(f64::abs).zip(others));
    sizes.sort_by(|a, b| b.0.total_cmp(&a.0));
    sizes.into_iter().take(count).map(|(_, &other)| other as u32).collect()
}

/// Gives each variable's `count` best pairs, by the products of its residual.
pub(super) fn nominees(
    regressions: &Regressions,
    ln_odds: f64,
    count: usize,
    against: Against,
    cancelled: Cancelled,
) -> Result<Vec<Vec<RankedPair>>> {
    let table = regressions.table;
    let all = Vec::from_iter(0..table.variables());
    let own = || residuals(table, &regressions.each);
    let nearest = match against {
        Against::Residuals => screen::nearest_among(own().as_ref(), count, cancelled)?,
        Against::Columns => screen::nearest(own().as_ref(), &all, table.columns(), count, cancelled)?,
        Against::NearbyColumns => parallel::map(all, |variable| nearby(regressions, variable, count)),
    };
    let weigh = |weighed: &mut Weighed, (variable, others): (usize, Vec<u32>)| {
        let entry = |(rank, other): (u32, u32)| {
            let ends = [other.max(variable as u32), other.min(variable as u32)];
            let root = exp(0.5 * (ln_odds as f32 + regressions.weigh([variable, other as usize], weighed)));
            RankedPair { ends, merit: root.min(RANKS / rank as f32), is_kept: false }
        };
        (1..).zip(others).map(entry).collect::<Vec<_>>()
    };
    Ok(parallel::map_with(nearest.into_iter().enumerate(), Weighed::default, weigh))
}

/// Joins the entries of each pair, and keeps those that must stay and the best of the others, `room` in all, in order.
pub(super) fn best(mut entries: Vec<RankedPair>, room: usize) -> Vec<RankedPair> {
    entries.par_sort_by_key(|entry| u64::from(entry.ends[0]) << 32 | u64::from(entry.ends[1]));
    entries.dedup_by(|later, earlier| {
        let same = later.ends == earlier.ends;
        if same {
            (earlier.merit, earlier.is_kept) = (earlier.merit + later.merit, earlier.is_kept | later.is_kept);
        }
        same
    });
    if entries.len() > room {
        let mut merits: Vec<f32> = entries.iter().map(|entry| entry.merit).collect();
        let least = *merits.select_nth_unstable_by(room, |a, b| b.total_cmp(a)).1;
        entries.retain(|entry| entry.is_kept || entry.merit > least);
    }
    entries
}

/// Estimates [`Candidates::left_out`]. Each of those pairs is improbable, but without them the prior odds would follow
/// too few edges, and weak ones would be lost.
pub(super) fn left_out(regressions: &Regressions, candidates: &Candidates, rng: &mut Generator) -> f64 {
    let pairs = pair_count(regressions.table.variables());
    let mut weighed = Weighed::default();
    let drawn = (0..SAMPLE).map(|_| Symmetric::pair_at(rng.random_range(0..pairs)));
    let others = drawn.filter(|&(k, i)| candidates.ends.binary_search(&[i as u32, k as u32]).is_err());
    let others = others.filter(|&(k, i)| candidates.beliefs.known.standing(i, k).is_none());
    let factor = |(k, i)| f64::from(exp(regressions.weigh([i, k], &mut weighed)).min(LARGEST_FACTOR));
    others.map(factor).sum::<f64>() * pairs as f64 / SAMPLE as f64
}
