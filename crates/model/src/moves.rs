//! Moves that can be refused.

use pfgraph_priors::Generator;
use rand::RngExt;
use rand_distr::Exp1;

/// The Metropolis–Hastings decision. NaN is refused.
#[inline]
pub(crate) fn accept(ln_ratio: f64, rng: &mut Generator) -> bool {
    ln_ratio >= 0.0 || ln_ratio > -rng.sample::<f64, _>(Exp1)
}
