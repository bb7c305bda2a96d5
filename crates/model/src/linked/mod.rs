//! The default model, which has links beside its factors, for one sample or for groups.
//!
//! `docs/method.md` has the model, and the four steps of a row.
//!
//! **Rates.** After 16 sweeps a row no longer has every candidate. It has its present terms, and each other one with
//! a probability q, whose odds are then divided by q. That leaves the posterior as it is under any q, and the
//! calibration draws arbitrary ones. A pair's q is twice the root of its probability so far in that chain, plus 1/32,
//! and a column's is the sum over its variables. They are set anew each time the run's length doubles. With nominal
//! variables or an ungated continuous prior, every candidate is always tried.
//!
//! After the rows come the groups, by three Gibbs passes, and the other hyperparameters. The odds are worked out in
//! single precision and are right to five digits. Steps 2 and 3 pass over most candidates by a bound on their odds,
//! which leaves the law of each step as it is. Changes to Σ are held back and applied as matrix products on one
//! triangle, and Σ is inverted afresh at least every 64 sweeps.
//!
//! Each chain starts from Λ = 0 and the posterior mode under a graph from forward selection. It disturbs that
//! selection in its own way, since chains that share a start can agree falsely. The prior's rates are held for the
//! first 10 sweeps of burn-in.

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
