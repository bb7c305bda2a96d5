//! The linked model of several samples at once.
//!
//! Its networks are each sample's, and that of their differences. More than two samples also have a network of each one's own
//! links, from which any two can be contrasted.

mod chain;
mod joining;
mod kernel;
mod layout;
mod members;
mod start;
mod state;
mod tallies;

pub(crate) use self::{
    chain::{Joint, JointChain},
    state::{GroupState, JointState},
};
