//! Columns that are the sum or the mean of others, even when rounded. They join all their parts in the graph.

mod relation;
mod runs;
mod scattered;

use std::collections::HashMap;

pub(super) use self::relation::Kind;
use self::relation::Total;

/// The totals among the columns, in their order.
pub(super) fn find(columns: &[&[f64]], names: &[&str]) -> Vec<Total> {
    if columns[0].is_empty() {
        return Vec::new();
    }
    let profiles = relation::profiles(columns);
    let mut found = runs::find(&profiles, names);
    scattered::extend(&profiles, &mut found);
    found.sort_by_key(|total| total.column);
    // Of two columns that each sum up the other, the later goes.
    let mut totals = HashMap::<usize, Total>::new();
    for total in found.into_iter().rev() {
        let sums_it_up = |other: &Total| other.parts.iter().any(|part| part.0 == total.column);
        if !total.parts.iter().any(|part| totals.get(&part.0).is_some_and(sums_it_up)) {
            totals.insert(total.column, total);
        }
    }
    let mut totals: Vec<Total> = totals.into_values().collect();
    totals.sort_by_key(|total| total.column);
    totals
}
