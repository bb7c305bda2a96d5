//! A centred Gaussian with a sparse precision, of whose cells some are known, some lie in intervals and the rest are missing.

mod conditional;
mod determinant;
mod precision;

pub use conditional::{Cell, MISSING, Normal, Site, Split, is_known, settle};
pub use precision::{MOST_DENSE, Precision};
