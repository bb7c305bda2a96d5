//! HDF5 files: AnnData's .h5ad, and Cell Ranger's .h5.

mod anndata;
mod arrays;

use std::path::Path;

use hdf5_reader::{Hdf5File, OpenOptions};

use self::arrays::{FORMAT, Folder, failed};
use super::{
    guard,
    tenx::{self, Features},
};
use crate::{
    DataFrame, LIMIT,
    error::{Error, Result},
    request::Request,
};

/// Each chunk of the matrix is read once, and the other arrays are small, so few chunks need be kept.
const CACHE: usize = 1 << 22;

fn options() -> OpenOptions {
    OpenOptions::default().with_chunk_cache_bytes(CACHE).with_max_read_bytes(LIMIT as usize)
}

/// Reads only the parts of the file that are needed, and so none of its other layers.
pub(crate) fn from_path(path: &Path, request: &mut Request) -> Result<DataFrame> {
    guard::run(FORMAT, || frame(&Hdf5File::open_with_options(path, options()).map_err(failed)?, request))
}

pub(super) fn from_bytes(bytes: Vec<u8>, request: &mut Request) -> Result<DataFrame> {
    guard::run(FORMAT, || frame(&Hdf5File::from_vec_with_options(bytes, options()).map_err(failed)?, request))
}

fn frame(file: &Hdf5File, request: &mut Request) -> Result<DataFrame> {
    let root = Folder::new(file.root_group().map_err(failed)?, request.watch)?;
    if root.has("obs") && root.has("var") {
        return anndata::frame(&root, request);
    }
    // Before version 3, Cell Ranger named the one group after the genome.
    let matrix = match &root.groups[..] {
        [only] => Some(root.folder(only)?).filter(|matrix| matrix.has("barcodes") && matrix.has("indptr")),
        _ => None,
    };
    let cause = "the input is an HDF5 file, but neither AnnData's nor a matrix of Cell Ranger's; save its table as \
                 Parquet or CSV";
    let matrix = matrix.ok_or_else(|| Error::Format(cause.into()))?;
    let features = match matrix.has("features") {
        true => {
            let features = matrix.folder("features")?;
            Features { names: features.names("name")?, kinds: features.names("feature_type")? }
        }
        false => Features { names: matrix.names("gene_names")?, kinds: Vec::new() },
    };
    let barcodes = matrix.values("barcodes")?.into_labels();
    let by_cell = matrix.compressed_rows([barcodes.len(), features.names.len()])?;
    Ok(tenx::assemble(by_cell, features, Some(barcodes), request))
}
