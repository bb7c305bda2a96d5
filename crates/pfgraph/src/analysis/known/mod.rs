//! What the user knows of some pairs, by the variables' names.

mod claim;
mod listing;
mod lists;
mod table;

pub use self::{claim::Claim, listing::Known};
pub(crate) use self::{claim::Status, lists::KnownLists};
