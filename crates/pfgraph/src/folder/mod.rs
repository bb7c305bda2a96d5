//! Results on disk. `docs/fit-folder.md` describes the format.

pub(crate) mod checkpoint;
mod container;
pub(crate) mod existing;
pub(crate) mod files;
mod merge;
pub(crate) mod open;
pub(crate) mod publish;
mod revise;
pub(crate) mod shard;
pub(crate) mod staging;
pub(crate) mod tables;

pub use existing::Existing;
