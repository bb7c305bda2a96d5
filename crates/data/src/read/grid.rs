//! Rows of cells as they were written, stored end to end.

use std::fmt::{Display, Write};

/// What kind of file a grid came from.
#[derive(Clone, Copy, PartialEq)]
pub(super) enum Source {
    /// With this separator. Whitespace is a space.
    Text(u8),
    /// A GEO series matrix.
    Series,
    Sheet,
    /// A format that declares its columns, and whether it names them in the first row.
    Frame {
        named: bool,
    },
}

/// What a format says of a column, beyond its cells.
#[derive(PartialEq)]
pub(super) enum Declared {
    RowNames,
    /// In no order.
    Categories,
    /// Its cells are places among these levels, from 1.
    Ordered(Vec<String>),
}

/// A cell that is not empty, or is one of text.
#[derive(Clone, Copy)]
pub(super) struct Cell<'a> {
    pub text: &'a str,
    /// The file stores a number here, so the text has a decimal point whatever the text cells have.
    pub stored: bool,
}

pub(super) struct Grid {
    text: String,
    /// Where each cell ends in `text`, and where each row ends among the cells.
    cell_ends: Vec<u32>,
    row_ends: Vec<u32>,
    /// Which cells are stored numbers. It ends after the last of them.
    stored: Vec<bool>,
    /// The rows that follow empty ones, once for each of those.
    gaps: Vec<u32>,
    /// Each row's line in the file, from 1.
    pub lines: Vec<u32>,
    /// What a series matrix says of its samples: a name, and a value for each column but the first.
    pub descriptions: Vec<(String, Vec<String>)>,
    /// For each column, or none.
    pub declared: Vec<Option<Declared>>,
    pub source: Source,
}

impl Grid {
    pub fn new(source: Source) -> Self {
        Self {
            text: String::new(),
            cell_ends: Vec::new(),
            row_ends: Vec::new(),
            stored: Vec::new(),
            gaps: Vec::new(),
            lines: Vec::new(),
            descriptions: Vec::new(),
            declared: Vec::new(),
            source,
        }
    }

    /// Appends a cell, trimmed, to the row that is being built.
    #[inline]
    pub fn push_text(&mut self, cell: &str) {
        let plain = |byte: Option<u8>| byte.is_none_or(|byte| byte.is_ascii_graphic());
        self.text.push_str(match plain(cell.bytes().next()) && plain(cell.bytes().next_back()) {
            true => cell,
            false => cell.trim_matches(|c: char| c.is_whitespace() || c == '\u{feff}' || c == '\u{200b}'),
        });
        self.cell_ends.push(self.text.len() as u32);
    }

    /// Appends cells that stand end to end in `text`, and end at `ends`.
    pub fn push_cells(&mut self, text: &str, ends: &[u32]) {
        let start = self.text.len() as u32;
        self.text.push_str(text);
        self.cell_ends.extend(ends.iter().map(|end| start + end));
    }

    /// Appends a number that the file stores as one.
    pub fn push_number(&mut self, number: impl Display) {
        self.stored.resize(self.cell_ends.len(), false);
        self.stored.push(true);
        // Writing to a string cannot fail.
        let _ = write!(self.text, "{number}");
        self.cell_ends.push(self.text.len() as u32);
    }

    /// As [`push_number`](Self::push_number), with the fewest digits that give the same value back.
    pub fn push_float<F: Copy + Into<f64> + Display + std::fmt::LowerExp>(&mut self, number: F) {
        match number.into().abs() {
            size if size == 0.0 || (1e-7..1e21).contains(&size) => self.push_number(number),
            _ => self.push_number(format_args!("{number:e}")),
        }
    }

    /// Ends the row that is being built. One whose cells are all empty leaves only a gap.
    pub fn end_row(&mut self, line: u32) {
        let first = self.first_cell(self.rows());
        if self.start(first) == self.text.len() {
            self.cell_ends.truncate(first);
            return self.gaps.push(self.rows() as u32);
        }
        self.row_ends.push(self.cell_ends.len() as u32);
        self.lines.push(line);
    }

    /// Appends the rows of a grid of text, whose lines count from `line`.
    pub fn append(&mut self, other: &Self, line: u32) {
        let (cells, rows) = (self.cell_ends.len() as u32, self.rows() as u32);
        self.push_cells(&other.text, &other.cell_ends);
        self.row_ends.extend(other.row_ends.iter().map(|end| cells + end));
        self.gaps.extend(other.gaps.iter().map(|row| rows + row));
        self.lines.extend(other.lines.iter().map(|own| line + own));
    }

    /// The bytes that the cells take up.
    pub fn size(&self) -> u64 {
        self.text.len() as u64
    }

    pub fn rows(&self) -> usize {
        self.row_ends.len()
    }

    fn first_cell(&self, row: usize) -> usize {
        row.checked_sub(1).map_or(0, |before| self.row_ends[before] as usize)
    }

    fn start(&self, cell: usize) -> usize {
        cell.checked_sub(1).map_or(0, |before| self.cell_ends[before] as usize)
    }

    pub fn width(&self, row: usize) -> usize {
        self.row_ends[row] as usize - self.first_cell(row)
    }

    /// Empty beyond the end of the row.
    #[inline]
    pub fn get(&self, row: usize, column: usize) -> Cell<'_> {
        let at = self.first_cell(row) + column;
        if at >= self.row_ends[row] as usize {
            return Cell { text: "", stored: false };
        }
        let text = &self.text[self.start(at)..self.cell_ends[at] as usize];
        Cell { text, stored: self.stored.get(at) == Some(&true) }
    }

    pub fn cell(&self, row: usize, column: usize) -> &str {
        self.get(row, column).text
    }

    pub fn row(&self, row: usize) -> impl Iterator<Item = &str> + Clone {
        (0..self.width(row)).map(move |column| self.cell(row, column))
    }

    /// The number of cells that are not empty.
    pub fn filled(&self, row: usize) -> usize {
        self.row(row).filter(|cell| !cell.is_empty()).count()
    }

    /// The first cell that is not empty.
    pub fn opening(&self, row: usize) -> &str {
        self.row(row).find(|cell| !cell.is_empty()).unwrap_or("")
    }

    /// The width without empty cells at the end.
    pub fn used_width(&self, row: usize) -> usize {
        (0..self.width(row)).rfind(|&column| !self.cell(row, column).is_empty()).map_or(0, |last| last + 1)
    }

    /// How many empty rows lie between two rows.
    pub fn gaps_between(&self, above: usize, below: usize) -> usize {
        let up_to = |row: usize| self.gaps.partition_point(|&after| after as usize <= row);
        up_to(below).saturating_sub(up_to(above))
    }

    /// The commonest width among `rows`; the widest of them in a tie.
    pub fn usual_width(&self, rows: impl Iterator<Item = usize>) -> usize {
        let mut counts = std::collections::BTreeMap::new();
        rows.for_each(|row| *counts.entry(self.width(row)).or_insert(0usize) += 1);
        // Lines of one cell are titles and notes, however many there are.
        counts.into_iter().max_by_key(|&(width, count)| (width > 1, count)).map_or(0, |(width, _)| width)
    }

    /// What a row of this grid is called in messages.
    pub fn row_word(&self) -> &'static str {
        if matches!(self.source, Source::Text(_) | Source::Series) { "line" } else { "row" }
    }

    /// Where a row stands in the file.
    pub fn place(&self, row: usize) -> String {
        format!("{} {}", self.row_word(), self.lines[row])
    }
}
