//! How much time and memory pfgraph takes.

pub mod compare;
pub mod diaries;
mod genomes;
pub mod groups;
mod measure;
pub mod memory;
pub mod priors;
pub mod reading;
mod real_tables;
pub mod rows;
mod scale;
mod sweep;
