//! How much a file may unpack to.

use crate::Error;

/// Offsets into a grid's text are 32 bits wide.
pub(super) const LIMIT: u64 = 1 << 31;

/// What a cell counts for, where a format gives its size in cells.
pub(super) const CELL: u64 = 8;

pub(super) fn too_large(what: &str, limit: u64) -> Error {
    Error::Format(format!(
        "{what} is larger than the limit of {limit} bytes; keep only the rows and columns you need"
    ))
}

/// Refuses a table of this shape, before anything is set aside for it.
pub(super) fn admit(what: &str, rows: u64, columns: u64, limit: u64) -> Result<(), Error> {
    if rows.saturating_mul(columns.max(1)).saturating_mul(CELL) > limit {
        return Err(too_large(&format!("{what}, of {rows} rows and {columns} columns,"), limit));
    }
    Ok(())
}
