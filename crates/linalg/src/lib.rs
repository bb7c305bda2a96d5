//! The linear algebra that pfgraph's crates share.
//!
//! faer's own `llt`, `self_adjoint_eigen` and `*` use its global parallelism, which any part of a
//! program can switch on, and then round differently on different numbers of threads. Everything
//! here runs on the calling thread.
//!
//! ```
//! use faer::mat;
//! use pfgraph_linalg::Cholesky;
//!
//! let factor = Cholesky::new(mat![[4.0, 2.0], [2.0, 2.0]]).unwrap();
//! assert_eq!(factor.lower(), mat![[2.0, 0.0], [1.0, 1.0]]);
//! ```

mod basis;
#[cfg(feature = "faer")]
mod dense;
mod units;

pub use basis::{Basis, dot, dot_in_lanes, magnitude, unit};
#[cfg(feature = "faer")]
pub use dense::{Cholesky, cholesky_in_place, eigen, eigenvalues, product};
pub use units::UnitBasis;
