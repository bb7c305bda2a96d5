//! Rows of the file that sum up the others, and that the layout could not know by their labels.

use super::{Recipe, transform::moments};
use crate::{
    Rule, Table,
    aside::{MOST_NAMED, Reason},
    listed_up_to,
    order::retain,
    remarks::keepable,
    spread::are_whole,
    vocabulary::{is_counter, is_summary},
};

/// The last rows that may be summaries.
const LAST_ROWS: usize = 3;

/// A row can be the total of fewer rows, or in fewer columns, by chance.
const FEWEST_ROWS: usize = 5;
const FEWEST_COLUMNS: usize = 3;

/// A rounded summary is off by less than this share of a standard deviation.
const ROUNDING: f64 = 0.02;

pub(super) fn set_aside(table: &mut Table, recipe: &Recipe) {
    if table.remarks.allow(Rule::SummaryRows) {
        counters(table, recipe);
        unlabelled(table);
    }
}

/// A pipeline's counts of the reads that belong to no gene, and the totals of a transposed file.
fn counters(table: &mut Table, recipe: &Recipe) {
    // In a table that is not transposed, one variable may well be "ambiguous".
    let is_pipeline = table.is_transposed() || table.names().filter(|name| is_counter(name)).count() > 1;
    let is_extra =
        |name: &str| (is_pipeline && is_counter(name)) || (table.is_transposed() && is_summary(name));
    let keep: Vec<bool> = table
        .columns
        .iter()
        .map(|column| {
            column.measured().is_none()
                || column.is_kept
                || recipe.reserves(&column.name)
                || !is_extra(&column.name)
        })
        .collect();
    if keep.contains(&false) {
        let names: Vec<String> =
            table.names().zip(&keep).filter(|name| !name.1).map(|name| name.0.into()).collect();
        let deed = format!("Set aside as summaries, and no variables: {}.", listed_up_to(MOST_NAMED, &names));
        table.remarks.tell(keepable(&Rule::SummaryRows.to_string(), Rule::SummaryRows, deed));
        table.remarks.record(Reason::Summary, names);
        retain(&mut table.columns, &keep);
    }
}

/// Rows at the end that, in every column, are the sum or the mean of those above.
fn unlabelled(table: &mut Table) {
    let (rows, columns): (_, Vec<&[f64]>) =
        (table.rows(), table.columns.iter().filter_map(|column| column.measured()).collect());
    // Whether `row` sums up the rows before `end`.
    let sums_up = |row: usize, end: usize, is_total: bool| {
        let mut cells = Vec::new();
        for column in columns.iter().filter(|column| !column[row].is_nan()) {
            let ((mean, deviation), count) =
                (moments(&column[..end]), column[..end].iter().filter(|x| !x.is_nan()).count());
            if (column[row] - if is_total { mean * count as f64 } else { mean }).abs() > ROUNDING * deviation
            {
                return false;
            }
            cells.extend((deviation > 0.0).then_some(column[row]));
        }
        cells.len() >= FEWEST_COLUMNS && 2 * cells.len() > columns.len() && (is_total || !are_whole(&cells))
    };
    let is_summary = |row: usize, end: usize| sums_up(row, end, true) || sums_up(row, end, false);
    let Some(end) = (rows.saturating_sub(LAST_ROWS).max(FEWEST_ROWS)..rows).find(|&end| is_summary(end, end))
    else {
        return;
    };
    // What follows a total is taken for other statistics.
    let places = (end..rows).map(|row| table.place(row)).collect::<Vec<_>>().join(", ");
    let which = if end + 1 == rows { "it is" } else { "the first is" };
    table.remarks.set_aside(
        Rule::SummaryRows,
        format!("Set aside {places}: {which} the total or the mean of the observations before it."),
    );
    table.keep_rows(&(0..rows).map(|row| row < end).collect::<Vec<_>>());
}
