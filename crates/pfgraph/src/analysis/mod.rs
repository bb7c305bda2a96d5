//! What was asked, as a value: checking it, running it, and finding it again in a fit's record.

mod baseline;
mod compare;
mod description;
mod input;
mod job;
mod kernel;
mod latent;
mod machine;
pub(crate) mod memory;
mod model;
mod prior;
mod repeat;
mod request;
mod run;
mod sampling;
mod shard;

pub use baseline::{Method, Penalty};
pub use description::Analysis;
pub use input::Input;
pub use model::{Hidden, Model, Preset};
pub use prior::Prior;
pub use shard::Shard;
