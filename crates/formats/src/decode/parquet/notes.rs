//! What pandas, polars and Arrow say of a file's columns, in notes of their own.

use std::collections::HashMap;

use base64::{Engine, prelude::BASE64_STANDARD};
use parquet::file::metadata::FileMetaData;
use serde_json::Value;

use crate::numeric::{signed, unsigned};

/// This is what the notes say of one column.
#[derive(Default)]
pub(super) struct Said {
    pub is_index: bool,
    /// It has categories, and this says whether they are ordered.
    pub is_ordered: Option<bool>,
    /// These are the categories, if the notes list them. Otherwise the column's dictionary does.
    pub levels: Vec<String>,
    /// Its numbers count months, quarters or the like.
    pub is_period: bool,
    /// It is stored as several columns that are no variables, as the ends of an interval are.
    pub is_compound: bool,
}

/// Gives what is said of each column, by its name. A note that cannot be read says nothing.
pub(super) fn read(metadata: &FileMetaData) -> HashMap<String, Said> {
    let note =
        |key: &str| metadata.key_value_metadata()?.iter().find(|note| note.key == key)?.value.as_deref();
    let mut all = HashMap::new();
    note("ARROW:schema").and_then(|note| of_arrow(&BASE64_STANDARD.decode(note).ok()?, &mut all));
    note("pandas").and_then(|note| of_pandas(&serde_json::from_str(note).ok()?, &mut all));
    all
}

fn of_pandas(note: &Value, all: &mut HashMap<String, Said>) -> Option<()> {
    for name in note["index_columns"].as_array()?.iter().filter_map(Value::as_str) {
        all.entry(name.into()).or_default().is_index = true;
    }
    for column in note["columns"].as_array()? {
        let Some(name) = column["field_name"].as_str().or(column["name"].as_str()) else { continue };
        let said = all.entry(name.into()).or_default();
        let kind = column["numpy_type"].as_str().unwrap_or_default();
        said.is_period = kind.starts_with("period");
        said.is_compound = kind.starts_with("interval");
        if column["pandas_type"] == "categorical" {
            said.is_ordered = Some(column["metadata"]["ordered"] == true);
        }
    }
    Some(())
}

/// The note is a message of Arrow's: a mark, a length, and a FlatBuffer whose tables `Schema.fbs` describes.
fn of_arrow(note: &[u8], all: &mut HashMap<String, Said>) -> Option<()> {
    let bytes = note.strip_prefix(&[0xff; 4]).unwrap_or(note).get(4..)?;
    let schema = Place { bytes, at: 0 }.followed()?.field(2)?.followed()?;
    for field in schema.field(1)?.tables()? {
        let Some(dictionary) = field.field(4).and_then(Place::followed) else { continue };
        let said = all.entry(field.field(0)?.text()?.into()).or_default();
        said.is_ordered = Some(dictionary.field(2).and_then(|flag| flag.number(1)) == Some(1));
        for pair in field.field(6).and_then(Place::tables).into_iter().flatten() {
            if pair.field(0)?.text()?.starts_with("_PL_ENUM_VALUES") {
                said.is_ordered = Some(true);
                said.levels = levels_of_polars(pair.field(1)?.text()?)?;
            }
        }
    }
    Some(())
}

/// polars writes each level after its length and a semicolon.
fn levels_of_polars(mut list: &str) -> Option<Vec<String>> {
    let mut levels = Vec::new();
    while let Some((length, rest)) = list.split_once(';') {
        let (level, later) = rest.split_at_checked(length.parse().ok()?)?;
        levels.push(level.into());
        list = later;
    }
    Some(levels)
}

/// This is a place in a FlatBuffer.
#[derive(Clone, Copy)]
struct Place<'a> {
    bytes: &'a [u8],
    at: usize,
}

impl<'a> Place<'a> {
    fn after(self, count: usize) -> Self {
        Self { at: self.at + count, ..self }
    }

    fn take(self, size: usize) -> Option<&'a [u8]> {
        self.bytes.get(self.at..)?.get(..size)
    }

    fn number(self, size: usize) -> Option<usize> {
        Some(unsigned(self.take(size)?, false) as usize)
    }

    /// Gives the place that the offset here points to.
    fn followed(self) -> Option<Self> {
        Some(self.after(self.number(4)?))
    }

    /// Gives the field with this number of the table here, if it has it.
    fn field(self, number: usize) -> Option<Self> {
        let list = Self { at: usize::try_from(self.at as i64 - signed(self.take(4)?, false)).ok()?, ..self };
        let slot = 4 + 2 * number;
        (slot < list.number(2)?).then_some(())?;
        list.after(slot).number(2).filter(|&offset| offset > 0).map(|offset| self.after(offset))
    }

    fn text(self) -> Option<&'a str> {
        let start = self.followed()?;
        str::from_utf8(start.after(4).take(start.number(4)?)?).ok()
    }

    fn tables(self) -> Option<impl Iterator<Item = Self>> {
        let start = self.followed()?;
        Some((1..=start.number(4)?).map_while(move |item| start.after(4 * item).followed()))
    }
}
