//! Rows in and below a table that are no observations: comments, notes and summaries.

use pfgraph_parallel as parallel;
use pfgraph_text::Message;

use super::survey::{Survey, has_value};
use crate::{Rule, listed, quoted, read::grid::Grid, remarks::Remarks, vocabulary};

/// A summary's label is in one of this many columns.
const LABEL_COLUMNS: usize = 3;

/// Fewer rows are no table of their own.
const SEVERAL: usize = 4;

/// A subtotal is checked in this many columns, and may be off by this share of its parts' spread.
const CHECKED: usize = 8;
const ROUNDING: f64 = 0.1;

/// A "comment" with a full row of values is data whose first cell starts with #.
pub(super) fn skip_comments(survey: &Survey, rows: &mut Vec<usize>, remarks: &mut Remarks) {
    let mut skipped = Vec::new();
    rows.retain(|&row| {
        let first = survey.grid.cell(row, 0);
        let is_row =
            !survey.lexicon.is_comment(first) || (first != "#" && survey.fits(row) && survey.is_data(row));
        skipped.extend((!is_row).then_some(row));
        is_row
    });
    if let Some(&first) = skipped.first() {
        remarks.fired(
            Rule::Comments,
            format!("Skipped {} comment row(s), from {}.", skipped.len(), survey.grid.place(first)),
        );
    }
}

/// Takes notes off the end: a lone cell of words, or any words below an empty row.
pub(super) fn skip_notes(survey: &Survey, body: &mut Vec<usize>, remarks: &mut Remarks) {
    let Survey { grid, lexicon, .. } = *survey;
    let Some(last) = body.iter().rposition(|&row| grid.filled(row) > 1 && has_value(grid, lexicon, row))
    else {
        return;
    };
    let is_note = |row: usize| {
        let opening = grid.opening(row);
        let is_words = (opening.contains(char::is_alphabetic) || !vocabulary::has_digit(opening))
            && !lexicon.is_missing(opening)
            && lexicon.number(opening).is_none();
        let is_apart = grid.gaps_between(body[last], row) > 0 && !survey.is_full(row);
        is_words && !(survey.fits(row) && survey.is_data(row)) && (grid.used_width(row) == 1 || is_apart)
    };
    let count = body[last + 1..].iter().rev().take_while(|&&row| is_note(row)).count();
    if count > 0 && remarks.allow(Rule::Titles) {
        let notes = body.split_off(body.len() - count);
        let texts = listed(notes.iter().map(|&row| grid.opening(row)));
        remarks.fired(Rule::Titles, format!("Skipped {} below the table: {texts}.", places(survey, &notes)));
    }
}

/// One gap, with several rows on each side, may be where a second table without a heading starts.
pub(super) fn tell_of_gaps(grid: &Grid, body: &[usize], remarks: &mut Remarks) {
    let Some((&first, &last)) = body.first().zip(body.last()) else { return };
    let empty = grid.gaps_between(first, last);
    if empty == 0 {
        return;
    }
    remarks.note(format!("Skipped {empty} empty row(s) within the table."));
    let above = body.partition_point(|&row| grid.gaps_between(first, row) == 0);
    if above.min(body.len() - above) >= SEVERAL && grid.gaps_between(body[above], last) == 0 {
        let cause = format!(
            "The table was read on past the empty row above {}. If a second table starts there, put a title above it.",
            grid.place(body[above])
        );
        remarks.warn(Message::new("second-table", cause));
    }
}

/// Takes out rows labelled as totals or means, and other statistics beside those at either end. Alone, "Max"
/// and "SE" may be a person and a country.
pub(super) fn skip_summaries(survey: &Survey, body: &mut Vec<usize>, remarks: &mut Remarks) {
    if !remarks.allow(Rule::SummaryRows) {
        return;
    }
    let label = |row: usize| {
        let cells = survey.grid.cells(row).take(LABEL_COLUMNS).map(|cell| cell.text);
        cells.filter(|cell| cell.starts_with(char::is_alphabetic) || cell.ends_with('%'))
    };
    let mut is_summary = vec![false; body.len()];
    for at in parallel::positions(body.len(), &|at| label(body[at]).any(vocabulary::is_summary)) {
        is_summary[at] = true;
    }
    let is_statistic = |at: &usize| label(body[*at]).next().is_some_and(vocabulary::may_be_statistic);
    let top: Vec<usize> = (0..body.len()).take_while(is_statistic).collect();
    let bottom: Vec<usize> = (0..body.len()).rev().take_while(is_statistic).collect();
    // "Average" and "Total" may also be categories, as of a mark or an operation.
    let marked: Vec<usize> = (top.len()..body.len() - bottom.len()).filter(|&at| is_summary[at]).collect();
    let starts = [top.len()].into_iter().chain(marked.iter().map(|at| at + 1));
    let is_subtotal = |(start, &at): (usize, &usize)| {
        label(body[at]).any(|cell| vocabulary::mentions(cell, "subtotal sub"))
            || sums_up(survey, body[at], &body[start..at])
    };
    let subtotals = starts.zip(&marked).map(is_subtotal).filter(|&is| is).count();
    if 2 * subtotals < marked.len() {
        let categories: Vec<&str> =
            marked.iter().take(LABEL_COLUMNS).flat_map(|&at| label(body[at])).collect();
        marked.iter().for_each(|&at| is_summary[at] = false);
        for &at in top.iter().chain(&bottom) {
            is_summary[at] &=
                !label(body[at]).any(|cell| vocabulary::is_summary(cell) && categories.contains(&cell));
        }
    }
    let is_deviation =
        |at: usize| survey.grid.get(body[at], 0).text.trim_end_matches(':').eq_ignore_ascii_case("sd");
    for (run, is_bottom) in [(top, false), (bottom, true)] {
        if run.len() < body.len() && run.iter().any(|&at| is_summary[at] || (is_bottom && is_deviation(at))) {
            run.into_iter().for_each(|at| is_summary[at] = true);
        }
    }
    let skipped: Vec<usize> = body.iter().zip(&is_summary).filter(|row| *row.1).map(|row| *row.0).collect();
    // A label that most rows have is a category.
    if skipped.is_empty() || 2 * skipped.len() > body.len() + 1 {
        return;
    }
    let name = |&row: &usize| label(row).find(|cell| vocabulary::may_be_statistic(cell)).unwrap_or_default();
    let deed = match &skipped[..] {
        [row] => format!("Skipped {}, which is a summary: {}.", survey.grid.place(*row), quoted(name(row))),
        rows => format!(
            "Skipped {}, which are summaries: {}.",
            places(survey, rows),
            listed(rows.iter().map(name))
        ),
    };
    remarks.fired(Rule::SummaryRows, deed);
    body.retain(|row| skipped.binary_search(row).is_err());
}

/// Whether the row is the sum or the mean of the `others`, in most of the first numeric columns.
fn sums_up(survey: &Survey, row: usize, others: &[usize]) -> bool {
    let number = |row: usize, column: usize| survey.lexicon.number_in(survey.grid.get(row, column));
    let agrees = |column: usize| {
        let (value, parts) =
            (number(row, column)?, Vec::from_iter(others.iter().filter_map(|&row| number(row, column))));
        let (sum, count) = (parts.iter().sum::<f64>(), parts.len() as f64);
        let spread = parts.iter().map(|part| (part - sum / count).abs()).sum::<f64>() / count;
        Some([sum, sum / count].iter().any(|summary| (value - summary).abs() < ROUNDING * spread))
    };
    let verdicts: Vec<bool> =
        (0..survey.width).filter(|&column| survey.numeric[column]).take(CHECKED).filter_map(agrees).collect();
    2 * verdicts.iter().filter(|&&agrees| agrees).count() > verdicts.len()
}

/// Such as "line 7", or "3 rows from line 7".
pub(super) fn places(survey: &Survey, rows: &[usize]) -> String {
    let first = survey.grid.place(rows[0]);
    if rows.len() == 1 { first } else { format!("{} rows from {first}", rows.len()) }
}
