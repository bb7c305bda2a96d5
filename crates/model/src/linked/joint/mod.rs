//! The linked model of two samples at once. Its networks are each sample's, and that of their differences.

mod chain;
mod kernel;
mod layout;
mod start;
mod state;
mod tallies;

pub(crate) use self::{
    chain::{Joint, JointChain},
    state::{GroupState, JointState},
};
