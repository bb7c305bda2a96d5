//! One quantity, summarised over the draws.

use crate::diagnostics::quantile;

/// A posterior mean and a central 95% interval.
#[derive(Clone, Copy, Debug, PartialEq)]
#[non_exhaustive]
pub struct Estimate {
    /// The mean.
    pub mean: f64,
    /// The 2.5% quantile.
    pub lower: f64,
    /// The 97.5% quantile.
    pub upper: f64,
}

impl Estimate {
    pub(crate) fn of(mut draws: Vec<f64>) -> Self {
        let mean = draws.iter().sum::<f64>() / draws.len() as f64;
        Self { mean, lower: quantile(&mut draws, 0.025), upper: quantile(&mut draws, 0.975) }
    }
}
