//! Which variables depend on each other directly, how strongly, and how sure one can be.
//!
//! [`fit`] goes from a matrix to a [`Graph`] at a stated false discovery rate. [`SavedFit`] opens what
//! the `pfgraph` command wrote. For covariates, progress and cancellation, use [`model::Sampler`] and
//! then [`Graph::select`].
//!
//! ```
//! // Forty rows of three variables, of which the first two move together.
//! let values: Vec<f64> = (0..40)
//!     .map(f64::from)
//!     .flat_map(|t| [t.sin(), t.sin() + 0.3 * (2.3 * t).cos(), (5.1 * t).sin()])
//!     .collect();
//! let fit = pfgraph::fit(&values, 3, &pfgraph::Options::default())?;
//! let edge = fit.graph.edges[0];
//! assert_eq!((edge.from, edge.to), (0, 1));
//! assert!(edge.partial_correlation > 0.8 && fit.stability.is_stable());
//! # Ok::<(), pfgraph::Error>(())
//! ```

#[cfg(feature = "cli")]
#[doc(hidden)]
pub mod cli;
mod fit;
mod folder;
mod graph;

use std::path::PathBuf;

pub use fit::{Fit, Options, fit};
pub use folder::{FORMAT_VERSION, SavedFit};
pub use graph::{Edge, Graph, Rule};
pub use pfgraph_data as data;
pub use pfgraph_fdr as fdr;
pub use pfgraph_model as model;
pub use pfgraph_model::priors;

/// Why there is no graph.
#[derive(Debug, thiserror::Error)]
#[non_exhaustive]
pub enum Error {
    /// The data or the settings cannot be used.
    #[error(transparent)]
    Model(#[from] model::Error),
    /// The false discovery rate is out of range.
    #[error(transparent)]
    Selection(#[from] fdr::Error),
    /// A file of a saved fit is absent or unreadable.
    #[error("cannot read {}: {cause}", path.display())]
    Unreadable {
        /// The file.
        path: PathBuf,
        /// What went wrong.
        cause: std::io::Error,
    },
    /// A file of a saved fit is not as it was written.
    #[error("{} is damaged: {cause}. Restore it from a copy, or fit again", path.display())]
    Damaged {
        /// The file.
        path: PathBuf,
        /// What is wrong with it.
        cause: String,
    },
    /// A later release wrote the fit.
    #[error(
        "{} has format version {version}, which is newer than this pfgraph reads ({FORMAT_VERSION}). Upgrade pfgraph",
        path.display()
    )]
    Newer {
        /// The file.
        path: PathBuf,
        /// Its format version.
        version: u64,
    },
    /// The folder holds a run that has not ended.
    #[error("the fit in {} is unfinished. Repeat its `pfgraph fit` command with --resume", .0.display())]
    Unfinished(PathBuf),
}
