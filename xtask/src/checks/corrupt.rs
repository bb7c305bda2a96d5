//! `cargo xtask corrupt`: the test of cut and corrupted files, with many more cases.

use std::process::Command;

use anyhow::{Context, Result, ensure};

#[derive(clap::Args)]
pub struct Arguments {
    /// Cases for each sample file.
    #[arg(long, value_name = "N", default_value_t = 20_000)]
    cases: u32,
    /// Seeds the damage.
    #[arg(long, value_name = "N", default_value_t = 2)]
    seed: u32,
}

/// It runs as a test, because that has its own allocator to count with, and checks for overflow.
pub fn run(Arguments { cases, seed }: &Arguments) -> Result<()> {
    let status = Command::new(env!("CARGO"))
        .args(["test", "--workspace", "--test", "corrupt", "--", "--nocapture"])
        .envs([("PFGRAPH_CASES", cases.to_string()), ("PFGRAPH_SEED", seed.to_string())])
        .status()
        .context("cannot start cargo")?;
    ensure!(status.success(), "a file was not survived");
    Ok(())
}
