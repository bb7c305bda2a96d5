//! The default model, which has links beside its factors, for one sample or for groups.

mod columns;
pub(crate) mod joint;
mod kernel;
mod part;
mod precision;
mod row;
mod shortlist;
mod start;
#[cfg(test)]
mod tests;

use self::kernel::Linked;
use crate::chain::OneSample;

/// This is the model of one sample.
pub(crate) const SINGLE: OneSample =
    OneSample { start: start::states, kernel: |state, threaded| Ok(Box::new(Linked::new(state, threaded)?)) };
