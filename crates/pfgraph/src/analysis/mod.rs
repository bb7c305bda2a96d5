//! What was asked, as a value.

mod annotation;
mod description;
mod hyperparameters;
mod known;
mod method;
mod model;
mod prior;
mod selection;
mod shard;

pub use annotation::Annotation;
pub(crate) use annotation::Categories;
pub use description::Analysis;
pub use known::{Claim, Known};
pub(crate) use known::{KnownLists, Status};
pub use method::{Method, Penalty};
pub use model::{Hidden, Model, Preset};
pub use prior::Prior;
pub use selection::Selection;
pub(crate) use selection::SelectionRecord;
pub use shard::Shard;
