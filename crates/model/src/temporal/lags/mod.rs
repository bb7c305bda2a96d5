//! The temporal graph B, and each person's departure from it.

mod prior;
mod rotated;
mod row;
mod spread;

pub(crate) use self::prior::LagPrior;
pub(super) use self::{rotated::Rotated, row::RowSampler, spread::draw_spreads};
