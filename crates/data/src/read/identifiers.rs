//! The fourth stage: which columns of numbers name or describe the rows, and are no data.

use pfgraph_formats::Role;
use pfgraph_text::{Message, Setting};

use super::{
    cells::Reader,
    grid::{Grid, Source},
    layout::Layout,
};
use crate::{
    Rule,
    labels::{distinct, key},
    quoted,
    remarks::Remarks,
    spread::{are_whole, spaced, usual_range},
    table::Column,
    vocabulary::{self, shape},
};

/// Fewer whole numbers can be in order by chance.
const RUNNING_ROWS: usize = 5;

/// The rows and the columns that a first column is compared with.
const SAMPLE: usize = 200;

/// Words that make a name one of numbering.
const NUMBERED: &str = "no nr num number code sample subject participant respondent patient";

/// So many rows show that a first column is in order, or that its numbers are of one length.
const TELLING_ROWS: usize = 20;

/// What survey tools add to the answers, in lower case. Three of them show such a file.
const SURVEY_FIELDS: [&str; 18] = [
    "startdate",
    "enddate",
    "recordeddate",
    "responseid",
    "status",
    "progress",
    "duration (in seconds)",
    "finished",
    "locationlatitude",
    "locationlongitude",
    "externalreference",
    "q_recaptchascore",
    "submitdate",
    "lastpage",
    "startlanguage",
    "seed",
    "datestamp",
    "interviewtime",
];

/// R's and pandas' row names, running numbers, and whole numbers that are named as identifiers or dates.
pub(super) fn is_identifier(heading: Option<&str>, position: usize, values: &[f64]) -> bool {
    let is_unnamed =
        heading.is_some_and(|name| matches!(name, "" | "...1") || name.eq_ignore_ascii_case("unnamed: 0"));
    let is_complete = || !values.iter().any(|x| x.is_nan());
    if position == 0 && is_unnamed && is_complete() {
        return true;
    }
    if !are_whole(values) || values.iter().all(|x| x.is_nan()) {
        return false;
    }
    let steps = || values.windows(2).map(|pair| pair[1] - pair[0]);
    let is_ordered =
        || values.len() >= RUNNING_ROWS && (steps().all(|step| step > 0.0) || steps().all(|step| step < 0.0));
    // A spreadsheet's dates are day numbers, and trading days are not evenly spaced.
    let runs = || {
        is_ordered()
            && (heading.is_some_and(vocabulary::is_time) || steps().all(|step| step == values[1] - values[0]))
    };
    // Further on, "protein" or "species" is rather an amount.
    let may_name_rows =
        |name| vocabulary::may_name_rows(name) && (position == 0 || vocabulary::mentions(name, NUMBERED));
    let tells_apart = || is_complete() && distinct(values.iter().map(|&x| key(x)));
    (position == 0 && runs())
        || heading
            .is_some_and(|name| vocabulary::is_identifier(name) || (may_name_rows(name) && tells_apart()))
}

/// A warning if the first column has whole numbers that all differ, and that rise or are
/// long and of one length.
pub(super) fn doubt(columns: &[Column]) -> Option<Message> {
    let could_name = |column: &Column| {
        column.measured().is_some_and(|values| {
            let digits = |value: &f64| value.log10().floor();
            let are_alike =
                || values.iter().all(|value| *value >= 1000.0 && digits(value) == digits(&values[0]));
            values.len() >= TELLING_ROWS
                && are_whole(values)
                && (values.is_sorted() || are_alike())
                && distinct(values.iter().map(|&x| key(x)))
        })
    };
    // Beside counts, it is a count.
    let is_count = |column: &Column| {
        column.measured().is_some_and(|values| are_whole(values) && values.iter().any(|&x| x > 100.0))
    };
    let is_odd = |first: &Column| {
        first.measured().is_some_and(<[f64]>::is_sorted)
            || 2 * columns.iter().filter(|column| is_count(column)).count() <= columns.len()
    };
    let first = columns.first().filter(|first| could_name(first) && is_odd(first))?;
    let name = if first.name.is_empty() { "The first column".into() } else { quoted(&first.name) };
    let cause = format!("{name} is a variable, but its whole numbers all differ, as identifiers do.");
    Some(
        Message::new("annotation", cause)
            .advise("If it names the rows, use {}.", [Setting::named("exclude")]),
    )
}

/// Which of the headings are a survey tool's own.
pub(super) fn survey_fields<'a>(headings: impl Iterator<Item = &'a str>) -> Vec<usize> {
    let is_field = |name: &str| SURVEY_FIELDS.iter().any(|field| name.eq_ignore_ascii_case(field));
    let found: Vec<usize> =
        headings.enumerate().filter(|(_, name)| is_field(name)).map(|(at, _)| at).collect();
    if found.len() >= 3 { found } else { Vec::new() }
}

/// The column of a transposed file that names its rows: the first, unless that is data or annotation such as
/// a chromosome, and another is headed like names.
pub(super) fn naming_column(
    grid: &Grid,
    layout: &Layout,
    reader: Reader,
    remarks: &mut Remarks,
) -> Option<usize> {
    let cells = |column: usize| layout.body.iter().map(move |&row| grid.get(row, column));
    let has_words =
        |column| cells(column).any(|cell| !reader.lexicon.lacks_value(cell) && reader.number(cell).is_none());
    let is_headed = |column| layout.heading(column).is_some_and(vocabulary::may_name_rows);
    let other = || (1..layout.width.min(SAMPLE)).find(|&column| is_headed(column) && has_words(column));
    let is_annotation = !is_headed(0) && layout.heading(0).is_some_and(vocabulary::is_annotation);
    if let Some(column) = is_annotation.then(other).flatten() {
        return Some(column);
    }
    let is_index = grid.typed.first().is_some_and(|first| first.role == Some(Role::Index));
    if grid.source == Source::Series || is_index || has_words(0) {
        return Some(0);
    }
    let values: Vec<f64> = cells(0).map(|cell| reader.number(cell).unwrap_or(f64::NAN)).collect();
    if !remarks.allow(Rule::Identifiers) || !names_variables(grid, layout, &reader, &values) {
        return other();
    }
    let heading = layout.heading(0).filter(|name| !name.is_empty()).map_or("the first column".into(), quoted);
    remarks.fired(Rule::Identifiers, format!("Took the numbers in {heading} as the names of the variables."));
    Some(0)
}

/// Whether the first column of a transposed table, which has these numbers, names the variables.
fn names_variables(grid: &Grid, layout: &Layout, reader: &Reader, values: &[f64]) -> bool {
    let heading = layout.heading(0);
    if is_identifier(heading, 0, values) || heading.is_some_and(vocabulary::may_name_rows) {
        return true;
    }
    let rows = || spaced(values.len(), SAMPLE);
    let others = |at: usize| {
        let cells = spaced(layout.width - 1, SAMPLE).map(move |column| grid.get(layout.body[at], column + 1));
        cells.filter_map(|cell| reader.number(cell))
    };
    if are_whole(values)
        && values.iter().all(|&x| x >= 0.0)
        && rows().all(|at| !are_whole(&others(at).collect::<Vec<_>>()))
    {
        return true;
    }
    let far = rows()
        .filter(|&at| usual_range(others(at)).is_some_and(|range| !range.contains(&values[at])))
        .count();
    let is_like_others =
        |name: &str| (1..layout.width).any(|column| layout.heading(column).map(shape) == Some(shape(name)));
    let is_sample = heading.is_some_and(is_like_others);
    !is_sample
        && 2 * far > rows().count()
        && distinct(values.iter().map(|&x| key(x)))
        && !values.iter().any(|x| x.is_nan())
}
