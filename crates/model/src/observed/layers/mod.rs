//! The ways to observe a cell of the latent table other than exactly. Each has a file of its own.
//!
//! # Adding a layer
//!
//! 1. Implement `Layer` in a new file of `observed/layers/`: what its two marks say of a cell, and a step that
//!    keeps the cell's conditional.
//! 2. Give it to its columns in `observed/standardise`, and draw such cells in `calibrate/table`, so that the
//!    calibration tests it.
//! 3. Add a `Need` in `plan/offers`. The estimators that lack it then refuse it, and say which has it.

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
