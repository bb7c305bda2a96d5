//! What can go wrong, and what to do about it.
//!
//! The warnings and errors have these kinds, by what they are about.
//!
//! - The table: Warnings: `set-aside`, `heavy-tails`, `skewed-counts`, `low-counts`, `few-values`, `tied-values`,
//!   `equal-variances`, `serial-rows`, `sorted-rows`, `repeated-identifiers`, `survey`, `few-units`,
//!   `coarse-units`, `selected-rows`, `hidden-causes`, `mostly-missing`, `second-table`, `annotation`,
//!   `crossed-header`, `merged-cells`, `mixed-units`, `constant-sum`, `unequal-totals`, `sideways`,
//!   `ambiguous-name`, `ambiguous-diagonal`, `interleaved`, `unannotated`, `collinear`, `skipped`, `parts`,
//!   `units`, `weight`, `categories`, `paired`, `mixed-features`, `unknown-names`, `contradicted`; and `table` for
//!   any in a folder of format version 1, which keeps only their words. Warnings or errors: `weights`, `nominal`,
//!   `missing-code`, `ambiguous-header`, `long-format`, `unknown-scale`. Errors: `cut-short`, `inapplicable`,
//!   `matrix`, `ambiguous-decimal`, `ambiguous-sheet`, `no-such-column`, `groups`, `not-a-number`, `infinite`,
//!   `negative`, `missing-values`, `table-format`, `table-content`.
//! - A diary: Warnings: `no-time`, `uneven-gaps`, `counters`, `centred-persons`, `two-waves`, `trends`, `rhythms`,
//!   `wandering`, and from a plain fit `diary` and `lagged-columns`. Warning or error: `repeated-times`. Error:
//!   `times`.
//! - The fit: Warnings: `unstable`, `dense`, `very-dense`, `unproven-rate`, `many-missing`, `few-variables`,
//!   `unsolved`, `ignored`. Errors: `settings`, `model`, `memory`, `interrupted`, `no-posterior`.
//! - Files: Warning: `no-checkpoints`. Errors: `unreadable`, `unwritable`, `exists`, `locked`, `unfinished`,
//!   `changed`, `damaged`, `newer`, `shards`, `comparison`.
//! - Only in Python and R: Errors: `absent` (an `unreadable` file that is not there), `threads`, and `internal` (a
//!   fault of pfgraph's). Python's warning `left-out`.

use std::{io, path::Path, path::PathBuf};

use pfgraph_text::{Message, Setting};

use crate::FORMAT_VERSION;

pub(crate) type Result<T, E = Error> = std::result::Result<T, E>;

/// This says why there is no graph. [`message`](Self::message) gives the cause and the remedy apart.
#[derive(Debug, thiserror::Error)]
#[error("{}", self.message())]
#[non_exhaustive]
pub enum Error {
    /// The data or the settings cannot be used.
    #[error(transparent)]
    Model(#[from] pfgraph_model::Error),
    /// The false discovery rate is out of range.
    #[error(transparent)]
    Selection(#[from] pfgraph_fdr::Error),
    /// A file is absent or unreadable.
    Unreadable {
        /// This is the file.
        path: PathBuf,
        /// This is what went wrong.
        cause: io::Error,
    },
    /// A file of a saved fit is not as it was written.
    Damaged {
        /// This is the file.
        path: PathBuf,
        /// This is what is wrong with it.
        cause: String,
    },
    /// A later release wrote the fit.
    Newer {
        /// This is the file.
        path: PathBuf,
        /// This is its format version.
        version: u64,
    },
    /// The folder holds a run that has not ended.
    Unfinished(PathBuf),
    /// A table cannot be read, or prepared as asked.
    Table {
        /// This is what the outputs would call it.
        name: String,
        /// This is what is wrong with it.
        cause: pfgraph_data::Error,
    },
    /// A baseline cannot use the data or the settings.
    #[error(transparent)]
    Baseline(#[from] pfgraph_baselines::Error),
    /// The analysis cannot be done as asked. The message's kind says why.
    Refused(Box<Message>),
    /// A file or a folder cannot be written.
    Unwritable {
        /// This is the file or folder.
        path: PathBuf,
        /// This is what went wrong.
        cause: io::Error,
    },
    /// The run ended, but its results could not be written. Its checkpoint is still in the folder.
    Unsaved(Box<Error>),
    /// The observer asked to stop.
    Interrupted {
        /// This says whether a folder has a checkpoint to go on from.
        resumable: bool,
    },
}

impl Error {
    pub(crate) fn damaged(path: &Path, cause: impl ToString) -> Self {
        Self::Damaged { path: path.into(), cause: cause.to_string() }
    }

    /// Makes the error for the table that the outputs call by this `name`.
    pub(crate) fn of_table(name: &str, cause: pfgraph_data::Error) -> Self {
        match cause {
            pfgraph_data::Error::Cancelled => Self::Interrupted { resumable: false },
            // It is of the same kind whether the reader or the sampler would lack the room.
            pfgraph_data::Error::Remediable(message) if message.kind == "memory" => {
                within(name, *message).into()
            }
            cause => Self::Table { name: name.into(), cause },
        }
    }

    /// Gives the cause and the remedy, as a value.
    pub fn message(&self) -> Message {
        let resume = [Setting::on("resume")];
        match self {
            Self::Model(pfgraph_model::Error::Links(message) | pfgraph_model::Error::Kernel(message))
            | Self::Refused(message) => (**message).clone(),
            Self::Model(pfgraph_model::Error::Settings(cause))
            | Self::Baseline(pfgraph_baselines::Error::Settings(cause)) => Message::new("settings", cause),
            Self::Model(cause) => Message::new("model", cause.to_string()),
            Self::Baseline(cause) => Message::new("model", cause.to_string()),
            Self::Selection(cause) => Message::new("settings", cause.to_string()),
            Self::Unreadable { path, cause } => {
                Message::new("unreadable", format!("cannot read {}: {cause}", path.display()))
                    .advise("check the path and its permissions", [])
            }
            Self::Damaged { path, cause } => {
                Message::new("damaged", format!("{} is damaged: {cause}", path.display()))
                    .advise("Restore it from a copy, or fit again", [])
            }
            Self::Newer { path, version } => {
                let newer = format!("which is newer than this pfgraph reads ({FORMAT_VERSION})");
                Message::new("newer", format!("{} has format version {version}, {newer}", path.display()))
                    .advise("Upgrade pfgraph", [])
            }
            Self::Unfinished(folder) => {
                Message::new("unfinished", format!("the fit in {} is unfinished", folder.display()))
                    .advise("Repeat it with {}", resume)
            }
            Self::Table { name, cause } => within(name, cause.message()),
            Self::Unwritable { path, cause } => {
                Message::new("unwritable", format!("cannot write {}: {cause}", path.display()))
                    .advise("check that there is room, and permission", [])
            }
            Self::Unsaved(cause) => within("the fit is not saved", cause.message())
                .advise("Put that right, and repeat it with {}", resume),
            Self::Interrupted { resumable: false } => Message::new("interrupted", "interrupted"),
            Self::Interrupted { resumable: true } => Message::new("interrupted", "interrupted")
                .advise("Repeat the fit with {} to finish the run", resume),
        }
    }
}

/// Makes the error that refuses something for a `cause`. Each `{}` in the `remedy` stands for one of the `settings`.
pub(crate) fn refusal(kind: &str, cause: impl Into<String>, remedy: &str, settings: &[Setting]) -> Error {
    Message::new(kind, cause).advise(remedy, settings.to_vec()).into()
}

/// Refuses a setting that is out of range, or that does not go with another.
pub(crate) fn refuse<T>(cause: impl Into<String>, remedy: &str, settings: &[Setting]) -> Result<T> {
    Err(refusal("settings", cause, remedy, settings))
}

fn within(context: &str, mut message: Message) -> Message {
    message.cause = format!("{context}: {}", message.cause);
    message
}

impl From<Message> for Error {
    fn from(message: Message) -> Self {
        Self::Refused(message.into())
    }
}
