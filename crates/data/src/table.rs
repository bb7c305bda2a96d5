//! A table as it was read, or as a program gave it.

use std::collections::{HashMap, HashSet};

use crate::{Error, quoted};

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
    /// A table of numbers that are in memory: the rows one after another, each with a value for every
    /// name. NaN is missing. No column is taken for an identifier.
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
        let column = |(j, name)| Column {
            name,
            cells: Cells::Numbers(values.iter().skip(j).step_by(width).copied().collect()),
        };
        let columns = names.into_iter().enumerate().map(column).collect();
        Ok(Self { columns, places: (1..=rows).collect(), place_word: "row", notes: Vec::new() })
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
        self.columns.push(Column {
            name: name.into(),
            cells: Cells::Labels(levels(labels.iter().map(AsRef::as_ref))),
        });
        Ok(self)
    }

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

/// Numbers the distinct values by first appearance.
pub(crate) fn levels<T: std::hash::Hash + Eq>(values: impl Iterator<Item = T>) -> Vec<u32> {
    let mut seen = HashMap::new();
    let number = |value: T| {
        let next = seen.len() as u32;
        *seen.entry(value).or_insert(next)
    };
    values.map(number).collect()
}

fn repeated(name: &str) -> Error {
    Error::Format(format!("two columns are named {}", quoted(name)))
}
