//! The graphical lasso.

use faer::Mat;

use crate::{
    Cancelled, Error, Fit, Sample, Tuning,
    precision::Precision,
    solver::Solver,
    tuning::{Path, follow, tune},
};

/// The largest change in Ω⁻¹, on the correlation scale, that counts as none.
const TOLERANCE: f64 = 1e-5;

/// The graphical lasso (Friedman, Hastie and Tibshirani 2008): the Ω that minimises
/// tr RΩ − log det Ω + λ Σ_{i≠j} |ω_ij|, where R is the correlation matrix.
#[derive(Clone, Copy, Debug, PartialEq)]
#[non_exhaustive]
pub struct Glasso {
    /// Default: cross-validation.
    pub tuning: Tuning,
    /// Whether the sum takes in the diagonal too. Default: no.
    pub penalise_diagonal: bool,
    /// For the folds and subsamples. Default: 1.
    pub seed: u64,
}

impl Default for Glasso {
    fn default() -> Self {
        Self { tuning: Tuning::CrossValidation, penalise_diagonal: false, seed: 1 }
    }
}

impl Glasso {
    /// Chooses λ and fits.
    ///
    /// # Errors
    /// If a fixed penalty is not positive and finite, or the table has too few rows for the tuning.
    pub fn fit(&self, sample: &Sample) -> Result<Fit, Error> {
        self.fit_until(sample, &|| false)
    }

    /// As [`fit`](Self::fit), for a caller that may want to stop it.
    ///
    /// # Errors
    /// As there, or if it is `cancelled`.
    pub fn fit_until(&self, sample: &Sample, cancelled: Cancelled) -> Result<Fit, Error> {
        tune(self, sample, self.tuning, self.seed, cancelled)
    }

    /// Fits each penalty from the solution before it. Falling penalties are fastest.
    ///
    /// # Errors
    /// If a penalty is not positive and finite.
    pub fn path(&self, sample: &Sample, penalties: &[f64]) -> Result<Vec<Fit>, Error> {
        follow(self, sample, penalties, &|| false)
    }
}

impl Path for Glasso {
    type Memory = Solver;
    const HAS_LIKELIHOOD: bool = true;

    fn begin(&self, variables: usize) -> Solver {
        Solver::new(variables)
    }

    fn solve(
        &self,
        solver: &mut Solver,
        correlation: &Mat<f64>,
        penalty: f64,
        cancelled: Cancelled,
    ) -> Result<Precision, Error> {
        solver.solve(
            correlation,
            |_, _| penalty,
            if self.penalise_diagonal { penalty } else { 0.0 },
            TOLERANCE,
            cancelled,
        )
    }
}
