//! Moves that change one row of Λ, and so one row and column of Ω.
//!
//! Take variable j out: Σ' is the inverse of Ω without it, c_h is column h of Λ without it, and x_h
//! is its loading there. Then w = Σ' Σ_h x_h c_h, and γ = 1/Σ_jj is the Schur complement. In the
//! coordinates (x, γ) the likelihood is a Gaussian regression on the c_h times a gamma density in γ,
//! and δ_j = γ + wᵀΣ'⁻¹w − |x|² follows. So proposals come from the regression, and only δ_j's prior
//! decides whether they are accepted.

mod conditional;
mod diagonal;
mod flip;
mod promising;
mod regression;
mod relocate;
mod values;

use rand::RngExt;

use self::{
    promising::Promising,
    regression::{RowOut, RowRegression},
    values::Values,
};
use super::precision::SpikePrecision;
use crate::{Completion, Result, State};

/// This is the regression, with the moves' work space.
pub(super) struct SpikeRows {
    regression: RowRegression,
    values: Values,
    promising: Promising,
}

impl SpikeRows {
    pub fn new(variables: usize, factors: usize) -> Self {
        let regression = RowRegression::new(variables, factors);
        Self { regression, values: Values::default(), promising: Promising::new(factors) }
    }

    pub fn sweep(
        &mut self,
        precision: &mut SpikePrecision,
        state: &mut State,
        completion: &Completion,
    ) -> Result<()> {
        let regression = &mut self.regression;
        regression.refresh(precision);
        for variable in 0..state.loadings.variables() {
            let mut row = regression.take_out(variable, completion, precision, state)?;
            let old_gamma = row.gamma;
            let out = &mut RowOut { regression, row: &mut row, precision, state };
            self.values.step(out);
            if out.state.rng.random() {
                relocate::step(out, &mut self.promising);
            }
            out.regression.catch_up(out.precision);
            flip::step(out, &mut self.promising);
            precision.ln_determinant += (row.gamma / old_gamma).ln();
            regression.put_back(&row, precision, state);
        }
        Ok(())
    }
}
