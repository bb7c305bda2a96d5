//! Small tables whose first two columns matter: edge lists, and variables with their categories.

use std::{collections::HashSet, fs::File, path::Path};

use anyhow::{Context, Result};

/// The first two cells of every row after the header.
pub fn read(path: &Path) -> Result<Vec<(String, String)>> {
    let file = File::open(path).with_context(|| format!("cannot open {}", path.display()))?;
    let rows = pfgraph::data::read_text_rows(file).with_context(|| path.display().to_string())?;
    Ok(rows.into_iter().skip(1).filter_map(|row| Some((row.first()?.clone(), row.get(1)?.clone()))).collect())
}

pub fn unordered<T: Ord>((a, b): (T, T)) -> (T, T) {
    if a < b { (a, b) } else { (b, a) }
}

/// An edge list, without directions.
pub fn edges(path: &Path) -> Result<HashSet<(String, String)>> {
    Ok(read(path)?.into_iter().map(unordered).collect())
}
