//! The one driver of every model. It alone owns the schedule, the draws, checkpoints, shares and interruption.

mod course;
mod driver;
mod model;
mod outcome;
mod schedule;
mod share;

pub(crate) use self::{
    course::Segment,
    model::{Chains, Harvest, Model, Problem, Streams, chains_of, decode, encode},
    schedule::{Schedule, sweep_cost},
};
pub use self::{
    driver::{Checkpoint, Run},
    outcome::{Outcome, Stop},
    share::Share,
};
