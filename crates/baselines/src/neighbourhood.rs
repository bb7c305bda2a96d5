//! Meinshausen–Bühlmann neighbourhood selection.

use faer::Mat;
use rayon::prelude::*;

use crate::{
    Cancelled, Error, Fit, Sample, Tuning,
    lasso::{Lasso, Sparse},
    precision::Precision,
    tuning::{Path, follow, tune},
};

/// The largest breach of a lasso's optimality conditions that counts as none.
const TOLERANCE: f64 = 1e-6;

/// The least residual variance, which keeps ω_jj finite when a regression fits exactly.
const LEAST_RESIDUAL: f64 = 1e-12;

/// When two variables are joined.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub enum Rule {
    /// Each one's regression uses the other.
    And,
    /// Either one's does.
    Or,
}

/// A lasso of each variable on the others (Meinshausen and Bühlmann 2006).
///
/// The method gives a graph, not an Ω. The estimate here reads each regression as a row of Ω: with
/// correlations r and coefficients β, ω_jj = 1/(1 − βᵀr) and ω_ij = −β_i ω_jj. The two values of ω_ij
/// are averaged, and held to a partial correlation within ±1. It need not be positive definite.
#[derive(Clone, Copy, Debug, PartialEq)]
#[non_exhaustive]
pub struct Neighbourhood {
    /// Default: RIC.
    pub tuning: Tuning,
    /// Default: or.
    pub rule: Rule,
    /// For the shifts and subsamples. Default: 1.
    pub seed: u64,
}

impl Default for Neighbourhood {
    fn default() -> Self {
        Self { tuning: Tuning::Ric, rule: Rule::Or, seed: 1 }
    }
}

impl Neighbourhood {
    /// Chooses λ and fits.
    ///
    /// # Errors
    /// If a fixed penalty is not positive and finite, the tuning needs a likelihood, or the table has
    /// too few rows for it.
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

impl Path for Neighbourhood {
    type Memory = Vec<Sparse>;
    const HAS_LIKELIHOOD: bool = false;

    fn begin(&self, variables: usize) -> Vec<Sparse> {
        vec![Sparse::new(); variables]
    }

    fn solve(
        &self,
        coefficients: &mut Vec<Sparse>,
        correlation: &Mat<f64>,
        penalty: f64,
        cancelled: Cancelled,
    ) -> Result<Precision, Error> {
        let penalties = vec![penalty; coefficients.len()];
        let regress = |lasso: &mut Lasso, (j, beta): (usize, &mut Sparse)| {
            let target = correlation.col_as_slice(j);
            let converged = !cancelled() && lasso.solve(correlation, target, j, &penalties, beta, TOLERANCE);
            (
                1.0 / (1.0 - beta.iter().map(|&(i, value)| value * target[i]).sum::<f64>())
                    .max(LEAST_RESIDUAL),
                converged,
            )
        };
        let (diagonal, converged): (Vec<f64>, Vec<bool>) =
            coefficients.par_iter_mut().enumerate().map_init(Lasso::default, regress).unzip();
        if cancelled() {
            return Err(Error::Cancelled);
        }
        let directed = coefficients
            .iter()
            .enumerate()
            .flat_map(|(j, beta)| beta.iter().map(move |&(i, value)| (i, j, value)));
        let directed = directed.map(|(i, j, value)| (i, j, -value * diagonal[j]));
        let least = if self.rule == Rule::And { 2 } else { 1 };
        let mut estimate =
            Precision::symmetrised(diagonal.clone(), directed, least, !converged.contains(&false));
        for ((i, j), value) in &mut estimate.entries {
            let limit = (diagonal[*i] * diagonal[*j]).sqrt();
            *value = value.max(-limit).min(limit);
        }
        Ok(estimate)
    }
}

#[cfg(test)]
mod tests {
    use proptest::{prelude::*, test_runner::RngSeed};

    use super::*;

    proptest! {
        #![proptest_config(ProptestConfig { rng_seed: RngSeed::Fixed(1), failure_persistence: None, cases: 64, ..Default::default() })]
        #[test]
        fn each_regression_meets_its_optimality_conditions(values in prop::collection::vec(-1.0..1.0f64, 120), wide: bool, penalty in 0.02..0.6f64) {
            let variables = if wide { 20 } else { 6 };
            let correlation = Sample::new(&values, variables).unwrap().correlation;
            let mut coefficients = Neighbourhood::default().begin(variables);
            prop_assert!(Neighbourhood::default().solve(&mut coefficients, &correlation, penalty, &|| false).unwrap().converged);
            for (j, beta) in coefficients.iter().enumerate() {
                for i in (0..variables).filter(|&i| i != j) {
                    let slope = correlation[(i, j)] - beta.iter().map(|&(k, value)| value * correlation[(i, k)]).sum::<f64>();
                    let breach = beta.iter().find(|entry| entry.0 == i).map_or(slope.abs() - penalty, |entry| (slope - penalty.copysign(entry.1)).abs());
                    prop_assert!(breach < 2e-6);
                }
            }
        }
    }
}
