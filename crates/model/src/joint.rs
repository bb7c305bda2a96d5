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
//! let (first, second) = (sample(0.0)?, sample(1.0)?);
//! let mut settings = Settings::default();
//! settings.iterations = Some(400);
//!
//! let likely = |p: &[f64]| (0..p.len()).filter(|&i| p[i] > 0.5).collect();
//! let (_, differences) = joint::Sampler::new([&first, &second], &settings)?.finish(&likely, &Silent)?;
//! assert!(differences.edge_probabilities(0.02).get(0, 1) > 0.99);
//! # Ok::<(), pfgraph_model::Error>(())
//! ```

use serde::{Deserialize, Serialize};

use crate::{Data, Observer, Posterior, Result, Select, Settings, Share, engine::Subject, run::Run};

pub use crate::draws::{Contrast, Strengths};

/// It works as the [`Sampler`](crate::Sampler) of one table does. Unless its length is fixed, it runs until both samples'
/// graphs and the differences are stable.
#[derive(Debug)]
pub struct Sampler<'a>(Run<'a>);

/// It serves as the [`Checkpoint`](crate::Checkpoint) of one table does.
#[derive(Debug, Serialize, Deserialize)]
pub struct Checkpoint<'a>(crate::Checkpoint<'a>);

impl<'a> Sampler<'a> {
    /// Checks the settings and finds each chain's starting point.
    ///
    /// # Errors
    /// It fails if [`Settings::check`] refuses them, they have no links or not the exact kernel, the samples have
    /// different numbers of variables, or no start can be found in floating point.
    pub fn new(data: [&'a Data; 2], settings: &Settings) -> Result<Self> {
        Run::start(&Subject::Samples(data.into()), settings, 0..settings.chains).map(Self)
    }

    /// Takes up a run. The data and settings must be the ones it began with.
    ///
    /// # Errors
    /// It fails if [`new`](Self::new) would refuse them, or the checkpoint does not fit them.
    pub fn resume(data: [&'a Data; 2], settings: &Settings, checkpoint: Checkpoint) -> Result<Self> {
        Run::resume(&Subject::Samples(data.into()), settings, checkpoint.0).map(Self)
    }

    /// Gives the run so far, or `None` if the prior cannot save its state.
    pub fn checkpoint(&self) -> Option<Checkpoint<'_>> {
        self.0.checkpoint().map(Checkpoint)
    }

    /// Estimates the bytes that the run needs with the draws that it has now, on the current pool.
    pub fn memory(&self) -> f64 {
        self.0.memory()
    }

    /// Runs to the end. It gives what the chains left of each sample, and the draws of the differences. In those, a pair
    /// with a link in one sample alone has the second partial correlation less the first in the place of its ρ, and any
    /// other pair has zero. So their [`edge_probabilities`](Posterior::edge_probabilities) are those that pairs differ.
    ///
    /// # Errors
    /// It fails as [`step`](Self::step) does.
    pub fn finish(self, select: &Select, observer: &dyn Observer) -> Result<([Share; 2], Posterior)> {
        let shares = self.0.finish(select, observer)?;
        let [first, second, differences] = shares.try_into().expect("two samples have three networks");
        Ok(([first, second], differences.into_posterior().0))
    }

    /// Advances every chain a little, and returns whether there is more to do. After an error, cancellation included, the
    /// sampler is as it was before the call.
    ///
    /// # Errors
    /// It fails if the observer cancels the run, or a chain breaks down numerically.
    pub fn step(&mut self, select: &Select, observer: &dyn Observer) -> Result<bool> {
        self.0.step(select, observer)
    }
}
