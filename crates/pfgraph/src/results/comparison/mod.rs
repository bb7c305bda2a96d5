//! What came of comparing two groups.

mod compared;
mod difference;
mod explain;
mod page;

pub use compared::Comparison;
pub(crate) use compared::Draws;
pub use difference::Difference;
pub(crate) use explain::of_both;
