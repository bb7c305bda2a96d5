//! The exact kernel for priors with a spike. It keeps Σ = Ω⁻¹, and costs O(d³) a sweep whatever n.
//!
//! The kernel keeps Σ = Ω⁻¹ and visits one row of Λ at a time. Hold γ = 1/Σ_jj fixed, and the likelihood of row j is
//! that of a linear regression on the columns of Λ. That regression proposes new loadings, δ_j takes up the
//! difference, and the prior of δ_j alone decides on acceptance. A sweep makes these moves:
//!
//! - Values: Slice steps on each non-zero loading, with δ_j and then γ absorbing the change. On strongly correlated
//!   data δ_j lies against zero, and only γ can give.
//! - Flip: Switches loadings on or off. Columns with a squared z-score above 5 are always tried; the rest at
//!   random, with a probability that bounds their odds. Adds and drops edges, without an `exp` for each of 3d²
//!   loadings.
//! - Relocate: Lifts a loading out of one column and sets it in another, chosen by posterior odds. An edge too
//!   strong to drop can still change column or partner.
//! - Split and merge: Deals a column into two at a shared variable, or the reverse, and corrects that variable's
//!   loadings so that the true edges keep their fit. A path i–j–k caught in one column carries a false edge i–k.
//! - Rotate: Turns two columns that differ by one variable, leaving Ω as it is. Frees a false edge that a second
//!   column cancels.
//! - Rebalance: Trades size between the entries of a two-entry column, leaving Ω as it is. The likelihood is flat
//!   in that direction.
//!
//! Then v and π are drawn from their conjugate conditionals. Chains start from Λ = 0 and δ = 1. For the first 20
//! sweeps of burn-in π stays at 1/d, since an empty Λ would drive it so low that no edge could be born.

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
