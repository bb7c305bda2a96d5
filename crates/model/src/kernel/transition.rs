//! What every kernel does.

use super::woodbury;
use crate::{Error, observed::Completion, state::State};

/// A kernel may cache what it derives from those parameters: nothing else changes them while it lives.
pub(crate) trait Transition {
    /// Updates every row of Ω.
    fn sweep(&mut self, state: &mut State, completion: &Completion) -> Result<(), Error>;

    /// ½ (n log det Ω − tr SΩ).
    fn ln_likelihood(&self, state: &State, completion: &Completion) -> Result<f64, Error> {
        woodbury::ln_likelihood(state, completion)
    }

    /// For each pair, the sum of its link's conditional probabilities since the sums were last zeroed.
    /// A sweep adds two.
    fn chances(&mut self) -> Option<&mut [f32]> {
        None
    }
}
