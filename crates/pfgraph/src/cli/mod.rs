//! The `pfgraph` command. Nothing here is part of the library's interface.
//!
//! Progress and warnings go to standard error. Standard output gets a short result that is the same
//! on every run.

mod arguments;
mod commands;
mod interrupt;
mod request;
mod terminal;

use std::process::ExitCode;

use clap::Parser;

use self::{
    arguments::Arguments,
    terminal::{Terminal, flag, tell},
};

/// Runs the command line.
pub fn main() -> ExitCode {
    let Arguments { command, threads } = Arguments::parse();
    let outcome = match rayon::ThreadPoolBuilder::new().num_threads(threads.map_or(0, usize::from)).build() {
        // Inside the pool, the steps between parallel ones do not have to wake another thread.
        Ok(pool) => pool
            .install(|| commands::run(command, &Terminal::default()))
            .map_err(|error| error.message().spell(flag)),
        Err(cause) => Err(format!("cannot start the threads: {cause}")),
    };
    let Err(error) = outcome else { return ExitCode::SUCCESS };
    tell(&format!("error: {error}"));
    ExitCode::from(if interrupt::is_requested() { interrupt::EXIT_CODE } else { 1 })
}
