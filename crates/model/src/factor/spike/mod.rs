//! The exact kernel for priors with a spike. It keeps Σ = Ω⁻¹, and costs O(d³) a sweep whatever n.

mod precision;
mod reshape;
mod row;
mod split_merge;

use self::{precision::SpikePrecision, row::SpikeRows, split_merge::SplitMerge};
use crate::{
    Completion, Result, State,
    chain::{Covariance, REFRESH, SparseLoadings, Transition},
};

pub(super) struct SpikeKernel {
    precision: SpikePrecision,
    rows: SpikeRows,
    split_merge: SplitMerge,
    age: usize,
}

impl SpikeKernel {
    pub fn new(state: &State, threaded: bool) -> Result<Self> {
        let variables = state.loadings.variables();
        let table = SparseLoadings::new(&state.loadings);
        let rows = SpikeRows::new(variables, table.factors());
        let mut precision =
            SpikePrecision { table, covariance: Covariance::new(variables, threaded), ln_determinant: 0.0 };
        precision.refresh(&state.diagonal)?;
        Ok(Self { precision, rows, split_merge: SplitMerge::default(), age: 0 })
    }
}

impl Transition for SpikeKernel {
    fn sweep(&mut self, state: &mut State, completion: &Completion) -> Result<()> {
        let precision = &mut self.precision;
        if self.age == REFRESH {
            precision.refresh(&state.diagonal)?;
            self.age = 0;
        }
        self.age += 1;
        self.rows.sweep(precision, state, completion)?;
        self.split_merge.sweep(precision, state, completion);
        reshape::rotate_columns(&mut precision.table, state.loadings.variables(), state);
        reshape::rebalance_pairs(&mut precision.table, state);
        state.loadings = self.precision.table.to_loadings();
        Ok(())
    }

    fn ln_likelihood(&self, state: &State, completion: &Completion) -> Result<f64> {
        let table = &self.precision.table;
        let scatter = completion.scatter();
        let shared: f64 = (0..table.factors()).map(|h| table.quadratic(h, |i, k| scatter[(i, k)])).sum();
        let own: f64 = (0..scatter.nrows()).map(|j| scatter[(j, j)] * state.diagonal.get(j)).sum();
        Ok(0.5 * (completion.count() as f64 * self.precision.ln_determinant - shared - own))
    }
}
