//! Summaries of 600 draws at d = 200, sparse and dense.

use std::cell::LazyCell;

use criterion::Criterion;
use pfgraph_model::{Data, Sampler, Settings, Silent};

use crate::{rsm, slow};

pub fn run(criterion: &mut Criterion) {
    let mut group = slow(criterion, "summaries");
    for (name, mut settings) in [("sparse", Settings::default()), ("dense", Settings::paper())] {
        (settings.chains, settings.iterations, settings.burn_in, settings.thin) =
            (1, Some(800), None, Some(1));
        let posterior = LazyCell::new(|| {
            let data = Data::new(&rsm(200, 100), 200).unwrap();
            Sampler::new(&data, &settings).unwrap().run(&|_| Vec::new(), &Silent).unwrap().0
        });
        let pairs: Vec<_> = (1..200).map(|j| (j - 1, j)).collect();
        let mut time = |summary: &str, work: &dyn Fn(&pfgraph_model::Posterior) -> usize| {
            group.bench_function(format!("{name}/{summary}"), |b| {
                let posterior = &*posterior;
                b.iter(|| work(posterior));
            });
        };
        time("means", &|posterior| posterior.means().precision.variables());
        time("probabilities", &|posterior| posterior.edge_probabilities(0.05).variables());
        time("intervals-of-199", &|posterior| posterior.estimates(&pairs).len());
        time("hubs", &|posterior| posterior.nodes(0.05).len());
    }
    group.finish();
}
