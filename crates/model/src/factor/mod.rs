//! The paper's model, Ω = ΛΛᵀ + Δ, which has no links.

mod augmented;
mod continuous;
mod spike;
mod start;
mod woodbury;

use self::{augmented::Augmented, continuous::Continuous, spike::SpikeKernel};
use crate::chain::OneSample;

/// This samples it exactly, with one kernel for priors that have a spike and another for the rest.
pub(crate) const EXACT: OneSample = OneSample {
    start: start::states,
    kernel: |state, threaded| match state.prior.has_spike() {
        true => Ok(Box::new(SpikeKernel::new(state, threaded)?)),
        false => Ok(Box::new(Continuous)),
    },
};

/// This samples it by the paper's own kernel, which is approximate.
pub(crate) const AUGMENTED: OneSample =
    OneSample { start: start::states, kernel: |_, threaded| Ok(Box::new(Augmented::new(threaded))) };
