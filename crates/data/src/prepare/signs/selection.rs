//! Rows that were chosen by their total score, such as patients above a clinical cut-off. Among them one high answer makes
//! the others less needed, so every pair of items gains a negative edge (Berkson's bias).

use crate::{
    listed,
    prepare::variable::Variable,
    sign::{Sign, Symptom},
    spread::{quantile, sorted, spaced},
    vocabulary::shape,
};

/// Fewer rows or items say nothing, and more items are no questionnaire.
const FEWEST_ROWS: usize = 80;
const ITEMS: std::ops::RangeInclusive<usize> = 3..=200;

/// So many rows are looked at, and so many series of names.
const SAMPLE: usize = 5000;
const MOST_SERIES: usize = 20;

/// The total has an edge if the tenth of the rows at one end spans less than this share of its interquartile range. A
/// Gaussian total's spans about 0.8 in 80 rows, and more in more.
const SHARP: f64 = 0.3;

/// An edge is a cut-off if the items' own ends would allow a total this many interquartile ranges beyond it.
const ROOM: f64 = 1.2;

/// Looks at the sum of all the variables as they were read, and at that of each series of names.
pub(in crate::prepare) fn warning(variables: &[Variable]) -> Option<Symptom> {
    let mut series: Vec<(String, Vec<&Variable>)> = Vec::new();
    for variable in variables.iter().take(MOST_SERIES * ITEMS.end()) {
        let shape = shape(&variable.name);
        match series.iter().position(|own| own.0 == shape) {
            Some(at) => series[at].1.push(variable),
            None if series.len() < MOST_SERIES => series.push((shape, vec![variable])),
            None => {}
        }
    }
    let parts = series.into_iter().map(|own| own.1).filter(|items| items.len() < variables.len());
    let sets = [variables.iter().collect()].into_iter().chain(parts);
    sets.filter(|items: &Vec<&Variable>| ITEMS.contains(&items.len())).find_map(|items| cut_off(&items))
}

fn cut_off(items: &[&Variable]) -> Option<Symptom> {
    let rows = || spaced(items[0].values.len(), SAMPLE);
    [(1.0, "least"), (-1.0, "most")].into_iter().find_map(|(sign, bound)| {
        let totals = sorted(rows().map(|row| items.iter().map(|item| sign * item.values[row]).sum()));
        (totals.len() >= FEWEST_ROWS).then_some(())?;
        let range = quantile(&totals, 0.75) - quantile(&totals, 0.25);
        let end = |item: &&Variable| rows().map(|row| sign * item.values[row]).fold(f64::INFINITY, f64::min);
        let room = totals[0] - items.iter().map(end).sum::<f64>();
        let other_end = totals[totals.len() - 1] - quantile(&totals, 0.9);
        let is_sharp = quantile(&totals, 0.1) - totals[0] < SHARP * range.min(other_end);
        (is_sharp && room > ROOM * range).then_some(())?;
        let cause = format!(
            "The sum of {} is at {bound} {} in every row, and many rows are close to that. So the rows seem to have been \
             selected by a cut-off on their total, which joins all of those variables by false edges.",
            listed(items.iter().map(|item| &item.name)),
            (sign * totals[0] + 0.0) as f32
        );
        let remedy = "Fit all the rows, from before the selection, or select them by a measure that is not made of these variables.";
        Some(Sign::SelectedRows.shown(cause).advise(remedy, []))
    })
}
