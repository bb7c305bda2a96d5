//! The `pfgraph` command. Nothing here is part of the library's interface.
//!
//! Progress and warnings go to standard error. Standard output gets a short result that is the same
//! on every run.

mod arguments;
mod asking;
mod commands;
mod flags;
mod interrupt;
mod output;
pub(crate) mod progress;
mod questions;
pub(crate) mod request;
mod terminal;

use std::{ffi::OsString, process::ExitCode};

use clap::Parser;

use self::{
    arguments::CommandLine,
    terminal::{Terminal, flag, tell},
};

pub(crate) fn no_threads(cause: impl std::fmt::Display) -> crate::Error {
    pfgraph_text::Message::new("threads", format!("cannot start the threads: {cause}")).into()
}

/// Runs the command line.
pub fn main() -> ExitCode {
    run(std::env::args_os()).into()
}

/// Runs these arguments, of which the first is the program's name, and gives the exit code.
pub fn run(arguments: impl IntoIterator<Item = OsString>) -> u8 {
    let CommandLine { command, threads, verbose } = CommandLine::parse_from(arguments);
    let pool = rayon::ThreadPoolBuilder::new().num_threads(threads.map_or(0, usize::from)).build();
    // Inside the pool, the steps between parallel ones do not have to wake another thread.
    let work = || commands::run(command, &Terminal::new(verbose));
    let outcome = pool.map_err(no_threads).and_then(|pool| pool.install(work));
    let Err(error) = outcome else { return 0 };
    tell(&format!("error: {}", error.message().spell(flag)));
    if interrupt::is_requested() { interrupt::EXIT_CODE } else { 1 }
}
