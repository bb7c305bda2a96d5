//! A table as it was read, or as a program gave it.

use std::{collections::HashSet, sync::Arc};

use pfgraph_text::Message;

use crate::{
    Error, Rule,
    aside::Reason,
    design::RowDesign,
    frozen::{Intake, Words},
    labels::Labels,
    order::retain,
    quoted,
    remarks::Remarks,
    sparse::SparseCells,
};

/// Named columns of numbers or text.
#[derive(Clone, Debug)]
pub struct Table {
    pub(crate) columns: Vec<Column>,
    /// Where each row stands in the file, from 1: its line, or its column if transposed.
    pub(crate) places: Vec<u32>,
    /// The word for a row of the file.
    pub(crate) line_word: &'static str,
    pub(crate) origin: Origin,
    /// It is of the rows that the table had before any was left out.
    pub(crate) design: RowDesign,
    /// Each row has one of these, once a recipe has asked for them.
    pub(crate) depths: Vec<f64>,
    /// Preparation has learned this of it so far.
    pub(crate) intake: Intake,
    pub(crate) remarks: Remarks,
    /// This has the numbers of any columns that are still [sparse](Cells::Sparse).
    pub(crate) sparse: Option<Arc<SparseCells>>,
}

/// What the rows of a table were in the file.
#[derive(Clone, Debug)]
pub(crate) enum Origin {
    Rows,
    /// Its columns, whose headings these are. Some of those did not become rows.
    Columns(Vec<String>),
    /// Rows of what seems to be a correlation matrix.
    Matrix,
    /// They were drawn to have the matrix that it gives, which is of so many observations.
    Drawn {
        observations: usize,
        is_correlation: bool,
    },
}

#[derive(Clone, Debug)]
pub(crate) struct Column {
    pub name: String,
    pub cells: Cells,
    /// Where it stands in the file, from 1. It is 0 if it was gathered from several lines.
    pub place: u32,
    /// For this reason it only names or describes the rows. It can be a covariate, but is no variable.
    pub describes: Option<Reason>,
    /// Its source says that only the order of its values counts.
    pub is_ordinal: bool,
    /// The user wants it as a variable, whatever the rules find.
    pub is_kept: bool,
    /// The user wants it as a nominal variable, and said so in this way.
    pub nominal: Option<Naming>,
    /// The user put it in this block of a composition.
    pub block: Option<usize>,
    /// Its source gives some of its numbers these labels.
    pub labels: Vec<(f64, String)>,
    /// The headings that its name was joined from, if none of them would do alone.
    pub headings: Vec<String>,
    /// If its numbers stand for words: each number, with a word that became it.
    pub words: Vec<(f64, String)>,
    /// If it has been made a nominal variable, these are the levels that it had.
    pub levels: Option<Box<Words>>,
    /// What to warn of, if it is used.
    pub doubt: Option<Box<Message>>,
}

/// A column is asked for as a nominal variable in one of these ways.
#[derive(Clone, Copy, Debug, PartialEq)]
pub(crate) enum Naming {
    AsNominal,
    /// It has text or categories, and is named among the columns to keep.
    AmongColumns,
}

#[derive(Clone, Debug)]
pub(crate) enum Cells {
    /// NaN is missing.
    Numbers(Vec<f64>),
    /// Words, as their places on a scale.
    Answers(Vec<f64>),
    Labels(Labels),
    /// Labels that look meant to be numbers, and those that are. That is an error, unless the faults
    /// are left out or the column is used for grouping.
    Faulty(Box<(Labels, Vec<f64>)>),
    /// They are the column with this position in the table's sparse matrix.
    Sparse(usize),
}

impl Column {
    pub fn new(name: impl Into<String>, cells: Cells, place: usize) -> Self {
        Self {
            name: name.into(),
            cells,
            place: place as u32,
            describes: None,
            is_ordinal: false,
            is_kept: false,
            nominal: None,
            block: None,
            labels: Vec::new(),
            headings: Vec::new(),
            words: Vec::new(),
            levels: None,
            doubt: None,
        }
    }

    /// Says whether it is meant to be a variable.
    pub fn is_variable(&self) -> bool {
        self.measured().is_some() || matches!(self.cells, Cells::Sparse(_))
    }

    /// Its numbers, if it is meant to be a variable.
    pub fn measured(&self) -> Option<&[f64]> {
        match &self.cells {
            _ if self.describes.is_some() => None,
            Cells::Faulty(both) => Some(&both.1),
            cells => cells.numbers(),
        }
    }
}

impl Cells {
    pub fn numbers(&self) -> Option<&[f64]> {
        match self {
            Self::Numbers(values) | Self::Answers(values) => Some(values),
            Self::Labels(_) | Self::Faulty(_) | Self::Sparse(_) => None,
        }
    }

    /// The rows that hold a word where a number belongs, with the word.
    pub fn faults(&self) -> impl Iterator<Item = (usize, &str)> {
        let both = if let Self::Faulty(both) = self { Some(&**both) } else { None };
        both.into_iter().flat_map(|(labels, values)| {
            let gaps = (0..values.len()).filter(|&row| values[row].is_nan());
            gaps.map(|row| (row, labels.get(row))).filter(|fault| !fault.1.is_empty())
        })
    }

    pub fn keep_rows(&mut self, keep: &[bool]) {
        match self {
            Self::Numbers(values) | Self::Answers(values) => retain(values, keep),
            Self::Labels(labels) => retain(&mut labels.codes, keep),
            Self::Sparse(_) => {}
            Self::Faulty(both) => {
                retain(&mut both.0.codes, keep);
                retain(&mut both.1, keep);
            }
        }
        if self.faults().next().is_none()
            && let Self::Faulty(both) = self
        {
            *self = Self::Numbers(std::mem::take(&mut both.1));
        }
    }
}

impl Table {
    /// A table of numbers that are in memory: the rows one after another, each with a value for every
    /// name. NaN is missing. No column is taken for the rows' names, though preparation sets aside repeated identifiers.
    ///
    /// # Errors
    /// If a name is repeated, or the values do not make whole rows.
    pub fn from_rows(
        names: impl IntoIterator<Item = impl Into<String>>,
        values: &[f64],
    ) -> Result<Self, Error> {
        let names: Vec<String> = names.into_iter().map(Into::into).collect();
        let width = names.len();
        let rows = values.len().checked_div(width).filter(|rows| rows * width == values.len());
        let Some(Ok(rows)) = rows.map(u32::try_from) else {
            return Err(Error::Format(format!("{} values do not make whole rows of {width}", values.len())));
        };
        let mut seen = HashSet::new();
        if let Some(name) = names.iter().find(|&name| !seen.insert(name)) {
            return Err(repeated(name));
        }
        let column = |(j, name)| {
            Column::new(name, Cells::Numbers(values.iter().skip(j).step_by(width).copied().collect()), j + 1)
        };
        let columns = names.into_iter().enumerate().map(column).collect();
        Ok(Self::new(columns, (1..=rows).collect(), "row", Origin::Rows, Remarks::default()))
    }

    pub(crate) fn new(
        columns: Vec<Column>,
        places: Vec<u32>,
        line_word: &'static str,
        origin: Origin,
        remarks: Remarks,
    ) -> Self {
        Self {
            columns,
            places,
            line_word,
            origin,
            design: RowDesign::default(),
            depths: Vec::new(),
            intake: Intake::default(),
            remarks,
            sparse: None,
        }
    }

    /// Gives about the bytes that it takes.
    pub(crate) fn bytes(&self) -> u64 {
        let dense = self.columns.iter().filter(|column| !matches!(column.cells, Cells::Sparse(_))).count();
        (8 * self.rows() * dense) as u64 + self.sparse.as_ref().map_or(0, |sparse| sparse.matrix.bytes())
    }

    /// Adds a column of labels, such as each row's batch, to centre by or adjust for.
    ///
    /// # Errors
    /// If the name is taken, or there is not one label for each row.
    pub fn with_labels(mut self, name: &str, labels: &[impl AsRef<str>]) -> Result<Self, Error> {
        if self.names().any(|known| known == name) {
            return Err(repeated(name));
        }
        if labels.len() != self.rows() {
            return Err(Error::Format(format!(
                "{} has {} labels for {} rows",
                quoted(name),
                labels.len(),
                self.rows()
            )));
        }
        let cells = Cells::Labels(Labels::new(labels.iter().map(AsRef::as_ref)));
        self.columns.push(Column::new(name, cells, self.columns.len() + 1));
        Ok(self)
    }

    /// Gives its rows units, times or weights.
    ///
    /// # Errors
    /// It fails if there is not one of each for every row.
    #[doc(hidden)]
    pub fn with_design(self, mut design: RowDesign) -> Result<Self, Error> {
        match design.fits(self.rows()) {
            true => Ok(Self { design, ..self }),
            false => {
                Err(Error::Format(format!("the units, times and weights must be of {} rows", self.rows())))
            }
        }
    }

    /// Has any weights of its rows warned of and left unused, for a method that takes none.
    #[doc(hidden)]
    pub fn ignoring_weights(mut self) -> Self {
        self.design.ignores_weights = true;
        self
    }

    /// Counts the columns that are meant to be variables, and are written out and not constant.
    #[doc(hidden)]
    pub fn varying_columns(&self) -> usize {
        let varies = |values: &&[f64]| {
            let mut present = values.iter().filter(|x| !x.is_nan());
            present.next().is_some_and(|first| present.any(|x| x != first))
        };
        self.columns.iter().filter_map(Column::measured).filter(varies).count()
    }

    /// Turns off rules for the table's preparation. One that was read has those of its
    /// [options](crate::ReadOptions::overrule) off already.
    pub fn overruling(mut self, rules: &[Rule]) -> Self {
        self.remarks.overruled.extend(rules);
        self
    }

    /// The number of rows.
    pub fn rows(&self) -> usize {
        self.places.len()
    }

    /// The names of all columns, made unique.
    pub fn names(&self) -> impl Iterator<Item = &str> {
        self.columns.iter().map(|column| column.name.as_str())
    }

    /// Whether a [`Recipe`](crate::Recipe) can use this as the name of a column or of a row.
    pub fn has_name(&self, name: &str) -> bool {
        self.names().any(|known| known == name) || self.row_names().contains(&name)
    }

    /// A numeric column, with NaN for missing values. The variables of a sparse table are written out only when it is
    /// prepared, and so give none.
    pub fn numbers(&self, name: &str) -> Option<&[f64]> {
        self.columns.iter().find(|column| column.name == name)?.cells.numbers()
    }

    /// Each row's name: its heading in a transposed file, or else its cell in the first column of labels. There may
    /// be none.
    pub fn row_labels(&self) -> Vec<&str> {
        let names = self.row_names();
        (0..self.rows()).filter_map(|row| names.get(self.name_position(row)).copied()).collect()
    }

    /// How the input was understood, and what was skipped.
    pub fn notes(&self) -> &[String] {
        &self.remarks.plain_notes
    }

    /// Where the input could also be read in another way. Preparation passes these on.
    pub fn warnings(&self) -> &[Message] {
        &self.remarks.warnings
    }

    /// The headings of a transposed file, or else the first column of labels, in the file's order.
    pub(crate) fn row_names(&self) -> Vec<&str> {
        if let Origin::Columns(headings) = &self.origin {
            return headings.iter().map(String::as_str).collect();
        }
        let labels = self.columns.iter().find_map(|column| match &column.cells {
            Cells::Labels(labels) => Some(labels),
            _ => None,
        });
        labels.map_or(Vec::new(), |labels| (0..self.rows()).map(|row| labels.get(row)).collect())
    }

    /// Where a row stands among the [`row_names`](Self::row_names).
    pub(crate) fn name_position(&self, row: usize) -> usize {
        if self.is_transposed() { self.places[row] as usize - 1 } else { row }
    }

    pub(crate) fn is_transposed(&self) -> bool {
        matches!(self.origin, Origin::Columns(_))
    }

    /// Where a row stands in the file.
    pub(crate) fn place(&self, row: usize) -> String {
        self.named_place(self.places[row])
    }

    /// Gives the words for one of the [`places`](Self::places).
    pub(crate) fn named_place(&self, place: u32) -> String {
        format!("{} {place}", if self.is_transposed() { "column" } else { self.line_word })
    }

    /// What is wrong with a faulty column, and where.
    pub(crate) fn fault(&self, column: &Column) -> Option<String> {
        let mut faults = column.cells.faults();
        let (row, word) = faults.next()?;
        let (line, across) = if self.is_transposed() {
            (column.place, self.places[row])
        } else {
            (self.places[row], column.place)
        };
        let more = match faults.count() {
            0 => String::new(),
            more => format!(" (nor are {more} more of its cells)"),
        };
        let line = if line > 0 { format!("{} {line}, ", self.line_word) } else { String::new() };
        Some(format!(
            "{line}column {across}: {} is not a number{more}, in {}",
            quoted(word),
            quoted(&column.name)
        ))
    }

    pub(crate) fn keep_rows(&mut self, keep: &[bool]) {
        retain(&mut self.places, keep);
        retain(&mut self.depths, keep);
        self.columns.iter_mut().for_each(|column| column.cells.keep_rows(keep));
    }
}

fn repeated(name: &str) -> Error {
    Error::Format(format!("two columns are named {}", quoted(name)))
}
