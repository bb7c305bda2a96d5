//! What the kernel keeps of Ω.

use faer::MatMut;

use super::columns::Columns;
use crate::{
    Completion, Result, State,
    chain::{Covariance, REFRESH},
    links::LinkState,
};

/// A variable with this many times its residual variance is nearly a combination of others. Rounding then builds up fast, and Ω is
/// inverted afresh after so many sweeps.
const DELICATE: (f64, usize) = (1e4, 4);

/// This is Λ, and what is derived from Ω, in the links' units.
pub(super) struct LinkedPrecision {
    pub columns: Columns,
    pub covariance: Covariance,
    /// This is the diagonal of Σ.
    pub variances: Vec<f64>,
    pub ln_determinant: f64,
    /// So many sweeps have passed since Ω was inverted.
    pub age: usize,
}

impl LinkedPrecision {
    pub fn new(state: &State, threaded: bool) -> Result<Self> {
        let variables = state.loadings.variables();
        let mut precision = Self {
            columns: Columns::new(&state.loadings),
            covariance: Covariance::new(variables, threaded),
            variances: vec![0.0; variables],
            ln_determinant: 0.0,
            age: 0,
        };
        precision.invert(state).map(|()| precision)
    }

    fn invert(&mut self, state: &State) -> Result<()> {
        let fill = |out: MatMut<f64>| links(state).add_precision(&state.loadings, &state.diagonal, out);
        self.ln_determinant = self.covariance.recompute(fill)?;
        self.age = 0;
        Ok(())
    }

    /// Works out afresh what is otherwise carried from row to row.
    pub fn begin_sweep(&mut self, state: &State) -> Result<()> {
        let is_delicate = self.variances.iter().any(|&variance| variance > DELICATE.0);
        if self.age >= if is_delicate { DELICATE.1 } else { REFRESH } {
            self.invert(state)?;
        }
        self.age += 1;
        self.columns.refresh(&mut self.covariance);
        for (j, variance) in self.variances.iter_mut().enumerate() {
            *variance = self.covariance.entry(j, j);
        }
        Ok(())
    }

    /// Gives ½ (n log det Ω − tr SΩ).
    pub fn ln_likelihood(&self, state: &State, completion: &Completion) -> f64 {
        let links = links(state);
        let trace = links.trace(&state.loadings, &state.diagonal, completion.scatter());
        let ln_units: f64 = links.units.iter().map(|unit| unit.ln()).sum();
        0.5 * (completion.count() as f64 * (self.ln_determinant + 2.0 * ln_units) - trace)
    }
}

fn links(state: &State) -> &LinkState {
    state.links.as_ref().expect("this kernel is built only for a state with links")
}
