//! What came of comparing groups.

mod contrasts;
mod explain;
mod page;

pub(crate) use contrasts::Contrasts;
pub use contrasts::Difference;
pub(crate) use explain::of_groups;
