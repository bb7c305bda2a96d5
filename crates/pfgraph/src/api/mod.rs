//! The public types of a result, and the public ways to get one. They are thin wrappers.

mod comparison;
mod multi_comparison;
mod questions;
mod results;
mod runs;
mod shared;
mod temporal;

pub use comparison::Comparison;
pub use multi_comparison::MultiComparison;
pub use results::Results;
pub use temporal::Temporal;
