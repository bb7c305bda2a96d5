//! One loading's conditional distribution.

use crate::{State, random::normal};

/// This is the regression on one column, given the others.
#[derive(Clone, Copy)]
pub(super) struct Conditional {
    pub leverage: f64,
    /// This is c_hᵀw without this column's own part.
    pub others: f64,
    pub precision: f64,
    pub mean: f64,
    pub prior_variance: f64,
}

impl Conditional {
    /// Gives what δ_j gains when this loading goes from zero to `z`.
    #[inline]
    pub fn gain(&self, z: f64) -> f64 {
        z * (2.0 * self.others + (self.leverage - 1.0) * z)
    }

    /// The log Bayes factor for a non-zero loading is this, plus the log of [`Self::occam`].
    #[inline]
    pub fn ln_fit(&self) -> f64 {
        0.5 * self.mean * self.mean * self.precision
    }

    #[inline]
    pub fn occam(&self) -> f64 {
        1.0 / (self.precision * self.prior_variance).sqrt()
    }

    #[inline]
    pub fn draw(&self, state: &mut State) -> f64 {
        self.mean + normal(&mut state.rng) / self.precision.sqrt()
    }
}
