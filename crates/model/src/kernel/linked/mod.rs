//! The exact kernel for the model with links. It keeps Σ = Ω⁻¹, and costs O(d³) a sweep whatever n.

mod columns;
mod joint;
mod part;
mod precision;
mod row;
#[cfg(test)]
mod tests;

pub(crate) use self::joint::JointKernel;
use self::{precision::LinkedPrecision, row::LinkedRows};
use super::Transition;
use crate::{Error, observed::Completion, state::State};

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
