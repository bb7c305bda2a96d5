//! Columns that are the sum or the mean of others, even when rounded. They join all their parts in the graph.

mod relation;
mod runs;
mod scattered;

use std::collections::HashMap;

use pfgraph_formats::Watch;

pub(super) use self::relation::{Kind, Total};
use crate::{Error, order, vocabulary::mentions};

const STEP: &str = "Looking for totals";

/// The totals among the columns, in their order.
pub(super) fn find(columns: &[&[f64]], names: &[&str], watch: &Watch) -> Result<Vec<Total>, Error> {
    if columns.first().is_none_or(|first| first.is_empty()) {
        return Ok(Vec::new());
    }
    watch.report(STEP, None)?;
    let profiles = relation::profiles(columns);
    let mut found = runs::find(&profiles, names);
    watch.report(STEP, None)?;
    scattered::extend(&profiles, &mut found);
    order::sort_by_key(&mut found, |total| total.column);
    // Of two columns that each sum up the other, the later goes.
    let mut totals = HashMap::<usize, Total>::new();
    for total in found.into_iter().rev() {
        let sums_it_up = |other: &Total| other.parts.iter().any(|part| part.0 == total.column);
        if !total.parts.iter().any(|part| totals.get(&part.0).is_some_and(sums_it_up)) {
            totals.insert(total.column, total);
        }
    }
    let mut totals: Vec<Total> = totals.into_values().map(|total| as_named(total, names)).collect();
    order::sort_by_key(&mut totals, |total| total.column);
    totals.dedup_by_key(|total| total.column);
    Ok(totals)
}

/// A later score is the sum of an earlier one and the change, but it is the change that was worked out.
fn as_named(total: Total, names: &[&str]) -> Total {
    let is_change = |at: usize| mentions(names[at], "change diff difference delta gain");
    match total.parts[..] {
        [(one, 1.0), (other, 1.0)]
            if total.kind == Kind::Sum && !is_change(total.column) && is_change(one) != is_change(other) =>
        {
            let [change, earlier] = if is_change(one) { [one, other] } else { [other, one] };
            Total {
                column: change,
                parts: vec![(total.column, 1.0), (earlier, -1.0)],
                kind: Kind::Difference,
            }
        }
        _ => total,
    }
}
