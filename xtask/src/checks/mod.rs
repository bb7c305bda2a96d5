//! Checks that take too long for the tests, or need other programs.

pub mod browser;
pub mod calibrate;
#[cfg(unix)]
pub mod cluster;
pub mod corrupt;
#[cfg(unix)]
mod slurm;
