//! The distributions behind shrinkage priors, as [`rand`] distributions.
//!
//! Shrinkage priors push their parameters far beyond the range that general-purpose samplers are
//! tested on. Each type here states the range over which it is tested. Constructors validate, so
//! sampling cannot fail.
//!
//! ```
//! use pfgraph_distributions::Gig;
//! use rand::{SeedableRng, distr::Distribution};
//!
//! let mut rng = rand_xoshiro::Xoshiro256PlusPlus::seed_from_u64(1);
//! let gig = Gig::new(-0.9, 4.0, 1e-100)?;
//! let x = gig.sample(&mut rng);
//! assert!(x > 0.0 && gig.ln_pdf(x).is_finite());
//! # Ok::<(), pfgraph_distributions::ParameterError>(())
//! ```

mod dirichlet;
mod dirichlet_laplace;
mod gig;
mod inverse_gaussian;
mod log_gamma;
mod truncated_normal;
mod urn;
mod wishart;

pub use dirichlet::LogDirichlet;
pub use dirichlet_laplace::{DirichletLaplace, LocalScale};
pub use gig::Gig;
pub use inverse_gaussian::InverseGaussian;
pub use log_gamma::LogGamma;
pub use truncated_normal::TruncatedNormal;
pub use urn::{Concentration, Urn};
pub use wishart::wishart_root;

/// A parameter lies outside a distribution's domain.
#[derive(Clone, Debug, PartialEq, thiserror::Error)]
#[error("{name} must be {expected}, not {value}")]
#[non_exhaustive]
pub struct ParameterError {
    /// Which parameter.
    pub name: &'static str,
    /// What it has to be.
    pub expected: &'static str,
    /// What it was.
    pub value: f64,
}

impl ParameterError {
    /// Passes `value` through if it is positive and finite.
    ///
    /// # Errors
    /// If it is not.
    pub fn positive(name: &'static str, value: f64) -> Result<f64, Self> {
        Self::require(value > 0.0 && value.is_finite(), name, "positive and finite", value)
    }

    /// Passes `size` through if it is the one that is `wanted`.
    ///
    /// # Errors
    /// If it is another.
    pub fn same_size(name: &'static str, size: usize, wanted: usize) -> Result<usize, Self> {
        Self::require(size == wanted, name, "what the state was made for", size as f64).map(|_| size)
    }

    fn require(holds: bool, name: &'static str, expected: &'static str, value: f64) -> Result<f64, Self> {
        if holds { Ok(value) } else { Err(Self { name, expected, value }) }
    }
}

fn ln_gamma(x: f64) -> f64 {
    special::Gamma::ln_gamma(x).0
}
