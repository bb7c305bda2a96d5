//! What the tasks of several folders share.

pub mod command;
pub mod copies;
pub mod methods;
pub mod pairs;
pub mod peers;
pub mod truths;
