//! One name for each column, from a header of one row or of several.

use std::collections::HashMap;

use super::{margins::places, survey::Survey};
use crate::{Rule, remarks::Remarks};

/// A column's name, and the headings that it was joined from if it was.
#[derive(Clone, Default)]
pub(crate) struct Name {
    pub text: String,
    pub headings: Vec<String>,
}

impl From<&str> for Name {
    fn from(text: &str) -> Self {
        Self { text: text.into(), headings: Vec::new() }
    }
}

/// A row of the header, with a cell for each column.
fn cells<'a>(survey: &Survey<'a>, row: usize) -> Vec<&'a str> {
    // R writes no name over the row names.
    let corner = (survey.grid.width(row) + 1 == survey.width).then_some("");
    corner.into_iter().chain(survey.grid.row(row)).chain(std::iter::repeat("")).take(survey.width).collect()
}

fn counts<'a>(cells: impl Iterator<Item = &'a str>) -> HashMap<&'a str, usize> {
    let mut counts = HashMap::new();
    cells.filter(|cell| !cell.is_empty()).for_each(|cell| *counts.entry(cell).or_insert(0) += 1);
    counts
}

/// The row that tells the numeric columns apart, but for a slip: the first of words, or else of numbers.
fn naming_row(survey: &Survey, header: &[usize]) -> Option<usize> {
    let tells_apart = |&row: &usize| {
        let over_numbers = cells(survey, row).into_iter().zip(&survey.numeric).skip(1).filter(|cell| *cell.1);
        let (all, cells) = (over_numbers.clone().count(), over_numbers.map(|cell| cell.0));
        cells.clone().all(|cell| !cell.is_empty()) && 10 * counts(cells).len() >= 9 * all
    };
    if let [only] = *header {
        return Some(only);
    }
    let candidates = || header.iter().copied().filter(tells_apart);
    candidates().find(|&row| !survey.is_data(row)).or(candidates().next())
}

/// The names over variables. Other rows of the header are skipped.
pub(super) fn of_variables(survey: &Survey, header: &[usize], remarks: &mut Remarks) -> Vec<Name> {
    let rows: Vec<Vec<&str>> = header.iter().map(|&row| cells(survey, row)).collect();
    let Some(chosen) = naming_row(survey, header) else {
        remarks
            .fired(Rule::HeaderRows, format!("Made the names from a header of {}.", places(survey, header)));
        return joined(rows);
    };
    if header.len() > 1 {
        let deed = format!(
            "The header has {}. The names are those on {}.",
            places(survey, header),
            survey.grid.place(chosen)
        );
        remarks.fired(Rule::HeaderRows, deed);
    }
    let name = |(column, cell): (usize, &str)| {
        let lowest = rows.iter().rev().map(|row| row[column]).find(|cell| !cell.is_empty());
        Name::from(if cell.is_empty() || (column == 0 && names_index(&rows)) {
            lowest.unwrap_or("")
        } else {
            cell
        })
    };
    cells(survey, chosen).into_iter().enumerate().map(name).collect()
}

/// The names over samples, and the other rows of the header that describe those.
pub(super) fn of_samples(survey: &Survey, header: &[usize]) -> (Vec<Name>, Vec<usize>) {
    let chosen = naming_row(survey, header)
        .or(header.iter().copied().find(|&row| survey.is_full(row)))
        .unwrap_or(header[0]);
    let others = header.iter().copied().filter(|&row| row != chosen && survey.fits(row)).collect();
    (cells(survey, chosen).into_iter().map(Name::from).collect(), others)
}

/// Whether the last row has only the name of the first column.
fn names_index(rows: &[Vec<&str>]) -> bool {
    rows.last().is_some_and(|last| !last[0].is_empty() && last[1..].iter().all(|cell| cell.is_empty()))
}

/// Each column takes its first heading that no other has, or else all of those that vary.
fn joined(mut rows: Vec<Vec<&str>>) -> Vec<Name> {
    let index = names_index(&rows).then(|| rows.pop()).flatten().map(|row| row[0]);
    // A heading that spanned columns stands over the first of them.
    for above in 0..rows.len() - 1 {
        for column in 1..rows[above].len() {
            if rows[above][column].is_empty() && !rows[above + 1][column].is_empty() {
                rows[above][column] = rows[above][column - 1];
            }
        }
    }
    let counts: Vec<_> = rows.iter().map(|row| counts(row.iter().copied())).collect();
    let varies: Vec<bool> = rows.iter().map(|row| self::counts(row[1..].iter().copied()).len() > 1).collect();
    let name = |column: usize| {
        let present = || (0..rows.len()).filter(|&row| !rows[row][column].is_empty());
        let own = present().map(|row| (row, rows[row][column])).find(|(row, cell)| counts[*row][cell] == 1);
        if let Some(name) = index.filter(|_| column == 0).or(own.map(|own| own.1)) {
            return Name::from(name);
        }
        let mut headings: Vec<String> =
            present().filter(|&row| varies[row]).map(|row| rows[row][column].into()).collect();
        headings.dedup();
        Name { text: headings.join(" "), headings }
    };
    (0..rows[0].len()).map(name).collect()
}
