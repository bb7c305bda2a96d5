//! The exact kernel for priors with a spike. It keeps Σ = Ω⁻¹, and costs O(d³) a sweep whatever n.

mod precision;
mod reshape;
mod row;
mod split_merge;

use self::{precision::Precision, row::RowUpdate, split_merge::SplitMerge};
use super::{
    Transition,
    covariance::{Covariance, REFRESH},
    table::Table,
};
use crate::{Error, evidence::Evidence, state::State};

pub(super) struct Sparse {
    precision: Precision,
    rows: RowUpdate,
    split_merge: SplitMerge,
    age: usize,
}

impl Sparse {
    pub fn new(state: &State, threaded: bool) -> Result<Self, Error> {
        let (variables, table) = (state.loadings.variables(), Table::new(&state.loadings));
        let rows = RowUpdate::new(variables, table.factors());
        let mut precision =
            Precision { table, covariance: Covariance::new(variables, threaded), ln_determinant: 0.0 };
        precision.refresh(&state.diagonal)?;
        Ok(Self { precision, rows, split_merge: SplitMerge::default(), age: 0 })
    }
}

impl Transition for Sparse {
    fn sweep(&mut self, state: &mut State, evidence: &Evidence) -> Result<(), Error> {
        let precision = &mut self.precision;
        if self.age == REFRESH {
            precision.refresh(&state.diagonal)?;
            self.age = 0;
        }
        self.age += 1;
        self.rows.sweep(precision, state, evidence)?;
        self.split_merge.sweep(precision, state, evidence);
        reshape::rotate_columns(&mut precision.table, state.loadings.variables(), state);
        reshape::rebalance_pairs(&mut precision.table, state);
        state.loadings = self.precision.table.to_loadings();
        Ok(())
    }

    fn ln_likelihood(&self, state: &State, evidence: &Evidence) -> Result<f64, Error> {
        let (table, scatter) = (&self.precision.table, evidence.scatter());
        let shared: f64 = (0..table.factors()).map(|h| table.quadratic(h, |i, k| scatter[(i, k)])).sum();
        let own: f64 = (0..scatter.nrows()).map(|j| scatter[(j, j)] * state.diagonal.get(j)).sum();
        Ok(0.5 * (evidence.count() as f64 * self.precision.ln_determinant - shared - own))
    }
}
