//! The `pfgraph` command. Nothing here is part of the library's interface.
//!
//! Progress and warnings go to standard error. Standard output gets a short result that is the same
//! on every run.

mod arguments;
mod commands;
mod flags;
mod interrupt;
pub(crate) mod progress;
pub(crate) mod request;
mod terminal;

use std::{ffi::OsString, process::ExitCode};

use clap::Parser;

use self::{
    arguments::CommandLine,
    terminal::{Terminal, flag, tell},
};

/// Runs the command line.
pub fn main() -> ExitCode {
    run(std::env::args_os()).into()
}

/// Runs these arguments, of which the first is the program's name, and gives the exit code.
pub fn run(arguments: impl IntoIterator<Item = OsString>) -> u8 {
    let CommandLine { command, threads } = CommandLine::parse_from(arguments);
    let outcome = match rayon::ThreadPoolBuilder::new().num_threads(threads.map_or(0, usize::from)).build() {
        // Inside the pool, the steps between parallel ones do not have to wake another thread.
        Ok(pool) => pool
            .install(|| commands::run(command, &Terminal::default()))
            .map_err(|error| error.message().spell(flag)),
        Err(cause) => Err(format!("cannot start the threads: {cause}")),
    };
    let Err(error) = outcome else { return 0 };
    tell(&format!("error: {error}"));
    if interrupt::is_requested() { interrupt::EXIT_CODE } else { 1 }
}
