//! The exact kernel for one sample. It keeps Σ = Ω⁻¹, and costs O(d³) a sweep whatever n.

use super::{precision::LinkedPrecision, row::LinkedRows};
use crate::{Error, chain::Transition, observed::Completion, state::State};

pub(super) struct Linked {
    precision: LinkedPrecision,
    rows: LinkedRows,
}

impl Linked {
    pub fn new(state: &State, threaded: bool) -> Result<Self, Error> {
        Ok(Self { precision: LinkedPrecision::new(state, threaded)?, rows: LinkedRows::new(state) })
    }
}

impl Transition for Linked {
    fn sweep(&mut self, state: &mut State, completion: &Completion) -> Result<(), Error> {
        let precision = &mut self.precision;
        precision.begin_sweep(state)?;
        for variable in 0..precision.variances.len() {
            self.rows.update(variable, precision, state, completion)?;
        }
        state.loadings = precision.columns.to_loadings();
        Ok(())
    }

    fn ln_likelihood(&self, state: &State, completion: &Completion) -> Result<f64, Error> {
        Ok(self.precision.ln_likelihood(state, completion))
    }

    fn chances(&mut self) -> Option<&mut [f32]> {
        Some(&mut self.rows.chances)
    }
}
