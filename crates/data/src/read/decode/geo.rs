//! A GEO series matrix: its table, and the descriptions of the samples above it.

use pfgraph_formats::Watch;

use super::delimited::split;
use crate::{
    Error,
    read::grid::{Grid, Source},
    remarks::Remarks,
};

pub(super) const BEGIN: &str = "!series_matrix_table_begin";
const END: &str = "!series_matrix_table_end";

/// More kinds of characteristics than this are free text, and not a design.
const MOST_KEYS: usize = 1000;

/// `head` comes before the [`BEGIN`] mark, and `rest` after it.
pub(super) fn cells(head: &str, rest: &str, watch: &Watch, remarks: &mut Remarks) -> Result<Grid, Error> {
    let unfinished = || Error::Format(format!("the series matrix has no {END} line: the file is cut short"));
    let (table, _) = rest.split_once(END).ok_or_else(unfinished)?;
    let mut grid = split(table, head.matches('\n').count() as u32 + 1, b'\t', watch)?;
    grid.source = Source::Series;
    let samples = if grid.rows() > 0 { grid.width(0) - 1 } else { 0 };
    for line in head.lines().filter_map(|line| line.strip_prefix("!Sample_")) {
        let mut cells = line.split('\t').map(|cell| cell.trim().trim_matches('"').trim());
        let field = cells.next().unwrap_or_default();
        let has_keys = field.starts_with("characteristics");
        if has_keys || field.starts_with("title") || field.starts_with("source_name") {
            for (sample, cell) in cells.take(samples).enumerate().filter(|(_, cell)| !cell.is_empty()) {
                for (key, value) in if has_keys { pairs(cell, field) } else { vec![(field, cell)] } {
                    describe(&mut grid.descriptions, key, value, sample, samples);
                }
            }
        }
    }
    grid.descriptions.iter_mut().for_each(|(_, values)| drop_unit(values));
    remarks.note("Read as a GEO series matrix, with its probes as the variables.");
    Ok(grid)
}

/// "sex: F", or "sex: F; age: 29". A cell without a key goes under the name of its line.
fn pairs<'a>(cell: &'a str, field: &'a str) -> Vec<(&'a str, &'a str)> {
    let pair = |part: &'a str| part.split_once(':').map(|(key, value)| (key.trim(), value.trim()));
    let all = |joint: char| cell.split_terminator(joint).map(pair).collect::<Option<Vec<_>>>();
    let several = [';', ','].into_iter().filter_map(all).find(|pairs| pairs.len() > 1);
    several.unwrap_or_else(|| vec![pair(cell).unwrap_or((field, cell))])
}

/// Files a value under its key, on whichever line it stood. A key that a sample has twice makes two columns.
fn describe(known: &mut Vec<(String, Vec<String>)>, key: &str, value: &str, sample: usize, samples: usize) {
    let open =
        known.iter().position(|(name, values)| name.eq_ignore_ascii_case(key) && values[sample].is_empty());
    if open.is_none() && known.len() < MOST_KEYS {
        known.push((key.into(), vec![String::new(); samples]));
    } else if open.is_none() {
        return;
    }
    let at = open.unwrap_or(known.len() - 1);
    known[at].1[sample] = value.into();
}

/// Makes "29 years" 29, if all the numbers have the same unit.
fn drop_unit(values: &mut [String]) {
    let unit_starts = |value: &str| value.trim_end_matches(|c: char| !c.is_ascii_digit()).len();
    let numbered = || values.iter().filter(|value| unit_starts(value) > 0);
    let Some(unit) = numbered().next().map(|value| value[unit_starts(value)..].to_string()) else { return };
    let parses = |value: &&String| value[..unit_starts(value)].parse::<f64>().is_ok();
    if numbered().all(|value| value[unit_starts(value)..] == unit)
        && 2 * numbered().filter(parses).count() > numbered().count()
    {
        values
            .iter_mut()
            .filter(|value| unit_starts(value) > 0)
            .for_each(|value| value.truncate(unit_starts(value)));
    }
}
