//! `cargo xtask group-sweeps`: what a sweep over K groups costs, in sweeps of one group.

use anyhow::{Result, ensure};
use pfgraph_model::{
    Data, Settings,
    engine::{Run, Subject},
};
use pfgraph_simstudy::{Dataset, Standard};

use super::sweep::{least, time_sweeps};

const VARIABLES: [usize; 3] = [25, 100, 300];
const GROUPS: [usize; 5] = [2, 3, 4, 10, 20];

/// Each group has so many rows.
const ROWS: usize = 400;

/// A sweep may cost this much for each group.
const MOST: f64 = 1.5;

/// So many steps are timed after the first. The two runs take turns, and the least time of each counts.
const STEPS: usize = 4;

pub fn run() -> Result<()> {
    let mut settings = Settings::default();
    (settings.chains, settings.iterations, settings.burn_in) = (1, Some(1 << 30), Some(20));
    let pool = rayon::ThreadPoolBuilder::new().num_threads(1).build()?;
    println!("| d | one group, ms | {} |", GROUPS.map(|count| format!("K = {count}")).join(" | "));
    println!("|--:|--:|{}", "--:|".repeat(GROUPS.len()));
    let mut worst = 0.0f64;
    for variables in VARIABLES {
        let values = Dataset::simulate(&Standard::Rsm, variables, ROWS * GROUPS[GROUPS.len() - 1], 1)?.values;
        let samples = values.chunks(ROWS * variables).map(|rows| Data::new(rows, variables));
        let samples = samples.collect::<Result<Vec<_>, _>>()?;
        let start =
            |count: usize| Run::start(&Subject::Samples(samples[..count].iter().collect()), &settings, 0..1);
        let mut single = start(1)?;
        let mut alone = Vec::new();
        let mut costs = Vec::new();
        for count in GROUPS {
            let mut joint = start(count)?;
            let mut times = [Vec::new(), Vec::new()];
            for _ in 0..=STEPS {
                for (run, times) in [&mut single, &mut joint].into_iter().zip(&mut times) {
                    times.push(pool.install(|| time_sweeps(|observer| run.step(&|_| Vec::new(), observer)))?);
                }
            }
            let [one, all] = times.map(|mut own| least(own.split_off(1)));
            alone.push(one);
            costs.push(format!("{:.2} K", all / one / count as f64));
            worst = worst.max(all / one / count as f64);
        }
        println!("| {variables} | {:.2} | {} |", least(alone), costs.join(" | "));
    }
    ensure!(worst <= MOST, "a sweep costs {worst:.2} K, which is more than {MOST} K");
    Ok(())
}
