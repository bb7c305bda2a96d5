//! Apache Parquet files.

mod claims;
mod column;
mod complete;
mod notes;
mod pieces;

use std::{
    io::{Read, Seek},
    sync::atomic::{AtomicUsize, Ordering::Relaxed},
};

use parquet::file::{metadata::ParquetMetaDataReader, reader::SerializedFileReader};
use pfgraph_parallel as parallel;

use self::{
    claims::Checked,
    column::{Decoder, FORMAT, failed},
    notes::Said,
    pieces::Place,
};
use super::guard;
use crate::{
    Column, DataFrame, Role, Values,
    error::Result,
    request::{DECODING, Request},
    unpack::UNPACKED,
};

/// pandas gives an index that has no name one that starts like this.
const UNNAMED_INDEX: &str = "__index_level_";

/// A page is seldom larger than this, whatever the size of its column.
const USUAL_PAGE: u64 = 1 << 22;

pub(crate) fn frame(file: impl Read + Seek + Send + 'static, request: &mut Request) -> Result<DataFrame> {
    let watch = request.watch;
    let whole = Checked { file: Place::new(file)?, largest_page: u64::MAX };
    if whole.file.size > watch.most_bytes() {
        return Err(watch.too_large("the input"));
    }
    let metadata =
        guard::run(FORMAT, || ParquetMetaDataReader::new().parse_and_finish(&whole).map_err(failed))?;
    let leaves = metadata.file_metadata().schema_descr().columns();
    let rows = metadata.file_metadata().num_rows() as u64;
    watch.hold_table("the table", rows, leaves.len() as u64)?;
    let chunks = metadata.row_groups().iter().flat_map(|group| group.columns());
    let sizes = chunks.map(|chunk| chunk.uncompressed_size() as u64);
    if sizes.clone().fold(0, u64::saturating_add) > watch.most_bytes() {
        return Err(watch.too_large(UNPACKED));
    }
    let largest_page = sizes.max().unwrap_or(0);
    watch.require_room("the table", 2 * largest_page.min(USUAL_PAGE) * parallel::threads() as u64)?;
    let bytes = Checked { largest_page, ..whole };
    let file = guard::run(FORMAT, || SerializedFileReader::new(bytes.clone()).map_err(failed))?;
    let notes = notes::read(metadata.file_metadata());
    let nothing = Said::default();
    let done = AtomicUsize::new(0);
    let rows = rows as usize;
    let column = |at: usize| {
        let leaf = &leaves[at];
        let outermost = leaf.path().parts().first().map_or("", String::as_str);
        let said = notes.get(outermost).unwrap_or(&nothing);
        if leaf.max_rep_level() > 0 || said.is_compound {
            return Ok(Column::new(outermost, Values::Other { rows }));
        }
        let report = |more: usize| {
            watch.report(DECODING, Some(done.fetch_add(more, Relaxed) as f64 / (rows * leaves.len()) as f64))
        };
        let values = guard::run(FORMAT, || {
            Decoder { file: &file, bytes: &bytes, at, rows, said, watch, report: &report }.values()
        })?;
        let name = Some(leaf.path().string()).filter(|name| !name.starts_with(UNNAMED_INDEX));
        let mut column = Column::new(name.clone().unwrap_or_default(), values);
        column.declared.role = (said.is_index || name.is_none()).then_some(Role::Index);
        Ok(column)
    };
    // The first error is the same on any number of threads only if all are waited for.
    let decoded: Vec<Result<Column>> = parallel::map(0..leaves.len(), column);
    let mut columns = decoded.into_iter().collect::<Result<Vec<_>>>()?;
    columns.dedup_by(|a, b| a.name == b.name && matches!(a.values, Values::Other { .. }));
    // pandas stores the index last.
    let index: Vec<Column> = columns.extract_if(.., |column| column.is_index()).collect();
    columns.splice(..0, index);
    request.note(format!("Read as {FORMAT}."));
    Ok(DataFrame::of(columns))
}
