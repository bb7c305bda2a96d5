//! What came of comparing groups.

mod contrasts;
mod difference;
mod equality;
mod explain;
mod page;

pub(crate) use contrasts::{Contrasts, letter};
pub use difference::{Difference, GroupDifference};
pub use equality::Equality;
pub(crate) use explain::of_groups;
