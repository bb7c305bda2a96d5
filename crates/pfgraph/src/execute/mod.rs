//! Carrying out a plan: lock, resume, run and publish.

mod sampling;
mod task;
