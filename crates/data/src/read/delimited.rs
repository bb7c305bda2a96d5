//! Splitting text into cells.

use super::{grid::Grid, number};
use crate::Error;

/// In order of preference. A space stands for any run of spaces and tabs.
const DELIMITERS: [(u8, &str); 5] =
    [(b'\t', "tabs"), (b';', "semicolons"), (b',', "commas"), (b'|', "bars"), (b' ', "whitespace")];

/// Rows that the choice of delimiter looks at.
const SAMPLE: usize = 200;

pub(super) fn cells(text: &str, notes: &mut Vec<String>) -> Result<Grid, Error> {
    if let Some((head, rest)) = text.split_once("!series_matrix_table_begin") {
        notes.push("Read as a GEO series matrix, with its probes as the variables.".into());
        return series_matrix(head, rest);
    }
    if text.trim_start().starts_with(['{', '[', '<']) && text.trim_end().ends_with(['}', ']', '>']) {
        return Err(Error::Format("the input looks like JSON, XML or HTML; save it as CSV".into()));
    }
    // Excel's own hint.
    let hinted = DELIMITERS.into_iter().find(|&(delimiter, _)| {
        text.lines().next().is_some_and(|line| line.trim_matches('"') == format!("sep={}", delimiter as char))
    });
    let (text, first_line) =
        if hinted.is_some() { (text.split_once('\n').map_or("", |parts| parts.1), 2) } else { (text, 1) };
    let best = || {
        let scored = DELIMITERS.map(|candidate| {
            (split(text, 1, candidate.0, SAMPLE).map_or(0.0, |grid| score(&grid)), candidate)
        });
        scored
            .into_iter()
            .reduce(|best, next| if next.0 > best.0 { next } else { best })
            .map_or(DELIMITERS[0], |best| best.1)
    };
    let (delimiter, name) = hinted.unwrap_or_else(best);
    notes.push(format!("Cells are separated by {name}."));
    split(text, first_line, delimiter, usize::MAX)
}

/// How much like a table of numbers the rows are.
fn score(grid: &Grid) -> f64 {
    let rows = || (0..grid.rows()).filter(|&row| !grid.is_comment(row));
    let width = grid.usual_width(rows());
    let regular = || rows().filter(|&row| grid.width(row) == width);
    let numbers =
        regular().flat_map(|row| grid.row(row).take(500)).filter(|cell| number::is_number(cell)).count();
    // Splitting "1,5;2,5" at commas also gives numbers, but leaves the true separator inside a cell.
    let broken = regular().filter(|&row| grid.row(row).any(|cell| cell.contains([';', '\t']))).count();
    if width < 2 {
        0.0
    } else {
        (numbers as f64 / width.min(500) as f64 + 0.2 * regular().count() as f64)
            / (1.0 + broken as f64 / regular().count() as f64)
    }
}

fn split(text: &str, first_line: u32, delimiter: u8, most_rows: usize) -> Result<Grid, Error> {
    let mut grid = Grid::default();
    grid.delimiter = Some(delimiter);
    let (mut rest, mut line, mut counted) = (text, first_line, 0);
    let mut cells: Vec<std::borrow::Cow<str>> = Vec::new();
    while !rest.is_empty() {
        let (before, start) = (rest, line);
        cells.clear();
        rest = record(rest, delimiter as char, &mut cells).ok_or_else(|| {
            Error::Format(format!(
                "line {start}: a quotation mark opens a cell, but none closes it at the end of a cell"
            ))
        })?;
        line += before[..before.len() - rest.len()].bytes().filter(|&byte| byte == b'\n').count() as u32;
        grid.push(start, cells.iter().map(AsRef::as_ref));
        counted += usize::from(!before.starts_with(['#', '\n']));
        if counted >= most_rows {
            break;
        }
    }
    Ok(grid)
}

/// Takes one record off the front of `text`, and returns the rest; `None` if a quote is not closed.
///
/// The csv crate is not used here because it accepts an unclosed quote, which swallows the rows
/// after it without a word, and cannot split at runs of whitespace.
fn record<'a>(
    mut text: &'a str,
    delimiter: char,
    cells: &mut Vec<std::borrow::Cow<'a, str>>,
) -> Option<&'a str> {
    let blank = |c: char| c == ' ' || (c == '\t' && delimiter != '\t');
    let ends = |byte: u8| byte == b'\n' || byte == delimiter as u8 || (delimiter == ' ' && byte == b'\t');
    let comment = text.starts_with('#');
    loop {
        text = text.trim_start_matches(blank);
        let quoted = text.strip_prefix('"').and_then(|inner| {
            let mut end = inner.find('"')?;
            while inner[end + 1..].starts_with('"') {
                end += 2 + inner[end + 2..].find('"')?;
            }
            let after =
                if delimiter == ' ' { &inner[end + 1..] } else { inner[end + 1..].trim_start_matches(blank) };
            (after.bytes().next().is_none_or(ends) && !(comment && inner[..end].contains('\n')))
                .then(|| (&inner[..end], after))
        });
        if let Some((cell, after)) = quoted {
            cells.push(if cell.contains('"') { cell.replace("\"\"", "\"").into() } else { cell.into() });
            text = after;
        } else {
            let (cell, after) = text.split_at(text.bytes().position(ends).unwrap_or(text.len()));
            // A cell such as `"big" cat` is plain text. One whose quote stays open is a fault.
            if cell.starts_with('"') && cell.matches('"').count() == 1 && !comment {
                return None;
            }
            if delimiter != ' ' || !cell.is_empty() {
                cells.push(cell.into());
            }
            text = after;
        }
        match text.bytes().next() {
            None => return Some(text),
            Some(b'\n') => return Some(&text[1..]),
            Some(_) => text = &text[1..],
        }
    }
}

/// The table of a series matrix, and the sample descriptions above it.
fn series_matrix(head: &str, rest: &str) -> Result<Grid, Error> {
    let unfinished = || {
        Error::Format("the series matrix has no !series_matrix_table_end line: the file is cut short".into())
    };
    let (table, _) = rest.split_once("!series_matrix_table_end").ok_or_else(unfinished)?;
    let mut grid = split(table, head.matches('\n').count() as u32 + 1, b'\t', usize::MAX)?;
    let wanted = ["title", "source_name", "characteristics"];
    let lines = head
        .lines()
        .filter_map(|line| line.strip_prefix("!Sample_"))
        .filter(|line| wanted.iter().any(|key| line.starts_with(key)));
    let describe = |line: &str| {
        let mut cells: Vec<String> = line.split('\t').map(|cell| cell.trim_matches('"').into()).collect();
        // "cell type: B" in every sample makes a column "cell type".
        let key = cells.get(1).and_then(|cell| cell.split_once(": ")).map(|parts| parts.0.to_string());
        if let Some(key) =
            key.filter(|key| cells[1..].iter().all(|cell| cell.is_empty() || cell.starts_with(key.as_str())))
        {
            cells[0] = key;
        }
        cells
    };
    grid.sample_labels = Some(lines.map(describe).collect());
    Ok(grid)
}
