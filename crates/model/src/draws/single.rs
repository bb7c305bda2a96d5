//! One draw at a time, for what is worked out from each. The draws count from 0, chain after chain.

use super::{Draw, Posterior, draw::Scratch};

#[doc(hidden)]
impl Posterior {
    fn draw_at(&self, at: usize) -> &Draw {
        let length = self.chains[0].len();
        &self.chains[at / length][at % length]
    }

    /// Gives the places of at `most` so many draws, evenly spaced.
    pub fn spaced_draws(&self, most: usize) -> Vec<usize> {
        let count = most.min(self.draws());
        (0..count).map(|at| (2 * at + 1) * self.draws() / (2 * count)).collect()
    }

    /// Calls `visit(i, k, ρ)` for each pair with k < i whose partial correlation in a draw is not zero.
    pub fn visit_draw(&self, at: usize, visit: &mut dyn FnMut(usize, usize, f64)) {
        self.draw_at(at).visit(0..self.variables(), &mut Scratch::default(), |i, first, run| {
            (first..).zip(run).filter(|pair| *pair.1 != 0.0).for_each(|(k, &rho)| visit(i, k, rho.into()));
        });
    }

    /// Gives the diagonal of a draw's Ω, in the units of the data.
    pub fn diagonal_of_draw(&self, at: usize) -> Vec<f64> {
        let each = self.draw_at(at).diagonal.iter().zip(&self.scales);
        each.map(|(&omega, scale)| f64::from(omega) / scale / scale).collect()
    }

    /// Gives each variable's standard deviation beside any covariates and hidden causes.
    pub fn scales(&self) -> &[f64] {
        &self.scales
    }

    /// Gives the posterior in which each nominal variable is its indicators.
    pub fn over_columns(&self) -> &Self {
        self.columns.as_ref().map_or(self, |columns| &columns.posterior)
    }
}
