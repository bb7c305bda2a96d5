//! Which rows and columns of a grid are the matrix, and what its variables are named.

use std::collections::HashSet;

use crate::{
    Error,
    labels::distinct,
    listed, quoted,
    read::{
        cells::Lexicon,
        grid::{Cell, Grid, Source},
    },
    remarks::Remarks,
    vocabulary::{may_be_statistic, mentions},
};

/// Labels stand in no more columns than this.
const LABEL_COLUMNS: usize = 3;

/// SPSS gives each variable three rows, and a paper adds up to this many of titles, statistics and notes.
const ROWS_PER_VARIABLE: usize = 3;
const OTHER_ROWS: usize = 40;

pub(super) struct Outline {
    pub names: Vec<String>,
    /// One for each variable. A triangle without its diagonal may lack the last column.
    pub rows: Vec<usize>,
    pub columns: Vec<usize>,
    /// Means, deviations, counts and notes.
    other_rows: Vec<usize>,
    other_headings: Vec<String>,
}

/// An entry without its stars for significance.
pub(super) fn unstarred(cell: &str) -> &str {
    cell.trim_end_matches(['*', '⁎', '∗', '†', '‡', ' '])
}

/// "Anxiety" of "3. Anxiety", and "3" of "3." or "(3)".
fn unnumbered(label: &str) -> &str {
    let rest = label.trim_start_matches('(').trim_start_matches(|c: char| c.is_ascii_digit());
    match rest.strip_prefix(['.', ')']).map(str::trim_start) {
        Some("") => label.trim_matches(['(', ')', '.']),
        Some(name) if rest.len() < label.len() && !name.starts_with(|c: char| c.is_ascii_digit()) => name,
        _ => label,
    }
}

/// Whether the cells are 1, 2, 3, …, or start from 0.
fn count_up<'a>(cells: impl Iterator<Item = &'a str>) -> bool {
    let mut numbers = cells.map(|cell| unnumbered(cell).parse::<usize>().ok()).peekable();
    let Some(first @ ..=1) = numbers.next().flatten() else { return false };
    numbers.peek().is_some() && numbers.zip(first + 1..).all(|(number, next)| number == Some(next))
}

struct Page<'a> {
    grid: &'a Grid,
    lexicon: &'a Lexicon,
}

impl Outline {
    pub fn find(grid: &Grid, lexicon: &Lexicon, has_header: Option<bool>) -> Result<Self, Error> {
        let page = Page { grid, lexicon };
        let widest = (0..grid.rows()).map(|row| grid.width(row)).max().unwrap_or(0);
        if grid.rows() > ROWS_PER_VARIABLE * widest + OTHER_ROWS || widest > grid.rows() + OTHER_ROWS {
            return Err(not_square(grid.rows(), widest));
        }
        let mut rows: Vec<usize> =
            (0..grid.rows()).filter(|&row| !lexicon.is_comment(grid.get(row, 0).text)).collect();
        let width = rows
            .iter()
            .filter(|&&row| page.has_number(row))
            .map(|&row| grid.used_width(row))
            .max()
            .unwrap_or(0);
        let header = page.header(&rows, width, has_header);
        let mut other_rows: Vec<usize> = header.map_or(Vec::new(), |at| rows.drain(..=at).collect());
        let header_row = other_rows.last().copied();
        let mut headings: Vec<&str> =
            other_rows.pop().map_or(Vec::new(), |row| grid.row(row).take(grid.used_width(row)).collect());
        // R writes no name over the row names.
        if header.is_some()
            && headings.len() + 1 == width
            && rows.first().is_some_and(|&row| grid.cell(row, 0) == headings[0])
        {
            headings.insert(0, "");
        }
        let labels =
            (0..LABEL_COLUMNS).take_while(|&column| page.holds_labels(&rows, column, &headings)).count();
        let named: HashSet<&str> = headings.iter().skip(labels).map(|heading| unnumbered(heading)).collect();
        other_rows.extend(rows.extract_if(.., |row| !page.is_variable(*row, labels, &named)));
        let mut names = page.names(&rows, labels);
        let is_named = |heading: &str| names.iter().flatten().any(|name| name == heading);
        let (others, mut columns): (Vec<usize>, Vec<usize>) =
            (labels..width.max(headings.len())).partition(|&column| {
                headings.get(column).is_some_and(|heading| may_be_statistic(heading) && !is_named(heading))
            });
        let mut other_headings: Vec<String> = others.iter().map(|&column| headings[column].into()).collect();
        // Without row names, a variable may be named like a statistic.
        if names.is_none() && columns.len() + others.len() == rows.len() {
            (columns, other_headings) = ((labels..labels + rows.len()).collect(), Vec::new());
        }
        if rows.len() < 2 || !(columns.len()..=columns.len() + 1).contains(&rows.len()) {
            return Err(not_square(rows.len(), columns.len()));
        }
        let mut headings: Vec<&str> = columns
            .iter()
            .filter_map(|&column| headings.get(column))
            .map(|heading| unnumbered(heading))
            .collect();
        // A triangle without its diagonal may lack its empty row and column. The labels, which are no
        // numbers, stand in for them.
        if let (Some(names), Some(blank_row), true) = (&mut names, header_row, headings.len() == rows.len()) {
            let size = rows.len();
            if names[..size - 1] == headings[1..] {
                names.insert(0, headings[0].into());
                rows.insert(0, blank_row);
            } else if names[1..] == headings[..size - 1] {
                names.push(headings[size - 1].into());
                rows.push(blank_row);
                columns.insert(0, 0);
                headings.clear();
            }
        }
        let names = agreed(names, &headings, rows.len())?;
        Ok(Self { names, rows, columns, other_rows, other_headings })
    }

    pub fn report(&self, grid: &Grid, remarks: &mut Remarks) {
        if !self.other_rows.is_empty() {
            let openings = listed(self.other_rows.iter().map(|&row| grid.opening(row)));
            remarks.note(format!(
                "Skipped {} row(s) that are no part of the matrix: {openings}.",
                self.other_rows.len()
            ));
        }
        if !self.other_headings.is_empty() {
            remarks.note(format!(
                "Skipped the columns that are no part of the matrix: {}.",
                listed(&self.other_headings)
            ));
        }
    }
}

fn not_square(rows: usize, columns: usize) -> Error {
    Error::Format(format!(
        "the table is no correlation or covariance matrix: it is not square, but has {rows} rows and {columns} columns, \
         besides any that are labelled as means, deviations or N"
    ))
}

/// The names of the rows, or else of the columns. Where both have the same names, they must be in one order.
fn agreed(names: Option<Vec<String>>, headings: &[&str], size: usize) -> Result<Vec<String>, Error> {
    let Some(names) = names else {
        return Ok((0..size).map(|at| headings.get(at).copied().unwrap_or_default().into()).collect());
    };
    let known: HashSet<&str> = names.iter().map(String::as_str).collect();
    match names.iter().zip(headings).position(|(name, heading)| name != heading && known.contains(heading)) {
        Some(at) => Err(Error::Format(format!(
            "row {0} of the matrix is {1}, but column {0} is {2}; give each variable a row and a column, in one order",
            at + 1,
            quoted(&names[at]),
            quoted(headings[at])
        ))),
        None => Ok(names),
    }
}

impl Page<'_> {
    fn is_number(&self, cell: &str) -> bool {
        self.lexicon.number(unstarred(cell)).is_some()
    }

    fn is_word(&self, cell: &str) -> bool {
        cell.contains(char::is_alphabetic) && !self.lexicon.is_missing(cell) && !self.is_number(cell)
    }

    fn has_number(&self, row: usize) -> bool {
        self.grid.cells(row).any(|cell| self.holds_number(cell))
    }

    fn holds_number(&self, cell: Cell) -> bool {
        cell.number.is_some() || self.is_number(cell.text)
    }

    /// Where the header is among the rows: it is the first that spans half of the table, if that is one.
    fn header(&self, rows: &[usize], width: usize, given: Option<bool>) -> Option<usize> {
        let grid = self.grid;
        let at = rows.iter().position(|&row| 2 * grid.filled(row) >= width.max(3))?;
        let numbers = grid.row(rows[at]).filter(|cell| self.is_number(cell));
        let next_label = rows.get(at + 1).map_or("", |&row| grid.cell(row, 0));
        let is_header = numbers.clone().next().is_none()
            || count_up(numbers)
            || (!next_label.is_empty()
                && !self.is_number(grid.cell(rows[at], 0))
                && grid.cell(rows[at], 1) == next_label);
        given.unwrap_or(is_header || grid.source == Source::Frame { named: true }).then_some(at)
    }

    /// Whether the column holds words, a numbering, or the numbers that name the columns too.
    fn holds_labels(&self, rows: &[usize], column: usize, headings: &[&str]) -> bool {
        let with_numbers =
            rows.iter().filter(|&&row| self.grid.cells(row).skip(column).any(|cell| self.holds_number(cell)));
        let cells: Vec<&str> =
            with_numbers.map(|&row| self.grid.cell(row, column)).filter(|cell| !cell.is_empty()).collect();
        let numbers = || cells.iter().copied().filter(|cell| !self.is_word(cell));
        let are_headings =
            || headings.len() > 2 && numbers().zip(&headings[1..]).all(|(cell, heading)| cell == *heading);
        2 * numbers().count() < cells.len()
            || (column == 0 && numbers().count() > 1 && (count_up(numbers()) || are_headings()))
    }

    fn is_variable(&self, row: usize, labels: usize, named: &HashSet<&str>) -> bool {
        let own = self.grid.row(row).take(labels).filter(|label| !label.is_empty());
        let is_named = own.clone().any(|label| {
            named.contains(unnumbered(label))
                || label.split_once(['.', ')']).is_some_and(|parts| named.contains(parts.0))
        });
        let is_statistic = own
            .clone()
            .any(|label| may_be_statistic(label) || (mentions(label, "sig p") && label.contains(['(', '-'])));
        // SPSS has a row "N" under each variable, which a variable of that name does not make one.
        let is_first = !self.grid.get(row, 0).is_empty();
        let has_entry =
            self.grid.cells(row).skip(labels).any(|cell| !cell.is_empty() && !self.is_word(cell.text));
        (is_named && is_first) || (has_entry && !is_statistic)
    }

    /// From the first column of labels that are words and tell the rows apart, or else from the first.
    fn names(&self, rows: &[usize], labels: usize) -> Option<Vec<String>> {
        let column = |column: usize| rows.iter().map(move |&row| unnumbered(self.grid.cell(row, column)));
        let worded =
            (0..labels).find(|&at| column(at).any(|cell| self.is_word(cell)) && distinct(column(at)));
        let own = (labels > 0 && !count_up(column(0))).then_some(0);
        worded.or(own).map(|at| column(at).map(String::from).collect())
    }
}
