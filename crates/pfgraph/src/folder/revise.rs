//! New outputs for a saved fit or comparison, in its own folder.

use std::path::Path;

use pfgraph_text::Spelling;

use super::{comparison, open, publish, staging::Folder};
use crate::{Annotation, Comparison, Error, Observer, Results, Selection, results::record::Record};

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
        revise(folder.as_ref(), observer, |record| annotate(record, annotation, observer))
    }
}

impl Comparison {
    /// As [`Results::select_in`].
    ///
    /// # Errors
    /// As there, or if the folder holds a fit of one table.
    pub fn select_in(
        folder: impl AsRef<Path>,
        selection: Selection,
        observer: &dyn Observer,
    ) -> Result<Self, Error> {
        revise(folder.as_ref(), observer, |record| selection.amend(record))
    }

    /// As [`Results::report_in`].
    ///
    /// # Errors
    /// As there, or if the folder holds a fit of one table.
    pub fn report_in(
        folder: impl AsRef<Path>,
        annotation: Option<&Annotation>,
        observer: &dyn Observer,
    ) -> Result<Self, Error> {
        revise(folder.as_ref(), observer, |record| annotate(record, annotation, observer))
    }
}

fn annotate(
    record: &mut Record,
    annotation: Option<&Annotation>,
    observer: &dyn Observer,
) -> Result<(), Error> {
    if let Some(annotation) = annotation {
        record.categories = annotation.of(&record.names, observer)?;
    }
    Ok(())
}

/// What a folder can hold.
pub trait Revisable: Sized {
    /// Opens the folder's draws under a record that may have been changed, and rewrites all that follows from them.
    fn rewrite(folder: &Folder, record: Record, spelling: Spelling) -> Result<Self, Error>;
}

impl Revisable for Results {
    fn rewrite(folder: &Folder, record: Record, spelling: Spelling) -> Result<Self, Error> {
        let results = open::results(folder.path(), record)?.spelt(spelling);
        publish::revised(folder, &results).map(|()| results)
    }
}

impl Revisable for Comparison {
    fn rewrite(folder: &Folder, record: Record, spelling: Spelling) -> Result<Self, Error> {
        let results = comparison::open(folder.path(), record)?.spelt(spelling);
        comparison::revised(folder, &results).map(|()| results)
    }
}

fn revise<T: Revisable>(
    path: &Path,
    observer: &dyn Observer,
    amend: impl FnOnce(&mut Record) -> Result<(), Error>,
) -> Result<T, Error> {
    let (folder, mut record) = (Folder::open(path)?, open::record(path)?);
    amend(&mut record)?;
    T::rewrite(&folder, record, observer.spelling())
}
