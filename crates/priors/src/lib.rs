//! Priors for the precision factor model Ω = ΛΛᵀ + Δ.
//!
//! [`ShrinkagePrior`] covers the priors on the loadings Λ: the four here, and yours.
//! [`Gated`] gives a continuous one a spike at zero. [`DiagonalPrior`] covers the priors on Δ.
//!
//! ```
//! use pfgraph_priors::{Generator, ShrinkagePrior, SpikeSlab};
//! use rand::SeedableRng;
//!
//! let mut rng = Generator::seed_from_u64(1);
//! let mut prior = SpikeSlab::default();
//! prior.reset(20, 60);
//! prior.draw_state(&mut rng);
//! let loadings = prior.draw_loadings(20, 60, &mut rng);
//! assert!(loadings.entries().count() < 20 * 60);
//! ```

mod categorical;
mod diagonal;
mod dirichlet_laplace;
mod gated;
mod horseshoe;
mod inclusion;
mod loadings;
mod multiplicative_gamma;
mod shrinkage;
mod slice;
mod spike_slab;

pub use diagonal::{Diagonal, DiagonalPrior};
pub use dirichlet_laplace::DirichletLaplace;
pub use gated::Gated;
pub use horseshoe::Horseshoe;
pub use loadings::Loadings;
pub use multiplicative_gamma::MultiplicativeGamma;
pub use pfgraph_distributions::ParameterError;
pub use shrinkage::{ClonePrior, ShrinkagePrior};
pub use slice::slice_step;
pub use spike_slab::SpikeSlab;

/// The random number generator of every chain. Its stream is the same in every release.
pub type Generator = rand_xoshiro::Xoshiro256PlusPlus;

/// The priors of this crate with their default parameters, named `spike-slab`, `dl`, `dl-learned`
/// (b ~ Ga(1, 0.1)), `horseshoe` and `mgp`.
pub fn built_in() -> Vec<Box<dyn ShrinkagePrior>> {
    let [shape, rate] = DirichletLaplace::B_PRIOR;
    vec![
        Box::new(SpikeSlab::default()),
        Box::new(DirichletLaplace::default()),
        Box::new(DirichletLaplace::default().learn_b(shape, rate).expect("both parameters are positive")),
        Box::new(Horseshoe::default()),
        Box::new(MultiplicativeGamma::default()),
    ]
}

/// A draw from Ga(`shape`, `rate`), held within 1e±200; NaN if the shape is not positive.
fn gamma(shape: f64, rate: f64, rng: &mut Generator) -> f64 {
    use rand::distr::Distribution;
    rand_distr::Gamma::new(shape, 1.0).map_or(f64::NAN, |law| (law.sample(rng) / rate).clamp(1e-200, 1e200))
}

/// Compares numbers of rows and columns.
fn same_shape(given: (usize, usize), own: (usize, usize)) -> Result<(), ParameterError> {
    ParameterError::same_size("the number of variables", given.0, own.0)?;
    ParameterError::same_size("the number of factors", given.1, own.1).map(drop)
}

/// Fills `parts` from consecutive stretches of `saved`, if the lengths agree.
fn restore_parts(mut saved: &[f64], parts: &mut [&mut [f64]]) -> bool {
    if saved.len() != parts.iter().map(|part| part.len()).sum::<usize>() {
        return false;
    }
    for part in parts {
        let (head, rest) = saved.split_at(part.len());
        part.copy_from_slice(head);
        saved = rest;
    }
    true
}
