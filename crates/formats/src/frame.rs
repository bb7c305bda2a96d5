//! Typed columns, and what their source declares of them.

use chrono::DateTime;

use crate::Sparse;

pub(crate) const SECONDS_A_DAY: f64 = 86_400.0;

/// A data frame is typed columns, as R, pandas, polars and the binary formats have them.
///
/// ```
/// use pfgraph_formats::{DataFrame, Values};
///
/// let words = ["low", "high"].map(String::from).to_vec();
/// let frame = DataFrame::default()
///     .with("height", Values::Numbers(vec![1.6, f64::NAN, 1.8]))
///     .with("dose", Values::Ordered { codes: vec![Some(1), Some(0), Some(1)], levels: words });
/// assert_eq!(frame.rows(), 3);
/// ```
#[derive(Clone, Debug, Default)]
#[non_exhaustive]
pub struct DataFrame {
    /// These are its columns. If none has a name, the frame is a matrix without a header.
    pub columns: Vec<Column>,
    /// These are the variables of a sparse table. The other columns then only describe its rows.
    pub sparse: Option<SparseColumns>,
    /// This says that the source settles which side of the table has the variables, and that they are the columns.
    pub is_oriented: bool,
}

/// These are the columns of a sparse matrix.
#[derive(Clone, Debug)]
#[non_exhaustive]
pub struct SparseColumns {
    /// There is a name for each column, or there are none.
    pub names: Vec<String>,
    /// This has their numbers.
    pub matrix: Sparse,
}

/// This is one column of a [`DataFrame`].
#[derive(Clone, Debug)]
#[non_exhaustive]
pub struct Column {
    /// Its name may be empty.
    pub name: String,
    /// These are its cells.
    pub values: Values,
    /// Its source says this of it.
    pub declared: Declared,
}

/// These are the cells of a column. NaN and `None` are missing.
#[derive(Clone, Debug)]
#[non_exhaustive]
pub enum Values {
    /// They are numbers.
    Numbers(Vec<f64>),
    /// They are numbers in single precision. Each stands for its [shortest decimal](crate::shortest_decimal).
    Singles(Vec<f32>),
    /// They are labels, answers, or numbers as they are written.
    Text(Vec<Option<String>>),
    /// They are categories in no order. More than two are groups, even if they are written as numbers.
    Categories {
        /// This has each row's place among the levels, from 0.
        codes: Vec<Option<usize>>,
        /// These are the categories.
        levels: Vec<String>,
    },
    /// They are categories from lowest to highest, which are numbered from 1.
    Ordered {
        /// This has each row's place among the levels, from 0.
        codes: Vec<Option<usize>>,
        /// These are the categories.
        levels: Vec<String>,
    },
    /// They are dates or times, in seconds since 1970.
    Times(Vec<f64>),
    /// They have no place in a table, as lists and complex numbers have not.
    Other {
        /// There are so many.
        rows: usize,
    },
}

/// This is what a file or a frame says of a column, beyond its cells.
#[derive(Clone, Debug, Default, PartialEq)]
#[non_exhaustive]
pub struct Declared {
    /// This says what it is for, unless it is data like any other.
    pub role: Option<Role>,
    /// This says what its numbers measure.
    pub level: Option<Level>,
    /// Each of these numbers stands for its label.
    pub labels: Vec<(f64, String)>,
    /// These values stand for missing.
    pub missing: Vec<MissingCode>,
}

/// A role is a use for a column other than as a variable.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub enum Role {
    /// It names the rows.
    Index,
    /// It weights the rows.
    Weight,
    /// It describes the rows of a matrix, as AnnData's `obs` does.
    Description,
}

/// This is a level of measurement.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub enum Level {
    /// The numbers name categories.
    Nominal,
    /// Only their order counts.
    Ordinal,
    /// They are quantities.
    Scale,
}

/// This is a value that stands for missing.
#[derive(Clone, Debug, PartialEq)]
#[non_exhaustive]
pub enum MissingCode {
    /// It is any number from the first to the second. They are equal for a single code.
    Between(f64, f64),
    /// It is this text.
    Text(String),
}

impl DataFrame {
    /// Adds a column. If no column has a name, the frame is read as a matrix without a header.
    pub fn with(self, name: &str, values: Values) -> Self {
        self.with_column(Column::new(name, values))
    }

    /// Adds a column with what is declared of it.
    pub fn with_column(mut self, column: Column) -> Self {
        self.columns.push(column);
        self
    }

    /// Names the rows. The names are never a variable.
    pub fn with_row_names(mut self, names: Vec<Option<String>>) -> Self {
        self.columns.retain(|column| !(column.is_index() && column.name.is_empty()));
        self.columns.insert(0, Column::new("", Values::Text(names)).with_role(Role::Index));
        self
    }

    /// Takes the columns of a sparse matrix as the variables. There is one of the `names` for each, or there are none.
    pub fn with_sparse(self, names: Vec<String>, matrix: Sparse) -> Self {
        Self { sparse: Some(SparseColumns { names, matrix }), ..self }
    }

    /// Gives the number of rows of its sparse matrix, or else of its first column of data.
    pub fn rows(&self) -> usize {
        let first = self.columns.iter().find(|column| !column.is_index());
        self.sparse
            .as_ref()
            .map_or(first.map_or(0, |first| first.values.rows()), |sparse| sparse.matrix.rows())
    }

    pub(crate) fn of(columns: Vec<Column>) -> Self {
        Self { columns, ..Self::default() }
    }
}

impl Column {
    /// Makes a column of which nothing is declared.
    pub fn new(name: impl Into<String>, values: Values) -> Self {
        Self { name: name.into(), values, declared: Declared::default() }
    }

    /// Declares its role.
    pub fn with_role(mut self, role: Role) -> Self {
        self.declared.role = Some(role);
        self
    }

    /// Says whether it names the rows.
    pub fn is_index(&self) -> bool {
        self.declared.role == Some(Role::Index)
    }
}

impl Values {
    /// Gives the number of cells.
    pub fn rows(&self) -> usize {
        match self {
            Self::Numbers(values) | Self::Times(values) => values.len(),
            Self::Singles(values) => values.len(),
            Self::Text(values) => values.len(),
            Self::Categories { codes, .. } | Self::Ordered { codes, .. } => codes.len(),
            Self::Other { rows } => *rows,
        }
    }

    /// Makes categories, which are in the order of their `levels` if they are `ordered`.
    pub fn coded(codes: Vec<Option<usize>>, levels: Vec<String>, ordered: bool) -> Self {
        if ordered { Self::Ordered { codes, levels } } else { Self::Categories { codes, levels } }
    }

    /// Gives numbers or texts as labels.
    pub(crate) fn into_labels(self) -> Vec<Option<String>> {
        match self {
            Self::Text(texts) => texts,
            Self::Numbers(values) => values.iter().map(|x| (!x.is_nan()).then(|| x.to_string())).collect(),
            Self::Singles(values) => values.iter().map(|x| (!x.is_nan()).then(|| x.to_string())).collect(),
            Self::Times(times) => times.iter().map(|&x| (!x.is_nan()).then(|| iso_time(x))).collect(),
            Self::Categories { codes, levels } | Self::Ordered { codes, levels } => {
                codes.into_iter().map(|code| levels.get(code?).cloned()).collect()
            }
            Self::Other { rows } => vec![None; rows],
        }
    }
}

/// Writes so many seconds since 1970 in ISO form, which sorts by time. Midnight is written as its date.
pub fn iso_time(seconds: f64) -> String {
    match DateTime::from_timestamp_micros((seconds * 1e6).round() as i64) {
        Some(time) if seconds % SECONDS_A_DAY == 0.0 => time.date_naive().to_string(),
        Some(time) => time.naive_utc().to_string(),
        None => format!("time {seconds}"),
    }
}
