//! Columns of 0s and 1s that exclude each other, as the dummies of one nominal variable do.

use crate::{
    Table,
    frozen::Words,
    labels::Labels,
    listed, quoted,
    table::{Cells, Column, Naming},
};

/// Columns exclude each other if no row has a 1 in two, where chance would give so many such rows, and the logarithm of the
/// number of columns for each that was picked.
const EXPECTED: f64 = 5.0;

/// A search takes only so many columns of 0s and 1s, and so many rows.
const MOST_COLUMNS: usize = 2000;
const MOST_ROWS: usize = 64_000;

/// This is the label of the rows that have no 1.
const NONE: &str = "none of these";

/// This is a column of 0s and 1s, as sets of rows.
struct Dummy {
    position: usize,
    ones: Vec<u64>,
    seen: Vec<u64>,
}

impl Dummy {
    fn new(position: usize, values: &[f64]) -> Option<Self> {
        let bits = |test: fn(f64) -> bool| {
            let word = |rows: &[f64]| rows.iter().fold(0, |word, &x| word << 1 | u64::from(test(x)));
            values[..values.len().min(MOST_ROWS)].chunks(64).map(word).collect()
        };
        let is_dummy = values.iter().all(|&x| x == 0.0 || x == 1.0 || x.is_nan()) && values.contains(&1.0);
        is_dummy.then(|| Self { position, ones: bits(|x| x == 1.0), seen: bits(|x| !x.is_nan()) })
    }

    /// Gives the number of rows that chance would give a 1 in both, if none has.
    fn missed_with(&self, other: &Self) -> Option<f64> {
        let both =
            |a: &[u64], b: &[u64]| f64::from(a.iter().zip(b).map(|(a, b)| (a & b).count_ones()).sum::<u32>());
        let is_apart = self.ones.iter().zip(&other.ones).all(|(a, b)| a & b == 0);
        let rows = || both(&self.seen, &other.seen).max(1.0);
        is_apart.then(|| both(&self.ones, &other.seen) * both(&self.seen, &other.ones) / rows())
    }
}

/// Gives the sets among some `columns`, each with its position, in which no row has more than one 1, beyond chance.
pub(in crate::prepare) fn exclusive<'a>(
    columns: impl Iterator<Item = (usize, &'a [f64])>,
) -> Vec<Vec<usize>> {
    let mut open =
        Vec::from_iter(columns.filter_map(|(at, values)| Dummy::new(at, values)).take(MOST_COLUMNS));
    let cost = (open.len() as f64).ln();
    let mut sets = Vec::new();
    let mut first = 0;
    while first < open.len() {
        // Chance could keep each two of many rare levels apart, but not all of them, so their evidence adds up.
        let mut members = vec![first];
        let mut evidence = -cost;
        for next in first + 1..open.len() {
            let missed = members.iter().map(|&member| open[member].missed_with(&open[next]));
            let Some(missed) = missed.sum::<Option<f64>>() else { continue };
            evidence += missed - cost;
            members.push(next);
        }
        if evidence <= EXPECTED {
            first += 1;
            continue;
        }
        sets.push(members.iter().map(|&member| open[member].position).collect());
        members.iter().rev().for_each(|&member| drop(open.remove(member)));
    }
    sets
}

/// Labels each of so many `rows` with the name of the column in which it has a 1.
pub(in crate::prepare) fn joined(columns: &[&Column], rows: usize) -> Cells {
    let label = |row: usize| {
        let cells =
            || columns.iter().filter_map(|column| Some((column.cells.numbers()?[row], &*column.name)));
        let otherwise = if cells().any(|cell| cell.0.is_nan()) { "" } else { NONE };
        cells().find(|cell| cell.0 == 1.0).map_or(otherwise, |cell| cell.1)
    };
    Cells::Labels(Labels::new((0..rows).map(label)))
}

/// Makes one column of labels of each such set among the columns that the user calls nominal.
pub(super) fn fold(table: &mut Table) {
    let named = table.columns.iter().enumerate().filter(|own| own.1.nominal == Some(Naming::AsNominal));
    let sets = exclusive(named.filter_map(|(at, column)| Some((at, column.cells.numbers()?))));
    let mut stays = vec![true; table.columns.len()];
    for set in sets {
        let columns = Vec::from_iter(set.iter().map(|&at| &table.columns[at]));
        let names = Vec::from_iter(columns.iter().map(|column| &*column.name));
        let cells = joined(&columns, table.rows());
        let dummies = names.iter().map(|&name| name.into()).collect();
        let is_free = |name: &&str| !name.is_empty() && table.names().all(|known| known != *name);
        let name = Some(stem(&names)).filter(is_free).map_or_else(|| names.join("/"), String::from);
        let note = format!(
            "Made one variable, {}, of {}, since no row has a 1 in two of them.",
            quoted(&name),
            listed(&names)
        );
        table.remarks.note(note);
        let levels = Some(Box::new(Words { dummies, ..Words::default() }));
        table.columns[set[0]] = Column {
            name,
            cells,
            levels,
            words: Vec::new(),
            labels: Vec::new(),
            ..table.columns[set[0]].clone()
        };
        set[1..].iter().for_each(|&at| stays[at] = false);
    }
    crate::order::retain(&mut table.columns, &stays);
}

/// Gives the whole words that all the `names` start with, as "region" of "region_north" and "region_northeast".
fn stem<'a>(names: &[&'a str]) -> &'a str {
    let is_shared = |&(at, mark): &(usize, char)| {
        !mark.is_alphanumeric()
            && names.iter().all(|name| name.starts_with(&names[0][..at + mark.len_utf8()]))
    };
    let end = names[0].char_indices().rfind(is_shared).map_or(0, |own| own.0);
    names[0][..end].trim_end_matches(|mark: char| !mark.is_alphanumeric())
}
