//! `cargo xtask reading`: the time and the memory of reading a table in each format, and as it grows.

mod files;

use std::{
    fs,
    path::{Path, PathBuf},
    process::Command,
};

use anyhow::{Context, Result, ensure};

use self::files::Format;
use super::measure;
use crate::support::command::pfgraph;

#[derive(clap::Args)]
pub struct Arguments {
    /// Runs of each file. The fastest counts.
    #[arg(long, value_name = "N", default_value_t = 5)]
    runs: usize,
    /// A `pfgraph` that passes binary numbers through text, as earlier releases do, to time on the .npy and Parquet files too.
    #[arg(long, value_name = "FILE")]
    against: Option<PathBuf>,
}

const TALL: [usize; 2] = [1_000_000, 20];

/// Each text file has ten times the cells in its second shape. The wide ones are fitted on their 20 most variable columns,
/// which are chosen once all have been read and searched.
const PAIRS: [([[usize; 2]; 2], &str); 3] = [
    ([[100_000, 20], TALL], ""),
    ([[100, 10_000], [100, 100_000]], "--top-variance 20"),
    ([[10_000, 100], [100_000, 100]], "--transpose --top-variance 20"),
];

/// These hold for the tall text file, on two cores.
const MOST_SECONDS: f64 = 2.7;
const MOST_MEGABYTES: f64 = 523.0;

/// Ten times the cells may cost this many times as much.
const MOST_GROWTH: f64 = 12.0;

/// A binary file must be read this many times as fast as through text, and may peak at this many times its numbers' size.
const LEAST_GAIN: f64 = 5.0;
const MOST_COPIES: f64 = 3.0;

/// The sparse table's fit may take so many megabytes. It is a baseline's, which adds little to the reading.
const SPARSE: [usize; 2] = [100_000, 20_000];
const SPARSE_FLAGS: &str = "--top-variance 1000 --method glasso --lambda 0.5";
const SPARSE_MEGABYTES: f64 = 3000.0;

/// This is the least time of reading and preparing, and the highest peak of the whole fit.
struct Cost {
    seconds: f64,
    megabytes: f64,
}

pub fn run(Arguments { runs, against }: &Arguments) -> Result<()> {
    println!(
        "| Format | Rows | Columns | Flags | File, MB | Reading, s | Peak, MB |\n|---|--:|--:|---|--:|--:|--:|"
    );
    let scratch = tempfile::tempdir()?;
    let folder = scratch.path();
    let own = |format: Format, shape @ [rows, columns]: [usize; 2], flags: &str| -> Result<Cost> {
        let size = files::write(&folder.join("table"), format, shape)?;
        let cost = cost(&|| pfgraph(folder, ""), folder, flags, *runs)?;
        println!(
            "| {format:?} | {rows} | {columns} | {flags} | {size:.0} | {:.2} | {:.0} |",
            cost.seconds, cost.megabytes
        );
        Ok(cost)
    };
    let mut misses = Vec::new();
    for ([few, many], flags) in PAIRS {
        let [small, large] = [own(Format::Csv, few, flags)?, own(Format::Csv, many, flags)?];
        if many == TALL && (large.seconds > MOST_SECONDS || large.megabytes > MOST_MEGABYTES) {
            misses.push(format!("a million rows take more than {MOST_SECONDS} s or {MOST_MEGABYTES} MB"));
        }
        let growth = (large.seconds / small.seconds).max(large.megabytes / small.megabytes);
        misses.extend(
            (growth > MOST_GROWTH).then(|| format!("{many:?} costs {growth:.1} times as much as {few:?}")),
        );
    }
    for format in [Format::Npy, Format::Parquet] {
        let now = own(format, TALL, "")?;
        let copies = now.megabytes / (8e-6 * (TALL[0] * TALL[1]) as f64);
        misses.extend(
            (copies >= MOST_COPIES)
                .then(|| format!("{format:?} peaks at {copies:.1} times its numbers' size")),
        );
        if let Some(other) = against {
            let other = other.canonicalize().with_context(|| format!("cannot find {}", other.display()))?;
            let before = cost(&|| Ok(Command::new(&other)), folder, "", *runs)?;
            println!("| The same, through text | | | | | {:.2} | {:.0} |", before.seconds, before.megabytes);
            let gain = before.seconds / now.seconds;
            misses.extend(
                (gain < LEAST_GAIN)
                    .then(|| format!("{format:?} is only {gain:.1} times as fast as through text")),
            );
        }
    }
    if own(Format::Market, SPARSE, SPARSE_FLAGS)?.megabytes >= SPARSE_MEGABYTES {
        misses.push(format!("the sparse table takes {SPARSE_MEGABYTES} MB or more"));
    }
    ensure!(misses.is_empty(), "{}", misses.join("; "));
    Ok(())
}

/// Fits the table in a `folder` by a `program`, so many times.
fn cost(program: &dyn Fn() -> Result<Command>, folder: &Path, flags: &str, runs: usize) -> Result<Cost> {
    let mut cost = Cost { seconds: f64::INFINITY, megabytes: 0.0 };
    for _ in 0..runs.max(1) {
        let mut fit = program()?;
        fit.current_dir(folder)
            .args(format!("fit table --out fit --overwrite --iterations 100 {flags}").split_whitespace());
        cost.megabytes = cost.megabytes.max(measure::command(fit, folder)?.megabytes);
        let summary: serde_json::Value = serde_json::from_slice(&fs::read(folder.join("fit/summary.json"))?)?;
        let seconds = summary["timings"]["reading"].as_f64().context("the summary has no time of reading")?;
        cost.seconds = cost.seconds.min(seconds);
    }
    Ok(cost)
}
