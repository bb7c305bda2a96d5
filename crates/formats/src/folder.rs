//! Finding the files of a 10x folder on a disk.

use std::{
    fs, io,
    path::{Path, PathBuf},
};

use crate::decode::tenx::{Files, is_matrix};

/// Cell Ranger puts the matrix up to so many folders down.
const DEEPEST: usize = 2;

/// Each file is its path, and how a message shows it.
pub(crate) type Found = Vec<(PathBuf, String)>;

/// Gives the files of a folder, or those of the folders in it if it has no matrix of its own.
pub(crate) fn files_in(folder: &Path) -> io::Result<Found> {
    let mut folders = vec![folder.to_path_buf()];
    let mut files = Vec::new();
    for _ in 0..=DEEPEST {
        files.clear();
        for outer in std::mem::take(&mut folders) {
            for entry in fs::read_dir(outer)? {
                let path = entry?.path();
                let shown = path.strip_prefix(folder).unwrap_or(&path).to_string_lossy().into_owned();
                if path.is_dir() { folders.push(path) } else { files.push((path, shown)) }
            }
        }
        if files.iter().any(|file| is_matrix(&file.1)) {
            break;
        }
    }
    files.sort();
    Ok(files)
}

/// Gives the 10x files that a matrix belongs to, if its lists of features and barcodes stand beside it.
pub(crate) fn around(matrix: &Path) -> Option<Files<PathBuf>> {
    let own = matrix.file_name()?.to_string_lossy().into_owned();
    is_matrix(&own).then_some(())?;
    let mut files =
        files_in(matrix.parent().filter(|parent| *parent != Path::new("")).unwrap_or(".".as_ref())).ok()?;
    files.retain(|file| file.1 == own || !is_matrix(&file.1));
    Files::among(&files).ok()?.filter(|files| files.features.is_some())
}
