//! `cargo xtask nominal`: how well the edges of nominal variables are found.

use std::{collections::HashSet, path::PathBuf, time::Instant};

use anyhow::{Result, ensure};
use pfgraph::{Analysis, Results, Silent, data::Table, model::priors::Generator};
use pfgraph_simstudy::{Scenario, Truth};
use rand::{RngExt, SeedableRng};

use super::{
    groups::CUTS,
    mixed::{Design, Mixed},
};
use crate::support::{means, pairs::accuracy, truths};

#[derive(clap::Args)]
pub struct Arguments {
    /// True graphs of the other variables, each a list of edges as for `simstudy --truth`.
    #[arg(required = true, value_name = "FILE")]
    truths: Vec<PathBuf>,
    /// The other variables are the first so many of the truth.
    #[arg(long, default_value_t = 15)]
    others: usize,
    /// The levels of each nominal variable.
    #[arg(long, value_delimiter = ',', default_value = "3,4,5")]
    levels: Vec<usize>,
    /// Each has edges to so many of the others, and the first two have one between them.
    #[arg(long, default_value_t = 4)]
    neighbours: usize,
    /// The rows of a table.
    #[arg(long, default_value_t = 1000)]
    rows: usize,
    /// Cut the other variables into five levels.
    #[arg(long)]
    ordinal: bool,
    /// Leave this share of all the cells empty.
    #[arg(long, value_name = "SHARE", default_value_t = 0.0)]
    missing: f64,
    /// Tables for each row of the result. Replication r has the seed r.
    #[arg(long, default_value_t = 30)]
    replications: u64,
}

/// These are the columns of the result, and their decimals. Each is a mean over the replications.
const COLUMNS: [(&str, usize); 10] = [
    ("F1", 3),
    ("FDP", 3),
    ("their F1", 3),
    ("their FDP", 3),
    ("same when recoded", 2),
    ("converged", 2),
    ("warned", 2),
    ("seconds", 1),
    ("as codes: FDP", 3),
    ("warned of", 2),
];

pub fn run(arguments: &Arguments) -> Result<()> {
    ensure!(arguments.levels.iter().all(|&count| count >= 2), "a nominal variable needs two levels");
    ensure!(
        (0.0..1.0).contains(&arguments.missing),
        "the share of empty cells must be at least 0 and below 1"
    );
    println!("| truth | {} |", COLUMNS.map(|column| column.0).join(" | "));
    println!("|---|{}", "--:|".repeat(COLUMNS.len()));
    for path in &arguments.truths {
        let truth = truths::read(path)?;
        let rows = (1..=arguments.replications).map(|seed| replicate(arguments, &truth, seed));
        let cells = means::cells(&rows.collect::<Result<Vec<_>>>()?, COLUMNS.map(|column| column.1));
        println!("| {} | {cells} |", truth.name());
    }
    Ok(())
}

/// Cuts the values into levels and empties cells, as the arguments ask.
fn coarsen(arguments: &Arguments, rows: &mut [Vec<f64>], seed: u64) {
    for j in (0..arguments.others).filter(|_| arguments.ordinal) {
        let spread = (rows.iter().map(|row| row[j] * row[j]).sum::<f64>() / rows.len() as f64).sqrt();
        rows.iter_mut().for_each(|row| row[j] = CUTS.partition_point(|&cut| cut < row[j] / spread) as f64);
    }
    let mut rng = Generator::seed_from_u64(!seed);
    rows.iter_mut()
        .flatten()
        .filter(|_| rng.random_bool(arguments.missing))
        .for_each(|cell| *cell = f64::NAN);
}

fn replicate(arguments: &Arguments, truth: &Truth, seed: u64) -> Result<[f64; COLUMNS.len()]> {
    let &Arguments { others, ref levels, neighbours, rows, .. } = arguments;
    let mut mixed = Mixed::draw(truth, Design { gaussian: others, levels, neighbours, rows }, seed)?;
    coarsen(arguments, &mut mixed.rows, seed);
    let names = (1..=others).map(|j| format!("V{j}")).chain((1..=levels.len()).map(|j| format!("N{j}")));
    let fit = |nominal: &[&str], recode: fn(f64) -> f64| -> Result<Results> {
        let recoded = |row: &Vec<f64>| {
            Vec::from_iter(row[..others].iter().copied().chain(row[others..].iter().copied().map(recode)))
        };
        let table = Table::from_rows(names.clone(), &Vec::from_iter(mixed.rows.iter().flat_map(recoded)))?;
        let mut analysis = Analysis::default();
        analysis.seed = seed;
        analysis.preparation.nominal = nominal.iter().map(|&name| name.into()).collect();
        Ok(analysis.run(table, &Silent)?)
    };
    let start = Instant::now();
    let results = fit(&["N*"], |level| level)?;
    let seconds = start.elapsed().as_secs_f64();
    let recoded = fit(&["N*"], |level| (7.0 * level + 3.0) % 31.0)?;
    let as_codes = fit(&[], |level| level)?;
    let edges =
        |results: &Results| HashSet::from_iter(results.edges().iter().map(|edge| (edge.from, edge.to)));
    let theirs = |edges: &HashSet<(usize, usize)>| {
        HashSet::from_iter(edges.iter().copied().filter(|edge| edge.1 >= others))
    };
    let all = accuracy(&edges(&results), &mixed.edges);
    let own = accuracy(&theirs(&edges(&results)), &theirs(&mixed.edges));
    let is_warned =
        |results: &Results| results.data_warnings().iter().any(|warning| warning.kind == "categories");
    Ok([
        all.0,
        all.1,
        own.0,
        own.1,
        f64::from(edges(&recoded) == edges(&results)),
        results.converged().into(),
        f64::from(!results.data_warnings().is_empty()),
        seconds,
        accuracy(&edges(&as_codes), &mixed.edges).1,
        is_warned(&as_codes).into(),
    ])
}
