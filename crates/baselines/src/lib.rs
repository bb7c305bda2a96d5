//! Point estimators of a Gaussian graphical model: the graphical lasso, Meinshausen–Bühlmann
//! neighbourhood selection, and Bagus.
//!
//! All three work on the correlation matrix, so units do not matter and penalties are on the
//! correlation scale. They run on the current rayon pool, with the same result on any number of
//! threads.
//!
//! ```
//! use pfgraph_baselines::{Glasso, Sample, Tuning};
//!
//! let values: Vec<f64> = (0..40)
//!     .map(f64::from)
//!     .flat_map(|t| [t.sin(), t.sin() + 0.3 * (2.3 * t).cos(), (5.1 * t).sin()])
//!     .collect();
//! let mut glasso = Glasso::default();
//! glasso.tuning = Tuning::Fixed(0.3);
//! let fit = glasso.fit(&Sample::new(&values, 3)?)?;
//! assert!(fit.converged);
//! assert_eq!(fit.edges, [(0, 1)]);
//! # Ok::<(), pfgraph_baselines::Error>(())
//! ```

// Searches go down from the largest correlation in steps of 12%. StARS uses 20 subsamples and an instability of
// 0.05. RIC shifts the rows cyclically 20 times, and takes the least of the largest correlations between shifted and
// unshifted columns. Of a correlation matrix, each rule draws what it needs of the rows from their distribution
// given that matrix.
//
// M&B estimates a graph, not an Ω. To get partial correlations we read each regression as a row of Ω: with
// coefficients β and correlations r, ω_jj = 1/(1 − βᵀr) and ω_ij = −β_i ω_jj. The two values of ω_ij are averaged,
// and limited so that |ρ| ≤ 1. The result need not be positive definite.

mod bagus;
mod glasso;
mod lasso;
mod neighbourhood;
mod precision;
mod sample;
mod solver;
mod tuning;
mod unseen;

pub use bagus::Bagus;
pub use glasso::Glasso;
pub use neighbourhood::{Neighbourhood, Rule};
pub use precision::Fit;
pub use sample::Sample;
pub use tuning::Tuning;

/// Polled often during a fit, from any thread. Once it says `true`, it must go on doing so.
pub type Cancelled<'a> = &'a (dyn Fn() -> bool + Sync);

/// Why an estimator could not run. Failure to converge is no error: see [`Fit::converged`].
#[derive(Clone, Debug, PartialEq, thiserror::Error)]
#[non_exhaustive]
pub enum Error {
    /// The matrix cannot be used.
    #[error("{0}")]
    Data(String),
    /// A cell is NaN.
    #[error("row {row}, column {column} is missing, and this method cannot use missing values")]
    Missing {
        /// From 1.
        row: usize,
        /// From 1.
        column: usize,
    },
    /// A setting is out of range, or does not suit the method.
    #[error("{0}")]
    Settings(String),
    /// The caller asked to stop.
    #[error("the fit was cancelled")]
    Cancelled,
    /// A position is beyond the last variable.
    #[error("there is no variable {variable}: there are {variables}, counted from 0")]
    NoSuchVariable {
        /// The position.
        variable: usize,
        /// The number of variables.
        variables: usize,
    },
}
