//! The `pseudo` kernel: graphs sampled from the square root of a product of regressions, one for each variable on
//! its neighbours. It is approximate, and its memory grows with d alone.
//!
//! A [`Pilot`] finds the pairs that are worth visiting. The chains then [`Walk`] among graphs of those pairs.

mod candidates;
mod signal;
mod neighbourhood;
mod pilot;
mod regressions;
mod renewal;
mod screen;
mod table;
#[cfg(test)]
mod tests;
mod value;
mod walk;

pub(crate) use self::{
    pilot::{Pilot, Search},
    table::UnitTable,
    walk::{GraphState, Walk},
};
