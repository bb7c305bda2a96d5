//! One quantity, summarised over the draws.

use crate::diagnostics::quantile;

/// This is a posterior mean with a central 95% interval.
#[derive(Clone, Copy, Debug, PartialEq)]
#[non_exhaustive]
pub struct Estimate {
    /// This is the mean.
    pub mean: f64,
    /// This is the 2.5% quantile.
    pub lower: f64,
    /// This is the 97.5% quantile.
    pub upper: f64,
}

impl Estimate {
    /// Summarises some draws, of which there must be at least one.
    #[doc(hidden)]
    pub fn of(mut draws: Vec<f64>) -> Self {
        let mean = draws.iter().sum::<f64>() / draws.len() as f64;
        Self { mean, lower: quantile(&mut draws, 0.025), upper: quantile(&mut draws, 0.975) }
    }
}
