//! Whether a pilot's plan foretells what a larger table finds.

use std::path::PathBuf;

use anyhow::Result;
use pfgraph::{Planning, Silent, model::Symmetric};
use pfgraph_simstudy::{Dataset, Scenario};

use super::tables::{fit, share};
use crate::support::{means, truths};

const PILOT_ROWS: usize = 300;
const ROWS: usize = 1000;

/// So many pilots each make a plan.
const PILOTS: u64 = 3;

pub fn run(paths: &[PathBuf], replications: u64) -> Result<()> {
    println!(
        "| truth | pilot | planned: found above 0.1 | all found | false | real: found above 0.1 | all found | false |"
    );
    println!("|---|{}", "--:|".repeat(7));
    for path in paths {
        let truth = truths::read(path)?;
        let variables = truth.variables();
        let real = |seed: u64| -> Result<[f64; 3]> {
            let dataset = Dataset::simulate(&truth, variables, ROWS, seed)?;
            let edges = fit(&dataset.values, variables, seed)?.edges();
            let selected = Vec::from_iter(edges.iter().map(|edge| Symmetric::position(edge.from, edge.to)));
            let sizes = dataset.partial_correlations.pairs();
            let found = |least: f64| {
                share(
                    dataset
                        .edges
                        .iter()
                        .filter(|&&at| sizes[at].abs() > least)
                        .map(|at| selected.contains(at)),
                )
            };
            Ok([found(0.1), found(0.0), share(selected.iter().map(|at| !dataset.edges.contains(at)))])
        };
        let real = means::cells(&(1..=replications).map(real).collect::<Result<Vec<_>>>()?, [3; 3]);
        for pilot in 1..=PILOTS {
            let dataset = Dataset::simulate(&truth, variables, PILOT_ROWS, replications + pilot)?;
            let yields =
                fit(&dataset.values, variables, pilot)?.plan(&Planning::new([ROWS]), &Silent)?.yields;
            let planned = [yields[1].found.0, yields[0].found.0, yields[0].false_share.0];
            println!("| {} | {pilot} | {} | {real} |", truth.name(), means::cells(&[planned], [3; 3]));
        }
    }
    Ok(())
}
