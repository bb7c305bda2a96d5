//! The baselines at d = 200 and n = 100, tuning included.

use criterion::Criterion;
use pfgraph_baselines::{Bagus, Glasso, Neighbourhood, Sample};

use crate::{rsm, slow};

pub fn run(criterion: &mut Criterion) {
    let (mut group, sample) = (slow(criterion, "baselines"), Sample::new(&rsm(200, 100), 200).unwrap());
    group.bench_function("glasso", |b| b.iter(|| Glasso::default().fit(&sample).unwrap()));
    group.bench_function("mb", |b| b.iter(|| Neighbourhood::default().fit(&sample).unwrap()));
    group.bench_function("bagus", |b| b.iter(|| Bagus::default().fit(&sample).unwrap()));
    group.finish();
}
