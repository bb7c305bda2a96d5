//! Studies and long checks: `cargo xtask --help`.

mod calibrate;
mod figures;
mod methods;
mod simstudy;

use clap::Parser;

/// Studies and long checks for pfgraph.
#[derive(Parser)]
#[command(bin_name = "cargo xtask")]
enum Task {
    /// Run the paper's simulation study, or a design of your own.
    Simstudy(simstudy::Arguments),
    /// Test that each kernel and prior samples the posterior it claims to.
    Calibrate(calibrate::Arguments),
}

fn main() -> anyhow::Result<()> {
    match Task::parse() {
        Task::Simstudy(arguments) => simstudy::run(&arguments),
        Task::Calibrate(arguments) => calibrate::run(&arguments),
    }
}
