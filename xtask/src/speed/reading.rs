//! `cargo xtask reading`: the time and the memory of reading a CSV file, as it grows.

use std::{
    fs::{self, File},
    io::{BufWriter, Write},
    path::Path,
    process::Stdio,
};

use anyhow::{Context, Result, ensure};
use rand::{RngExt, SeedableRng};
use rand_distr::StandardNormal;
use rand_xoshiro::Xoshiro256PlusPlus;
use wait4::Wait4;

use crate::support::command::pfgraph;

#[derive(clap::Args)]
pub struct Arguments {
    /// Runs of each file. The fastest counts.
    #[arg(long, value_name = "N", default_value_t = 5)]
    runs: usize,
}

/// Rows, columns and flags. Each has ten times the cells in its second shape. The wide files are fitted on
/// their 20 most variable columns, which are chosen once all have been read and searched.
const PAIRS: [([(usize, usize); 2], &str); 3] = [
    ([(100_000, 20), (1_000_000, 20)], ""),
    ([(100, 10_000), (100, 100_000)], "--top-variance 20"),
    ([(10_000, 100), (100_000, 100)], "--transpose --top-variance 20"),
];

/// For the file of a million rows, on two cores.
const MOST_SECONDS: f64 = 2.7;
const MOST_MEGABYTES: f64 = 523.0;

/// Ten times the cells may cost this many times as much.
const MOST_GROWTH: f64 = 12.0;

pub fn run(Arguments { runs }: &Arguments) -> Result<()> {
    println!("| Rows | Columns | Flags | File, MB | Reading, s | Peak, MB |\n|--:|--:|---|--:|--:|--:|");
    let mut misses = Vec::new();
    for (shapes, flags) in PAIRS {
        let mut costs = Vec::new();
        for (rows, columns) in shapes {
            let scratch = tempfile::tempdir()?;
            let size = write(&scratch.path().join("table.csv"), rows, columns)?;
            let all = (0..*runs.max(&1)).map(|_| cost(scratch.path(), flags)).collect::<Result<Vec<_>>>()?;
            let (seconds, peak) =
                all.into_iter().fold((f64::MAX, 0.0f64), |best, run| (best.0.min(run.0), best.1.max(run.1)));
            println!("| {rows} | {columns} | {flags} | {size:.0} | {seconds:.2} | {peak:.0} |");
            if rows == 1_000_000 && (seconds > MOST_SECONDS || peak > MOST_MEGABYTES) {
                misses.push(format!("a million rows take more than {MOST_SECONDS} s or {MOST_MEGABYTES} MB"));
            }
            costs.push((seconds, peak));
        }
        let growth = (costs[1].0 / costs[0].0).max(costs[1].1 / costs[0].1);
        misses.extend(
            (growth > MOST_GROWTH)
                .then(|| format!("{:?} costs {growth:.1} times as much as {:?}", shapes[1], shapes[0])),
        );
    }
    ensure!(misses.is_empty(), "{}", misses.join("; "));
    Ok(())
}

/// Gaussian numbers with six decimals. Returns the megabytes.
fn write(path: &Path, rows: usize, columns: usize) -> Result<f64> {
    let mut out = BufWriter::new(File::create(path)?);
    let mut rng = Xoshiro256PlusPlus::seed_from_u64(1);
    writeln!(out, "{}", (1..=columns).map(|j| format!("x{j}")).collect::<Vec<_>>().join(","))?;
    for cell in 1..=rows * columns {
        write!(
            out,
            "{:.6}{}",
            rng.sample::<f64, _>(StandardNormal),
            if cell % columns == 0 { '\n' } else { ',' }
        )?;
    }
    // Otherwise the file would go to the disk during the first runs.
    out.into_inner()?.sync_all()?;
    Ok(fs::metadata(path)?.len() as f64 / 1e6)
}

/// The seconds of reading and preparing, and the megabytes of the whole fit.
fn cost(folder: &Path, flags: &str) -> Result<(f64, f64)> {
    let mut fit = pfgraph(folder, &format!("fit table.csv --out fit --overwrite --iterations 100 {flags}"))?;
    let used = fit.stdout(Stdio::null()).stderr(Stdio::null()).spawn()?.wait4()?;
    ensure!(used.status.success(), "the fit with {flags:?} failed");
    let summary: serde_json::Value = serde_json::from_slice(&fs::read(folder.join("fit/summary.json"))?)?;
    let seconds = summary["timings"]["reading"].as_f64().context("the summary has no time of reading")?;
    Ok((seconds, used.rusage.maxrss as f64 / 1e6))
}
