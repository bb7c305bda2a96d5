//! `--annotate`: a category for each variable.

use std::{
    collections::{BTreeMap, HashSet},
    fs::File,
};

use anyhow::{Context, Result, ensure};

use super::{arguments::Annotation, warn};

/// The categories by name, or `None` if no file was given.
pub fn read(flags: &Annotation, names: &[String]) -> Result<Option<BTreeMap<String, String>>> {
    let Some(path) = &flags.annotate else { return Ok(None) };
    let file = File::open(path).with_context(|| format!("cannot open {}", path.display()))?;
    let rows = pfgraph_data::read_text_rows(file).map_err(Into::into);
    let categories = rows.and_then(|rows| assign(&rows, flags.annotate_by.as_deref(), names));
    let categories = categories.context(path.display().to_string())?;
    if let Some(first) = names.iter().find(|&name| !categories.contains_key(name)) {
        let lacking = names.len() - categories.len();
        warn(&format!(
            "{} gives no category for {lacking} of the variables, such as {first:?}.",
            path.display()
        ));
    }
    Ok(Some(categories))
}

/// The names are in whichever column has the most of them.
fn assign(rows: &[Vec<String>], heading: Option<&str>, names: &[String]) -> Result<BTreeMap<String, String>> {
    let known: HashSet<&str> = names.iter().map(String::as_str).collect();
    let width = rows.iter().map(Vec::len).max().unwrap_or(0);
    ensure!(width >= 2, "it needs a column of names and a column of categories");
    let column = |at: usize| rows.iter().map(move |row| row.get(at).map_or("", String::as_str));
    let matches = |at: &usize| column(*at).filter(|cell| known.contains(cell)).collect::<HashSet<_>>().len();
    let key = (0..width).rev().max_by_key(matches).filter(|at| matches(at) > 0);
    let key = key.with_context(|| format!("it names none of the variables, such as {:?}", names[0]))?;
    let chosen = match heading {
        Some(heading) => rows[0]
            .iter()
            .position(|cell| cell == heading)
            .with_context(|| format!("it has no column {heading:?}"))?,
        None => {
            let repeats = |&at: &usize| at != key && column(at).collect::<HashSet<_>>().len() < rows.len();
            (0..width).find(repeats).unwrap_or(usize::from(key == 0))
        }
    };
    let pairs = column(key)
        .zip(column(chosen))
        .filter(|(name, category)| known.contains(name) && !category.is_empty());
    Ok(pairs.map(|(name, category)| (name.into(), category.into())).collect())
}
