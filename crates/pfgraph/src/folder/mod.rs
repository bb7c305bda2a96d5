//! Results on disk. `docs/fit-folder.md` describes the format.

pub(crate) mod checkpoint;
mod container;
pub(crate) mod existing;
pub(crate) mod files;
pub(crate) mod identity;
mod lock;
pub(crate) mod merge;
mod network;
pub(crate) mod open;
#[cfg(feature = "bridge")]
pub(crate) mod packed;
mod payload;
pub(crate) mod publish;
pub(crate) mod shard;
pub(crate) mod staging;
pub(crate) mod tables;

pub use existing::Existing;
