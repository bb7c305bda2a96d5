//! What came of a diary or a panel.

mod dynamics;
mod explain;
mod page;

pub(crate) use dynamics::{Dynamics, GRAPHS};
pub use dynamics::{Flow, Lag};
