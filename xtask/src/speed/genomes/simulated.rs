//! Simulated tables under the `pseudo` kernel.

use std::path::Path;

use anyhow::Result;
use faer::MatRef;
use pfgraph::Results;
use pfgraph_model::priors::Generator;
use pfgraph_simstudy::{Scenario, Standard};
use rand::{RngExt, SeedableRng};
use rand_distr::{Poisson, StandardNormal};

use crate::{
    speed::{
        measure::{self, Measured},
        scale::product_seconds,
    },
    support::{
        command::{Build, name_of, of_build},
        copies, truths,
    },
};

/// Each scenario has 100 variables or its truth's, and so many rows.
const STANDARD: [(Standard, usize); 8] = [
    (Standard::Ar2, 100),
    (Standard::Banded, 100),
    (Standard::Rsm, 100),
    (Standard::Hub, 100),
    (Standard::Factor, 100),
    (Standard::Random, 200),
    (Standard::Cluster, 200),
    (Standard::ScaleFree, 200),
];
const TRUTHS: [(&str, usize); 5] =
    [("isoprenoid", 118), ("nasdaq", 260), ("immgen", 207), ("brca", 410), ("bfi", 500)];

const REPLICATIONS: u64 = 10;

/// The wide tables have so many rows.
const ROWS: usize = 500;

/// Fits the folder's table, and gives its cost, its F1 and its FDP.
fn fit(folder: &Path, flags: &str, build: Build) -> Result<(Measured, f64, f64)> {
    let line = format!("fit data.csv --out fit --overwrite --no-matrices {flags}");
    let measured = measure::command(of_build(build, folder, &line)?, folder)?;
    let (f1, fdp) = measure::accuracy(folder, "fit/edges.csv")?;
    Ok((measured, f1, fdp))
}

/// Gives the kinds of the last fit's warnings.
fn warnings(folder: &Path) -> Result<String> {
    Ok(Vec::from_iter(Results::open(folder.join("fit"))?.warnings().into_iter().map(|own| own.kind))
        .join(", "))
}

pub fn scenarios(folder: &Path, truths: &Path, builds: &[Build], seed: u64) -> Result<()> {
    let mut all: Vec<(Box<dyn Scenario>, usize, usize)> = Vec::new();
    STANDARD.into_iter().for_each(|(scenario, rows)| all.push((Box::new(scenario), 100, rows)));
    for (name, rows) in TRUTHS {
        let truth = truths::read(&truths.join(format!("{name}.csv")))?;
        let variables = truth.variables();
        all.push((Box::new(truth), variables, rows));
    }
    let print = |name: &str, sums: &[[f64; 2]], count: f64| {
        let cells = sums.iter().map(|[f1, fdp]| format!("{:.3} / {:.3}", f1 / count, fdp / count));
        println!("| {name} | {} |", Vec::from_iter(cells).join(" | "));
    };
    let names = Vec::from_iter(builds.iter().map(|&build| name_of(build)));
    println!("\n| F1 / FDP under pseudo | {} |\n|---|{}", names.join(" | "), "--:|".repeat(builds.len()));
    let mut totals = vec![[0.0; 2]; builds.len()];
    for (scenario, variables, rows) in &all {
        let mut sums = vec![[0.0; 2]; builds.len()];
        for replication in 0..REPLICATIONS {
            copies::write(
                folder,
                (&**scenario, *variables),
                (*variables, *rows),
                seed * REPLICATIONS + replication,
            )?;
            for (at, &build) in builds.iter().enumerate() {
                let (_, f1, fdp) = fit(folder, "--kernel pseudo", build)?;
                [&mut sums[at], &mut totals[at]]
                    .into_iter()
                    .for_each(|sum| *sum = [sum[0] + f1, sum[1] + fdp]);
            }
        }
        print(scenario.name(), &sums, REPLICATIONS as f64);
    }
    print("**mean**", &totals, (REPLICATIONS as usize * all.len()) as f64);
    Ok(())
}

/// Draws copies of `nasdaq` with unit variances, and writes their edges.
fn stocks(folder: &Path, truths: &Path, shape: (usize, usize), seed: u64) -> Result<Vec<f64>> {
    let truth = truths::read(&truths.join("nasdaq.csv"))?;
    let mut columns = copies::draw(folder, (&truth, truth.variables()), shape, seed)?;
    for column in columns.chunks_mut(shape.1) {
        let deviation = (column.iter().map(|x| x * x).sum::<f64>() / shape.1 as f64).sqrt();
        column.iter_mut().for_each(|x| *x /= deviation);
    }
    Ok(columns)
}

fn normal(rng: &mut Generator) -> f64 {
    rng.sample(StandardNormal)
}

pub fn hidden(folder: &Path, truths: &Path, seed: u64) -> Result<()> {
    println!(
        "\n| d = 5,000: five causes | flags | seconds | F1 | FDP | warnings |\n|---|---|--:|--:|--:|---|"
    );
    // A loading has this standard deviation, and is zero but in this share of the variables.
    let designs = [("none", 0.0, 1.0), ("strong", 0.5, 1.0), ("faint", 0.12, 1.0), ("on a tenth", 0.5, 0.1)];
    for (name, deviation, share) in designs {
        let mut columns = stocks(folder, truths, (5000, ROWS), seed)?;
        let mut rng = Generator::seed_from_u64(!seed);
        for _ in 0..5 {
            let scores = Vec::from_iter((0..ROWS).map(|_| normal(&mut rng)));
            for column in columns.chunks_mut(ROWS) {
                let loading = deviation * normal(&mut rng) * f64::from(rng.random_bool(share));
                column.iter_mut().zip(&scores).for_each(|(x, score)| *x += loading * score);
            }
        }
        copies::write_table(folder, &columns, ROWS)?;
        for flags in ["", "--hidden auto"] {
            let (Measured { seconds, .. }, f1, fdp) = fit(folder, flags, None)?;
            println!("| {name} | {flags} | {seconds:.1} | {f1:.3} | {fdp:.3} | {} |", warnings(folder)?);
        }
    }
    Ok(())
}

pub fn counts(folder: &Path, truths: &Path, seed: u64) -> Result<()> {
    const DEPTHS: f64 = 0.4;
    println!(
        "\n| d = 980: n | spread of the log levels | mean count | F1 | FDP | warnings |\n|--:|--:|--:|--:|--:|---|"
    );
    for (rows, spread) in [ROWS, 2000].into_iter().flat_map(|rows| [0.5, 1.0].map(|spread| (rows, spread))) {
        let levels = stocks(folder, truths, (980, rows), seed)?;
        for mean in [0.5, 5.0, 20.0, 35.0, 50.0, 100.0] {
            let mut rng = Generator::seed_from_u64(!seed);
            let depths = Vec::from_iter((0..rows).map(|_| DEPTHS * normal(&mut rng)));
            let count = |(level, depth): (&f64, &f64)| {
                let rate = mean * (spread * level + depth - 0.5 * (spread * spread + DEPTHS * DEPTHS)).exp();
                Ok(rng.sample(Poisson::new(rate)?))
            };
            let counts = levels.iter().zip(depths.iter().cycle()).map(count).collect::<Result<Vec<f64>>>()?;
            copies::write_table(folder, &counts, rows)?;
            let (_, f1, fdp) = fit(folder, "--transform depth --kernel pseudo --iterations 80", None)?;
            println!("| {rows} | {spread} | {mean} | {f1:.3} | {fdp:.3} | {} |", warnings(folder)?);
        }
    }
    Ok(())
}

pub fn huge(folder: &Path, truths: &Path, seed: u64) -> Result<()> {
    const VARIABLES: usize = 100_000;
    let columns = stocks(folder, truths, (VARIABLES, ROWS), seed)?;
    copies::write_table(folder, &columns, ROWS)?;
    let product = product_seconds(MatRef::from_column_major_slice(&columns, ROWS, VARIABLES));
    drop(columns);
    let (Measured { seconds, megabytes, .. }, f1, fdp) = fit(folder, "", None)?;
    println!(
        "\n| d = 100,000: seconds | YᵀY | ratio | peak MB | F1 | FDP | warnings |\n|--:|--:|--:|--:|--:|--:|---|"
    );
    let ratio = seconds / product;
    println!(
        "| {seconds:.0} | {product:.0} | {ratio:.2} | {megabytes:.0} | {f1:.3} | {fdp:.3} | {} |",
        warnings(folder)?
    );
    Ok(())
}
