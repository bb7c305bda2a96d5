//! One draw, with the set-up that a Gibbs step pays for it.

use std::hint::black_box;

use criterion::Criterion;
use pfgraph_distributions::{DirichletLaplace, Gig, InverseGaussian, LogGamma, Urn};
use pfgraph_model::priors::Generator;
use rand::{RngExt, SeedableRng};

pub fn run(criterion: &mut Criterion) {
    let (mut group, rng) = (criterion.benchmark_group("distributions"), &mut Generator::seed_from_u64(1));
    group.bench_function("gig", |b| {
        b.iter(|| rng.sample(Gig::new(black_box(-0.7), 4.0, black_box(1e-3)).unwrap()))
    });
    group.bench_function("inverse-gaussian", |b| {
        b.iter(|| rng.sample(InverseGaussian::new(black_box(1e8), 1.0).unwrap()))
    });
    group
        .bench_function("log-gamma", |b| b.iter(|| rng.sample(LogGamma::new(black_box(1e-3), 1.0).unwrap())));
    group.bench_function("urn-of-1000", |b| b.iter(|| rng.sample(Urn::new(black_box(2.0), 1000).unwrap())));
    let law = DirichletLaplace::new(0.5, 2.0).unwrap();
    let values: Vec<f64> = (0..1000).map(|_| rng.sample(law)).collect();
    group.bench_function("dirichlet-laplace-scales-of-1000", |b| {
        b.iter(|| law.sample_scales_given(&values, rng, |scale| _ = black_box(scale)));
    });
    group.finish();
}
