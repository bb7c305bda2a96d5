//! What the kernel keeps of Ω.

use super::columns::Columns;
use crate::{Error, kernel::covariance::Covariance, links::Links, state::State};

/// Λ, and what is derived from Ω, in the links' units.
pub(super) struct Precision {
    pub columns: Columns,
    pub covariance: Covariance,
    /// The diagonal of Σ.
    pub variances: Vec<f64>,
    pub ln_determinant: f64,
}

impl Precision {
    pub fn invert(&mut self, state: &State) -> Result<(), Error> {
        let diagonal = |j: usize| state.diagonal.get(j);
        self.ln_determinant =
            self.covariance.recompute(|out| links(state).add_precision(&state.loadings, diagonal, out))?;
        Ok(())
    }
}

pub(super) fn links(state: &State) -> &Links {
    state.links.as_ref().expect("this kernel is built only for a state with links")
}
