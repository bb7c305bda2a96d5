//! `cargo xtask diary-growth`: how a diary's time and memory grow with its persons, and with their times.

use anyhow::{Result, ensure};

use super::measure::{self, Measured};
use crate::support::command::{output, pfgraph};

const VARIABLES: usize = 20;

/// Each diary has so many persons, and so many days of ten beeps. The last is compared with each of the others.
const SIZES: [(usize, usize); 4] = [(100, 10), (300, 10), (1000, 1), (1000, 10)];

/// Every run has this length, so that only the cost of the work differs.
const SWEEPS: usize = 100;

/// Each is repeated for so long, and its mean time is taken. A shared machine's speed changes from one second to the next.
const LEAST_SECONDS: f64 = 45.0;

/// This much more than in proportion is put down to the noise of a shared machine.
const NOISE: f64 = 1.1;

pub fn run() -> Result<()> {
    let scratch = tempfile::tempdir()?;
    let folder = scratch.path();
    println!("| Persons | Times | Rows | Seconds | Peak, MB |\n|--:|--:|--:|--:|--:|");
    let mut costs = Vec::new();
    for (persons, days) in SIZES {
        let sizes = format!("--variables {VARIABLES} --persons {persons} --days {days} --beeps 10");
        output(&mut pfgraph(folder, &format!("simulate diary {sizes} --out . --overwrite"))?)?;
        let flags =
            format!("--unit person --day day --time beep --iterations {SWEEPS} --out fit --overwrite");
        let mut runs: Vec<Measured> = Vec::new();
        let total = |runs: &[Measured]| runs.iter().map(|run| run.seconds).sum::<f64>();
        while total(&runs) < LEAST_SECONDS {
            runs.push(measure::command(pfgraph(folder, &format!("temporal data.csv {flags}"))?, folder)?);
        }
        let seconds = total(&runs) / runs.len() as f64;
        let megabytes = runs.iter().map(|run| run.megabytes).fold(0.0, f64::max);
        let rows = 10 * persons * days;
        println!("| {persons} | {} | {rows} | {seconds:.1} | {megabytes:.0} |", 10 * days);
        costs.push([rows as f64, seconds, megabytes]);
    }
    let [rows, seconds, megabytes] = costs[costs.len() - 1];
    for smaller in costs {
        let [more_rows, growth] = [rows / smaller[0], (seconds / smaller[1]).max(megabytes / smaller[2])];
        ensure!(growth <= NOISE * more_rows, "{more_rows:.1} times the rows cost {growth:.1} times as much");
    }
    Ok(())
}
