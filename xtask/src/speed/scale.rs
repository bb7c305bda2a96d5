//! `cargo xtask compare --scale`: the `pseudo` kernel on very wide tables, each beside what it is measured against.

use std::{
    path::{Path, PathBuf},
    time::Instant,
};

use anyhow::{Context, Result};
use faer::{Accum, Mat, MatRef, Par, linalg::matmul::matmul};
use pfgraph_simstudy::{Scenario, Standard};
use rayon::prelude::*;

use super::{
    measure::{self, Measured},
    sweep,
};
use crate::support::{
    command::{output, pfgraph},
    copies, pairs,
    peers::{self, has_package},
    truths,
};

#[derive(Clone, Copy, PartialEq, clap::ValueEnum)]
pub enum Part {
    /// Copies of a truth, from 2,000 to 20,000 variables, against the time of YᵀY.
    Wide,
    /// rsm and random at d = n = 1000, against bdgraph.mpl.
    Peer,
    /// A real table, with two seeds.
    Seeds,
    /// An exact sweep at d = 1000, against a matrix product.
    Sweep,
}

#[derive(clap::Args)]
#[group(skip)]
pub struct Arguments {
    /// Measure the targets for large tables instead, or only these parts.
    #[arg(long, value_name = "PARTS", num_args = 0.., value_delimiter = ',',
          conflicts_with_all = ["scenario", "variables", "samples", "brief", "data"])]
    pub scale: Option<Vec<Part>>,
    /// With --scale: the truth to copy, as for simstudy [default: cluster, in blocks of 96].
    #[arg(long, value_name = "FILE", requires = "scale")]
    truth: Option<PathBuf>,
    /// With --scale: the real table. Without it that part is left out.
    #[arg(long, value_name = "FILE", requires = "scale")]
    table: Option<PathBuf>,
}

const WIDTHS: [usize; 4] = [2000, 5000, 10_000, 20_000];
const ROWS: usize = 500;

/// The size of a copy of the default truth.
const BLOCK: usize = 96;

const FIT: &str = "--out fit --overwrite --kernel pseudo";

pub fn run(arguments: &Arguments, seed: u64, iterations: usize) -> Result<()> {
    let parts = arguments.scale.as_deref().unwrap_or_default();
    let wants = |part| parts.is_empty() || parts.contains(&part);
    let scratch = tempfile::tempdir()?;
    if wants(Part::Wide) {
        match arguments.truth.as_deref().map(truths::read).transpose()? {
            Some(truth) => wide(scratch.path(), (&truth, truth.variables()), seed),
            None => wide(scratch.path(), (&Standard::Cluster, BLOCK), seed),
        }?;
    }
    if wants(Part::Peer) {
        peer(scratch.path(), seed, iterations)?;
    }
    match &arguments.table {
        Some(table) if wants(Part::Seeds) => seeds(scratch.path(), &std::path::absolute(table)?)?,
        None if wants(Part::Seeds) => eprintln!("Leaving out the real table: it needs --table."),
        _ => {}
    }
    if wants(Part::Sweep) {
        sweep::run()?;
    }
    Ok(())
}

/// The seconds of all of YᵀY in double precision, on every thread. Each makes one tile at a time, and keeps none.
pub(super) fn product_seconds(table: MatRef<f64>) -> f64 {
    const TILE: usize = 500;
    let variables = table.ncols();
    let start = Instant::now();
    let columns = |first: usize| table.subcols(first, TILE.min(variables - first));
    (0..variables).into_par_iter().step_by(TILE).map(columns).for_each(|right| {
        let mut tile = Mat::zeros(TILE, right.ncols());
        for left in (0..variables).step_by(TILE).map(columns) {
            matmul(tile.subrows_mut(0, left.ncols()), Accum::Replace, left.transpose(), right, 1.0, Par::Seq);
        }
    });
    start.elapsed().as_secs_f64()
}

fn wide(folder: &Path, truth: (&dyn Scenario, usize), seed: u64) -> Result<()> {
    println!(
        "\n| copies of {}, n = {ROWS}: d | seconds | YᵀY | ratio | peak MB | report MB | F1 | FDP |",
        truth.0.name()
    );
    println!("|--:|--:|--:|--:|--:|--:|--:|--:|");
    let mut all = Vec::new();
    for variables in WIDTHS {
        let columns = copies::write(folder, truth, (variables, ROWS), seed)?;
        let product = product_seconds(MatRef::from_column_major_slice(&columns, ROWS, variables));
        drop(columns);
        let fit = measure::command(pfgraph(folder, &format!("fit data.csv {FIT}"))?, folder)?;
        let Measured { seconds, megabytes, .. } = fit;
        let (f1, fdp) = measure::accuracy(folder, "fit/edges.csv")?;
        let report = folder.join("fit/report.html").metadata()?.len() as f64 / 1e6;
        let ratio = seconds / product;
        println!(
            "| {variables} | {seconds:.1} | {product:.2} | {ratio:.0} | {megabytes:.0} | {report:.1} | {f1:.3} | {fdp:.3} |"
        );
        all.push([variables as f64, seconds, megabytes].map(f64::ln));
    }
    let power = |at: usize| (all[all.len() - 1][at] - all[0][at]) / (all[all.len() - 1][0] - all[0][0]);
    println!("\nTime grows as d^{:.2}, and memory as d^{:.2}.", power(1), power(2));
    Ok(())
}

fn peer(folder: &Path, seed: u64, iterations: usize) -> Result<()> {
    println!("\n| d = n = 1000 | method | seconds | times ours | F1 | FDP |\n|---|---|--:|--:|--:|--:|");
    for scenario in ["rsm", "random"] {
        let line =
            format!("simulate {scenario} --variables 1000 --samples 1000 --seed {seed} --out . --overwrite");
        output(&mut pfgraph(folder, &line)?)?;
        let mut commands =
            vec![("pseudo", pfgraph(folder, &format!("fit data.csv {FIT}"))?, "fit/edges.csv")];
        if iterations > 0 && has_package("BDgraph") {
            commands.push((
                "bdgraph.mpl",
                peers::command(folder, "bdgraph", &iterations.to_string())?,
                "peer.csv",
            ));
        }
        let mut ours = None;
        for (name, command, edges) in commands {
            let seconds = measure::command(command, folder)?.seconds;
            let (f1, fdp) = measure::accuracy(folder, edges)?;
            let ratio = seconds / *ours.get_or_insert(seconds);
            println!("| {scenario} | {name} | {seconds:.1} | {ratio:.0} | {f1:.4} | {fdp:.3} |");
        }
    }
    Ok(())
}

fn seeds(folder: &Path, table: &Path) -> Result<()> {
    let name = table.file_stem().context("the table needs a name")?.display();
    println!("\n| {name}, normal scores: seed | seconds | peak MB | edges |\n|--:|--:|--:|--:|");
    let mut graphs = Vec::new();
    for seed in [1, 2] {
        let mut command = pfgraph(folder, &format!("fit {FIT} --transform rank-normal --seed {seed}"))?;
        command.arg(table);
        let Measured { seconds, megabytes, .. } = measure::command(command, folder)?;
        let edges = pairs::edges(&folder.join("fit/edges.csv"))?;
        println!("| {seed} | {seconds:.1} | {megabytes:.0} | {} |", edges.len());
        graphs.push(edges);
    }
    println!("\nThe two agree at a Jaccard index of {:.3}.", pairs::jaccard(&graphs[0], &graphs[1]));
    Ok(())
}
