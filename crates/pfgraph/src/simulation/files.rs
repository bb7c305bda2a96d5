//! Saving what was simulated.

use std::path::Path;

use crate::{
    Result,
    folder::{
        existing::require_absent,
        staging::{Batch, Folder},
    },
};

/// This is the name of a simulated table's file.
pub const TABLE: &str = "data.csv";

pub fn names(variables: usize) -> Vec<String> {
    (1..=variables).map(|j| format!("V{j}")).collect()
}

/// Draws something and has `stage` write it to a folder, unless that has one of the files that must be `absent`.
pub fn save<T>(
    out: &Path,
    absent: &[&str],
    draw: impl FnOnce() -> Result<T>,
    stage: impl FnOnce(&mut Batch, &T) -> Result<()>,
) -> Result<T> {
    // This look only saves drawing in vain. The one under the lock decides.
    require_absent(out, absent)?;
    let drawn = draw()?;
    let folder = Folder::create(out)?;
    require_absent(out, absent)?;
    let mut batch = folder.batch();
    stage(&mut batch, &drawn)?;
    batch.commit().map(|()| drawn)
}
