//! From bytes to text.

use std::borrow::Cow;

use encoding_rs::{Encoding, UTF_16BE, UTF_16LE, WINDOWS_1252};

use crate::{
    LIMIT,
    error::{Error, Result},
    memory_in_words,
    request::Request,
};

/// A byte of Windows-1252 takes up to so many in UTF-8.
const MOST_GROWTH: u64 = 3;

/// Finding the table in a text takes about so many bytes for each line.
const LINE: u64 = 56;

/// So few bytes can be counted in a byte, many at a time.
const COUNTED_AT_ONCE: usize = 224;

/// Gives text whose lines all end in a line feed. The watch has counted the bytes, and then counts the text instead.
pub(crate) fn decode(bytes: Vec<u8>, request: &mut Request) -> Result<String> {
    let watch = request.watch;
    let size = bytes.len() as u64;
    // Without a byte-order mark, UTF-16 shows in the zero half of each ASCII character.
    let start = &bytes[..bytes.len().min(4096)];
    let zeros = |offset: usize| {
        start.iter().skip(offset).step_by(2).filter(|&&byte| byte == 0).count() * 4 > start.len()
    };
    let marked =
        Encoding::for_bom(&bytes).or(zeros(1).then_some((UTF_16LE, 0))).or(zeros(0).then_some((UTF_16BE, 0)));
    let mut text = match marked {
        Some((encoding, skip)) => {
            if encoding != encoding_rs::UTF_8 {
                request.note(format!("Decoded as {}.", encoding.name()));
            }
            watch.require_room("the text", if encoding == encoding_rs::UTF_8 { size } else { 2 * size })?;
            let text = encoding.decode_without_bom_handling_and_without_replacement(&bytes[skip..]);
            text.ok_or_else(|| {
                Error::Format(format!(
                    "the input starts as {} text but is not valid as such",
                    encoding.name()
                ))
            })?
            .into_owned()
        }
        None => match String::from_utf8(bytes) {
            Ok(text) => text,
            Err(invalid) => {
                watch.require_room("the text", MOST_GROWTH * size)?;
                request.note(
                    "Decoded as Windows-1252, since it is not UTF-8. If names look wrong, save it as UTF-8.",
                );
                WINDOWS_1252.decode_without_bom_handling(invalid.as_bytes()).0.into_owned()
            }
        },
    };
    text.truncate(text.trim_end_matches(['\x1a', '\0']).len());
    if text.contains('\r') {
        for line_end in ["\r\r\n", "\r\n", "\r"] {
            if text.contains(line_end) {
                let mut lines = String::with_capacity(text.len() + 1);
                text.split(line_end).for_each(|line| lines.extend([line, "\n"]));
                lines.pop();
                text = lines;
            }
        }
    }
    if let Some(at) = text.find('\0') {
        return Err(Error::Format(format!(
            "line {} has a zero byte: this is not a text table",
            text[..at].matches('\n').count() + 1
        )));
    }
    // Offsets into the text are 32 bits wide, and decoding can make it longer.
    if text.len() as u64 > LIMIT {
        return Err(watch.too_large("the decoded input"));
    }
    text.shrink_to_fit();
    watch.release(size);
    watch.hold("the text", text.len() as u64).map(|()| text)
}

/// Gives text that is UTF-8, or else Windows-1252, which holds Latin-1. Binary formats often do not say which.
pub(crate) fn western(bytes: &[u8]) -> Cow<'_, str> {
    str::from_utf8(bytes).map_or_else(|_| WINDOWS_1252.decode_without_bom_handling(bytes).0, Cow::from)
}

/// Counts the `bytes` that are this `mark`.
#[inline]
pub fn count_byte(bytes: &[u8], mark: u8) -> usize {
    let in_piece =
        |piece: &[u8]| piece.iter().fold(0u8, |sum, &byte| sum.wrapping_add((byte == mark).into()));
    bytes.chunks(COUNTED_AT_ONCE).map(|piece| usize::from(in_piece(piece))).sum()
}

/// A tally of some text's bytes shows how large a table it is, before its separator is known.
#[derive(Default)]
pub(crate) struct Tally {
    bytes: u64,
    /// These count line feeds and carriage returns.
    line_ends: [u64; 2],
    /// These count tabs, semicolons, commas and bars.
    separators: [u64; 4],
    /// This counts the runs of spaces.
    gaps: u64,
}

impl Tally {
    pub fn add(&mut self, bytes: &[u8]) {
        self.bytes += bytes.len() as u64;
        for piece in bytes.chunks(COUNTED_AT_ONCE) {
            let count = |mark: u8| count_byte(piece, mark) as u64;
            self.line_ends.iter_mut().zip(*b"\n\r").for_each(|(sum, mark)| *sum += count(mark));
            self.separators.iter_mut().zip(*b"\t;,|").for_each(|(sum, mark)| *sum += count(mark));
            let starts = piece.iter().zip(&piece[1..]).map(|(&a, &b)| u8::from((a != b' ') & (b == b' ')));
            self.gaps += u64::from(starts.fold(0, u8::wrapping_add));
        }
    }

    fn lines(&self) -> u64 {
        self.line_ends[0].max(self.line_ends[1])
    }

    fn cells(&self) -> u64 {
        let on_most_lines = self.separators.into_iter().find(|&count| 2 * count > self.lines());
        self.lines() + on_most_lines.unwrap_or(self.gaps)
    }

    /// Gives the bytes that reading it as a table takes. The text stands beside its cells, and then those beside their
    /// numbers.
    pub fn memory(&self) -> u64 {
        self.bytes + 4 * self.cells() + self.bytes.max(8 * self.cells()) + LINE * self.lines()
    }

    pub fn describe(&self) -> String {
        format!("{} of text, in {} lines,", memory_in_words(self.bytes as f64), self.lines())
    }
}
