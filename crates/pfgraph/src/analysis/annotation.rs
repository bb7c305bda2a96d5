//! A category for each variable, which colours it in the report.

use std::{
    collections::{BTreeMap, HashSet},
    fs::File,
    path::Path,
};

use pfgraph_text::Message;
use serde::{Deserialize, Serialize};

use crate::{Error, Observer, Result};

/// These are the variables' categories, by their names.
pub(crate) type Categories = BTreeMap<String, String>;

/// These are categories for the variables, such as each stock's sector.
#[derive(Clone, Debug, PartialEq, Serialize, Deserialize)]
pub struct Annotation(Listing);

#[derive(Clone, Debug, PartialEq, Serialize, Deserialize)]
#[serde(rename_all = "kebab-case")]
enum Listing {
    ByName(Categories),
    Table { name: String, rows: Vec<Vec<String>>, column: Option<String> },
}

impl Annotation {
    /// Makes one from pairs of a variable's name and its category. Names that are no variable's are passed over.
    pub fn new(pairs: impl IntoIterator<Item = (impl Into<String>, impl Into<String>)>) -> Self {
        let pairs = pairs.into_iter().map(|(name, category)| (name.into(), category.into()));
        Self(Listing::ByName(pairs.collect()))
    }

    /// Reads one from a table. The names are in whichever column has the most of them. The categories are in
    /// the `column` with that heading, or else in the first one with repeated values.
    ///
    /// # Errors
    /// It fails if the file cannot be read as a table.
    pub fn read(path: impl AsRef<Path>, column: Option<&str>) -> Result<Self> {
        let name = path.as_ref().display().to_string();
        let path = path.as_ref();
        let file = File::open(path).map_err(|cause| Error::Unreadable { path: path.into(), cause })?;
        let rows =
            pfgraph_data::read_text_rows(file).map_err(|cause| Error::Table { name: name.clone(), cause })?;
        Ok(Self(Listing::Table { name, rows, column: column.map(String::from) }))
    }

    /// Gives the categories of these variables, by name.
    pub(crate) fn of(&self, names: &[String], observer: &dyn Observer) -> Result<Categories> {
        let (source, categories) = match &self.0 {
            Listing::ByName(all) => {
                let category = |name: &String| Some((name.clone(), all.get(name)?.clone()));
                ("The annotation", names.iter().filter_map(category).collect())
            }
            Listing::Table { name, rows, column } => {
                let unusable =
                    |cause| Error::Table { name: name.clone(), cause: pfgraph_data::Error::Content(cause) };
                (&**name, assign(rows, column.as_deref(), names).map_err(unusable)?)
            }
        };
        if let Some(first) = names.iter().find(|&name| !categories.contains_key(name)) {
            let lacking = names.len() - categories.len();
            let cause =
                format!("{source} gives no category for {lacking} of the variables, such as {first:?}.");
            observer.warning(&Message::new("unannotated", cause));
        }
        Ok(categories)
    }
}

/// The names are in whichever column has the most of them.
fn assign(rows: &[Vec<String>], heading: Option<&str>, names: &[String]) -> Result<Categories, String> {
    let known: HashSet<&str> = names.iter().map(String::as_str).collect();
    let width = rows.iter().map(Vec::len).max().unwrap_or(0);
    if width < 2 {
        return Err("it needs a column of names and a column of categories".into());
    }
    let column = |at: usize| rows.iter().map(move |row| row.get(at).map_or("", String::as_str));
    let matches = |at: &usize| column(*at).filter(|cell| known.contains(cell)).collect::<HashSet<_>>().len();
    let key = (0..width).rev().max_by_key(matches).filter(|at| matches(at) > 0);
    let key = key.ok_or_else(|| format!("it names none of the variables, such as {:?}", names[0]))?;
    let chosen = match heading {
        Some(heading) => {
            rows[0].iter().position(|cell| cell == heading).ok_or(format!("it has no column {heading:?}"))?
        }
        None => {
            let repeats = |&at: &usize| at != key && column(at).collect::<HashSet<_>>().len() < rows.len();
            (0..width).find(repeats).unwrap_or(usize::from(key == 0))
        }
    };
    let is_given = |(name, category): &(&str, &str)| known.contains(name) && !category.is_empty();
    let pairs = column(key).zip(column(chosen)).filter(is_given);
    Ok(pairs.map(|(name, category)| (name.into(), category.into())).collect())
}
