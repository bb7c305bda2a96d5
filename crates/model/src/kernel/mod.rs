//! The transition kernels. Each moves the parameters of Ω, given the priors' states and the completed data.

mod covariance;
mod dense;
mod latent;
mod linked;
mod sparse;
pub(crate) mod statistic;
mod table;
pub(crate) mod woodbury;

use crate::{Error, Kernel, evidence::Evidence, state::State};

/// A kernel may cache what it derives from those parameters: nothing else changes them while it lives.
pub(crate) trait Transition {
    /// Updates every row of Ω.
    fn sweep(&mut self, state: &mut State, evidence: &Evidence) -> Result<(), Error>;

    /// ½ (n log det Ω − tr SΩ).
    fn ln_likelihood(&self, state: &State, evidence: &Evidence) -> Result<f64, Error> {
        woodbury::ln_likelihood(state, evidence)
    }

    /// For each pair, the sum of its link's conditional probabilities since the sums were last zeroed.
    /// A sweep adds two.
    fn chances(&mut self) -> Option<&mut [f32]> {
        None
    }
}

/// `threaded` lets one sweep use several threads. It never changes the result.
pub(crate) fn build(kernel: Kernel, state: &State, threaded: bool) -> Result<Box<dyn Transition>, Error> {
    Ok(match kernel {
        Kernel::Latent => Box::new(latent::Latent::new(threaded)),
        Kernel::Exact if state.links.is_some() => Box::new(linked::Linked::new(state, threaded)?),
        Kernel::Exact if state.prior.has_spike() => Box::new(sparse::Sparse::new(state, threaded)?),
        Kernel::Exact => Box::new(dense::Dense),
    })
}
