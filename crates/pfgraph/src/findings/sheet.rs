//! A table of results, whose cells are worked out when they are asked for.

use pfgraph_data::Values;

type CellOf<'a, T> = Box<dyn Fn(usize) -> T + Sync + 'a>;

/// A column gives the cell of each row. NaN and `None` are empty.
pub enum SheetColumn<'a> {
    Text(CellOf<'a, Option<&'a str>>),
    Numbers(CellOf<'a, f64>),
    /// These are a user's own, and keep every digit.
    Exact(CellOf<'a, f64>),
    Counts(CellOf<'a, usize>),
    /// This text is put together for the table.
    Written(CellOf<'a, String>),
    Truths(CellOf<'a, bool>),
}

pub struct Sheet<'a> {
    pub rows: usize,
    pub columns: Vec<(String, SheetColumn<'a>)>,
}

/// This is the heading by which a table says that it is from the `pseudo` kernel.
pub const APPROXIMATE: &str = "approximate";

impl<'a> Sheet<'a> {
    pub fn new(rows: usize) -> Self {
        Self { rows, columns: Vec::new() }
    }

    fn with(mut self, heading: &str, column: SheetColumn<'a>) -> Self {
        self.columns.push((heading.into(), column));
        self
    }

    pub fn text<T: Into<Option<&'a str>>>(self, name: &str, cell: impl Fn(usize) -> T + Sync + 'a) -> Self {
        self.with(name, SheetColumn::Text(Box::new(move |row| cell(row).into())))
    }

    pub fn numbers<T: Into<Option<f64>>>(self, heading: &str, cell: impl Fn(usize) -> T + Sync + 'a) -> Self {
        self.with(heading, SheetColumn::Numbers(Box::new(move |row| cell(row).into().unwrap_or(f64::NAN))))
    }

    pub fn counts(self, heading: &str, cell: impl Fn(usize) -> usize + Sync + 'a) -> Self {
        self.with(heading, SheetColumn::Counts(Box::new(cell)))
    }

    pub fn written(self, heading: &str, cell: impl Fn(usize) -> String + Sync + 'a) -> Self {
        self.with(heading, SheetColumn::Written(Box::new(cell)))
    }

    pub fn truths(self, heading: &str, cell: impl Fn(usize) -> bool + Sync + 'a) -> Self {
        self.with(heading, SheetColumn::Truths(Box::new(cell)))
    }

    /// Adds a column of a data frame. Its numbers keep every digit if they `are_exact`.
    #[cfg_attr(not(feature = "cli"), expect(dead_code))]
    pub fn values(self, heading: &str, values: &'a Values, are_exact: bool) -> Self {
        match values {
            Values::Numbers(numbers) if are_exact => {
                self.with(heading, SheetColumn::Exact(Box::new(|row| numbers[row])))
            }
            Values::Numbers(numbers) => self.numbers(heading, |row| numbers[row]),
            Values::Text(texts) => self.text(heading, |row| texts[row].as_deref()),
            Values::Categories { codes, levels } | Values::Ordered { codes, levels } => {
                self.text(heading, |row| Some(&*levels[codes[row]?]))
            }
            _ => self.text(heading, |_| None),
        }
    }

    /// Adds the column [`APPROXIMATE`], if the table is.
    pub fn flagged(self, approximate: bool) -> Self {
        if approximate { self.truths(APPROXIMATE, |_| true) } else { self }
    }

    /// Makes a table with a row for each pair, which starts with their names.
    pub fn of_pairs(
        rows: usize,
        names: &'a [String],
        pair: impl Fn(usize) -> (usize, usize) + Copy + Sync + 'a,
    ) -> Self {
        Self::new(rows)
            .text("from", move |row| &*names[pair(row).0])
            .text("to", move |row| &*names[pair(row).1])
    }

    /// Makes a table with a row for each variable, which starts with its name.
    pub fn of_variables(names: &'a [String]) -> Self {
        Self::new(names.len()).text("variable", |row| &*names[row])
    }
}
