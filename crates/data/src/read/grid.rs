//! Rows of text cells, stored end to end.

#[derive(Default)]
pub(super) struct Grid {
    text: String,
    /// Where each cell ends in `text`, and where each row ends among the cells.
    cell_ends: Vec<u32>,
    row_ends: Vec<u32>,
    /// Each row's line in the file, from 1.
    pub lines: Vec<u32>,
    /// A GEO series matrix's descriptions of its samples: a name, then a value for each sample.
    pub sample_labels: Option<Vec<Vec<String>>>,
    /// The separator, if this is delimited text. Whitespace is a space.
    pub delimiter: Option<u8>,
}

impl Grid {
    /// Appends a row, with its cells trimmed, unless all are empty.
    pub fn push<'a>(&mut self, line: u32, cells: impl Iterator<Item = &'a str>) {
        let (text_length, cell_count) = (self.text.len(), self.cell_ends.len());
        for cell in cells {
            self.text.push_str(
                cell.trim_matches(|c: char| c.is_whitespace() || c == '\u{feff}' || c == '\u{200b}'),
            );
            self.cell_ends.push(self.text.len() as u32);
        }
        if self.text.len() == text_length {
            return self.cell_ends.truncate(cell_count);
        }
        self.row_ends.push(self.cell_ends.len() as u32);
        self.lines.push(line);
    }

    pub fn rows(&self) -> usize {
        self.row_ends.len()
    }

    fn first_cell(&self, row: usize) -> usize {
        row.checked_sub(1).map_or(0, |before| self.row_ends[before] as usize)
    }

    pub fn width(&self, row: usize) -> usize {
        self.row_ends[row] as usize - self.first_cell(row)
    }

    /// Empty beyond the end of the row.
    pub fn cell(&self, row: usize, column: usize) -> &str {
        if column >= self.width(row) {
            return "";
        }
        let at = self.first_cell(row) + column;
        &self.text[at.checked_sub(1).map_or(0, |before| self.cell_ends[before] as usize)
            ..self.cell_ends[at] as usize]
    }

    pub fn row(&self, row: usize) -> impl Iterator<Item = &str> + Clone {
        (0..self.width(row)).map(move |column| self.cell(row, column))
    }

    /// The number of cells that are not empty.
    pub fn filled(&self, row: usize) -> usize {
        self.row(row).filter(|cell| !cell.is_empty()).count()
    }

    /// The width without empty cells at the end.
    pub fn used_width(&self, row: usize) -> usize {
        (0..self.width(row)).rfind(|&column| !self.cell(row, column).is_empty()).map_or(0, |last| last + 1)
    }

    /// Whether the row starts like a comment. It may still be a header, or have a label like "#3".
    pub fn is_comment(&self, row: usize) -> bool {
        let first = self.cell(row, 0);
        first.starts_with('#') || first.starts_with("//")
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
        if self.delimiter.is_some() { "line" } else { "row" }
    }
}
