//! The cells of an input: rows of text that are stored end to end, and under them any typed columns.

use std::sync::OnceLock;

use pfgraph_formats::Role;

use crate::labels::Labels;

/// A typed column shows this for a missing value. It is not empty, so that a row without any value stays a row.
pub(super) const NO_VALUE: &str = "NA";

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

/// This is a column of a format that has types.
pub(super) struct Typed {
    pub cells: TypedCells,
    pub kind: Kind,
    pub role: Option<Role>,
    /// Only the order of its values counts.
    pub is_ordinal: bool,
}

pub(super) enum TypedCells {
    /// They are written out only if they are to be names or keys.
    Numbers {
        numbers: Vec<f64>,
        written: OnceLock<Labels>,
    },
    Text(Labels),
}

/// This is what the cells of a typed column stand for.
pub(super) enum Kind {
    Plain,
    /// They are categories in no order.
    Categories,
    /// They are places among these levels, from 1.
    Ordered(Vec<String>),
    /// They are numbers of which some have a label. If they are nominal, they only name categories.
    Labelled {
        labels: Vec<(f64, String)>,
        is_nominal: bool,
    },
    /// They stand in for lists, or for other things that have no place in a table.
    Other,
}

/// This is a cell of text, or a number that the input stores as one.
#[derive(Clone, Copy, PartialEq)]
pub(crate) struct Cell<'a> {
    /// It is empty for the number of a typed column, to which any codes for missing have been applied.
    pub text: &'a str,
    pub number: Option<f64>,
}

impl<'a> Cell<'a> {
    pub fn of(text: &'a str) -> Self {
        Self { text, number: None }
    }

    pub fn is_empty(self) -> bool {
        self.text.is_empty() && self.number.is_none()
    }
}

impl TypedCells {
    pub fn numbers(numbers: Vec<f64>) -> Self {
        Self::Numbers { numbers, written: OnceLock::new() }
    }

    #[inline]
    fn get(&self, row: usize) -> Cell<'_> {
        match self {
            Self::Numbers { numbers, .. } if numbers[row].is_nan() => Cell::of(NO_VALUE),
            Self::Numbers { numbers, .. } => Cell { text: "", number: Some(numbers[row]) },
            Self::Text(labels) => Cell::of(labels.get(row)),
        }
    }

    fn text(&self, row: usize) -> &str {
        let write = |numbers: &[f64]| {
            Labels::new(Vec::from_iter(numbers.iter().map(|&x| written(x))).iter().map(String::as_str))
        };
        match self {
            Self::Numbers { numbers, written } => written.get_or_init(|| write(numbers)).get(row),
            Self::Text(labels) => labels.get(row),
        }
    }
}

/// Writes a number with the fewest digits that give it back.
fn written(number: f64) -> String {
    match number.abs() {
        size if size.is_nan() => NO_VALUE.into(),
        size if size == 0.0 || (1e-7..1e21).contains(&size) => number.to_string(),
        _ => format!("{number:e}"),
    }
}

/// Gives a cell without the blanks around it.
#[inline]
pub(super) fn trimmed(cell: &str) -> &str {
    let plain = |byte: Option<u8>| byte.is_none_or(|byte| byte.is_ascii_graphic());
    match plain(cell.bytes().next()) && plain(cell.bytes().next_back()) {
        true => cell,
        false => cell.trim_matches(|c: char| c.is_whitespace() || c == '\u{feff}' || c == '\u{200b}'),
    }
}

pub(super) struct Grid {
    text: String,
    /// Where each cell ends in `text`, and where each row ends among the cells.
    cell_ends: Vec<u32>,
    row_ends: Vec<u32>,
    /// This has the numbers that a sheet stores in those cells, and NaN for the others. It ends after the last.
    stored: Vec<f64>,
    /// The rows that follow empty ones, once for each of those.
    gaps: Vec<u32>,
    /// Each row of text has this line in the file, from 1.
    lines: Vec<u32>,
    /// What a series matrix says of its samples: a name, and a value for each column but the first.
    pub descriptions: Vec<(String, Vec<String>)>,
    /// These columns go on below the rows of text, for so many rows.
    pub typed: Vec<Typed>,
    typed_rows: usize,
    /// If empty columns were left out, this has the place of each of the others, from 1.
    pub column_places: Vec<u32>,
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
            typed: Vec::new(),
            typed_rows: 0,
            column_places: Vec::new(),
            source,
        }
    }

    /// Makes a grid of columns that each have so many `rows`. Their names are its first row, unless all are empty.
    pub fn of_columns(names: &[String], typed: Vec<Typed>, rows: usize) -> Self {
        let mut grid = Self::new(Source::Frame { named: false });
        names.iter().for_each(|name| grid.push_text(name));
        grid.end_row(0);
        Self { source: Source::Frame { named: grid.rows() > 0 }, typed, typed_rows: rows, ..grid }
    }

    pub fn is_typed(&self) -> bool {
        matches!(self.source, Source::Frame { .. })
    }

    /// Takes the numbers out of a typed column, if it has them. Its cells must not be asked for again.
    pub fn take_numbers(&mut self, column: usize) -> Option<Vec<f64>> {
        let typed = self.typed.get_mut(column).filter(|typed| typed.role != Some(Role::Index))?;
        if let TypedCells::Numbers { numbers, .. } = &mut typed.cells {
            Some(std::mem::take(numbers))
        } else {
            None
        }
    }

    /// Gives the number of rows above those of the typed columns.
    pub fn text_rows(&self) -> usize {
        self.row_ends.len()
    }

    /// Makes room for so many more bytes of text, cells and rows.
    pub fn reserve(&mut self, bytes: usize, cells: usize, rows: usize) {
        self.text.reserve_exact(bytes);
        self.cell_ends.reserve_exact(cells);
        self.row_ends.reserve_exact(rows);
        self.lines.reserve_exact(rows);
    }

    /// Appends a cell, trimmed, to the row that is being built.
    #[inline]
    pub fn push_text(&mut self, cell: &str) {
        self.text.push_str(trimmed(cell));
        self.cell_ends.push(self.text.len() as u32);
    }

    /// Appends cells that stand end to end in `text`, and end at `ends`.
    pub fn push_cells(&mut self, text: &str, ends: &[u32]) {
        let start = self.text.len() as u32;
        self.text.push_str(text);
        self.cell_ends.extend(ends.iter().map(|end| start + end));
    }

    /// Appends a number that a sheet stores as one. Its text is for finding the table, and in case it is a name.
    pub fn push_number(&mut self, number: f64) {
        self.stored.resize(self.cell_ends.len(), f64::NAN);
        self.stored.push(number);
        self.push_text(&written(number));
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
        self.text_rows() + self.typed_rows
    }

    fn first_cell(&self, row: usize) -> usize {
        row.checked_sub(1).map_or(0, |before| self.row_ends[before] as usize)
    }

    fn start(&self, cell: usize) -> usize {
        cell.checked_sub(1).map_or(0, |before| self.cell_ends[before] as usize)
    }

    pub fn width(&self, row: usize) -> usize {
        self.row_ends.get(row).map_or(self.typed.len(), |&end| end as usize - self.first_cell(row))
    }

    /// Empty beyond the end of the row.
    #[inline]
    pub fn get(&self, row: usize, column: usize) -> Cell<'_> {
        let Some(&end) = self.row_ends.get(row) else {
            return self
                .typed
                .get(column)
                .map_or(Cell::of(""), |typed| typed.cells.get(row - self.text_rows()));
        };
        let at = self.first_cell(row) + column;
        if at >= end as usize {
            return Cell::of("");
        }
        let text = &self.text[self.start(at)..self.cell_ends[at] as usize];
        Cell { text, number: self.stored.get(at).copied().filter(|number| !number.is_nan()) }
    }

    /// Gives the cell as text. That writes out a whole typed column, so a rule that only looks for words or numbers
    /// should [`get`](Self::get) it.
    pub fn cell(&self, row: usize, column: usize) -> &str {
        match row.checked_sub(self.text_rows()).zip(self.typed.get(column)) {
            Some((row, typed)) => typed.cells.text(row),
            None => self.get(row, column).text,
        }
    }

    pub fn cells(&self, row: usize) -> impl Iterator<Item = Cell<'_>> + Clone {
        (0..self.width(row)).map(move |column| self.get(row, column))
    }

    /// Gives a row's cells as [text](Self::cell).
    pub fn row(&self, row: usize) -> impl Iterator<Item = &str> + Clone {
        (0..self.width(row)).map(move |column| self.cell(row, column))
    }

    /// The number of cells that are not empty.
    pub fn filled(&self, row: usize) -> usize {
        self.cells(row).filter(|cell| !cell.is_empty()).count()
    }

    /// The first cell that is not empty.
    pub fn opening(&self, row: usize) -> &str {
        self.row(row).find(|cell| !cell.is_empty()).unwrap_or("")
    }

    /// The width without empty cells at the end.
    pub fn used_width(&self, row: usize) -> usize {
        (0..self.width(row)).rfind(|&column| !self.get(row, column).is_empty()).map_or(0, |last| last + 1)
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

    /// Gives a row's line in the file, from 1.
    pub fn line(&self, row: usize) -> u32 {
        self.lines.get(row).copied().unwrap_or_else(|| (row + 1 - self.text_rows()) as u32)
    }

    /// Gives a column's place in the file, from 1.
    pub fn column_place(&self, column: usize) -> usize {
        self.column_places.get(column).map_or(column + 1, |&place| place as usize)
    }

    /// Where a row stands in the file.
    pub fn place(&self, row: usize) -> String {
        format!("{} {}", self.row_word(), self.line(row))
    }
}
