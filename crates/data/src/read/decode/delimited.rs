//! Splitting text into cells at a known separator.

use pfgraph_formats::{Watch, count_byte};
use pfgraph_parallel as parallel;

use crate::{
    Error,
    read::grid::{Grid, Source},
};

/// A long text is split in pieces of about this many bytes, this many of them at once.
const PIECE: usize = 1 << 18;
const PIECES: usize = 16;

/// Stops after `most_rows` rows that are not empty or comments.
pub(super) fn split_start(text: &str, delimiter: u8, most_rows: usize) -> Result<Grid, Error> {
    let (mut splitter, mut counted) = (Splitter::new(text, 1, delimiter), 0);
    while !splitter.rest.is_empty() && counted < most_rows {
        counted += usize::from(!splitter.rest.starts_with(['#', '\n']));
        splitter.next_row()?;
    }
    Ok(splitter.grid)
}

pub(super) fn split(text: &str, first_line: u32, delimiter: u8, watch: &Watch) -> Result<Grid, Error> {
    let mut whole = Splitter::new(text, first_line, delimiter);
    let rows = count_byte(text.as_bytes(), b'\n') + 1;
    // Runs of spaces have no more cells than every second byte.
    let cells = rows
        + count_byte(text.as_bytes(), delimiter).min(if delimiter == b' ' {
            text.len() / 2
        } else {
            usize::MAX
        });
    watch.hold(&format!("the text, of {rows} lines,"), (text.len() + 4 * cells + 8 * rows) as u64)?;
    whole.grid.reserve(text.len(), cells, rows);
    while !whole.rest.is_empty() {
        watch.report("Splitting the text", Some(1.0 - whole.rest.len() as f64 / text.len() as f64))?;
        // Only where there are no quotes is each line end the end of a row.
        let mut rest = whole.rest;
        let next_piece = || {
            let line_end = rest.as_bytes().get(PIECE..)?.iter().position(|&byte| byte == b'\n')?;
            let (piece, after) =
                Some(rest.split_at(PIECE + line_end + 1)).filter(|parts| !parts.0.contains('"'))?;
            rest = after;
            Some(piece)
        };
        let pieces: Vec<&str> = std::iter::from_fn(next_piece).take(PIECES).collect();
        if pieces.is_empty() {
            whole.advance(PIECE)?;
            continue;
        }
        let split_piece = |piece| {
            let mut splitter = Splitter::new(piece, 0, delimiter);
            splitter.advance(usize::MAX).map(|()| splitter)
        };
        for part in parallel::map(pieces, split_piece) {
            let part = part?;
            whole.grid.append(&part.grid, whole.line);
            whole.line += part.line;
        }
        whole.rest = rest;
    }
    Ok(whole.grid)
}

struct Splitter<'a> {
    grid: Grid,
    /// The text that is left, and the line that it starts on.
    rest: &'a str,
    line: u32,
    delimiter: u8,
    plain: PlainLine,
}

impl<'a> Splitter<'a> {
    fn new(rest: &'a str, line: u32, delimiter: u8) -> Self {
        Self { grid: Grid::new(Source::Text(delimiter)), rest, line, delimiter, plain: PlainLine::default() }
    }

    /// Takes rows until it is this many bytes further, or at the end.
    fn advance(&mut self, bytes: usize) -> Result<(), Error> {
        let left = self.rest.len().saturating_sub(bytes);
        while self.rest.len() > left {
            self.next_row()?;
        }
        Ok(())
    }

    fn next_row(&mut self) -> Result<(), Error> {
        let start = self.line;
        if let Some((cells, after)) = self.rest.split_once('\n').filter(|_| self.delimiter != b' ')
            && let Some((text, ends)) = self.plain.split(cells, self.delimiter)
        {
            self.grid.push_cells(text, ends);
            (self.rest, self.line) = (after, start + 1);
        } else {
            self.rest =
                record(self.rest, self.delimiter, &mut self.grid, &mut self.line).ok_or_else(|| {
                    Error::Format(format!(
                        "line {start}: a quotation mark opens a cell, but none closes it at the end of a cell"
                    ))
                })?;
        }
        self.grid.end_row(start);
        Ok(())
    }
}

/// Room to split a line that has no quotes and nothing to trim, as most lines of numbers are.
#[derive(Default)]
struct PlainLine {
    text: Vec<u8>,
    ends: Vec<u32>,
}

impl PlainLine {
    /// The cells end to end, and where each ends. There is no branch on a cell's length, which cannot be predicted.
    fn split(&mut self, line: &str, delimiter: u8) -> Option<(&str, &[u32])> {
        if !line
            .bytes()
            .fold(true, |plain, byte| plain & ((b'#'..=b'~').contains(&byte) | (byte == delimiter)))
        {
            return None;
        }
        if self.text.len() <= line.len() {
            self.text.resize(line.len() + 1, 0);
            self.ends.resize(line.len() + 1, 0);
        }
        let (mut length, mut cells) = (0, 0);
        for byte in line.bytes() {
            (self.text[length], self.ends[cells]) = (byte, length as u32);
            (length, cells) =
                (length + usize::from(byte != delimiter), cells + usize::from(byte == delimiter));
        }
        self.ends[cells] = length as u32;
        Some((str::from_utf8(&self.text[..length]).ok()?, &self.ends[..=cells]))
    }
}

/// Takes one record off the front of `text`, counts its lines, and returns the rest; `None` if a quote is
/// not closed.
///
/// The csv crate is not used here because it accepts an unclosed quote, which swallows the rows
/// after it without a word, and cannot split at runs of whitespace.
fn record<'a>(mut text: &'a str, delimiter: u8, grid: &mut Grid, line: &mut u32) -> Option<&'a str> {
    let blank = |byte: &u8| *byte == b' ' || (*byte == b'\t' && delimiter != b'\t');
    let after_blanks = |text: &'a str| &text[text.bytes().take_while(blank).count()..];
    let ends = |byte: u8| byte == b'\n' || byte == delimiter || (delimiter == b' ' && byte == b'\t');
    let comment = text.starts_with('#');
    *line += 1;
    loop {
        text = after_blanks(text);
        let quoted = text.strip_prefix('"').and_then(|inner| {
            let mut end = inner.find('"')?;
            while inner[end + 1..].starts_with('"') {
                end += 2 + inner[end + 2..].find('"')?;
            }
            let after = if delimiter == b' ' { &inner[end + 1..] } else { after_blanks(&inner[end + 1..]) };
            (after.bytes().next().is_none_or(ends) && !(comment && inner[..end].contains('\n')))
                .then(|| (&inner[..end], after))
        });
        if let Some((cell, after)) = quoted {
            if cell.contains('"') {
                grid.push_text(&cell.replace("\"\"", "\""))
            } else {
                grid.push_text(cell)
            }
            *line += cell.bytes().filter(|&byte| byte == b'\n').count() as u32;
            text = after;
        } else {
            let (cell, after) = text.split_at(text.bytes().position(ends).unwrap_or(text.len()));
            // A cell such as `"big" cat` is plain text. One whose quote stays open is a fault.
            if cell.starts_with('"') && cell.matches('"').count() == 1 && !comment {
                return None;
            }
            if delimiter != b' ' || !cell.is_empty() {
                grid.push_text(cell);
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

#[test]
fn pieces_give_the_rows_and_lines_of_one_pass() {
    let line = |row: usize| match row {
        30_000 | 99_000 => "\"two\nlines\",1\n".to_string(),
        _ if row.is_multiple_of(997) => "\n,,\n".into(),
        _ => format!("é{row}, {row}.5,-{row}\n"),
    };
    let text: String = (1..100_000).map(line).collect();
    let describe = |grid: Grid| {
        let row = |row: usize| {
            (grid.line(row), grid.gaps_between(0, row), grid.row(row).collect::<Vec<_>>().join("|"))
        };
        (0..grid.rows()).map(row).collect::<Vec<_>>()
    };
    assert!(text.len() > 8 * PIECE);
    assert!(
        describe(split(&text, 1, b',', &Watch::default()).unwrap())
            == describe(split_start(&text, b',', usize::MAX).unwrap())
    );
}
