//! Real tables: the time of a fit, and how well two seeds agree.

use std::path::Path;

use anyhow::Result;
use pfgraph::Results;

use crate::{
    speed::{measure, real_tables},
    support::{
        command::{Build, name_of, of_build},
        pairs,
    },
};

const HEADER: &str = "\n| table | build | seconds | peak MB | edges | converged | Jaccard of two seeds |\n|---|---|--:|--:|--:|---|--:|";

/// Fits a `table` with seeds 1 and 2, prints the row that has this `name`, and gives the seconds of both.
fn two_seeds(folder: &Path, name: &str, table: &Path, flags: &str, build: Build) -> Result<f64> {
    let fit = |seed: u64| -> Result<_> {
        let mut command =
            of_build(build, folder, &format!("fit {flags} --out fit --overwrite --seed {seed}"))?;
        command.arg(table);
        let measured = measure::command(command, folder)?;
        Ok((
            measured,
            pairs::edges(&folder.join("fit/edges.csv"))?,
            Results::open(folder.join("fit"))?.converged(),
        ))
    };
    let (one, other) = (fit(1)?, fit(2)?);
    println!(
        "| {name} | {} | {:.1}, {:.1} | {:.0} | {}, {} | {} | {:.3} |",
        name_of(build),
        one.0.seconds,
        other.0.seconds,
        one.0.megabytes.max(other.0.megabytes),
        one.1.len(),
        other.1.len(),
        ["neither", "one", "both"][usize::from(one.2) + usize::from(other.2)],
        pairs::jaccard(&one.1, &other.1),
    );
    Ok(one.0.seconds + other.0.seconds)
}

pub fn immgen(folder: &Path, data: &Path) -> Result<()> {
    println!("{HEADER}");
    two_seeds(folder, "immgen_gse15907", &data.join("immgen_gse15907.csv"), "--hidden auto", None).map(drop)
}

pub fn riboflavin(folder: &Path, data: &Path, builds: &[Build]) -> Result<()> {
    println!("{HEADER}");
    let fit = |&build| {
        two_seeds(folder, "riboflavin", &data.join("riboflavin.csv"), "--transform rank-normal", build)
    };
    builds.iter().try_for_each(|build| fit(build).map(drop))
}

/// The protein tables are the normal scores of their complete columns. This build takes all rows alike, as the earlier ones did.
pub fn four_tables(folder: &Path, data: &Path, builds: &[Build]) -> Result<()> {
    println!("{HEADER}");
    let tables = [
        ("tcga_rppa_brca", None),
        ("tcga_rppa_ov", None),
        ("sp500_prices", Some("--transform log-returns,rank-normal")),
        ("spi", Some("--ordinal all")),
    ];
    let mut shares = Vec::new();
    for (name, flags) in tables {
        let mut table = data.join(format!("{name}.csv"));
        if flags.is_none() {
            real_tables::normal_scores(&real_tables::plain(name), &table, &folder.join("data.csv"))?;
            table = folder.join("data.csv");
        }
        let fit = |&build: &Build| {
            let rows = if build.is_none() { "--rows independent" } else { "" };
            two_seeds(
                folder,
                name,
                &table,
                &format!("{} {rows}", flags.unwrap_or("--header yes --ordinal none")),
                build,
            )
        };
        if let [ours, theirs] = builds.iter().map(fit).collect::<Result<Vec<_>>>()?[..] {
            shares.push(format!("{name} {:.2}", ours / theirs));
        }
    }
    if !shares.is_empty() {
        println!("\nThis build's share of the other's time: {}.", shares.join(", "));
    }
    Ok(())
}
