//! What the tasks of several folders share.

pub mod command;
pub mod copies;
pub mod means;
pub mod methods;
pub mod pairs;
pub mod peers;
#[path = "../../../crates/pfgraph/examples/own_prior/student_t.rs"]
mod student_t;
pub mod truths;
