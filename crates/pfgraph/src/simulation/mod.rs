//! Simulated tables and diaries, with their truth.

pub mod diary;
mod files;
mod table;

pub use files::TABLE;
pub use table::{Simulation, demo};
#[cfg(feature = "bridge")]
pub use {files::names, table::true_edges};
