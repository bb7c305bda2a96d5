//! What passes between the library and another language.

use std::{ffi::OsString, fmt};

use crate::findings::sheet::{Sheet, SheetColumn};

/// This is an argument or a result. R has no scalars, so a vector of one item serves for one.
#[derive(Clone, Debug, PartialEq)]
pub enum Value {
    /// This is nothing.
    Null,
    /// This is true or false.
    Flag(bool),
    /// This is a whole number.
    Whole(i128),
    /// This is a number.
    Number(f64),
    /// This is text.
    Text(String),
    /// This is a file's name, which need not be text.
    Path(OsString),
    /// These are raw bytes.
    Bytes(Vec<u8>),
    /// This is a vector of truth values.
    Flags(Vec<bool>),
    /// This is a vector of counts or positions.
    Counts(Vec<usize>),
    /// These are the places of a sparse matrix's entries, of which there can be very many.
    Places(Vec<u32>),
    /// This is a vector of numbers, in which NaN is missing.
    Numbers(Vec<f64>),
    /// This is the same in single precision.
    Singles(Vec<f32>),
    /// This is a vector of texts.
    Texts(Vec<Option<String>>),
    /// These are values in order.
    List(Vec<Value>),
    /// These are values by name.
    Map(Vec<(String, Value)>),
    /// This is something of the other language's that has no place here, as that would describe it.
    Other(String),
}

impl Value {
    /// This is the deepest that a package need follow lists within lists.
    pub const MOST_DEPTH: usize = 8;

    /// A package says this if a vector could not be [copied](Self::copied).
    pub const NO_ROOM: &str = "there is not the memory for a copy of the table; give fewer rows or columns";

    /// Copies another language's vector. It gives none if there is no room, where a plain copy would end the process.
    pub fn copied<T>(items: impl ExactSizeIterator<Item = T>) -> Option<Vec<T>> {
        let mut copy = Vec::new();
        copy.try_reserve_exact(items.len()).ok()?;
        copy.extend(items);
        Some(copy)
    }

    pub(super) fn map<'a>(entries: impl IntoIterator<Item = (&'a str, Self)>) -> Self {
        Self::Map(entries.into_iter().map(|(name, value)| (name.into(), value)).collect())
    }

    pub(super) fn texts(texts: impl IntoIterator<Item = impl Into<String>>) -> Self {
        Self::Texts(texts.into_iter().map(|text| Some(text.into())).collect())
    }

    /// Gives the items of a vector or a list, or else the value itself.
    pub(super) fn into_items(self) -> Vec<Self> {
        match self {
            Self::Flags(flags) => flags.into_iter().map(Self::Flag).collect(),
            Self::Numbers(numbers) => numbers.into_iter().map(Self::Number).collect(),
            Self::Texts(texts) => texts.into_iter().map(Self::from).collect(),
            Self::List(items) => items,
            one => vec![one],
        }
    }
}

/// It is written so in an error that says what was given.
impl fmt::Display for Value {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        match self {
            Self::Null => f.write_str("a missing value"),
            Self::Flag(flag) => write!(f, "{flag}"),
            Self::Whole(whole) => write!(f, "{whole}"),
            Self::Number(number) if number.abs() >= 1e16 => write!(f, "{number:e}"),
            Self::Number(number) => write!(f, "{number}"),
            Self::Text(text) => write!(f, "{text:?}"),
            Self::Path(path) => write!(f, "the path {}", path.display()),
            Self::Other(description) => f.write_str(description),
            Self::Bytes(_) => f.write_str("raw bytes"),
            _ => f.write_str("a collection of values"),
        }
    }
}

macro_rules! from {
    ($($type:ty => $make:expr),*) => {$(
        impl From<$type> for Value {
            fn from(value: $type) -> Self {
                $make(value)
            }
        }
    )*};
}

from!(bool => Self::Flag, f64 => Self::Number, String => Self::Text);
from!(usize => |count| Self::Whole(count as i128), &str => |text: &str| Self::Text(text.into()));

impl<T: Into<Self>> From<Option<T>> for Value {
    fn from(value: Option<T>) -> Self {
        value.map_or(Self::Null, T::into)
    }
}

/// A sheet becomes a map of its columns by name.
impl From<Sheet<'_>> for Value {
    fn from(Sheet { rows, columns }: Sheet) -> Self {
        let vector = |column| match column {
            SheetColumn::Text(cell) => {
                Self::Texts((0..rows).map(|row| cell(row).map(String::from)).collect())
            }
            SheetColumn::Numbers(cell) | SheetColumn::Exact(cell) => {
                Self::Numbers((0..rows).map(cell).collect())
            }
            SheetColumn::Counts(cell) => Self::Counts((0..rows).map(cell).collect()),
            SheetColumn::Written(cell) => Self::Texts((0..rows).map(|row| Some(cell(row))).collect()),
            SheetColumn::Truths(cell) => Self::Flags((0..rows).map(cell).collect()),
        };
        Self::Map(columns.into_iter().map(|(heading, column)| (heading, vector(column))).collect())
    }
}
