//! The memory that preparing a table takes.

use pfgraph_formats::Watch;

use crate::Error;

/// Each cell is held as a column, as a row, and as a model takes it.
const CELL: u64 = 24;

/// A cell of an ordinal variable or of a part is also held as it was observed, in its column and in its row.
const LATENT_CELL: u64 = 16;

/// Each row has its place and its position, a basis, and room on each thread that works on a column.
const ROW: u64 = 40;
const ROW_PER_THREAD: u64 = 32;

/// Each variable has its name, its profile and its part in the searches.
const COLUMN: u64 = 1000;

/// Gives the bytes that it takes to prepare a table of so many rows and variables, and to hand it to a model.
pub fn preparing(rows: u64, variables: u64) -> u64 {
    let threads = variables.min(pfgraph_parallel::threads() as u64);
    let row = (ROW + ROW_PER_THREAD * threads).saturating_add(CELL.saturating_mul(variables));
    rows.saturating_mul(row).saturating_add(COLUMN.saturating_mul(variables))
}

/// Refuses a table that could not be prepared. Of its `variables`, so many are `latent`.
pub(crate) fn require_room_to_prepare(
    rows: usize,
    variables: usize,
    latent: usize,
    watch: &Watch,
) -> Result<(), Error> {
    let bytes = preparing(rows as u64, variables as u64) + LATENT_CELL * rows as u64 * latent as u64;
    Ok(watch.require_for_variables(&format!("preparing {variables} variables and {rows} rows"), bytes)?)
}
