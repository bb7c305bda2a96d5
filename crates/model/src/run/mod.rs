//! The one driver of every model. It alone owns the schedule, the draws, checkpoints, shares and interruption.

mod course;
mod driver;
mod model;
mod problem;
mod schedule;
mod share;

pub(crate) use self::{
    course::Segment,
    model::{Chains, Harvest, Model, Units, chains_of, decode, encode},
    problem::{Problem, Streams},
    schedule::{Schedule, sweep_cost},
};
pub use self::{
    course::{Outcome, Stop},
    driver::{Checkpoint, Run},
    share::Share,
};
