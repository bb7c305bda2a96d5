//! Recognising long format: two columns that between them name each row once, beside few values.

use std::collections::HashSet;

use pfgraph_text::Message;

use super::Recipe;
use crate::{
    Table,
    labels::{key, levels},
    quoted,
    remarks::with_names,
    sign::Sign,
    spread::are_whole,
    table::{Cells, Column},
    vocabulary::{is_time, may_name_rows, mentions},
};

/// With more variables than this, it is rather a design of two factors, unless a key is named as below.
const MOST_VALUES: usize = 6;
const MOST_VALUES_IF_NAMED: usize = 16;
const VARIABLE_NAMES: &str =
    "variable ticker symbol item question gene feature measure indicator series analyte taxon";
const VALUE_NAMES: &str = "value close adj response answer score count expression abundance";

/// The columns that are tried as keys.
const MOST_KEYS: usize = 6;

/// Fewer rows can be different pairs by chance. Columns of numbers take more, and a fuller grid.
const FEWEST_ROWS: usize = 12;
const FEWEST_ROWS_OF_NUMBERS: usize = 24;
const FILLED: f64 = 0.4;
const FILLED_BY_NUMBERS: f64 = 0.9;

/// This share of the pairs must be different. Reading the table as long will name the others.
const DIFFERENT: f64 = 0.98;

struct Key<'a> {
    column: &'a Column,
    codes: Vec<u32>,
    levels: usize,
}

pub(super) fn suspect(table: &Table, recipe: &Recipe) -> Option<Message> {
    let rows = table.rows();
    let measured = || table.columns.iter().filter(|column| column.measured().is_some());
    if table.is_transposed() || rows < FEWEST_ROWS || measured().count() > MOST_VALUES_IF_NAMED {
        return None;
    }
    // Whoever groups by a column knows what it is.
    let is_free = |column: &&Column| !recipe.reserves(&column.name);
    let keys: Vec<Key> = table
        .columns
        .iter()
        .filter(is_free)
        .filter_map(|column| as_key(column, rows))
        .take(MOST_KEYS)
        .collect();
    let pairs = (0..keys.len()).flat_map(|i| (0..i).map(move |j| (j, i))).map(|(i, j)| (&keys[i], &keys[j]));
    pairs.filter(|(first, second)| name_each_row(first, second, rows)).find_map(|(first, second)| {
        let values: Vec<&Column> = measured().filter(|column| ![first, second].iter().any(|key| key.column.name == column.name)).collect();
        let rank = |key: &Key| (mentions(&key.column.name, VARIABLE_NAMES), std::cmp::Reverse(key.levels));
        let (row, variable) = if rank(first) > rank(second) { (second, first) } else { (first, second) };
        let is_calendar = is_time(&row.column.name) && is_time(&variable.column.name);
        if is_calendar || values.len() > if rank(variable).0 { MOST_VALUES_IF_NAMED } else { MOST_VALUES } {
            return None;
        }
        let value = values.iter().find(|column| mentions(&column.name, VALUE_NAMES)).or(values.first())?;
        let row = &row.column.name;
        let variable = &variable.column.name;
        let cause = format!(
            "The table looks like long format: it has one row for each pair of {} and {}, and those are all mixed.",
            quoted(row),
            quoted(variable)
        );
        let remedy = [with_names("long", &format!("{row},{variable},{}", value.name))];
        Some(Sign::LongFormat.message(cause).advise("If it is, use {}.", remedy))
    })
}

/// Labels or whole numbers that repeat.
fn as_key(column: &Column, rows: usize) -> Option<Key<'_>> {
    let codes = match &column.cells {
        Cells::Labels(labels) if labels.levels().len() < rows => levels(labels.codes.iter()),
        Cells::Numbers(values)
            if are_whole(values)
                && (column.describes.is_some() || may_name_rows(&column.name) || is_regular(values)) =>
        {
            levels(values.iter().map(|&x| key(x)))
        }
        _ => return None,
    };
    let levels = codes.iter().max().map_or(0, |&last| last as usize + 1);
    (levels > 1 && 2 * levels <= rows).then_some(Key { column, codes, levels })
}

/// Whether the numbers mostly stay as they are or rise, as 1, 1, 1, 2, 2, 2 and 1, 2, 3, 1, 2, 3 do.
fn is_regular(values: &[f64]) -> bool {
    let steps = || values.windows(2).take(1000).map(|pair| pair[1] - pair[0]);
    10 * steps().filter(|&step| step == 0.0).count().max(steps().filter(|&step| step > 0.0).count())
        >= 6 * steps().count()
}

fn name_each_row(first: &Key, second: &Key, rows: usize) -> bool {
    let of_numbers = first.column.measured().is_some() || second.column.measured().is_some();
    let (fewest, filled) =
        if of_numbers { (FEWEST_ROWS_OF_NUMBERS, FILLED_BY_NUMBERS) } else { (FEWEST_ROWS, FILLED) };
    let cells = (first.levels * second.levels) as f64;
    let different = || first.codes.iter().zip(&second.codes).collect::<HashSet<_>>().len() as f64;
    rows >= fewest
        && (filled * cells..=cells / DIFFERENT).contains(&(rows as f64))
        && different() >= DIFFERENT * rows as f64
}
