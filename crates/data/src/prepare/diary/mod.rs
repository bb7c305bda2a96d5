//! Putting the rows of a diary or a panel in order of person and time.

mod arrange;
mod dates;
mod grid;
mod keys;
mod persons;
mod timing;

pub use self::timing::Timing;
pub(super) use self::{keys::Keys, persons::describe};
