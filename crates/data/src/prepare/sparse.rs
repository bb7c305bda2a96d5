//! Writing out the variables of sparse tables, once the most variable are chosen.

use std::collections::HashMap;

use pfgraph_formats::{LIMIT, Watch, memory_in_words};
use pfgraph_text::{Message, Setting};

use super::{Recipe, TopVariance, Transform, depth, logarithms, top_variance};
use crate::{
    Error, Table,
    memory::require_room_to_prepare,
    sparse::SparseCells,
    table::{Cells, Column},
};

/// The transforms of the whole numbers below this are looked up, since most counts are small.
const SMALL_COUNTS: usize = 256;

/// A group is the rows with these `places` in one of the tables.
pub(super) struct Rows {
    pub table: usize,
    pub places: Vec<u32>,
}

/// Leaves no sparse column in the `tables`. If they are all sparse, it first keeps the columns that vary most within the
/// `groups`. It gives the recipe of the steps that remain.
pub(super) fn write_out(
    tables: &mut [Table],
    groups: &[Rows],
    recipe: &Recipe,
    watch: &Watch,
) -> Result<Recipe, Error> {
    let mut remaining = recipe.clone();
    // A return needs the cell above it, stored or not.
    if tables.iter().all(|table| table.sparse.is_some())
        && !recipe.wants(Transform::LogReturns)
        && let Some(top) = remaining.top_variance.take()
    {
        keep_most_variable(tables, groups, top, recipe, watch)?;
    }
    tables.iter_mut().try_for_each(|table| make_dense(table, watch))?;
    Ok(remaining)
}

/// Gives the position in the sparse matrix of a column that is still there.
fn position(column: &Column) -> Option<usize> {
    if let Cells::Sparse(at) = column.cells { Some(at) } else { None }
}

fn keep_most_variable(
    tables: &mut [Table],
    groups: &[Rows],
    top: TopVariance,
    recipe: &Recipe,
    watch: &Watch,
) -> Result<(), Error> {
    let is_candidate = |column: &Column| position(column).is_some() && !recipe.reserves(&column.name);
    let by_name = |table: &Table| -> HashMap<String, usize> {
        let candidates = table.columns.iter().filter(|column| is_candidate(column));
        candidates.filter_map(|column| Some((column.name.clone(), position(column)?))).collect()
    };
    let positions: Vec<_> = tables.iter().map(by_name).collect();
    let is_shared = |name: &str| positions.iter().all(|own| own.contains_key(name));
    let shared: Vec<&Column> = tables[0].columns.iter().filter(|column| is_shared(&column.name)).collect();
    let spreads_in = |group: &Rows| {
        let columns: Vec<usize> = shared.iter().map(|column| positions[group.table][&column.name]).collect();
        let table = &tables[group.table];
        let cells = table.sparse.as_ref().expect("every table is sparse");
        let depth_at = |place: &u32| table.depths.get(table.places.binary_search(place).ok()?).copied();
        let depths = Vec::from_iter(group.places.iter().map_while(depth_at));
        Ok((group.places.len(), spreads(cells, &columns, &group.places, &depths, recipe, watch)?))
    };
    let spreads = top_variance::pooled(&groups.iter().map(spreads_in).collect::<Result<Vec<_>, Error>>()?);
    let is_kept: Vec<bool> = shared.iter().map(|column| column.is_kept).collect();
    let names: Vec<String> = shared.iter().map(|column| column.name.clone()).collect();
    for table in tables {
        let stays = top_variance::choose(top, &spreads, &is_kept, recipe, &mut table.remarks);
        let stays: HashMap<&String, bool> = names.iter().zip(stays).collect();
        let unshared =
            table.columns.iter().filter(|column| is_candidate(column) && !stays.contains_key(&column.name));
        table.remarks.lacking_in_other(&Vec::from_iter(unshared.map(|column| &column.name)));
        table.columns.retain(|column| !is_candidate(column) || stays.get(&column.name) == Some(&true));
    }
    Ok(())
}

/// These are the sums over the stored cells of one column, each less the value of the others.
#[derive(Clone, Default)]
struct Sums {
    present: usize,
    missing: usize,
    first: f64,
    second: f64,
}

/// Gives the standard deviations of the `columns` once they are transformed. That of a column which has no logarithms
/// is infinite, so that it stays to be named in the error. The rows may have `depths`.
fn spreads(
    cells: &SparseCells,
    columns: &[usize],
    places: &[u32],
    depths: &[f64],
    recipe: &Recipe,
    watch: &Watch,
) -> Result<Vec<f64>, Error> {
    let transform = logarithms::of_each_cell(recipe).unwrap_or(|x| x);
    let unstored = transform(cells.unstored());
    let origin = if unstored.is_finite() { unstored } else { 0.0 };
    let small: Vec<f64> = (0..SMALL_COUNTS).map(|count| transform(count as f64)).collect();
    let mut sums = vec![Sums::default(); columns.len()];
    cells.visit(columns, places, watch, |column, row, value| {
        let sums = &mut sums[column];
        if value.is_nan() {
            sums.missing += 1;
            return;
        }
        let known = small.get(value as usize).filter(|_| (value as usize) as f64 == value);
        let step = match depths.get(row) {
            Some(&depth) => depth::normalised(value, depth.max(f64::MIN_POSITIVE)),
            None => known.copied().unwrap_or_else(|| transform(value)) - origin,
        };
        sums.present += 1;
        sums.first += step;
        sums.second += step * step;
    })?;
    let spread = |sums: Sums| {
        let others = if unstored.is_nan() { 0 } else { places.len() - sums.present - sums.missing };
        let count = (sums.present + others) as f64;
        let variance = (sums.second - sums.first * sums.first / count.max(1.0)) / (count - 1.0).max(1.0);
        let has_values = variance.is_finite() && (others == 0 || unstored.is_finite());
        if has_values { variance.max(0.0).sqrt() } else { f64::INFINITY }
    };
    Ok(sums.into_iter().map(spread).collect())
}

/// Writes out the sparse columns that the table still has.
pub(super) fn make_dense(table: &mut Table, watch: &Watch) -> Result<(), Error> {
    let Some(cells) = table.sparse.take() else { return Ok(()) };
    let columns: Vec<usize> = table.columns.iter().filter_map(position).collect();
    let bytes = 8 * table.rows() as u64 * columns.len() as u64;
    let what = format!("{} rows of {} sparse variables", table.rows(), columns.len());
    if bytes > LIMIT {
        let [needed, limit] = [bytes, LIMIT].map(|bytes| memory_in_words(bytes as f64));
        let cause =
            format!("{what} would take {needed} written out, which is larger than the limit of {limit}");
        let remedy = ["top_variance", "columns"].map(Setting::named);
        return Err(Message::new("memory", cause)
            .advise("Keep fewer variables with {} or {}", remedy)
            .into());
    }
    require_room_to_prepare(table.rows(), columns.len(), 0, watch)?;
    watch.require_for_variables(&format!("writing out {what}"), watch.held() + bytes)?;
    let dense = cells.dense(&columns, &table.places, watch)?;
    let sparse = table.columns.iter_mut().filter(|column| position(column).is_some());
    sparse.zip(dense).for_each(|(column, numbers)| column.cells = Cells::Numbers(numbers));
    watch.release(cells.matrix.bytes());
    Ok(watch.hold(&what, bytes)?)
}
