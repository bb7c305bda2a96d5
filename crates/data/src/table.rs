//! A table as it was read.

/// Named columns of numbers or text.
#[derive(Clone, Debug)]
pub struct Table {
    pub(crate) columns: Vec<Column>,
    /// Where each row stands in the file, from 1: its line, or its column if transposed.
    pub(crate) places: Vec<u32>,
    /// The word for those places.
    pub(crate) place_word: &'static str,
    pub(crate) notes: Vec<String>,
}

#[derive(Clone, Debug)]
pub(crate) struct Column {
    pub name: String,
    pub cells: Cells,
}

#[derive(Clone, Debug)]
pub(crate) enum Cells {
    /// NaN is missing.
    Numbers(Vec<f64>),
    /// Numbers that name the rows, such as a running number.
    Identifiers(Vec<f64>),
    /// Each row's level, numbered by first appearance. Missing is a level of its own.
    Labels(Vec<u32>),
    /// Labels that look meant to be numbers, and what is wrong with them. That is an error, unless
    /// the column is excluded or used for grouping.
    Faulty(Vec<u32>, String),
}

impl Table {
    /// The number of rows.
    pub fn rows(&self) -> usize {
        self.places.len()
    }

    /// The names of all columns, made unique.
    pub fn names(&self) -> impl Iterator<Item = &str> {
        self.columns.iter().map(|column| column.name.as_str())
    }

    /// A numeric column, with NaN for missing values.
    pub fn numbers(&self, name: &str) -> Option<&[f64]> {
        match &self.columns.iter().find(|column| column.name == name)?.cells {
            Cells::Numbers(values) | Cells::Identifiers(values) => Some(values),
            Cells::Labels(_) | Cells::Faulty(..) => None,
        }
    }

    /// How the input was understood, and what was skipped.
    pub fn notes(&self) -> &[String] {
        &self.notes
    }
}
