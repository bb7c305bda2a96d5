//! A fit's folder. `docs/fit-folder.md` describes the format.

pub(crate) mod container;
pub(crate) mod point;
pub(crate) mod record;

use std::path::Path;

use pfgraph_model::{Posterior, Symmetric};

use self::{point::Point, record::Record};
use crate::{Edge, Error, Graph};

/// The version of the folders that this release writes. It opens this one and every earlier one.
pub const FORMAT_VERSION: u32 = 2;

pub(crate) const SUMMARY: &str = "summary.json";
pub(crate) const DRAWS: &str = "draws.bin";
pub(crate) const ESTIMATE: &str = "estimate.bin";
pub(crate) const CHECKPOINT: &str = "checkpoint.bin";

/// What a method left: everything else in a folder follows from this and the [`Record`].
#[derive(Clone, Debug)]
pub(crate) enum Stored {
    Posterior(Posterior, Graph),
    Point(Point),
}

/// A fit that the `pfgraph` command saved.
///
/// ```no_run
/// let fit = pfgraph::SavedFit::open("my-fit")?;
/// for edge in fit.edges() {
///     println!("{} – {}: {}", fit.names()[edge.from], fit.names()[edge.to], edge.partial_correlation);
/// }
/// # Ok::<(), pfgraph::Error>(())
/// ```
#[derive(Clone, Debug)]
pub struct SavedFit {
    pub(crate) record: Record,
    pub(crate) stored: Stored,
}

impl SavedFit {
    /// Reads and checks the folder, and makes its selection again from the draws.
    ///
    /// # Errors
    /// If the fit is absent, unfinished, damaged, or from a later release.
    pub fn open(folder: impl AsRef<Path>) -> Result<Self, Error> {
        Self::open_with(folder.as_ref(), |_| Ok(()))
    }

    /// `amend` may change the record before the selection is made.
    pub(crate) fn open_with<E: From<Error>>(
        folder: &Path,
        amend: impl FnOnce(&mut Record) -> Result<(), E>,
    ) -> Result<Self, E> {
        let unfinished = folder.join(CHECKPOINT).exists();
        let explain = |error| match error {
            Error::Unreadable { .. } | Error::Damaged { .. } if unfinished => {
                Error::Unfinished(folder.into())
            }
            other => other,
        };
        let mut record = Record::read(&folder.join(SUMMARY)).map_err(explain)?;
        amend(&mut record)?;
        let path = folder.join(if record.selection.is_some() { DRAWS } else { ESTIMATE });
        let damaged = |cause: &str| Error::Damaged { path: path.clone(), cause: cause.into() };
        let (mut payload, checksum) = container::read(&path).map_err(explain)?;
        if checksum != record.stored_checksum {
            return Err(explain(damaged("it belongs to another fit than summary.json")).into());
        }
        let (variables, undecodable) =
            (record.names.len(), || damaged("its content does not match summary.json"));
        let stored = if let Some(selection) = &record.selection {
            // Version 1 ended before the list of links. A zero is that list when it is empty.
            payload.extend((record.format_version == 1).then_some(0));
            let posterior =
                postcard::from_bytes::<Posterior>(&payload).ok().filter(|p| p.variables() == variables);
            let posterior = posterior.ok_or_else(undecodable)?;
            drop(payload);
            let graph = Graph::select(&posterior, selection.target_fdr, selection.rule)?;
            Stored::Posterior(posterior, graph)
        } else {
            let point =
                postcard::from_bytes::<Point>(&payload).ok().filter(|point| point.is_valid(variables));
            Stored::Point(point.ok_or_else(undecodable)?)
        };
        Ok(Self { record, stored })
    }

    /// The variables' names.
    pub fn names(&self) -> &[String] {
        &self.record.names
    }

    /// `pf`, `glasso`, `mb` or `bagus`.
    pub fn method(&self) -> &str {
        &self.record.method
    }

    /// What was read, and what was done to it.
    pub fn notes(&self) -> &[String] {
        &self.record.data.notes
    }

    /// The edges of `edges.csv`.
    pub fn edges(&self) -> Vec<Edge> {
        match &self.stored {
            Stored::Posterior(_, graph) => graph.edges.clone(),
            Stored::Point(point) => point.edges(),
        }
    }

    /// The selection, with every pair's probability. The baselines have none.
    pub fn graph(&self) -> Option<&Graph> {
        if let Stored::Posterior(_, graph) = &self.stored { Some(graph) } else { None }
    }

    /// The draws. The baselines have none.
    pub fn posterior(&self) -> Option<&Posterior> {
        if let Stored::Posterior(posterior, _) = &self.stored { Some(posterior) } else { None }
    }

    /// The estimates of Ω and of the partial correlations, in that order.
    pub fn matrices(&self) -> (Symmetric, Symmetric) {
        match &self.stored {
            Stored::Posterior(posterior, _) => posterior.matrices(),
            Stored::Point(point) => {
                let variables = self.names().len();
                (
                    Symmetric::from_fn(variables, |i, j| point.precision(i, j)),
                    Symmetric::from_fn(variables, |i, j| point.partial_correlation(i, j)),
                )
            }
        }
    }
}
