//! Which rows are titles, which is the header, and which are data.

use pfgraph_text::{Message, Setting};

use super::{Decimal, ReadOptions, grid::Grid, number};
use crate::{Error, quoted};

pub(super) struct Layout {
    /// One for each column, if there is a header.
    pub names: Option<Vec<String>>,
    pub body: Vec<usize>,
    pub width: usize,
}

struct Survey<'a> {
    grid: &'a Grid,
    missing: &'a [String],
    width: usize,
    /// The columns that mostly hold numbers.
    numeric: Vec<bool>,
}

impl Survey<'_> {
    /// The numbers and the words that a row has in numeric columns, if it is shifted right by `shift`.
    fn count(&self, row: usize, shift: usize) -> (usize, usize) {
        let cells = self
            .grid
            .row(row)
            .zip(self.numeric.iter().skip(shift))
            .filter(|(cell, numeric)| **numeric && !number::is_missing(cell, self.missing));
        cells.fold(
            (0, 0),
            |(numbers, words), (cell, _)| {
                if number::is_number(cell) { (numbers + 1, words) } else { (numbers, words + 1) }
            },
        )
    }

    /// Whether the row has the table's width, give or take separators at the end of the line.
    fn fits(&self, row: usize) -> bool {
        self.grid.width(row) >= self.width && self.grid.used_width(row) <= self.width
    }

    fn is_data(&self, row: usize) -> bool {
        let (numbers, words) = self.count(row, 0);
        numbers > 0 && numbers >= words
    }

    /// Whether a first row of numbers is really names, such as years or pandas' 0, 1, 2, …
    fn is_numeric_header(&self, row: usize, body: &[usize]) -> Result<bool, Error> {
        let values = |row: usize| -> Vec<f64> {
            let cells = self.grid.row(row).zip(&self.numeric).filter(|(_, numeric)| **numeric);
            cells
                .filter_map(|(cell, _)| {
                    number::parse(cell, Decimal::Point).or(number::parse(cell, Decimal::Comma))
                })
                .collect()
        };
        let (first, below): (_, Vec<_>) =
            (values(row), body.iter().take(50).map(|&row| values(row)).collect());
        let whole = |values: &[f64]| values.iter().all(|x| x.fract() == 0.0);
        let rising = |values: &[f64]| values.is_sorted_by(|a, b| a < b);
        let mut sorted = first.clone();
        sorted.sort_by(f64::total_cmp);
        if first.len() < 2 || !rising(&sorted) || below.is_empty() {
            return Ok(false);
        }
        let blank_corner =
            self.grid.cell(row, 0).is_empty() && body.iter().all(|&row| !self.grid.cell(row, 0).is_empty());
        let unlike = whole(&first) && !below.iter().any(|row| whole(row));
        let counting = first.windows(2).all(|pair| pair[1] == pair[0] + 1.0) && first[0] <= 1.0;
        if (unlike && (counting || blank_corner || first.len() >= 8 && sorted[0] >= 1000.0))
            || (counting && blank_corner)
        {
            return Ok(true);
        }
        let odd = (unlike && first.len() >= 4)
            || (rising(&first) && first.len() >= 8 && !below.iter().any(|row| rising(row)));
        if odd {
            let place = format!("{} {}", self.grid.row_word(), self.grid.lines[row]);
            let message = Message::new(
                "ambiguous-header",
                format!("{place} could be data, or column names that are numbers"),
            );
            return Err(message
                .advise("say which with {} or {}", ["yes", "no"].map(|word| Setting::word("header", word)))
                .into());
        }
        Ok(false)
    }

    fn ragged(&self, row: usize) -> Error {
        let (word, line, found) = (self.grid.row_word(), self.grid.lines[row], self.grid.width(row));
        let cells = if found == 1 { "cell" } else { "cells" };
        Error::Format(format!("{word} {line} has {found} {cells}, but the table has {} columns", self.width))
    }
}

pub(super) fn find(grid: &Grid, options: &ReadOptions, notes: &mut Vec<String>) -> Result<Layout, Error> {
    let plain = || (0..grid.rows()).filter(|&row| !grid.is_comment(row));
    let with_numbers = || plain().filter(|&row| grid.row(row).any(number::is_number));
    let usual = grid.usual_width(with_numbers());
    let width =
        plain().filter(|&row| grid.width(row) == usual).map(|row| grid.used_width(row)).max().unwrap_or(0);
    if width < 2 {
        let problem = if grid.rows() == 0 {
            "the input is empty"
        } else {
            "found no table of numbers with two or more columns"
        };
        return Err(Error::Format(problem.into()));
    }
    let sample: Vec<usize> = with_numbers().filter(|&row| grid.width(row) == usual).take(200).collect();
    let mostly_numbers = |column: usize| {
        let cells = sample
            .iter()
            .map(|&row| grid.cell(row, column))
            .filter(|cell| !number::is_missing(cell, &options.missing));
        cells.map(|cell| if number::is_number(cell) { 1 } else { -1 }).sum::<i32>() > 0
    };
    let survey =
        Survey { grid, missing: &options.missing, width, numeric: (0..width).map(mostly_numbers).collect() };

    // A "comment" with a full row of numbers is data whose first cell starts with #.
    let is_row = |row: usize| {
        !grid.is_comment(row)
            || (survey.fits(row)
                && survey.count(row, 0).0 > survey.count(row, 0).1.saturating_sub(1)
                && grid.cell(row, 0) != "#")
    };
    let mut rows: Vec<usize> = (0..grid.rows()).filter(|&row| is_row(row)).collect();
    let is_full = |row: usize| survey.fits(row) && grid.filled(row) > 1 && 2 * grid.filled(row) >= width;
    let mut start = rows.iter().position(|&row| is_full(row)).unwrap_or(0);
    if survey.is_data(rows[start]) {
        // The table may begin with rows that are mostly missing, or ragged, or with a sparse header.
        start = rows[..start].iter().rposition(|&row| !survey.is_data(row)).map_or(0, |above| above + 1);
    } else {
        // In whitespace a title can have as many words as the table has columns.
        let wordy = |row: usize| is_full(row) && survey.count(row, 0).0 == 0 && survey.count(row, 0).1 > 0;
        start += usize::from(
            grid.delimiter == Some(b' ')
                && rows.get(start + 1).is_some_and(|&next| wordy(next))
                && grid.lines[rows[start + 1]] > grid.lines[rows[start]] + 1,
        );
    }
    let first = rows[start];
    let cells = |row: usize| grid.row(row).map(String::from).chain(std::iter::repeat(String::new()));
    let named = match options.header {
        _ if start > 0
            && survey.is_data(first)
            && grid.used_width(rows[start - 1]) > 1
            && options.header != Some(false) =>
        {
            false
        }
        Some(answer) => answer,
        None => {
            grid.sample_labels.is_some()
                || survey.count(first, 0).1 > survey.count(first, 0).0
                || survey.is_numeric_header(first, &rows[start + 1..])?
        }
    };
    let mut titles = start;
    let names: Option<Vec<String>> = if named {
        start += 1;
        Some(cells(first).take(width).collect())
    } else if options.header == Some(false) {
        None
    } else if let Some(&above) = rows[..start].last().filter(|&&above| grid.used_width(above) > 1) {
        titles -= 1;
        match grid.width(above) {
            // R writes no name over the row names.
            found if found + 1 == width => {
                Some([String::new()].into_iter().chain(cells(above)).take(width).collect())
            }
            _ if survey.fits(above) => Some(cells(above).take(width).collect()),
            found if 2 * found < width => {
                titles += 1;
                None
            }
            _ => return Err(survey.ragged(above)),
        }
    } else {
        // NumPy and others write the header as the last comment.
        let comment = first.checked_sub(1).filter(|&above| grid.is_comment(above));
        let names = comment.map(|above| {
            grid.row(above)
                .filter(|&cell| cell != "#")
                .map(|cell| cell.trim_start_matches(['#', ' ']).to_string())
                .collect::<Vec<_>>()
        });
        names.filter(|names| names.len() == width)
    };
    if titles > 0 {
        notes.push(format!(
            "Skipped {titles} title row(s), starting with {}.",
            quoted(grid.row(rows[0]).find(|cell| !cell.is_empty()).unwrap_or(""))
        ));
    }
    if rows.len() < grid.rows() {
        notes.push(format!("Skipped {} comment row(s).", grid.rows() - rows.len()));
    }
    let mut body = rows.split_off(start);
    while let Some(&last) = body.last() {
        let label = grid.cell(last, 0);
        let is_note = grid.used_width(last) == 1
            && label.contains(char::is_alphabetic)
            && !number::is_number(label)
            && !number::is_missing(label, &options.missing);
        let is_total = ["total", "totals", "grand total", "sum", "mean", "average", "sd"]
            .iter()
            .any(|word| label.trim_end_matches(':').eq_ignore_ascii_case(word));
        if !(is_note || (is_total && !options.transpose)) {
            break;
        }
        notes.push(format!(
            "Skipped {} {} below the table: {}.",
            grid.row_word(),
            grid.lines[last],
            quoted(label)
        ));
        body.pop();
    }
    match body.iter().find(|&&row| !survey.fits(row)) {
        Some(&row) => Err(survey.ragged(row)),
        None => Ok(Layout { names, body, width }),
    }
}
