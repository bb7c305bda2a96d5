//! The exact kernel for the model with links. It keeps Σ = Ω⁻¹, and costs O(d³) a sweep whatever n.

mod columns;
mod precision;
mod row;
#[cfg(test)]
mod tests;

use self::{
    columns::Columns,
    precision::{Precision, links},
    row::RowUpdate,
};
use super::{
    Transition,
    covariance::{Covariance, REFRESH},
};
use crate::{Error, evidence::Evidence, state::State};

pub(super) struct Linked {
    precision: Precision,
    rows: RowUpdate,
    age: usize,
}

impl Linked {
    pub fn new(state: &State, threaded: bool) -> Result<Self, Error> {
        let variables = state.loadings.variables();
        let mut precision = Precision {
            columns: Columns::new(&state.loadings),
            covariance: Covariance::new(variables, threaded),
            variances: vec![0.0; variables],
            ln_determinant: 0.0,
        };
        precision.invert(state)?;
        Ok(Self { precision, rows: RowUpdate::new(state), age: 0 })
    }
}

impl Transition for Linked {
    fn sweep(&mut self, state: &mut State, evidence: &Evidence) -> Result<(), Error> {
        let precision = &mut self.precision;
        if self.age == REFRESH {
            precision.invert(state)?;
            self.age = 0;
        }
        self.age += 1;
        precision.columns.refresh(&mut precision.covariance);
        for (j, variance) in precision.variances.iter_mut().enumerate() {
            *variance = precision.covariance.entry(j, j);
        }
        for variable in 0..precision.variances.len() {
            self.rows.update(variable, precision, state, evidence)?;
        }
        state.loadings = precision.columns.to_loadings();
        Ok(())
    }

    fn ln_likelihood(&self, state: &State, evidence: &Evidence) -> Result<f64, Error> {
        let (links, scatter) = (links(state), evidence.scatter());
        let product = |i: usize, k: usize| scatter[(k, i)] * links.units[i] * links.units[k];
        let mut trace: f64 = (0..links.units.len()).map(|j| product(j, j) * state.diagonal.get(j)).sum();
        links.for_each_term(&state.loadings, |i, k, value| trace += 2.0 * value * product(i, k));
        let ln_units: f64 = links.units.iter().map(|unit| unit.ln()).sum();
        Ok(0.5 * (evidence.count() as f64 * (self.precision.ln_determinant + 2.0 * ln_units) - trace))
    }

    fn chances(&mut self) -> Option<&mut [f32]> {
        Some(&mut self.rows.chances)
    }
}
