//! The joint model of two samples of the same variables, such as patients and controls.
//!
//! Two separate fits cannot be subtracted: each misses other weak edges, and those would pass for differences. Here the
//! samples share Λ and most links, and a pair may also have a link in either sample alone. It *differs* if it has such a
//! link, and its two partial correlations are more than ε apart. Each sample has its own units and diagonal, and all
//! that they share may be a little stronger in one of them.
//!
//! ```
//! use pfgraph_model::{Data, Settings, Silent, joint};
//!
//! // The first two of three variables move together in one sample, and not in the other.
//! let sample = |slope: f64| {
//!     let row = |t: f64| [t.sin(), slope * t.sin() + (2.3 * t).cos(), (5.1 * t).sin()];
//!     Data::new(&(0..200).map(f64::from).flat_map(row).collect::<Vec<_>>(), 3)
//! };
//! let (first, second, mut settings) = (sample(0.0)?, sample(1.0)?, Settings::default());
//! settings.iterations = Some(400);
//!
//! let likely = |p: &[f64]| (0..p.len()).filter(|&i| p[i] > 0.5).collect();
//! let (_, differences) = joint::Sampler::new([&first, &second], &settings)?.finish(&likely, &Silent)?;
//! assert!(differences.edge_probabilities(0.02).get(0, 1) > 0.99);
//! # Ok::<(), pfgraph_model::Error>(())
//! ```

pub(crate) mod chain;
mod contrast;
mod sampler;

pub use self::{
    contrast::{Contrast, Strengths},
    sampler::{Checkpoint, Sampler},
};
