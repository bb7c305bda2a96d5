//! `cargo xtask groups`: how well a comparison finds planted differences, and how long it takes.

use std::{path::PathBuf, time::Instant};

use anyhow::{Result, ensure};
use pfgraph::{
    Analysis, Comparison, Existing, Silent,
    data::Grouping,
    model::{Estimate, Symmetric},
};
use pfgraph_simstudy::{Scenario, Truth};

use super::planted::{Among, Planted};
use crate::support::{means, truths};

/// The ends of the levels of an ordinal variable, in standard deviations.
pub const CUTS: [f64; 4] = [-1.2, -0.4, 0.4, 1.2];

#[derive(clap::Args)]
pub struct Arguments {
    /// True graphs, each a list of edges as for `simstudy --truth`.
    #[arg(required = true, value_name = "FILE")]
    truths: Vec<PathBuf>,
    /// The rows of the two groups.
    #[arg(long, value_delimiter = ',', default_value = "600,400")]
    rows: Vec<usize>,
    /// The numbers of pairs to change.
    #[arg(long, value_delimiter = ',', default_value = "0,10")]
    changes: Vec<usize>,
    /// Which pairs may change.
    #[arg(long, default_value = "pairs")]
    among: Among,
    /// Also multiply all of the second group's partial correlations by this.
    #[arg(long, default_value_t = 1.0)]
    scale: f64,
    /// Cut every variable into five levels.
    #[arg(long)]
    ordinal: bool,
    /// Leave this share of the cells empty.
    #[arg(long, value_name = "SHARE", default_value_t = 0.0)]
    missing: f64,
    /// Also time a fit of each pooled table, with both groups in the same units.
    #[arg(long)]
    pooled: bool,
    /// Tables for each row of the result. Replication r has the seed r.
    #[arg(long, default_value_t = 50)]
    replications: u64,
}

/// The columns of the result, and their decimals. Each is a mean over the replications.
const COLUMNS: [(&str, usize); 12] = [
    ("true differences", 2),
    ("false ones", 2),
    ("FDP", 3),
    ("FDP of the groups' edges", 3),
    ("differences covered", 2),
    ("variables' strengths covered", 2),
    ("total strength covered", 2),
    ("its difference", 2),
    ("the true one", 2),
    ("converged", 2),
    ("seconds", 2),
    ("pooled fit's seconds", 2),
];

pub fn run(arguments: &Arguments) -> Result<()> {
    ensure!(
        arguments.rows.len() == 2 && arguments.replications > 0,
        "give two numbers of rows, and some replications"
    );
    println!("| truth | changes | {} |", COLUMNS.map(|column| column.0).join(" | "));
    println!("|---|{}", "--:|".repeat(1 + COLUMNS.len()));
    for path in &arguments.truths {
        let truth = truths::read(path)?;
        for &changes in &arguments.changes {
            let seeds = 1..=arguments.replications;
            let rows =
                seeds.map(|seed| replicate(arguments, &truth, changes, seed)).collect::<Result<Vec<_>>>()?;
            println!(
                "| {} | {changes} | {} |",
                truth.name(),
                means::cells(&rows, COLUMNS.map(|column| column.1))
            );
        }
    }
    Ok(())
}

/// Both times are of the whole workflow, from the table in memory to the files.
fn replicate(
    arguments: &Arguments,
    truth: &Truth,
    changes: usize,
    seed: u64,
) -> Result<[f64; COLUMNS.len()]> {
    let mut planted = Planted::new(
        truth,
        [arguments.rows[0], arguments.rows[1]],
        (changes, arguments.among, arguments.scale),
        seed,
    )?;
    (0..2).for_each(|at| planted.groups[at].hide(arguments.missing, 2 * seed + at as u64));
    let cuts = if arguments.ordinal { &CUTS[..] } else { &[] };
    let folder = tempfile::tempdir()?;
    let mut analysis = Analysis::default();
    let table = planted.table(true, cuts)?;
    analysis.seed = seed;
    let start = Instant::now();
    let comparison =
        analysis.compare_in(table, &Grouping::by("group"), &folder, Existing::Overwrite, &Silent)?;
    let seconds = start.elapsed().as_secs_f64();
    let mut pooled = f64::NAN;
    if arguments.pooled {
        let table = planted.table(false, cuts)?;
        let start = Instant::now();
        analysis.run_in(table, &folder, Existing::Overwrite, &Silent)?;
        pooled = start.elapsed().as_secs_f64();
    }
    let [right, wrong, fdp, edges] = errors(&comparison, &planted);
    let [pairs, variables, total] = coverage(&comparison, &planted);
    let epsilon = comparison.groups()[0].graph().map_or(0.0, |graph| graph.epsilon);
    let (found, known) = (
        comparison.strengths().total_difference.mean,
        0.5 * planted.strength_differences(epsilon).iter().sum::<f64>(),
    );
    Ok([
        right,
        wrong,
        fdp,
        edges,
        pairs,
        variables,
        total,
        found,
        known,
        comparison.converged().into(),
        seconds,
        pooled,
    ])
}

fn errors(comparison: &Comparison, planted: &Planted) -> [f64; 4] {
    let found = comparison.differences();
    let wrong = found
        .iter()
        .filter(|pair| !planted.changed.contains(&Symmetric::position(pair.from, pair.to)))
        .count();
    let of_edges = |at: usize| {
        let edges = comparison.groups()[at].edges();
        let truth = &planted.groups[at].partial_correlations;
        edges.iter().filter(|edge| truth.get(edge.from, edge.to) == 0.0).count() as f64
            / edges.len().max(1) as f64
    };
    [
        (found.len() - wrong) as f64,
        wrong as f64,
        wrong as f64 / found.len().max(1) as f64,
        0.5 * (of_edges(0) + of_edges(1)),
    ]
}

/// The shares of the intervals that hold the truth: for the true differences that were found, for each variable's
/// strength, and for the total.
fn coverage(comparison: &Comparison, planted: &Planted) -> [f64; 3] {
    let share = |held: Vec<bool>| held.iter().filter(|&&held| held).count() as f64 / held.len() as f64;
    let pairs = comparison.differences().iter().filter_map(|pair| {
        let [first, second] =
            planted.groups.each_ref().map(|group| group.partial_correlations.get(pair.from, pair.to));
        (first != second).then(|| (pair.interval.0..=pair.interval.1).contains(&(second - first)))
    });
    let epsilon = comparison.groups()[0].graph().map_or(0.0, |graph| graph.epsilon);
    let strengths = comparison.strengths();
    let truths = planted.strength_differences(epsilon);
    let holds = |(estimate, truth): (&Estimate, &f64)| (estimate.lower..=estimate.upper).contains(truth);
    let total = holds((&strengths.total_difference, &(0.5 * truths.iter().sum::<f64>())));
    [
        share(pairs.collect()),
        share(strengths.differences.iter().zip(&truths).map(holds).collect()),
        total.into(),
    ]
}
