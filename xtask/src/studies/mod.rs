//! How accurate pfgraph is: simulation studies, and the paper's applications.

pub mod applications;
mod centred_lags;
pub mod diaries;
pub mod evidence;
mod figures;
pub mod groups;
pub mod held_out;
pub mod known;
pub mod many_groups;
mod mixed;
pub mod nominal;
mod personality;
mod planted;
pub mod questions;
mod sectors;
pub mod simstudy;
pub mod subjects;
mod theorem;
