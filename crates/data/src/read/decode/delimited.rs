//! Splitting text into cells at a known separator.

use crate::{
    Error,
    read::grid::{Grid, Source},
};

/// Stops after `most_rows` rows that are not empty or comments.
pub(super) fn split(text: &str, first_line: u32, delimiter: u8, most_rows: usize) -> Result<Grid, Error> {
    let mut grid = Grid::new(Source::Text(delimiter));
    let (mut rest, mut line, mut counted) = (text, first_line, 0);
    let mut plain = PlainLine::default();
    while !rest.is_empty() && counted < most_rows {
        counted += usize::from(!rest.starts_with(['#', '\n']));
        let start = line;
        if let Some((cells, after)) = rest.split_once('\n').filter(|_| delimiter != b' ')
            && let Some((text, ends)) = plain.split(cells, delimiter)
        {
            grid.push_cells(text, ends);
            grid.end_row(start);
            (rest, line) = (after, line + 1);
            continue;
        }
        rest = record(rest, delimiter, &mut grid, &mut line).ok_or_else(|| {
            Error::Format(format!(
                "line {start}: a quotation mark opens a cell, but none closes it at the end of a cell"
            ))
        })?;
        grid.end_row(start);
    }
    Ok(grid)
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
