//! Rough fits that come before any chain: of the graph, of the latent table, and of the number of hidden causes.

pub(crate) mod forward;
pub(crate) mod graph;
mod hidden;
mod pilot;
mod spectral;

pub(crate) use self::{pilot::first_completion, spectral::spectral};
