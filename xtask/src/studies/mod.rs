//! How accurate pfgraph is: simulation studies, and the paper's applications.

pub mod applications;
pub mod evidence;
mod figures;
pub mod groups;
pub mod held_out;
mod personality;
mod planted;
pub mod simstudy;
pub mod subjects;
mod theorem;
