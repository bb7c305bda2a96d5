//! The `pfgraph` command. Nothing here is part of the library's interface.
//!
//! Progress and warnings go to standard error. Standard output gets a short result that is the same
//! on every run.

mod annotate;
mod arguments;
mod baseline;
mod checkpoint;
mod diagnostics;
mod explain;
mod fit;
mod interrupt;
mod memory;
mod page;
mod progress;
mod publish;
mod request;
mod revise;
mod simulate;
mod staging;
mod tables;

use std::{io::Write, process::ExitCode};

use anyhow::{Context, Result};
use clap::Parser;

use self::arguments::{Arguments, Command};

/// Runs the command line.
pub fn main() -> ExitCode {
    match run(Arguments::parse()) {
        Ok(()) => ExitCode::SUCCESS,
        Err(error) => {
            tell(&format!("error: {error:#}"));
            ExitCode::from(if interrupt::is_requested() { interrupt::EXIT_CODE } else { 1 })
        }
    }
}

fn run(Arguments { command, threads }: Arguments) -> Result<()> {
    let pool = rayon::ThreadPoolBuilder::new().num_threads(threads.map_or(0, usize::from));
    let pool = pool.build().context("cannot start the threads")?;
    // Inside the pool, the steps between parallel ones do not have to wake another thread.
    pool.install(|| match command {
        Command::Demo(arguments) => simulate::demo(&arguments),
        Command::Fit(arguments) => fit::run(&arguments),
        Command::Select(arguments) => revise::select(&arguments),
        Command::Report(arguments) => revise::report(&arguments),
        Command::Simulate(arguments) => simulate::run(&arguments),
    })
}

/// A line on standard error. Unlike `eprintln!`, it survives a closed pipe.
fn tell(line: &str) {
    let _ = writeln!(std::io::stderr(), "{line}");
}

fn warn(line: &str) {
    tell(&format!("warning: {line}"));
}

/// A line of the result.
fn say(line: &str) {
    let _ = writeln!(std::io::stdout(), "{line}");
}
