//! The methods that every type of result has, and the names that they need in scope.

pub(super) use std::path::Path;

pub(super) use pfgraph_text::{Message, Spelling};

pub(super) use crate::folder::{merge, open, publish};
pub(super) use crate::{Annotation, Existing, Observer, Result, Selection, findings::Record};

/// Gives them to a type that has `findings` of this `$kind`, and is made from those by its function `of`.
macro_rules! shared_methods {
    ($type:ident, $kind:expr) => {
        impl $type {
            /// Gives the variables' names.
            pub fn names(&self) -> &[String] {
                &self.findings.record.names
            }

            /// Says what was read, and what was done to it.
            pub fn notes(&self) -> &[String] {
                &self.findings.record.data.notes
            }

            /// Gives every column that was set aside unasked, with the reason.
            pub fn set_aside(&self) -> &[pfgraph_data::SetAside] {
                &self.findings.record.data.set_aside
            }

            /// Says whether every graph is stable, or a baseline's solver met its tolerance.
            pub fn converged(&self) -> bool {
                self.findings.converged()
            }

            /// Gives the result in a few sentences.
            pub fn summary(&self) -> Vec<String> {
                self.findings.summary()
            }

            /// Says how the sampler ran: its sweeps and draws, R-hat, effective sample sizes and prior odds. A baseline has none.
            pub fn details(&self) -> Vec<String> {
                self.findings.account().details()
            }

            /// Gives what the user must not miss: of the fit, and then [of the table](Self::data_warnings).
            pub fn warnings(&self) -> Vec<Message> {
                self.findings.warnings()
            }

            /// Gives the warnings that reading and preparing the table gave.
            pub fn data_warnings(&self) -> Vec<Message> {
                self.findings.data_warnings()
            }

            /// Gives a paragraph for the methods section of a paper, with the settings, the version and the citation.
            pub fn methods(&self) -> String {
                self.findings.account().methods()
            }

            /// Gives the report, which is one HTML page that needs no network.
            ///
            /// # Errors
            /// It fails if the draws give a probability that is not one, which only damaged draws can.
            pub fn report(&self) -> Result<String> {
                self.findings.report()
            }

            /// Gives the same, with `spelling` for the settings that the summary, report and folder advise.
            pub fn spelt(self, spelling: Spelling) -> Self {
                Self::of(self.findings.spelt(spelling))
            }

            /// Selects again, at another false discovery rate.
            ///
            /// # Errors
            /// It fails if the rate is not between 0 and 1, or the method was a baseline.
            pub fn select(&self, fdr: f64) -> Result<Self> {
                self.select_with(Selection { fdr: Some(fdr), epsilon: None })
            }

            /// Selects again, at another false discovery rate, another ε, or both. They hold for every network.
            ///
            /// # Errors
            /// It fails if either is out of range, or the method was a baseline.
            pub fn select_with(&self, selection: Selection) -> Result<Self> {
                self.findings.select(selection).map(Self::of)
            }

            /// Gives the variables other categories. The observer hears of those that get none.
            ///
            /// # Errors
            /// It fails if the annotation's table names none of the variables, or lacks the column asked for.
            pub fn annotate(self, annotation: &Annotation, observer: &dyn Observer) -> Result<Self> {
                self.findings.annotate(annotation, observer).map(Self::of)
            }

            /// Writes the folder that `docs/fit-folder.md` describes, with the report and the figures.
            ///
            /// # Errors
            /// It fails if the folder holds another result, is in use, or cannot be written. The same result, under
            /// any selection, is replaced.
            pub fn save(&self, folder: impl AsRef<Path>) -> Result<()> {
                publish::save(folder.as_ref(), &self.findings, false)
            }

            /// [Saves](Self::save) in place of any fit or comparison that the folder holds, finished or not.
            ///
            /// # Errors
            /// It fails if the folder is in use, or cannot be written. The folder is then as it was.
            pub fn save_over(&self, folder: impl AsRef<Path>) -> Result<()> {
                publish::save(folder.as_ref(), &self.findings, true)
            }

            /// Reads and checks a folder, and makes its selection again from the draws.
            ///
            /// # Errors
            /// It fails if the result is absent, unfinished, damaged, of the other type, or from a later release.
            pub fn open(folder: impl AsRef<Path>) -> Result<Self> {
                open::whole(folder.as_ref(), Some($kind)).map(Self::of)
            }

            /// Opens a folder, selects again, and rewrites its outputs. No one else can write to it meanwhile.
            ///
            /// # Errors
            /// It fails as [`open`](Self::open) and [`select_with`](Self::select_with) do, or if the folder is in use
            /// or cannot be written. The folder is then as it was.
            pub fn select_in(
                folder: impl AsRef<Path>,
                selection: Selection,
                observer: &dyn Observer,
            ) -> Result<Self> {
                let select = |record: &mut Record| record.select(selection);
                publish::revise(folder.as_ref(), Some($kind), observer, select).map(Self::of)
            }

            /// Opens a folder and rewrites its outputs, with other categories if there is an `annotation`.
            ///
            /// # Errors
            /// It fails as [`open`](Self::open) and [`annotate`](Self::annotate) do, or if the folder is in use or
            /// cannot be written. The folder is then as it was.
            pub fn report_in(
                folder: impl AsRef<Path>,
                annotation: Option<&Annotation>,
                observer: &dyn Observer,
            ) -> Result<Self> {
                let annotate = |record: &mut Record| record.annotate(annotation, observer);
                publish::revise(folder.as_ref(), Some($kind), observer, annotate).map(Self::of)
            }

            /// Makes one result of the [shards](crate::Shard) in these folders, in any order. It has the selection of
            /// the first shard, and the categories that any was given.
            ///
            /// # Errors
            /// It fails if a shard is missing, repeated, unfinished or damaged, or of other data or settings than the rest.
            pub fn merge(shards: &[impl AsRef<Path>]) -> Result<Self> {
                merge::merge(shards, Some($kind)).map(Self::of)
            }

            /// [Merges](Self::merge) shards, and saves the result in a folder. One that is there already is replaced
            /// only under [`Existing::Overwrite`]. The observer hears the warnings on the table.
            ///
            /// # Errors
            /// It fails as that does, or if the folder holds a result, is in use, or cannot be written.
            pub fn merge_in(
                shards: &[impl AsRef<Path>],
                folder: impl AsRef<Path>,
                existing: Existing,
                observer: &dyn Observer,
            ) -> Result<Self> {
                merge::merge_in(shards, Some($kind), folder.as_ref(), existing, observer).map(Self::of)
            }
        }
    };
}
pub(super) use shared_methods;
