//! An analysis and a table give a plan, or a refusal.
//!
//! A [`Request`] holds all that can be decided without the table. The [`Plan`] is then resolved once, so nothing is
//! done to the table and undone, and whatever runs it refuses nothing.

pub(crate) mod baseline;
mod diary;
mod input;
mod kernel;
mod known;
mod machine;
pub(crate) mod memory;
mod nominal;
mod offers;
mod request;
mod resolve;
mod rows;
mod samples;
mod structure;

#[cfg(feature = "cli")]
pub(crate) use diary::NOT_IN_DIARIES;
pub use input::Input;
pub(crate) use request::Request;
pub use request::Task;
pub(crate) use resolve::{Plan, Work};
pub use structure::Structure;
