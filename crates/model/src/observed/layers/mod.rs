//! The ways to observe a cell of the latent table other than exactly. Each has a file of its own.

mod composition;
mod counts;
mod depths;
pub(crate) mod intervals;
mod layer;
mod missing;
pub(crate) mod ordinal;
mod single;

pub(crate) use self::{
    composition::Composition,
    counts::{Counts, EXACT_COUNT},
    intervals::Intervals,
    layer::{CellBatch, Layer, Marks, Seen},
    missing::Missing,
    single::BATCH,
};
