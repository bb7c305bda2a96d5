//! The R packages that pfgraph is compared with. All are optional.

use std::{fs, path::Path, process::Command};

use anyhow::{Context, Result, ensure};
use pfgraph_model::Symmetric;
use pfgraph_simstudy::{Estimate, Failure, Kind, Method};

use super::{command::output, pairs};

/// Of `bdgraph.mpl`, unless a task is told otherwise.
pub const ITERATIONS: usize = 20_000;

/// Of the copula method: the package's default.
const COPULA_ITERATIONS: usize = 5000;

/// Says so on standard error if R lacks the package.
pub fn has_package(name: &str) -> bool {
    let found = output(Command::new("Rscript").args(["-e", &format!("library({name})")])).is_ok();
    if !found {
        eprintln!(
            "Leaving out {name}: it needs R and that package (Debian: r-cran-{}).",
            name.to_lowercase()
        );
    }
    found
}

/// `assets/peers.R`, to be run on the `data.csv` in `folder`.
pub fn command(folder: &Path, method: &str, setting: &str) -> Result<Command> {
    fs::write(folder.join("peers.R"), include_str!("../../assets/peers.R"))?;
    let mut command = Command::new("Rscript");
    command.current_dir(folder).args(["peers.R", method, setting]);
    Ok(command)
}

/// BDgraph on one core, as a method of the study: its copula method for tied values, and otherwise `bdgraph.mpl`.
pub struct Bdgraph;

impl Method for Bdgraph {
    fn name(&self) -> &str {
        "bdgraph"
    }

    fn fit(&self, values: &[f64], variables: usize, seed: u64) -> Result<Estimate, Failure> {
        Ok(bdgraph(values, variables, seed, "bdgraph-study", ITERATIONS)?)
    }

    fn fit_kind(&self, values: &[f64], variables: usize, seed: u64, kind: Kind) -> Result<Estimate, Failure> {
        match kind {
            Kind::Likert | Kind::Binary | Kind::Zeros => {
                Ok(bdgraph(values, variables, seed, "copula-study", COPULA_ITERATIONS)?)
            }
            _ => self.fit(&kind.for_gaussian_methods(values, variables)?, variables, seed),
        }
    }
}

fn bdgraph(values: &[f64], variables: usize, seed: u64, method: &str, iterations: usize) -> Result<Estimate> {
    ensure!(values.iter().all(|value| value.is_finite()), "BDgraph is given no missing values here");
    let scratch = tempfile::tempdir()?;
    let names: Vec<String> = (1..=variables).map(|j| format!("V{j}")).collect();
    pairs::write_table(
        &scratch.path().join("data.csv"),
        &names,
        values.chunks(variables).map(|row| row.iter()),
    )?;
    let setting = format!("{iterations},{}", seed % i32::MAX as u64);
    let printed = output(&mut command(scratch.path(), method, &setting)?)?;
    let numbers: Vec<f64> = printed.split_whitespace().map(str::parse).collect::<Result<_, _>>()?;
    let count = Symmetric::position(0, variables);
    let (&seconds, rest) =
        numbers.split_first().filter(|(_, rest)| rest.len() == 2 * count).context("R printed no estimate")?;
    let [probabilities, estimates] = [&rest[..count], &rest[count..]].map(|pairs| {
        Symmetric::from_fn(variables, |i, j| if i == j { 1.0 } else { pairs[Symmetric::position(i, j)] })
    });
    let mut estimate = Estimate::new(estimates, (0..count).filter(|&pair| rest[pair] > 0.5).collect());
    (estimate.scores, estimate.outside_seconds) = (Some(probabilities), seconds);
    Ok(estimate)
}
