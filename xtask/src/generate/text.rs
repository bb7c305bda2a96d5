//! Finds and fills the generated part of a file.

use std::ops::Range;

use anyhow::{Context, Result};

/// Finds what lies after `start`, and before the next `end`.
pub fn between(text: &str, start: &str, end: &str) -> Result<Range<usize>> {
    let from = text.find(start).with_context(|| format!("it has no {start:?}"))? + start.len();
    let length = text[from..].find(end).with_context(|| format!("it has no {end:?} after {start:?}"))?;
    Ok(from..from + length)
}

/// Gives the text with `part` in place of what lay [`between`] the two marks.
pub fn replace(text: &str, start: &str, end: &str, part: &str) -> Result<String> {
    let place = between(text, start, end)?;
    Ok([&text[..place.start], part, &text[place.end..]].concat())
}

/// Joins the pieces by spaces, in lines of at most `width` characters. Each later line starts with `indent` spaces.
pub fn fill<'a>(pieces: impl IntoIterator<Item = &'a str>, width: usize, indent: usize) -> String {
    let mut lines: Vec<String> = Vec::new();
    for piece in pieces {
        match lines.last_mut() {
            None => lines.push(piece.into()),
            Some(line) if line.chars().count() + piece.chars().count() < width => {
                *line += &format!(" {piece}")
            }
            Some(_) => lines.push(" ".repeat(indent) + piece),
        }
    }
    lines.join("\n")
}
