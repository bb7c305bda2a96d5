//! New outputs for a saved fit, in its own folder.

use std::path::Path;

use super::{open, publish, staging::Folder};
use crate::{Annotation, Error, Observer, Results, Selection, results::record::Record};

impl Results {
    /// Opens a folder, selects again, and rewrites its outputs. No one else can write to it meanwhile.
    ///
    /// # Errors
    /// As [`open`](Self::open) and [`select_with`](Self::select_with), or if the folder is in use or cannot
    /// be written. It is then as it was.
    pub fn select_in(
        folder: impl AsRef<Path>,
        selection: Selection,
        observer: &dyn Observer,
    ) -> Result<Self, Error> {
        revise(folder.as_ref(), observer, |record| selection.amend(record))
    }

    /// Opens a folder and rewrites its outputs, with other categories if there is an `annotation`.
    ///
    /// # Errors
    /// As [`open`](Self::open) and [`annotate`](Self::annotate), or if the folder is in use or cannot be
    /// written. It is then as it was.
    pub fn report_in(
        folder: impl AsRef<Path>,
        annotation: Option<&Annotation>,
        observer: &dyn Observer,
    ) -> Result<Self, Error> {
        revise(folder.as_ref(), observer, |record| {
            if let Some(annotation) = annotation {
                record.categories = annotation.of(&record.names, observer)?;
            }
            Ok(())
        })
    }
}

fn revise(
    path: &Path,
    observer: &dyn Observer,
    amend: impl FnOnce(&mut Record) -> Result<(), Error>,
) -> Result<Results, Error> {
    let (folder, mut record) = (Folder::open(path)?, open::record(path)?);
    amend(&mut record)?;
    let results = open::results(path, record)?.spelt(observer.spelling());
    publish::revised(&folder, &results).map(|()| results)
}
