//! `cargo xtask subjects`: comparisons of two groups of subjects, whose edges vary from one subject to the next.

use std::{path::PathBuf, sync::Arc};

use anyhow::{Result, ensure};
use pfgraph::{
    Analysis, Rows, Silent,
    data::{Grouping, Table},
    model::{Symmetric, priors::Generator},
};
use pfgraph_simstudy::{Dataset, Scenario, Standard, Truth};
use rand::{RngExt, SeedableRng, seq::index};
use rand_distr::StandardNormal;

use crate::support::truths;

/// A subject's edges are all multiplied by this, as often as it takes to give Ω its least eigenvalue.
const SHRINKAGE: f64 = 0.97;

#[derive(clap::Args)]
pub struct Arguments {
    /// A true graph, as for `simstudy --truth` [default: rsm with 30 variables].
    #[arg(long, value_name = "FILE")]
    truth: Option<PathBuf>,
    /// Subjects in each group.
    #[arg(long, default_value_t = 12)]
    subjects: usize,
    /// Rows of each subject.
    #[arg(long, default_value_t = 600)]
    rows: usize,
    /// The standard deviation of an edge between subjects, as a share of its size.
    #[arg(long, default_value_t = 0.3)]
    spread: f64,
    /// Each subject's Ω has a unit diagonal and no eigenvalue below this. Near 0, a few subjects have huge variances.
    #[arg(long, default_value_t = 0.05)]
    least_eigenvalue: f64,
    /// The numbers of edges that the second group lacks.
    #[arg(long, value_delimiter = ',', default_value = "0,4")]
    removed: Vec<usize>,
    /// Only centre within subjects, as `--rows independent` does.
    #[arg(long)]
    independent: bool,
    /// Tables for each row of the result. Replication r has the seed r.
    #[arg(long, default_value_t = 20)]
    replications: u64,
}

pub fn run(arguments: &Arguments) -> Result<()> {
    ensure!(arguments.replications > 0, "give some replications");
    ensure!(
        (0.0..1.0).contains(&arguments.least_eigenvalue),
        "the least eigenvalue must be at least 0 and below 1"
    );
    ensure!(arguments.spread.is_finite(), "the spread must be a number");
    let (scenario, variables): (Arc<dyn Scenario>, usize) = match &arguments.truth {
        Some(path) => truths::read(path).map(|truth| (Arc::new(truth.clone()) as _, truth.variables()))?,
        None => (Arc::new(Standard::Rsm), 30),
    };
    println!(
        "| removed | found | false differences | tables with any | FDP of the groups' edges | a group's worth |"
    );
    println!("|--:|--:|--:|--:|--:|--:|");
    for &removed in &arguments.removed {
        let mut means = [0.0; 5];
        for seed in 1..=arguments.replications {
            let figures =
                replicate(arguments, &Dataset::simulate(&*scenario, variables, 1, seed)?, removed, seed)?;
            means.iter_mut().zip(figures).for_each(|(mean, x)| *mean += x / arguments.replications as f64);
        }
        println!("| {removed} | {} |", means.map(|mean| format!("{mean:.2}")).join(" | "));
    }
    Ok(())
}

/// Draws the rows of one subject of a group with these `edges`.
fn subject(arguments: &Arguments, edges: &[(usize, usize, f64)], rng: &mut Generator) -> Result<Vec<f64>> {
    let varied = |&(i, j, rho): &(usize, usize, f64)| {
        (i, j, rho * (1.0 + arguments.spread * rng.sample::<f64, _>(StandardNormal)))
    };
    let mut own: Vec<_> = edges.iter().map(varied).collect();
    let stronger = |edges: &[(usize, usize, f64)]| {
        Vec::from_iter(edges.iter().map(|&(i, j, rho)| (i, j, rho / (1.0 - arguments.least_eigenvalue))))
    };
    while Truth::new("subject", &stronger(&own)).is_err() {
        own.iter_mut().for_each(|edge| edge.2 *= SHRINKAGE);
    }
    let truth = Truth::new("subject", &own)?;
    Ok(Dataset::simulate(&truth, truth.variables(), arguments.rows, rng.random())?.values)
}

fn replicate(arguments: &Arguments, truth: &Dataset, removed: usize, seed: u64) -> Result<[f64; 5]> {
    ensure!(removed <= truth.edges.len(), "the truth has only {} edges", truth.edges.len());
    let mut rng = Generator::seed_from_u64(seed);
    let lacking: Vec<usize> =
        index::sample(&mut rng, truth.edges.len(), removed).iter().map(|at| truth.edges[at]).collect();
    let strength = |group: usize, at: usize| {
        if group == 1 && lacking.contains(&at) { 0.0 } else { truth.partial_correlations.pairs()[at] }
    };
    let mut values = Vec::new();
    let mut labels: [Vec<String>; 2] = Default::default();
    for number in 0..2 * arguments.subjects {
        let group = number / arguments.subjects;
        let edge = |at: usize| (Symmetric::pair_at(at).0, Symmetric::pair_at(at).1, strength(group, at));
        let edges: Vec<_> = (0..truth.partial_correlations.pairs().len()).map(edge).collect();
        values.extend(subject(arguments, &edges, &mut rng)?);
        for (labels, label) in labels.iter_mut().zip([group, number]) {
            labels.extend(vec![label.to_string(); arguments.rows]);
        }
    }
    let table = Table::from_rows((1..=truth.variables()).map(|j| format!("V{j}")), &values)?;
    let table = table.with_labels("group", &labels[0])?.with_labels("subject", &labels[1])?;
    let mut analysis = Analysis::default();
    analysis.seed = seed;
    analysis.preparation.unit = vec!["subject".into()];
    analysis.model.rows = arguments.independent.then_some(Rows::Independent);
    let comparison = analysis.compare(table, &Grouping::by("group"), &Silent)?;

    let differences = comparison.differences();
    let found =
        differences.iter().filter(|pair| lacking.contains(&Symmetric::position(pair.from, pair.to))).count();
    let wrong = differences.len() - found;
    let first = &comparison.groups()[0];
    let edges = first.edges();
    let false_edges =
        edges.iter().filter(|edge| truth.partial_correlations.get(edge.from, edge.to) == 0.0).count();
    let fdp = false_edges as f64 / edges.len().max(1) as f64;
    Ok([found as f64, wrong as f64, f64::from(wrong > 0), fdp, first.effective_rows().unwrap_or(f64::NAN)])
}
