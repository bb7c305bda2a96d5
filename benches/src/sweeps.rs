//! One sweep of each kernel, beside the matrix product that the default's is measured against.

use std::{
    cell::LazyCell,
    sync::atomic::{AtomicUsize, Ordering::Relaxed},
    time::Instant,
};

use criterion::{BenchmarkGroup, Criterion, measurement::WallTime};
use faer::{Accum, Mat, Par, linalg::matmul::matmul};
use pfgraph_model::{
    Data, Factors, Kernel, Latent, Links, Observer, Progress, Sampler, Settings,
    priors::{Generator, Horseshoe},
};
use pfgraph_simstudy::{Dataset, Kind, Standard};
use rand::{RngExt, SeedableRng};
use rand_distr::StandardNormal;

use crate::{rsm, slow};

#[derive(Default)]
struct Counter(AtomicUsize);

impl Observer for Counter {
    fn progress(&self, _: Progress) {
        self.0.fetch_add(1, Relaxed);
    }
}

/// Times one chain after its first step. A step makes many sweeps, so what the driver does between
/// them is shared out, as in a real run.
fn sweep(
    group: &mut BenchmarkGroup<WallTime>,
    name: &str,
    mut settings: Settings,
    data: impl FnOnce() -> Data,
) {
    (settings.chains, settings.iterations, settings.burn_in) = (1, Some(1 << 30), None);
    let data = LazyCell::new(data);
    let step =
        |sampler: &mut Sampler, counter: &Counter| assert!(sampler.step(&|_| Vec::new(), counter).unwrap());
    let mut sampler = None;
    group.bench_function(name, |b| {
        let sampler = sampler.get_or_insert_with(|| {
            let mut sampler = Sampler::new(&data, &settings).unwrap();
            step(&mut sampler, &Counter::default());
            sampler
        });
        b.iter_custom(|wanted| {
            let (start, counter) = (Instant::now(), Counter::default());
            while (counter.0.load(Relaxed) as u64) < wanted {
                step(sampler, &counter);
            }
            start.elapsed().mul_f64(wanted as f64 / counter.0.into_inner() as f64)
        });
    });
}

/// Each variable follows the one before. Unlike a scenario, this needs no d × d matrix.
fn chain(variables: usize, rows: usize) -> Data {
    let mut rng = Generator::seed_from_u64(1);
    let next = |last: &f64| Some(0.5 * last + rng.sample::<f64, _>(StandardNormal));
    let values: Vec<f64> = std::iter::successors(Some(0.0), next).take(variables * rows).collect();
    Data::new(&values, variables).unwrap()
}

/// A table of this kind from the random sparse scenario, with the option that suits it.
fn latent(kind: Kind, variables: usize, rows: usize) -> Data {
    let (mut dataset, mut latent) =
        (Dataset::simulate(&Standard::Rsm, variables, rows, 1).unwrap(), Latent::default());
    kind.apply(&mut dataset, 1);
    match kind {
        Kind::Reads => latent.compositional = true,
        Kind::Hidden => latent.hidden = 2,
        _ => latent.ordinal = (0..variables).collect(),
    }
    Data::with_latent(&dataset.values, variables, &[], &latent).unwrap()
}

pub fn run(criterion: &mut Criterion) {
    let mut group = slow(criterion, "sweep");
    group.bench_function("faer-product/d=1000", |b| {
        let factor = Mat::from_fn(1000, 1000, |i, j| (i + j) as f64);
        let mut out = factor.clone();
        b.iter(|| matmul(&mut out, Accum::Replace, &factor, &factor, 1.0, Par::Seq));
    });
    for (d, n) in [(1000, 1000), (200, 1000), (200, 10_000), (200, 100_000)] {
        for (name, links) in [("links", Links::On), ("no-links", Links::Off)] {
            let mut settings = Settings::default();
            settings.links = links;
            sweep(&mut group, &format!("{name}/d={d}/n={n}"), settings, || Data::new(&rsm(d, n), d).unwrap());
        }
    }
    // A sweep of a latent table may cost two plain ones and three products of its size.
    for (d, n) in [(25, 2800), (40, 400), (200, 1000), (1000, 1000)] {
        let size = format!("d={d}/n={n}");
        group.bench_function(format!("table/product/{size}"), |b| {
            let (table, square) =
                (Mat::from_fn(n, d, |i, j| (i + j) as f64), Mat::from_fn(d, d, |i, j| (i * j) as f64));
            let mut out = table.clone();
            b.iter(|| matmul(&mut out, Accum::Replace, &table, &square, 1.0, Par::Seq));
        });
        sweep(&mut group, &format!("table/plain/{size}"), Settings::default(), || {
            Data::new(&rsm(d, n), d).unwrap()
        });
        for kind in [Kind::Likert, Kind::Binary, Kind::Reads, Kind::Hidden] {
            sweep(&mut group, &format!("table/{}/{size}", kind.name()), Settings::default(), || {
                latent(kind, d, n)
            });
        }
    }
    for d in [1000, 3000, 10_000] {
        let mut settings = Settings::paper();
        settings.factors = Factors::Fixed(25);
        sweep(&mut group, &format!("latent/d={d}/n=100/q=25"), settings, || chain(d, 100));
    }
    for q in [25, 200] {
        let mut settings = Settings::default();
        (settings.prior, settings.kernel, settings.factors) =
            (Box::new(Horseshoe::default()), Kernel::Exact, Factors::Fixed(q));
        settings.links = Links::Off;
        sweep(&mut group, &format!("horseshoe/d=200/n=100/q={q}"), settings, || chain(200, 100));
    }
    group.finish();
}
