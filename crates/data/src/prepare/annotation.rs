//! Columns of a transposed file that describe the variables, and would pass for observations.

use std::collections::{BTreeMap, HashMap};

use pfgraph_text::{Message, Setting};

use crate::{
    Rule, Table,
    aside::Reason,
    listed, listed_up_to,
    spread::{spaced, usual_range},
    vocabulary::{is_annotation, shape, words},
};

/// The variables, and the observations, that a column's values are compared on.
const SAMPLE: usize = 200;

/// So many observations must be left, and so many make a series of names.
const FEWEST: usize = 3;

/// A warning names all the columns, up to this many, since each has to be acted on.
const NAMED: usize = 40;

/// Words for what was measured on a sample.
const MEASURES: [&str; 20] = [
    "intensity",
    "lfq",
    "ibaq",
    "peptides",
    "unique",
    "razor",
    "coverage",
    "count",
    "counts",
    "tpm",
    "fpkm",
    "rpkm",
    "cpm",
    "abundance",
    "area",
    "signal",
    "detection",
    "pval",
    "stderr",
    "normalized",
];

/// Sets aside those that are named as annotation, or unlike the samples in both name and values. Warns of
/// those at either end that are unlike them in one way.
pub(super) fn set_aside(table: &mut Table) {
    if !table.is_transposed() || !table.remarks.allow(Rule::Annotation) {
        return;
    }
    let (all, rows) = (table.row_names(), table.rows());
    let names: Vec<String> = (0..rows).map(|row| all[table.name_position(row)].into()).collect();
    let shapes: Vec<String> = names.iter().map(|name| shape(name)).collect();
    let mut sizes = HashMap::new();
    shapes.iter().for_each(|shape| *sizes.entry(shape).or_insert(0) += 1);
    let alone: Vec<bool> = shapes.iter().map(|shape| sizes[shape] == 1).collect();
    let named: Vec<bool> = (0..rows).map(|row| alone[row] && is_annotation(&names[row])).collect();
    let count = |flags: &[bool]| flags.iter().filter(|&&flag| flag).count();
    // Where most samples are named in series, a name of its own stands out.
    let in_series = rows - count(&alone);
    let has_series = in_series > FEWEST && 3 * in_series >= 2 * (rows - count(&named));
    let odd = |row: usize| has_series && alone[row];
    let far = far_rows(table, &(0..rows).filter(|&row| !named[row] && !odd(row)).collect::<Vec<_>>());
    let mut sure: Vec<bool> = (0..rows).map(|row| named[row] || (odd(row) && far[row])).collect();
    if rows - count(&sure) < FEWEST {
        sure.fill(false);
    }
    let is_unnamed = |row: usize| shapes[row] == "column 0";
    let stands_out = |&row: &usize| named[row] || odd(row) || (far[row] && (alone[row] || is_unnamed(row)));
    let front = (0..rows).take_while(stands_out).count();
    let back = rows - (front..rows).rev().take_while(stands_out).count();
    let doubtful: Vec<&String> =
        (0..front).chain(back..rows).filter(|&row| !sure[row]).map(|row| &names[row]).collect();
    if sure.contains(&true) {
        table.remarks.record(Reason::Annotation, (0..rows).filter(|&row| sure[row]).map(|row| &names[row]));
        let names = listed_up_to(NAMED, (0..rows).filter(|&row| sure[row]).map(|row| &names[row]));
        table.remarks.set_aside(
            Rule::Annotation,
            format!("Set aside as annotation of the variables, and no observations: {names}."),
        );
        table.keep_rows(&sure.iter().map(|sure| !sure).collect::<Vec<_>>());
    }
    if !doubtful.is_empty() {
        let cause = format!(
            "Read as observations, but unlike the others, and perhaps annotation: {}.",
            listed_up_to(NAMED, doubtful)
        );
        table
            .remarks
            .warn(Message::new("annotation", cause).advise("If so, use {}.", [Setting::named("exclude")]));
    }
    table
        .remarks
        .warnings
        .extend(several_measures((0..rows).filter(|&row| !sure[row]).map(|row| &names[row])));
}

/// The rows that, in most variables, lie far from the `usual` ones.
fn far_rows(table: &Table, usual: &[usize]) -> Vec<bool> {
    let variables: Vec<&[f64]> = table.columns.iter().filter_map(|column| column.measured()).collect();
    let mut votes = vec![0; table.rows()];
    for values in spaced(variables.len(), SAMPLE).map(|at| variables[at]) {
        let Some(range) = usual_range(spaced(usual.len(), SAMPLE).map(|at| values[usual[at]])) else {
            continue;
        };
        for (vote, value) in votes.iter_mut().zip(values).filter(|cell| !cell.1.is_nan()) {
            *vote += if range.contains(value) { -1 } else { 1 };
        }
    }
    votes.into_iter().map(|vote| vote > 0).collect()
}

/// Warns of headings such as "Intensity A" beside "LFQ intensity A", which count each sample twice.
fn several_measures<'a>(names: impl Iterator<Item = &'a String>) -> Option<Message> {
    let mut kinds = BTreeMap::new();
    for name in names {
        let mut measure = words(name);
        measure.retain(|word| MEASURES.contains(&word.as_str()));
        kinds.entry(measure).or_insert((name, 0)).1 += 1;
    }
    let examples: Vec<&String> =
        kinds.into_values().filter(|kind| kind.1 >= FEWEST).map(|kind| kind.0).collect();
    (examples.len() > 1).then(|| {
        let cause = format!("The observations seem to be different measures, such as {}.", listed(examples));
        Message::new("annotation", cause)
            .advise("To keep one kind, give {} a pattern with a *.", [Setting::named("columns")])
    })
}
