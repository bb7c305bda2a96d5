//! The `pseudo` kernel: graphs sampled from the square root of a product of regressions, one for each variable on
//! its neighbours. It is approximate, and its memory grows with d alone.
//!
//! A [pilot] finds the pairs that are worth visiting. The chains then [walk] among graphs of those pairs.

mod candidates;
mod components;
mod count;
mod model;
mod neighbourhood;
mod pilot;
mod regressions;
mod renewal;
mod screen;
mod signal;
mod sizes;
mod table;
#[cfg(test)]
mod tests;
mod value;
mod walk;

pub(crate) use self::{count::count as count_components, model::Pseudo, pilot::Search, table::UnitTable};
use self::{pilot::Pilot, walk::GraphState, walk::Walk};
