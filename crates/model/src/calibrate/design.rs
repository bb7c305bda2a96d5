//! How large a calibration is.

use crate::Indicators;

/// The size of the test.
#[derive(Clone, Copy, Debug, PartialEq)]
#[non_exhaustive]
pub struct Design {
    /// d. Default: 6.
    pub variables: usize,
    /// n. Default: 10.
    pub observations: usize,
    /// The n of a second sample, which makes it a test of the [joint](crate::joint) model. Default: none.
    pub second: Option<usize>,
    /// With a `second`, so many further samples have its n. Default: 0.
    pub further: usize,
    /// The number of persons in a diary, which makes it a test of that model. Each has n rows. Default: none.
    pub persons: Option<usize>,
    /// Whether that diary has covariates and trends. Default: no.
    pub regressors: bool,
    /// The chance that a cell is missing. Default: 0.
    pub missing: f64,
    /// Whether cells are known only to lie in intervals: the variables in turn are binary, have four levels, and
    /// are censored from below. Default: no.
    pub intervals: bool,
    /// Whether cells are seen through Poisson counts: those of every second variable, beside intervals. Default: no.
    pub counts: bool,
    /// Whether each row has an unknown offset, as in a composition. Default: no.
    pub offsets: bool,
    /// With offsets, the parts take turns among so many blocks, each with an offset of its own. Default: 1.
    pub blocks: usize,
    /// The number of hidden causes. Default: 0.
    pub hidden: usize,
    /// The first so many variables are nominal, with three levels each. Then `variables` counts the columns. Default: 0.
    pub nominal: usize,
    /// Independent draws from the prior. Default: 2,000.
    pub replications: usize,
    /// Draws that the truth is ranked among. Default: 4.
    pub draws: usize,
    /// Sweeps between them. Default: 5.
    pub thin: usize,
    /// This is the rate of the prior on the diagonal, if the sample has its own.
    pub(super) diagonal_rate: Option<f64>,
}

impl Design {
    /// Gives the n of each sample.
    pub(super) fn sample_sizes(&self) -> Vec<usize> {
        let others = self.second.into_iter().flat_map(|count| std::iter::repeat_n(count, 1 + self.further));
        [self.observations].into_iter().chain(others).collect()
    }

    pub(super) fn indicators(&self) -> Option<Indicators> {
        let nominal = Vec::from_iter((0..self.nominal).map(|variable| (variable, 3)));
        Indicators::new(self.variables.checked_sub(self.nominal)?, &nominal).ok().filter(|_| self.nominal > 0)
    }

    pub(super) fn is_counted(&self, variable: usize) -> bool {
        self.counts && (variable % 2 == 1 || !self.intervals)
    }

    /// Gives the number of offsets that a row has.
    pub(super) fn offset_count(&self) -> usize {
        if self.offsets { self.blocks.min(self.variables - 1).max(1) } else { 0 }
    }

    /// Whether a variable takes an offset. The last one never does.
    pub(super) fn is_part(&self, variable: usize) -> bool {
        self.offsets && variable + 1 < self.variables
    }

    /// Whether it has one cut, and an observed variance.
    pub(super) fn is_binary(&self, variable: usize) -> bool {
        self.intervals && variable.is_multiple_of(3) && !self.is_counted(variable) && !self.is_part(variable)
    }

    /// The share of the information that the links' prior takes the table to keep.
    pub(super) fn information(&self) -> f64 {
        if self.intervals { 0.5 } else { 1.0 }
    }

    pub(super) fn is_latent(&self) -> bool {
        self.intervals || self.counts || self.offsets || self.hidden > 0
    }
}

impl Default for Design {
    fn default() -> Self {
        Self {
            variables: 6,
            observations: 10,
            second: None,
            further: 0,
            persons: None,
            regressors: false,
            missing: 0.0,
            intervals: false,
            counts: false,
            offsets: false,
            blocks: 1,
            hidden: 0,
            nominal: 0,
            replications: 2000,
            draws: 4,
            thin: 5,
            diagonal_rate: None,
        }
    }
}
