//! `cargo xtask memory`: the estimate of a fit's memory, against the peak of the whole command.

use std::{path::PathBuf, process::Stdio};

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
        let line = format!("fit --out fit {preparation} {}", flags.join(" "));
        // A limit of one byte makes the command say what it needs.
        let refusal =
            pfgraph(scratch.path(), &line)?.arg(&table).args(["--max-memory", "1e-9"]).output()?.stderr;
        let refusal = String::from_utf8_lossy(&refusal);
        let estimate = megabytes(&refusal).with_context(|| format!("there is no estimate in: {refusal}"))?;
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

fn megabytes(refusal: &str) -> Option<f64> {
    let (number, unit) = refusal.split_once("would need about ")?.1.split_once(' ')?;
    Some(number.parse::<f64>().ok()? * if unit.starts_with("GB") { 1e3 } else { 1.0 })
}
