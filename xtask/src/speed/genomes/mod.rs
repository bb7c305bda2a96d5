//! `cargo xtask compare --genomes`: real tables and tables of very many genes, each beside what it is measured against.

mod real;
mod simulated;

use std::path::{Path, PathBuf};

use anyhow::{Context, Result};
use clap::ValueEnum;

#[derive(Clone, Copy, PartialEq, ValueEnum)]
pub enum Part {
    /// The paper's gene series with --hidden auto, by two seeds.
    Immgen,
    /// Two protein tables, the S&P 500 and a questionnaire, by two seeds.
    Real,
    /// The riboflavin genes, by two seeds.
    Riboflavin,
    /// The pseudo kernel on the 13 scenarios.
    Scenarios,
    /// The pseudo kernel on 5,000 variables with five hidden causes, and without them.
    Hidden,
    /// Counts at unequal depth, from low means to high.
    Counts,
    /// 100,000 variables, against the time of YᵀY.
    Huge,
}

#[derive(clap::Args)]
#[group(skip)]
pub struct Arguments {
    /// Measure real tables and tables of very many genes instead, or only these parts.
    #[arg(long, value_name = "PARTS", num_args = 0.., value_delimiter = ',',
          conflicts_with_all = ["scenario", "variables", "samples", "brief", "scale"])]
    pub genomes: Option<Vec<Part>>,
    /// With --genomes: the folder of the truths that docs/simulation-study.md names.
    #[arg(long, value_name = "DIR", requires = "genomes")]
    truths: Option<PathBuf>,
    /// With --genomes: another build of pfgraph, which fits the real tables and the scenarios too.
    #[arg(long, value_name = "PROGRAM", requires = "genomes")]
    against: Option<PathBuf>,
}

/// `data` is the folder of the real tables.
pub fn run(Arguments { genomes, truths, against }: &Arguments, data: Option<&Path>, seed: u64) -> Result<()> {
    let parts = genomes.as_deref().filter(|parts| !parts.is_empty()).unwrap_or(Part::value_variants());
    let data = || Ok::<_, anyhow::Error>(std::path::absolute(data.context("the real tables need --data")?)?);
    let truths = || truths.as_deref().context("the simulated tables need --truths");
    let against = against.as_deref().map(std::path::absolute).transpose()?;
    let builds = Vec::from_iter([None].into_iter().chain(against.as_deref().map(Some)));
    for part in parts {
        let scratch = tempfile::tempdir()?;
        let folder = scratch.path();
        match part {
            Part::Immgen => real::immgen(folder, &data()?),
            Part::Real => real::four_tables(folder, &data()?, &builds),
            Part::Riboflavin => real::riboflavin(folder, &data()?, &builds),
            Part::Scenarios => simulated::scenarios(folder, truths()?, &builds, seed),
            Part::Hidden => simulated::hidden(folder, truths()?, seed),
            Part::Counts => simulated::counts(folder, truths()?, seed),
            Part::Huge => simulated::huge(folder, truths()?, seed),
        }?;
    }
    Ok(())
}
