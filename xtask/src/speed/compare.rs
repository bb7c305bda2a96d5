//! `cargo xtask compare`: pfgraph and the R peers on the same table, one after another.

use std::{
    fs::File,
    path::{Path, PathBuf},
    process::Command,
    time::Instant,
};

use anyhow::{Context, Result, ensure};
use pfgraph_baselines::{Glasso, Neighbourhood, Sample};

use super::{
    genomes,
    measure::{self, Measured},
    real_tables, scale,
};
use crate::support::{
    command::{output, pfgraph},
    peers::{self, has_package},
};

#[derive(clap::Args)]
pub struct Arguments {
    /// One of ar2, banded, rsm, hub, factor, random, cluster, scale-free.
    #[arg(long, default_value = "rsm")]
    scenario: String,
    /// d.
    #[arg(long, default_value_t = 1000)]
    variables: usize,
    /// n.
    #[arg(long, default_value_t = 1000)]
    samples: usize,
    /// Seeds the table.
    #[arg(long, default_value_t = 1)]
    seed: u64,
    /// Iterations of bdgraph.mpl; 0 leaves it out.
    #[arg(long, default_value_t = peers::ITERATIONS)]
    iterations: usize,
    /// Only the default and bdgraph.mpl.
    #[arg(long)]
    brief: bool,
    /// Compare on the real tables in this folder instead. docs/applications.md names them.
    #[arg(long, value_name = "DIR", conflicts_with_all = ["scenario", "variables", "samples", "brief"])]
    data: Option<PathBuf>,
    #[command(flatten)]
    large: scale::Arguments,
    #[command(flatten)]
    genes: genomes::Arguments,
}

const OURS: [(&str, &str); 4] = [
    ("pfgraph", ""),
    ("pfgraph, paper preset", "--preset paper"),
    ("pfgraph, M&B by RIC", "--method mb"),
    ("pfgraph, Glasso by EBIC", "--method glasso --tuning ebic"),
];

pub fn run(
    &Arguments { ref scenario, variables, samples, seed, iterations, brief, ref data, ref large, ref genes }: &Arguments,
) -> Result<()> {
    if large.scale.is_some() {
        return scale::run(large, seed, iterations);
    }
    if genes.genomes.is_some() {
        return genomes::run(genes, data.as_deref(), seed);
    }
    if let Some(data) = data {
        return real_tables::run(data, iterations);
    }
    let scratch = tempfile::tempdir()?;
    let folder = scratch.path();
    let line =
        format!("simulate {scenario} --variables {variables} --samples {samples} --seed {seed} --out .");
    output(&mut pfgraph(folder, &line)?)?;

    println!(
        "| method | seconds | cores busy | peak MB | F1 | false discovery proportion |\n|---|--:|--:|--:|--:|--:|"
    );
    for (name, flags) in &OURS[..if brief { 1 } else { OURS.len() }] {
        measure(
            name,
            pfgraph(folder, &format!("fit data.csv --out fit --overwrite {flags}"))?,
            folder,
            "fit/edges.csv",
        )?;
    }
    if iterations > 0 && has_package("BDgraph") {
        measure(
            "bdgraph.mpl",
            peers::command(folder, "bdgraph", &iterations.to_string())?,
            folder,
            "peer.csv",
        )?;
    }
    if !brief && has_package("huge") {
        measure("huge, M&B by RIC", peers::command(folder, "mb", "0")?, folder, "peer.csv")?;
        measure("huge, Glasso by EBIC", peers::command(folder, "glasso", "0")?, folder, "peer.csv")?;
        paths(folder)?;
    }
    Ok(())
}

/// Runs a whole command that leaves an edge list, and prints its row.
fn measure(name: &str, command: Command, folder: &Path, edges: &str) -> Result<()> {
    let Measured { seconds, cores_busy, megabytes } = measure::command(command, folder)?;
    let (f1, fdp) = measure::accuracy(folder, edges)?;
    println!("| {name} | {seconds:.1} | {cores_busy:.1} | {megabytes:.0} | {f1:.3} | {fdp:.3} |");
    Ok(())
}

/// The same ten penalties on both sides, from the data in memory to the last estimate.
fn paths(folder: &Path) -> Result<()> {
    let table = pfgraph::data::read(File::open(folder.join("data.csv"))?, &Default::default())?;
    let data = pfgraph::data::prepare(table, &Default::default())?;
    let largest = Sample::new(&data.values, data.names.len())?.largest_penalty();
    let penalties: Vec<f64> = (0..10).map(|step| largest * 0.1f64.powf(f64::from(step) / 9.0)).collect();
    let listed = penalties.iter().map(f64::to_string).collect::<Vec<_>>().join(",");
    let pool = rayon::ThreadPoolBuilder::new().num_threads(1).build()?;
    println!(
        "\n| path of 10 penalties | our seconds, one thread | huge's seconds | our last edges | huge's last edges |"
    );
    println!("|---|--:|--:|--:|--:|");
    for method in ["glasso", "mb"] {
        // huge penalises the diagonal.
        let mut glasso = Glasso::default();
        glasso.penalise_diagonal = true;
        let start = Instant::now();
        let fits = pool.install(|| {
            let sample = Sample::new(&data.values, data.names.len())?;
            if method == "mb" {
                Neighbourhood::default().path(&sample, &penalties)
            } else {
                glasso.path(&sample, &penalties)
            }
        })?;
        let seconds = start.elapsed().as_secs_f64();
        ensure!(fits.iter().all(|fit| fit.converged), "our {method} path did not converge");
        let theirs = output(&mut peers::command(folder, &format!("{method}-path"), &listed)?)?;
        let (their_seconds, their_edges) = theirs.split_once(' ').context("huge printed no time")?;
        println!("| {method} | {seconds:.2} | {their_seconds} | {} | {their_edges} |", fits[9].edges.len());
    }
    Ok(())
}
