//! The shape of one table, which the rules of layout go by.

use std::collections::{HashMap, HashSet};

use pfgraph_parallel as parallel;
use pfgraph_text::{Message, Setting};

use crate::{
    Error, listed_up_to, order,
    read::{
        cells::Lexicon,
        grid::{Grid, Source},
    },
    sign::Sign,
};

/// The rows that say which columns are numeric. A very wide table has fewer, for so many cells in all.
const SAMPLE: usize = 200;
const FEWEST_SAMPLED: usize = 20;
const SAMPLE_CELLS: usize = 200_000;

pub(super) struct Survey<'a> {
    pub grid: &'a Grid,
    pub lexicon: &'a Lexicon,
    pub width: usize,
    /// The columns that mostly hold numbers or answers.
    pub numeric: Vec<bool>,
    /// Cells like "4 - Agree" that come more than once, unlike a numbered question.
    labelled: HashSet<&'a str>,
}

/// What a row has in the numeric columns, besides missing values.
#[derive(Clone, Copy)]
pub(super) struct Content {
    pub values: usize,
    pub words: usize,
}

/// Whether the row has a number or an answer.
pub(super) fn has_value(grid: &Grid, lexicon: &Lexicon, row: usize) -> bool {
    // From the end, since labels come first and take longer to rule out.
    (0..grid.width(row)).rev().any(|column| lexicon.may_hold_value(grid.get(row, column)))
}

impl<'a> Survey<'a> {
    pub fn new(grid: &'a Grid, lexicon: &'a Lexicon, rows: &[usize]) -> Result<Self, Error> {
        let plain = || rows.iter().copied().filter(|&row| !lexicon.is_comment(grid.get(row, 0).text));
        let has_values =
            |row: usize| !lexicon.is_comment(grid.get(row, 0).text) && has_value(grid, lexicon, row);
        let with_values: Vec<usize> = parallel::positions(rows.len(), &|at| has_values(rows[at]))
            .into_iter()
            .map(|at| rows[at])
            .collect();
        let usual = grid.usual_width(with_values.iter().copied());
        // The first row that is full to its end settles it.
        let mut widths = plain().filter(|&row| grid.width(row) == usual).map(|row| grid.used_width(row));
        let width =
            widths.try_fold(0, |widest, width| (width < usual).then(|| width.max(widest))).unwrap_or(usual);
        if width < 2 {
            return Err(no_table(grid, rows));
        }
        let size = (SAMPLE_CELLS / width).clamp(FEWEST_SAMPLED, SAMPLE);
        let sample: Vec<usize> =
            with_values.into_iter().filter(|&row| grid.width(row) == usual).take(size).collect();
        let mut survey = Self { grid, lexicon, width, numeric: Vec::new(), labelled: HashSet::new() };
        let mut votes = vec![0i32; width];
        let mut seen = HashSet::new();
        for (vote, cell) in sample.iter().flat_map(|&row| (0..width).zip(grid.cells(row))) {
            let is_number = lexicon.number_in(cell).is_some();
            if !is_number && lexicon.is_labelled(cell.text) && !seen.insert(cell.text) {
                survey.labelled.insert(cell.text);
            }
            if !lexicon.lacks_value(cell) {
                votes[vote] += if is_number || survey.is_value(cell.text) { 1 } else { -1 };
            }
        }
        survey.numeric = votes.into_iter().map(|vote| vote > 0).collect();
        Ok(survey)
    }

    /// Takes in columns at the end that have nothing in them.
    pub fn widen(&mut self, width: usize) {
        self.width = width;
        self.numeric.resize(width, false);
    }

    fn is_value(&self, cell: &str) -> bool {
        self.lexicon.number(cell).is_some() || self.labelled.contains(cell) || self.lexicon.is_answer(cell)
    }

    /// The row's cells in the numeric columns.
    pub fn numeric_cells(&self, row: usize) -> impl Iterator<Item = &'a str> + Clone {
        let grid = self.grid;
        (0..self.width).filter(|&column| self.numeric[column]).map(move |column| grid.cell(row, column))
    }

    pub fn content(&self, row: usize) -> Content {
        let present = self.numeric_cells(row).filter(|cell| !self.lexicon.is_missing(cell));
        let values = present.clone().filter(|cell| self.is_value(cell)).count();
        Content { values, words: present.count() - values }
    }

    pub fn is_data(&self, row: usize) -> bool {
        let Content { values, words } = self.content(row);
        values > 0 && values >= words
    }

    /// Whether the row has the table's width, give or take separators at the end of the line.
    pub fn fits(&self, row: usize) -> bool {
        let width = self.grid.width(row);
        width == self.width || (width > self.width && self.grid.used_width(row) <= self.width)
    }

    /// Whether it also has something in half of its cells, as a title does not.
    pub fn is_full(&self, row: usize) -> bool {
        let filled = self.grid.filled(row);
        self.fits(row) && filled > 1 && 2 * filled >= self.width
    }

    pub fn ragged(&self, row: usize) -> Error {
        let found = self.grid.width(row);
        let cells = if found == 1 { "cell" } else { "cells" };
        Error::Format(format!(
            "{} has {found} {cells}, but the table has {} columns",
            self.grid.place(row),
            self.width
        ))
    }
}

/// Names the words that fill the table, if there are so few that they may be a scale.
fn no_table(grid: &Grid, rows: &[usize]) -> Error {
    const MOST_STEPS: usize = 12;
    if grid.rows() == 0 {
        return Error::Format("the input is empty".into());
    }
    let mut counts = HashMap::new();
    for cell in rows.iter().take(SAMPLE).flat_map(|&row| grid.row(row)).filter(|cell| !cell.is_empty()) {
        *counts.entry(cell).or_insert(0) += 1;
    }
    let mut repeated: Vec<(usize, &str)> =
        counts.into_iter().map(|(word, count)| (count, word)).filter(|word| word.0 > 2).collect();
    order::sort_by(&mut repeated, |a, b| b.cmp(a));
    let problem = "found no table of numbers with two or more columns";
    let is_narrow = grid.usual_width(rows.iter().copied()) < 2;
    if is_narrow && matches!(grid.source, Source::Text(_)) {
        let remedy = "If some other mark stands between its cells, give that with {}";
        return Message::new("table-format", problem).advise(remedy, [Setting::named("separator")]).into();
    }
    if repeated.len() < 2 || is_narrow {
        return Error::Format(problem.into());
    }
    let words = listed_up_to(MOST_STEPS, repeated.iter().map(|word| word.1));
    Sign::UnknownScale
        .message(format!("{problem}; its cells are words such as {words}, on no scale that is known"))
        .advise("if they are answers, give them from lowest to highest with {}", [Setting::named("scale")])
        .into()
}
