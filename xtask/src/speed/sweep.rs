//! The cost of an exact sweep, in matrix products of its size.

use std::{sync::Mutex, time::Instant};

use anyhow::Result;
use faer::{Accum, Mat, Par, linalg::matmul::matmul};
use pfgraph_model::{Data, Links, Observer, Progress, Sampler, Settings};
use pfgraph_simstudy::{Dataset, Standard};

const SIZE: usize = 1000;

/// Steps of the sampler that are timed, after the first. Each has many sweeps and what is done between them.
const STEPS: usize = 3;

/// The products that are timed together after each step.
const PRODUCTS: u32 = 20;

#[derive(Default)]
struct Count(Mutex<usize>);

impl Observer for Count {
    fn progress(&self, _: Progress) {
        *self.0.lock().expect("counting cannot panic") += 1;
    }
}

/// Makes a step of the sampler, and gives its milliseconds for each sweep.
pub fn time_step(sampler: &mut Sampler) -> Result<f64> {
    time_sweeps(|observer| sampler.step(&|_| Vec::new(), observer))
}

/// Does the same for a `step` of any run.
pub fn time_sweeps(step: impl FnOnce(&dyn Observer) -> Result<bool, pfgraph_model::Error>) -> Result<f64> {
    let start = Instant::now();
    let count = Count::default();
    step(&count)?;
    Ok(1e3 * start.elapsed().as_secs_f64() / count.0.into_inner()? as f64)
}

pub fn least(values: Vec<f64>) -> f64 {
    values.into_iter().fold(f64::INFINITY, f64::min)
}

/// Prints a table. Products and sweeps take turns, and the least time of each counts, since the machine may be busy.
pub fn run() -> Result<()> {
    let data = Data::new(&Dataset::simulate(&Standard::Rsm, SIZE, SIZE, 1)?.values, SIZE)?;
    let factor = Mat::from_fn(SIZE, SIZE, |i, j| (i + j) as f64);
    let mut out = factor.clone();
    println!("\n| exact sweep, rsm, d = n = {SIZE} | threads | ms | one thread's product, ms | products |");
    println!("|---|--:|--:|--:|--:|");
    for (name, links, threads) in
        [("default", Links::On, 1), ("default", Links::On, 2), ("no links", Links::Off, 1)]
    {
        let mut settings = Settings::default();
        (settings.links, settings.chains, settings.iterations) = (links, 1, Some(1 << 30));
        let pool = rayon::ThreadPoolBuilder::new().num_threads(threads).build()?;
        let mut sampler = Sampler::new(&data, &settings)?;
        let mut sweeps = Vec::new();
        let mut products = Vec::new();
        for _ in 0..=STEPS {
            sweeps.push(pool.install(|| time_step(&mut sampler))?);
            let start = Instant::now();
            (0..PRODUCTS).for_each(|_| matmul(&mut out, Accum::Replace, &factor, &factor, 1.0, Par::Seq));
            products.push(1e3 * start.elapsed().as_secs_f64() / f64::from(PRODUCTS));
        }
        let sweep = least(sweeps.split_off(1));
        let product = least(products);
        println!("| {name} | {threads} | {sweep:.0} | {product:.1} | {:.2} |", sweep / product);
    }
    Ok(())
}
