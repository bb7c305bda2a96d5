//! The small CSV files that tasks exchange: edge lists, variables with their categories, and numbers.

use std::{collections::HashSet, fs::File, hash::Hash, path::Path};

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

/// The F1 and the false discovery proportion of the pairs that were `found`.
pub fn accuracy<T: Eq + Hash>(found: &HashSet<T>, truth: &HashSet<T>) -> (f64, f64) {
    let right = found.intersection(truth).count() as f64;
    (
        2.0 * right / (found.len() + truth.len()).max(1) as f64,
        (found.len() as f64 - right) / found.len().max(1) as f64,
    )
}

/// Gives the share of two graphs' edges that both have.
pub fn jaccard<T: Eq + Hash>(one: &HashSet<T>, other: &HashSet<T>) -> f64 {
    one.intersection(other).count() as f64 / one.union(other).count().max(1) as f64
}

/// A table of numbers under a header.
pub fn write_table<'a>(
    path: &Path,
    names: &[String],
    rows: impl Iterator<Item = impl Iterator<Item = &'a f64>>,
) -> Result<()> {
    let mut writer = csv::Writer::from_path(path)?;
    writer.write_record(names)?;
    for row in rows {
        writer.write_record(row.map(f64::to_string))?;
    }
    Ok(writer.flush()?)
}
