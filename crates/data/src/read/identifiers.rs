//! The fifth stage: which columns of numbers name or describe the rows, and are no data.

use super::{cells::Reader, grid::Grid, layout::Layout};
use crate::{
    labels::{distinct, key},
    spread::{are_whole, spaced, usual_range},
    vocabulary::{self, shape},
};

/// Fewer whole numbers can be in order by chance.
const RUNNING_ROWS: usize = 5;

/// The rows and the columns that a first column is compared with.
const SAMPLE: usize = 200;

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
    let tells_apart = || is_complete() && distinct(values.iter().map(|&x| key(x)));
    (position == 0 && runs())
        || heading.is_some_and(|name| {
            vocabulary::is_identifier(name) || (vocabulary::may_name_rows(name) && tells_apart())
        })
}

/// Which of the headings are a survey tool's own.
pub(super) fn survey_fields<'a>(headings: impl Iterator<Item = &'a str>) -> Vec<usize> {
    let is_field = |name: &str| SURVEY_FIELDS.iter().any(|field| name.eq_ignore_ascii_case(field));
    let found: Vec<usize> =
        headings.enumerate().filter(|(_, name)| is_field(name)).map(|(at, _)| at).collect();
    if found.len() >= 3 { found } else { Vec::new() }
}

/// Whether the first column of a transposed table, which has these numbers, names the variables.
pub(super) fn names_variables(grid: &Grid, layout: &Layout, reader: &Reader, values: &[f64]) -> bool {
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
