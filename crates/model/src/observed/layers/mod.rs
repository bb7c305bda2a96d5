//! The ways to observe a cell of the latent table other than exactly. Each has a file of its own.

pub(super) mod composition;
pub(crate) mod counts;
mod depths;
pub(crate) mod intervals;
mod layer;
pub(crate) mod missing;
pub(crate) mod ordinal;
mod single;

pub(crate) use self::{
    layer::{CellBatch, Layer, Marks, Seen},
    single::BATCH,
};
