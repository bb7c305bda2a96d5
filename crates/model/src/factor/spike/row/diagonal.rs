//! δ_j and γ, which take up every change in the row's loadings.

use pfgraph_priors::{DiagonalPrior, Generator, slice_step};

use crate::moves::accept;

/// This is the width of a slice step on δ_j and γ together, in units of √(n/2)/S_jj: five standard deviations of γ.
const SHIFT_WIDTH: f64 = 10.0;

/// This is the variable whose row is moving.
pub(super) struct DiagonalRow {
    pub variable: usize,
    /// This is the variable's sum of squares, S_jj.
    pub square: f64,
    pub delta: f64,
    pub gamma: f64,
    pub diagonal: DiagonalPrior,
    /// This is half the degrees of freedom, n/2.
    pub half_count: f64,
}

/// This says which of δ_j and γ takes up a change in their difference. δ_j is the better one when it has
/// room. On strongly correlated data it lies against zero, and only γ can give.
#[derive(Clone, Copy)]
pub(super) enum Absorber {
    Delta,
    Gamma,
}

impl DiagonalRow {
    /// Gives the log density ratio if δ_j − γ grows by `gain`.
    #[inline]
    pub fn ln_ratio(&self, gain: f64, absorber: Absorber) -> f64 {
        match absorber {
            Absorber::Delta => self.diagonal.ln_ratio(self.delta + gain, self.delta),
            Absorber::Gamma => self.half_count * (1.0 - gain / self.gamma).ln() + 0.5 * self.square * gain,
        }
    }

    #[inline]
    pub fn absorb(&mut self, gain: f64, absorber: Absorber) {
        match absorber {
            Absorber::Delta => self.delta += gain,
            Absorber::Gamma => self.gamma -= gain,
        }
    }

    /// Decides on a proposal from the regression, which holds γ, and takes up its `gain` if accepted.
    #[inline]
    pub fn try_gain(&mut self, gain: f64, rng: &mut Generator) -> bool {
        let accepted = accept(self.ln_ratio(gain, Absorber::Delta), rng);
        if accepted {
            self.delta += gain;
        }
        accepted
    }

    /// Moves δ_j and γ together, with the loadings held.
    pub fn shift(&mut self, rng: &mut Generator) {
        let ln_density =
            |step: f64| self.ln_ratio(step, Absorber::Delta) + self.ln_ratio(-step, Absorber::Gamma);
        let step = slice_step(0.0, SHIFT_WIDTH * self.half_count.sqrt() / self.square, ln_density, rng);
        (self.delta, self.gamma) = (self.delta + step, self.gamma + step);
    }
}
