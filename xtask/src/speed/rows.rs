//! `cargo xtask rows`: what the examination of the rows adds to a fit, and how that grows with the rows.

use std::{fs, io::Write, path::Path};

use anyhow::{Context, Result, ensure};
use pfgraph_simstudy::{Dataset, Kind, Standard};

use super::measure;
use crate::support::{command::pfgraph, copies};

/// The examination may add this share to a fit of each of these numbers of variables and rows.
const MOST_ADDED: f64 = 0.1;
const WIDE: [(usize, usize); 2] = [(1000, 1000), (20_000, 500)];

/// Long tables have so many variables, and ten times the rows may cost this many times as much.
const VARIABLES: usize = 20;
const LONG: [usize; 2] = [100_000, 1_000_000];
const MOST_GROWTH: f64 = 10.0;

/// Each long table is fitted until so many rows have been, and the mean counts. The best of short runs would catch the quiet
/// moments of a shared machine, which long ones cannot.
const ROWS_FITTED: usize = 2_000_000;

struct Cost {
    /// This is the stage that holds the examination, and the making of the sample.
    examining: f64,
    whole: f64,
    megabytes: f64,
}

fn fit(folder: &Path, flags: &str) -> Result<Cost> {
    let measured = measure::command(
        pfgraph(folder, &format!("fit data.csv --out fit --overwrite --hidden 0 {flags}"))?,
        folder,
    )?;
    let summary: serde_json::Value = serde_json::from_slice(&fs::read(folder.join("fit/summary.json"))?)?;
    let examining =
        summary["timings"]["examining"].as_f64().context("the summary has no time of examining")?;
    Ok(Cost { examining, whole: measured.seconds, megabytes: measured.megabytes })
}

fn write_long(folder: &Path, rows: usize, kind: Option<Kind>) -> Result<()> {
    let mut dataset = Dataset::simulate(&Standard::Ar2, VARIABLES, rows, 1)?;
    kind.inspect(|kind| kind.apply(&mut dataset, 1));
    let mut file = std::io::BufWriter::new(fs::File::create(folder.join("data.csv"))?);
    let heading = Vec::from_iter((1..=VARIABLES).map(|j| format!("V{j}"))).join(",");
    writeln!(file, "{heading}{}", if dataset.units.is_some() { ",unit" } else { "" })?;
    for (at, row) in dataset.values.chunks(VARIABLES).enumerate() {
        let cells = row
            .iter()
            .map(|x| format!("{x:.5}"))
            .chain(dataset.units.iter().map(|units| units[at].to_string()));
        writeln!(file, "{}", Vec::from_iter(cells).join(","))?;
    }
    Ok(file.flush()?)
}

pub fn run() -> Result<()> {
    let scratch = tempfile::tempdir()?;
    let folder = scratch.path();
    let mut misses = Vec::new();
    println!("| Variables | Rows | Examining, s | Whole fit, s | Share |\n|--:|--:|--:|--:|--:|");
    for (variables, rows) in WIDE {
        copies::write(folder, (&Standard::Rsm, 100), (variables, rows), 1)?;
        let Cost { examining, whole, .. } = fit(folder, "")?;
        let added = examining / (whole - examining);
        println!("| {variables} | {rows} | {examining:.2} | {whole:.1} | {:.1}% |", 100.0 * added);
        misses.extend((added > MOST_ADDED).then(|| format!("it adds {added:.2} at {variables} variables")));
    }
    println!("\n| Kind | Rows | Examining, s | Whole fit, s | Peak, MB |\n|---|--:|--:|--:|--:|");
    for kind in [None, Some(Kind::HeavyTails), Some(Kind::Smooth), Some(Kind::Resampled), Some(Kind::Units)] {
        let name = kind.map_or("gaussian", Kind::name);
        let flags =
            if kind == Some(Kind::Units) { "--iterations 100 --unit unit" } else { "--iterations 100" };
        let mut costs = Vec::new();
        for rows in LONG {
            write_long(folder, rows, kind)?;
            let runs = (0..ROWS_FITTED / rows).map(|_| fit(folder, flags)).collect::<Result<Vec<_>>>()?;
            let mean = |of: fn(&Cost) -> f64| runs.iter().map(of).sum::<f64>() / runs.len() as f64;
            let cost = Cost {
                examining: mean(|run| run.examining),
                whole: mean(|run| run.whole),
                megabytes: mean(|run| run.megabytes),
            };
            println!(
                "| {name} | {rows} | {:.2} | {:.2} | {:.0} |",
                cost.examining, cost.whole, cost.megabytes
            );
            costs.push(cost);
        }
        let growth = (costs[1].examining / costs[0].examining).max(costs[1].megabytes / costs[0].megabytes);
        misses.extend(
            (growth > MOST_GROWTH)
                .then(|| format!("ten times the {name} rows cost {growth:.1} times as much")),
        );
    }
    ensure!(misses.is_empty(), "{}", misses.join("; "));
    Ok(())
}
