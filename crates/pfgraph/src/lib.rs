//! Which variables depend on each other directly, how strongly, and how sure one can be.
//!
//! An [`Analysis`] says how to read a table, prepare it, fit it and select edges. It gives [`Results`],
//! which can be selected again, saved, opened and turned into a report. [`Analysis::compare`] gives a [`Comparison`] of two
//! groups of rows, [`Analysis::compare_many`] a [`MultiComparison`] of up to 20, and [`Analysis::temporal`]
//! the [`Temporal`] graphs of a diary.
//!
//! ```no_run
//! use pfgraph::{Analysis, Silent};
//!
//! let results = Analysis::default().run("table.csv", &Silent)?;
//! results.warnings().iter().for_each(|warning| eprintln!("{warning}"));
//! results.select(0.05)?.save("my-fit")?;
//! # Ok::<(), pfgraph::Error>(())
//! ```
//!
//! [`fit`] is the short way from a matrix to a [`Graph`], without names, checks on the table or files.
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

// How this crate is laid out:
//
// Each part uses only those below it.
//
// - `bridge/`: Arguments in and values out, for Python and R (feature `bridge`).
// - `cli/`: Flags in; progress, signals and text out. Only here is a setting spelt as a flag.
// - `simulation/`: The files of `simulate`, and the demo's fit.
// - `api/`: `Results`, `Comparison`, `MultiComparison`, `Temporal` and the ways to run an `Analysis`, as thin
//   wrappers.
// - `questions/`: Predictions, scores, drawn rows and the planning of sample sizes. Its `gaussian/` knows nothing
//   of fits or tables.
// - `execute/`: Locks a folder, resumes, runs a plan and publishes it.
// - `plan/`: A `Request` is what passes the checks without the table, and a `Plan` is that with its table, kernel
//   and samples. Every refusal comes from here. `offers` says what each estimator can take.
// - `folder/`: Findings on disk: the formats and their migration, the lock, staged writes, checkpoints, shards and
//   their merging.
// - `findings/`: A `Record`, and a `Network` for each of its `Role`s. An `Account` tells them in words and on a
//   page: one network has its own, and so have a `comparison/` and a `diary/`.
// - `settings/`: The one `table` of settings. The flags, the packages' arguments, the record, `like` and the
//   check on resuming follow from it.
// - `analysis/`: What was asked, as a serde value. `known/` reads lists of pairs, and sets them beside the
//   variables.
// - `fit`, `graph`, `prior_odds`: From a matrix to draws, and from draws to edges and Bayes factors.
// - `observer`, `error`: What a front end hears.

mod analysis;
mod api;
#[cfg(feature = "bridge")]
#[doc(hidden)]
pub mod bridge;
#[cfg(feature = "cli")]
#[doc(hidden)]
pub mod cli;
mod error;
mod execute;
mod findings;
mod fit;
mod folder;
mod graph;
mod observer;
mod plan;
mod prior_odds;
mod questions;
#[doc(hidden)]
pub mod settings;
#[cfg(feature = "cli")]
mod simulation;

pub use analysis::{
    Analysis, Annotation, Claim, Hidden, Known, Method, Model, Penalty, Preset, Prior, Selection, Shard,
};
pub use api::{Comparison, MultiComparison, Results, Temporal};
pub use error::Error;
pub(crate) use error::{Result, refusal, refuse};
pub use findings::{
    Difference, Equality, Flow, GroupDifference, Lag, Lead, Leads, LevelEffect, Measure, Node, Quantity, Row,
    Source,
};
pub(crate) use findings::{Findings, Kind, Network, Record, Role, Together};
pub use fit::{Fit, Options, Rows, fit};
pub use folder::Existing;
pub use graph::{Edge, Graph, Rule};
pub use observer::{Observer, Stage};
pub use pfgraph_baselines as baselines;
pub use pfgraph_data as data;
pub use pfgraph_fdr as fdr;
pub use pfgraph_model as model;
pub use pfgraph_model::{Silent, priors};
pub use pfgraph_text as text;
pub use plan::Input;
#[doc(hidden)]
pub use plan::{Structure, Task};
pub use questions::{Imputation, Outlook, Planning, Predictions, Scores, TrueGraph, Yield};

/// These are [`Results`] that were opened from a folder.
pub type SavedFit = Results;

/// This is the version of the folders that this release writes. It opens this one and every earlier one.
pub const FORMAT_VERSION: u32 = 3;
