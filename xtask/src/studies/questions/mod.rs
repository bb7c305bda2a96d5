//! `cargo xtask questions`: whether the answers that a fit gives beside its edges are right.

mod differences;
mod imputation;
mod plan;
mod tables;

use std::path::PathBuf;

use anyhow::Result;

#[derive(Clone, Copy, PartialEq, clap::ValueEnum)]
enum Part {
    Differences,
    Imputation,
    Plan,
}

#[derive(clap::Args)]
pub struct Arguments {
    /// True graphs, each a list of edges as for `simstudy --truth`.
    #[arg(value_name = "FILE")]
    truths: Vec<PathBuf>,
    /// What to check on them.
    #[arg(long, value_delimiter = ',', default_value = "differences,imputation,plan")]
    parts: Vec<Part>,
    /// Also impute held-out returns of 60 of the stocks in this table of prices.
    #[arg(long, value_name = "FILE")]
    prices: Option<PathBuf>,
    /// Tables for each row of the result. Replication r has the seed r.
    #[arg(long, default_value_t = 20)]
    replications: u64,
}

pub fn run(Arguments { truths, parts, prices, replications }: &Arguments) -> Result<()> {
    for part in parts.iter().filter(|_| !truths.is_empty()) {
        match part {
            Part::Differences => differences::run(truths, *replications)?,
            Part::Imputation => imputation::gaussian(truths, *replications)?,
            Part::Plan => plan::run(truths, *replications)?,
        }
        println!();
    }
    prices.iter().try_for_each(|path| imputation::stocks(path))
}
