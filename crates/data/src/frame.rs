//! A data frame that a program holds.

/// Typed columns in memory, as R, pandas and polars have them. [`Table::from_frame`](crate::Table::from_frame) reads
/// it by the rules for a file, so that both give the same table.
///
/// ```
/// use pfgraph_data::{DataFrame, ReadOptions, Table, Values};
///
/// let words = ["low", "high"].map(String::from).to_vec();
/// let frame = DataFrame::default()
///     .with("height", Values::Numbers(vec![1.6, f64::NAN, 1.8]))
///     .with("dose", Values::Ordered { codes: vec![Some(1), Some(0), Some(1)], levels: words });
/// let table = Table::from_frame(frame, &ReadOptions::default())?;
/// assert_eq!(table.numbers("dose"), Some(&[2.0, 1.0, 2.0][..]));
/// # Ok::<(), pfgraph_data::Error>(())
/// ```
#[derive(Clone, Debug, Default)]
pub struct DataFrame {
    pub(crate) columns: Vec<(String, Values)>,
    pub(crate) row_names: Option<Values>,
}

/// One column of a [`DataFrame`]. NaN and `None` are missing.
#[derive(Clone, Debug)]
#[non_exhaustive]
pub enum Values {
    /// Numbers.
    Numbers(Vec<f64>),
    /// Numbers in single precision. Each is taken as the shortest decimal that stands for it, as in a file.
    Singles(Vec<f32>),
    /// Labels, answers, or numbers as they are written.
    Text(Vec<Option<String>>),
    /// Categories in no order. More than two are groups, even if they are written as numbers.
    Categories {
        /// Each row's place among the levels, from 0.
        codes: Vec<Option<usize>>,
        /// The categories.
        levels: Vec<String>,
    },
    /// Categories from lowest to highest, which are numbered from 1.
    Ordered {
        /// Each row's place among the levels, from 0.
        codes: Vec<Option<usize>>,
        /// The categories.
        levels: Vec<String>,
    },
}

impl DataFrame {
    /// Adds a column. If no column has a name, the frame is read as a matrix without a header.
    pub fn with(mut self, name: &str, values: Values) -> Self {
        self.columns.push((name.into(), values));
        self
    }

    /// Names the rows. The names are never a variable.
    pub fn with_row_names(self, names: Vec<Option<String>>) -> Self {
        Self { row_names: Some(Values::Text(names)), ..self }
    }
}

impl Values {
    pub(crate) fn rows(&self) -> usize {
        match self {
            Self::Numbers(values) => values.len(),
            Self::Singles(values) => values.len(),
            Self::Text(values) => values.len(),
            Self::Categories { codes, .. } | Self::Ordered { codes, .. } => codes.len(),
        }
    }
}
