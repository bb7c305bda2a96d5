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
