//! How large a calibration is.

/// The size of the test.
#[derive(Clone, Copy, Debug, PartialEq)]
#[non_exhaustive]
pub struct Design {
    /// d. Default: 6.
    pub variables: usize,
    /// n. Default: 10.
    pub observations: usize,
    /// The chance that a cell is missing. Default: 0.
    pub missing: f64,
    /// Independent draws from the prior. Default: 2,000.
    pub replications: usize,
    /// Draws that the truth is ranked among. Default: 4.
    pub draws: usize,
    /// Sweeps between them. Default: 5.
    pub thin: usize,
}

impl Default for Design {
    fn default() -> Self {
        Self { variables: 6, observations: 10, missing: 0.0, replications: 2000, draws: 4, thin: 5 }
    }
}
