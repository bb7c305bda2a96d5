//! Which rows above the data are titles, and which are the header.

use std::collections::HashSet;

use pfgraph_text::{Message, Setting};

use super::{
    numeric_header::{Verdict, judge},
    survey::{Content, Survey},
};
use crate::{
    Error, Rule,
    labels::distinct,
    quoted,
    read::{ReadOptions, cells::is_decorated, grid::Source},
    remarks::Remarks,
    vocabulary::has_digit,
};

/// The rows of one table, in order.
pub(super) struct Parts {
    pub header: Vec<usize>,
    pub body: Vec<usize>,
}

pub(super) fn split(
    survey: &Survey,
    mut rows: Vec<usize>,
    options: &ReadOptions,
    remarks: &mut Remarks,
) -> Result<Parts, Error> {
    let (mut top, mut body) = rows_of_words(survey, &rows, options.transpose)?;
    if options.header == Some(false) {
        top = (top..body).find(|&at| survey.is_full(rows[at])).unwrap_or(body);
        body = top;
    } else if body < rows.len()
        && has_numeric_names(survey, &rows[top..body], &rows[body..], options, remarks)?
    {
        body += 1;
    }
    if !remarks.allow(Rule::Titles) {
        (top, body) = (0, body - top);
    }
    if !remarks.allow(Rule::HeaderRows) && body > top + 1 {
        top = (top..body).find(|&at| survey.is_full(rows[at])).unwrap_or(top);
        body = top + 1;
    }
    if top > 0 {
        let deed =
            format!("Skipped {top} title row(s), starting with {}.", quoted(survey.grid.opening(rows[0])));
        remarks.fired(Rule::Titles, deed);
    }
    let body = rows.split_off(body);
    Ok(Parts { header: rows.split_off(top), body })
}

/// Where the rows of words above the data begin and end. They are none if the two are equal.
fn rows_of_words(survey: &Survey, rows: &[usize], transposed: bool) -> Result<(usize, usize), Error> {
    let grid = survey.grid;
    let adjoins = |at: usize| grid.gaps_between(rows[at - 1], rows[at]) == 0;
    let is_data = |at: &usize| survey.is_data(rows[*at]);
    let follows_names = |at: usize| {
        at > 0 && survey.fits(rows[at]) && survey.is_full(rows[at - 1]) && is_heading(survey, rows[at - 1])
    };
    let full = (0..rows.len()).find(|at| is_data(at) && (survey.is_full(rows[*at]) || follows_names(*at)));
    let mut data = full.or_else(|| (0..rows.len()).find(is_data)).unwrap_or(rows.len());
    // A single row of numbers above words, such as the items' numbers, belongs to the header.
    if data + 2 < rows.len() && is_heading(survey, rows[data + 1]) && survey.is_full(rows[data + 1]) {
        let is_named = data > 0 && survey.is_full(rows[data - 1]);
        if survey.content(rows[data + 1]).values == 0
            && !(transposed && is_named)
            && are_names(survey, rows[data + 1])
        {
            data = (data + 2..rows.len()).find(is_data).unwrap_or(rows.len());
        }
    }
    let Some(mut lowest) = (0..data).rfind(|&at| is_heading(survey, rows[at])) else {
        // Without a header, what is above the data can only be titles, or rows that lack most values.
        let is_title = |at: &usize| !is_data(at) && (grid.filled(rows[*at]) == 1 || !survey.fits(rows[*at]));
        let start = (0..data).rfind(is_title).map_or(0, |title| title + 1);
        return Ok((start, start));
    };
    let has_width = |at: usize| survey.fits(rows[at]) || grid.width(rows[at]) + 1 == survey.width;
    let is_header = |at: usize| has_width(at) && grid.used_width(rows[at]) > 1;
    let names_index = |at: usize| {
        at > 0 && survey.fits(rows[at]) && grid.used_width(rows[at]) == 1 && is_header(at - 1) && adjoins(at)
    };
    if !is_header(lowest) && !names_index(lowest) {
        let is_title = grid.used_width(rows[lowest]) == 1 || 2 * grid.width(rows[lowest]) < survey.width;
        return if is_title { Ok((lowest + 1, lowest + 1)) } else { Err(survey.ragged(rows[lowest])) };
    }
    let mut top = lowest;
    while top > 0
        && adjoins(top)
        && is_header(top - 1)
        && (grid.filled(rows[top - 1]) > 1 || names_index(top))
    {
        // R leaves out the corner of a header. Above a row that has one, a short row is a title.
        if !survey.fits(rows[top - 1]) && survey.fits(rows[top]) && are_names(survey, rows[top]) {
            break;
        }
        top -= 1;
    }
    while lowest > top && is_faulty_data(survey, rows[lowest]) {
        lowest -= 1;
    }
    // pandas gives the name of the index a row of its own.
    let is_index = lowest > top
        && lowest + 1 < data
        && names_index(lowest + 1)
        && !has_digit(grid.cell(rows[lowest + 1], 0));
    Ok((top, lowest + 1 + usize::from(is_index && !transposed)))
}

fn is_heading(survey: &Survey, row: usize) -> bool {
    let Content { values, words } = survey.content(row);
    words > values
}

/// Whether its cells over the numeric columns are all there, and different.
fn are_names(survey: &Survey, row: usize) -> bool {
    let cells = survey.numeric_cells(row).skip(usize::from(survey.numeric[0]));
    cells.clone().all(|cell| !cell.is_empty()) && distinct(cells)
}

/// Such as "<0.1,<0.1,5", which should be an error and not a header.
fn is_faulty_data(survey: &Survey, row: usize) -> bool {
    let Content { values, words } = survey.content(row);
    let decorated =
        survey.numeric_cells(row).filter(|cell| cell.starts_with(['<', '>', '≤', '≥']) && is_decorated(cell));
    (values > 0 && !survey.is_data(row) && 4 * values > words) || 2 * decorated.count() > words
}

/// Whether the first of the `rows` is names, although it is numbers.
fn has_numeric_names(
    survey: &Survey,
    above: &[usize],
    rows: &[usize],
    options: &ReadOptions,
    remarks: &mut Remarks,
) -> Result<bool, Error> {
    // Groups may stand over the names.
    let are_groups = |&row: &usize| {
        let groups: HashSet<&str> = survey.numeric_cells(row).filter(|cell| !cell.is_empty()).collect();
        survey.fits(row) && 2 * groups.len() <= survey.numeric_cells(row).count()
    };
    if !above.iter().all(are_groups) {
        return Ok(false);
    }
    if options.header == Some(true) || survey.grid.source == Source::Series {
        return Ok(above.is_empty() || judge(survey, rows[0], &rows[1..]) != Verdict::Data);
    }
    let place = survey.grid.place(rows[0]);
    let answers = || ["yes", "no"].map(|word| Setting::word("header", word));
    match judge(survey, rows[0], &rows[1..]) {
        Verdict::Data => return Ok(false),
        Verdict::Names => {
            let message = Message::new("numeric-header", format!("Took the numbers on {place} as names."));
            remarks.tell(message.advise("(Undo with {}.)", [Setting::word("header", "no")]));
        }
        Verdict::ProbablyNames => {
            let cause = format!("Took {place} as a header of names that are numbers, but it could be data.");
            remarks
                .warn(Message::new("ambiguous-header", cause).advise("Say which with {} or {}.", answers()));
        }
        Verdict::Unsure => {
            let cause = format!("{place} could be data, or column names that are numbers");
            return Err(Message::new("ambiguous-header", cause)
                .advise("say which with {} or {}", answers())
                .into());
        }
    }
    Ok(true)
}

/// NumPy and others write the header as the last comment.
pub(super) fn in_comment(survey: &Survey, first_row: usize) -> Option<Vec<String>> {
    let above =
        first_row.checked_sub(1).filter(|&above| survey.lexicon.is_comment(survey.grid.cell(above, 0)))?;
    let cells = survey.grid.row(above).filter(|&cell| cell != "#");
    let names: Vec<String> = cells.map(|cell| cell.trim_start_matches(['#', ' ']).into()).collect();
    (names.len() == survey.width).then_some(names)
}
