//! The transition kernels. Each moves the parameters of Ω, given the priors' states and the completed data.

mod covariance;
mod dense;
mod latent;
mod linked;
mod sparse;
pub(crate) mod statistic;
mod table;
mod transition;
pub(crate) mod woodbury;

pub(crate) use self::{linked::JointKernel, transition::Transition};
use crate::{Error, Kernel, state::State};

/// `threaded` lets one sweep use several threads. It never changes the result.
pub(crate) fn build(kernel: Kernel, state: &State, threaded: bool) -> Result<Box<dyn Transition>, Error> {
    Ok(match kernel {
        Kernel::Latent => Box::new(latent::Augmented::new(threaded)),
        Kernel::Pseudo => {
            return Err(Error::Settings("the pseudo kernel has no prior on Ω to draw from".into()));
        }
        Kernel::Exact if state.links.is_some() => Box::new(linked::Linked::new(state, threaded)?),
        Kernel::Exact if state.prior.has_spike() => Box::new(sparse::Spike::new(state, threaded)?),
        Kernel::Exact => Box::new(dense::Continuous),
    })
}
