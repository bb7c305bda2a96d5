//! Looking for totals of columns that stand side by side. It needs no complete rows, and takes linear time.

use pfgraph_parallel as parallel;

use super::relation::{Kind, Profile, Rounding, Total, agrees};
use crate::{order, vocabulary::mentions};

/// Any column may sum up so many of its neighbours on one side.
const NEIGHBOURS: usize = 64;

/// So many columns at the end, a few at the start, and so many that are named like totals, may sum up any run.
const LIKELY: usize = 16;

/// In a table that is wider than this, only those are tried, and such a run starts among the first columns.
const NARROW: usize = 500;
const FIRST: usize = 4;

pub(super) fn find(profiles: &[Profile], names: &[&str]) -> Vec<Total> {
    let width = profiles.len();
    let is_named = |at: usize| mentions(names[at], "total tot sum mean average avg score");
    let named = parallel::positions(width, &is_named);
    let named = &named[..named.len().min(LIKELY)];
    let total_of = |column: usize| {
        let is_likely = column < FIRST || column + LIKELY >= width || named.contains(&column);
        let starts = match (is_likely, width <= NARROW) {
            (true, true) => 0..width,
            (true, false) => 0..FIRST,
            (false, true) => 0..0,
            (false, false) => return None,
        };
        let [low, high] = profiles[column].extremes;
        let cells = |own: &Profile| [own.values[low], own.values[high]];
        let probes: Vec<[f64; 2]> = profiles.iter().map(cells).collect();
        walk(profiles, &probes, column, (0..column).rev().take(NEIGHBOURS))
            .or_else(|| walk(profiles, &probes, column, (column + 1..width).take(NEIGHBOURS)))
            .or_else(|| {
                starts.into_iter().find_map(|start| {
                    walk(profiles, &probes, column, (start..width).filter(move |&at| at != column))
                })
            })
    };
    parallel::map((0..width).filter(|&column| profiles[column].deviation > 0.0), total_of)
        .into_iter()
        .flatten()
        .collect()
}

/// The shortest start of `run` that `column` sums up. The `probes` are each column in two rows, which are tried before
/// all of them.
fn walk(
    profiles: &[Profile],
    probes: &[[f64; 2]],
    column: usize,
    run: impl Iterator<Item = usize> + Clone,
) -> Option<Total> {
    let total = &profiles[column];
    let (mut sums, mut rounding) = ([(0.0, 0); 2], Rounding::default());
    for (part, all) in run.clone().zip(1..) {
        rounding.add(&profiles[part]);
        for (sum, value) in sums.iter_mut().zip(probes[part]) {
            *sum = if value.is_nan() { *sum } else { (sum.0 + value, sum.1 + 1) };
        }
        for (is_mean, scale) in [(false, 1.0), (true, 1.0 / all as f64)] {
            let tolerance = rounding.tolerance(total, scale);
            let agrees_in = |at: usize| agrees(probes[column][at], is_mean, sums[at], all, tolerance);
            if all > 1 && agrees_in(0) && agrees_in(1) {
                let mut parts: Vec<(usize, f64)> = run.clone().take(all).map(|part| (part, 1.0)).collect();
                order::sort_by_key(&mut parts, |part| part.0);
                let found = Total { column, parts, kind: if is_mean { Kind::Mean } else { Kind::Sum } };
                if found.holds(profiles) {
                    return Some(found);
                }
            }
        }
    }
    None
}
