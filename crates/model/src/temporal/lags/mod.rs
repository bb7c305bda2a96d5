//! The temporal graph B, and each person's departure from it.

mod rotated;
mod row;
mod spread;

pub(super) use self::{rotated::Rotated, row::RowSampler, spread::draw_spreads};
