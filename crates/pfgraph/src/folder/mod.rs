//! Results on disk. `docs/fit-folder.md` describes the format.

pub(crate) mod checkpoint;
pub(crate) mod comparison;
mod container;
pub(crate) mod existing;
pub(crate) mod files;
mod merge;
mod network;
pub(crate) mod open;
#[cfg(feature = "bridge")]
pub(crate) mod packed;
pub(crate) mod publish;
pub(crate) mod revise;
pub(crate) mod shard;
pub(crate) mod staging;
pub(crate) mod tables;

pub use existing::Existing;
