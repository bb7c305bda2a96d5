//! `cargo bench --workspace --bench speed [FILTER]`. Everything runs on one thread.

mod baselines;
mod distributions;
mod summaries;
mod sweeps;

use std::time::Duration;

use criterion::{BenchmarkGroup, Criterion, SamplingMode, measurement::WallTime};
use pfgraph_simstudy::{Dataset, Standard};

fn main() {
    let pool = rayon::ThreadPoolBuilder::new().num_threads(1).build().expect("one thread can be started");
    pool.install(|| {
        let short = Criterion::default()
            .warm_up_time(Duration::from_millis(300))
            .measurement_time(Duration::from_secs(2));
        let mut criterion = short.configure_from_args();
        for group in [distributions::run, sweeps::run, summaries::run, baselines::run] {
            group(&mut criterion);
        }
        criterion.final_summary();
    });
}

/// A group for work that takes milliseconds or more.
fn slow<'a>(criterion: &'a mut Criterion, name: &str) -> BenchmarkGroup<'a, WallTime> {
    let mut group = criterion.benchmark_group(name);
    group.sample_size(10).sampling_mode(SamplingMode::Flat);
    group
}

/// Rows from the random sparse scenario.
fn rsm(variables: usize, rows: usize) -> Vec<f64> {
    Dataset::simulate(&Standard::Rsm, variables, rows, 1).expect("the size is valid").values
}
