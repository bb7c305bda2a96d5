//! `cargo xtask priors`: the cost of a sweep under each prior behind the gate, beside the default's.

use std::time::Instant;

use anyhow::{Context, Result, ensure};
use pfgraph_model::{Data, Sampler, Settings};
use pfgraph_simstudy::{Dataset, Scenario, Standard};

use super::sweep::time_step;
use crate::support::methods;

/// These are the scenarios, with their variables and rows.
const TABLES: [(Standard, usize, usize); 6] = [
    (Standard::Random, 25, 500),
    (Standard::Rsm, 100, 100),
    (Standard::Factor, 100, 100),
    (Standard::Banded, 100, 100),
    (Standard::Rsm, 300, 300),
    (Standard::Rsm, 1000, 1000),
];

/// The priors take turns at a step of the sampler until each has had about this many seconds.
const SECONDS: f64 = 4.0;

/// A sweep may cost this many of the default's.
const MOST: f64 = 1.5;

/// Prints a table. Each prior's median step counts, since the machine may be busy.
pub fn run() -> Result<()> {
    let with = |prior| {
        let mut settings = Settings::default();
        settings.prior = prior;
        settings.chains = 1;
        settings.iterations = Some(1 << 30);
        settings
    };
    let all: Vec<Settings> = methods::all_priors().into_iter().map(with).collect();
    let names: Vec<&str> = all[1..].iter().map(|settings| settings.prior.name()).collect();
    println!("| scenario | d | n | default, ms | {} |", names.join(" | "));
    println!("|---|{}", "--:|".repeat(2 + all.len()));
    let pool = rayon::ThreadPoolBuilder::new().num_threads(1).build()?;
    let mut worst = 0.0f64;
    for (scenario, variables, rows) in TABLES {
        let data = Data::new(&Dataset::simulate(&scenario, variables, rows, 1)?.values, variables)?;
        let times = pool.install(|| median_sweeps(&data, &all))?;
        let ratios = times[1..].iter().map(|time| time / times[0]);
        worst = ratios.clone().fold(worst, f64::max);
        let cells: Vec<String> = ratios.map(|ratio| format!("{ratio:.2}")).collect();
        println!("| {} | {variables} | {rows} | {:.2} | {} |", scenario.name(), times[0], cells.join(" | "));
    }
    ensure!(worst <= MOST, "a sweep costs {worst:.2} of the default's, and may cost {MOST}");
    Ok(())
}

/// Gives the milliseconds of a sweep under each of the settings, after a first step.
fn median_sweeps(data: &Data, all: &[Settings]) -> Result<Vec<f64>> {
    let mut samplers =
        all.iter().map(|settings| Sampler::new(data, settings)).collect::<Result<Vec<_>, _>>()?;
    samplers.iter_mut().try_for_each(|sampler| time_step(sampler).map(drop))?;
    let mut times = vec![Vec::new(); all.len()];
    let start = Instant::now();
    while start.elapsed().as_secs_f64() < SECONDS * all.len() as f64 {
        for (sampler, own) in samplers.iter_mut().zip(&mut times) {
            own.push(time_step(sampler)?);
        }
    }
    let median = |mut own: Vec<f64>| {
        own.sort_by(f64::total_cmp);
        own.get(own.len() / 2).copied().context("no step was timed")
    };
    times.into_iter().map(median).collect()
}
