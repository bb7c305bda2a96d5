//! Posterior sampling for the precision factor model, Ω = ΛΛᵀ + Δ, by default with sparse [`Links`] added.
//!
//! [`Data`] and [`Settings`] go into a [`Sampler`], which gives a [`Posterior`]. Chains and
//! summaries run on the current rayon pool, and give the same result on any number of threads.
//! [`joint`] does the same for two samples at once, to compare them.
//! [`calibrate`] tests that a kernel and a prior sample the posterior that they claim to.
//!
//! ```
//! use pfgraph_model::{Data, Sampler, Settings, Silent};
//!
//! // Forty rows of three variables, of which the first two move together.
//! let values: Vec<f64> = (0..40)
//!     .map(f64::from)
//!     .flat_map(|t| [t.sin(), t.sin() + 0.3 * (2.3 * t).cos(), (5.1 * t).sin()])
//!     .collect();
//! let data = Data::new(&values, 3)?;
//! let mut settings = Settings::default();
//! settings.iterations = Some(400);
//!
//! let likely = |p: &[f64]| (0..p.len()).filter(|&i| p[i] > 0.5).collect();
//! let (posterior, _) = Sampler::new(&data, &settings)?.run(&likely, &Silent)?;
//! assert!(posterior.edge_probabilities(0.02).get(0, 1) > 0.99);
//! # Ok::<(), pfgraph_model::Error>(())
//! ```

// How this crate is laid out:
//
// - `Sampler`, `joint`, `engine`: The public faces of a run. `engine` is the only place that chooses a model.
// - `memory/`: The estimates of a run's time, and of its memory from a look at how dense the table is.
// - `linked/`: The default model, for one sample or, in `joint/`, for several.
// - `temporal/`: A diary's model. `lags/` makes each row of B a regression, and the two undirected graphs have the
//   kernel of `linked/`.
// - `factor/`: The paper's model, under a `spike/`, a `continuous` prior, or the paper's `augmented` kernel.
// - `pseudo/`: A model whose state is a graph: the `pilot` finds `candidates`, and a chain is a `walk` among them.
//   `components` and `count` find the hidden causes of a wide table.
// - `chain/`: The order of the updates in a sweep of Ω, and the blocked updates of Σ.
// - `rows/`: What the rows are worth: their weights against heavy tails, and their number. It goes through the
//   table in bands.
// - `start/`: Rough fits: of the graph, the links' units, the latent table, and the number of hidden causes.
// - `run/`: The one driver of every `Model`. It alone owns the schedule, the draws, checkpoints, shares and
//   interruption.
// - `draws/`: The draws, kept as factors and links; the tallies of the links' probabilities; and every summary of
//   them. `nominal` turns draws over `Indicators` into draws over variables.
// - `observed/`: The sample, which is rows or only S and n, and one chain's completion of it. `layers/` has a file
//   for each way to observe a cell, `common` the offsets and hidden causes, `regressors` the means, and
//   `weighting` the rows' weights. A kernel sees only S, or rows with that cross-product.
// - `links/`: The links, their prior and their groups; and the priors of a sample's `own` links and of `nominal`
//   ones.
// - `beliefs/`: Known pairs, how far each list is believed, and a fixed probability of an edge. `contradiction`
//   tests absent pairs against the table.
// - `regression/`: A collapsed spike-and-slab regression that knows nothing of graphs. `linked/` makes each row
//   one.

mod beliefs;
pub mod calibrate;
mod chain;
mod contradiction;
pub mod diagnostics;
mod draws;
#[doc(hidden)]
pub mod engine;
mod error;
mod factor;
mod indicators;
pub mod joint;
mod linalg;
mod linked;
mod links;
mod memory;
mod moves;
mod observed;
mod observer;
mod pseudo;
mod random;
mod regression;
mod rows;
mod run;
mod sampler;
mod settings;
mod short_rows;
mod start;
mod state;
mod symmetric;
mod temporal;

pub use beliefs::{KnownPairs, Standing};
pub use draws::{Causes, Estimate, Means, NodeSummary, Posterior, Select, Stability};
pub use error::Error;
pub(crate) use error::{Result, ensure};
pub(crate) use indicators::Indicators;
pub use moves::Acceptance;
pub(crate) use moves::{Move, Moves};
pub(crate) use observed::Completion;
pub use observed::{Data, Latent};
pub use observer::{Observer, Progress, Silent};
pub use pfgraph_priors as priors;
pub use run::{Checkpoint, Outcome, Share, Stop};
pub use sampler::Sampler;
pub use settings::{Factors, Kernel, Links, Settings, Spike};
pub(crate) use state::State;
pub use symmetric::Symmetric;
