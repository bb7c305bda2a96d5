//! `cargo xtask memory`: the estimate of a fit's memory, against the peak of the whole command.

use std::{
    io::{BufRead, BufReader},
    path::{Path, PathBuf},
    process::Stdio,
};

use anyhow::{Context, Result, ensure};
use wait4::Wait4;

use crate::support::command::pfgraph;

#[derive(clap::Args)]
pub struct Arguments {
    /// The folder with the tables. docs/performance.md names them; any may be absent.
    #[arg(long, value_name = "DIR")]
    data: PathBuf,
    /// More flags for every fit, after "--".
    #[arg(last = true)]
    flags: Vec<String>,
}

const TABLES: [(&str, &str); 8] = [
    ("isoprenoid", ""),
    ("bfi", "--exclude gender,education,age"),
    ("immgen_markers", ""),
    ("nasdaq100_weekly_prices", "--transform log-returns"),
    ("tcga_rppa_brca", ""),
    ("tcga_rppa_ov", ""),
    ("sp500_prices", "--transform log-returns,rank-normal"),
    ("ecoli_m3d", "--top-variance 544"),
];

pub fn run(Arguments { data, flags }: &Arguments) -> Result<()> {
    println!("| table | estimate, MB | peak, MB | ratio |\n|---|--:|--:|--:|");
    let mut ratios = Vec::new();
    for (name, preparation) in TABLES {
        let table = std::path::absolute(data.join(format!("{name}.csv")))?;
        let scratch = tempfile::tempdir()?;
        if !table.exists() {
            continue;
        }
        let line = format!("fit --out fit --overwrite {preparation} {}", flags.join(" "));
        let estimate =
            estimate(scratch.path(), &line, &table).with_context(|| format!("{name} gave no estimate"))?;
        let mut fit = pfgraph(scratch.path(), &line)?;
        let used = fit.arg(&table).stdout(Stdio::null()).stderr(Stdio::null()).spawn()?.wait4()?;
        ensure!(used.status.success(), "the fit of {name} failed");
        let peak = used.rusage.maxrss as f64 / 1e6;
        println!("| {name} | {estimate:.0} | {peak:.0} | {:.2} |", estimate / peak);
        ratios.push(estimate / peak);
    }
    ensure!(!ratios.is_empty(), "{} has none of the tables", data.display());
    ensure!(
        ratios.iter().all(|ratio| (1.0..=2.0).contains(ratio)),
        "an estimate is under the peak, or over twice it"
    );
    Ok(())
}

/// Gives the megabytes that a fit says it needs. Each stage has its own estimate, so the limit is raised from one refusal to
/// the next, until the chains start.
fn estimate(folder: &Path, line: &str, table: &Path) -> Result<f64> {
    let mut largest = None;
    loop {
        let limit = format!("{}", largest.map_or(1e-9, |megabytes| (megabytes + 1.0) / 1e3));
        let mut probe = pfgraph(folder, line)?;
        let mut probe = probe.arg(table).args(["--max-memory", &limit]).stderr(Stdio::piped()).spawn()?;
        let said = BufReader::new(probe.stderr.take().context("it has no standard error")?).lines();
        let needed = said
            .map_while(Result::ok)
            .take_while(|line| !line.starts_with("Sampling"))
            .find_map(|line| megabytes(&line));
        probe.kill().and_then(|()| probe.wait())?;
        if needed <= largest {
            return largest.context("a limit of one byte was not refused");
        }
        largest = needed;
    }
}

fn megabytes(refusal: &str) -> Option<f64> {
    let (number, unit) = refusal.split_once("would need about ")?.1.split_once(' ')?;
    Some(number.parse::<f64>().ok()? * if unit.starts_with("GB") { 1e3 } else { 1.0 })
}
