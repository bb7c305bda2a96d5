//! Scenarios, metrics, and studies that are split, resumed or have a failing method.

use std::sync::{
    Arc,
    atomic::{AtomicUsize, Ordering},
};

use approx::assert_relative_eq;
use pfgraph_model::{Settings, Symmetric};
use pfgraph_simstudy::*;

#[test]
fn scenarios_have_their_edges_and_data_their_covariance() {
    for (scenario, edges) in
        [(Standard::Ar2, 37), (Standard::Banded, 54), (Standard::Hub, 18), (Standard::Empty, 0)]
    {
        assert_eq!(Dataset::simulate(&scenario, 20, 1, 1).unwrap().edges.len(), edges);
    }
    for scenario in Standard::ALL {
        let Dataset { values, precision, .. } = Dataset::simulate(scenario, 10, 40_000, 1).unwrap();
        let covariance = |i: usize, k: usize| values.chunks(10).map(|row| row[i] * row[k]).sum::<f64>() / 4e4;
        for (i, j) in [(0, 0), (0, 1), (4, 7), (9, 9)] {
            assert_relative_eq!(
                (0..10).map(|k| covariance(i, k) * precision.get(k, j)).sum::<f64>(),
                f64::from(i == j),
                epsilon = 0.05
            );
        }
    }
}

#[test]
fn random_graphs_have_their_density_and_shape() {
    let edges = |scenario: Standard| {
        let edges = (1..=10).flat_map(|seed| Dataset::simulate(&scenario, 60, 1, seed).unwrap().edges);
        edges.map(Symmetric::pair_at).collect::<Vec<_>>()
    };
    assert_relative_eq!(edges(Standard::Random).len() as f64, 10.0 * 118.0, max_relative = 0.1);
    assert_relative_eq!(edges(Standard::Cluster).len() as f64, 10.0 * 99.0, max_relative = 0.1);
    assert!(edges(Standard::Cluster).iter().all(|(i, j)| i / 12 == j / 12));
    // Were partners chosen evenly, the first three variables would have about 23 edges to later ones.
    let grown = edges(Standard::ScaleFree);
    assert!(grown.len() == 10 * 117 && grown.iter().filter(|&&(i, j)| i < 3 && j >= 3).count() > 10 * 26);
}

#[test]
fn a_truth_has_the_edges_given_or_says_what_is_wrong() {
    let truth = Truth::new("t", &[(0, 1, 0.5), (3, 1, -0.25)]).unwrap();
    let dataset = Dataset::simulate(&truth, truth.variables(), 5, 1).unwrap();
    assert_eq!(dataset.partial_correlations.pairs(), [0.5, 0.0, 0.0, 0.0, -0.25, 0.0]);
    let mut estimate = Estimate::new(dataset.partial_correlations.clone(), Vec::new());
    estimate.precision = Some(Symmetric::from_fn(4, |i, j| 0.7 * dataset.precision.get(i, j)));
    assert_relative_eq!(Metrics::of(&estimate, &dataset).spectral.unwrap(), 0.3, epsilon = 1e-12);
    for (edges, part) in [
        (&[(0, 1, 0.5), (1, 0, 0.5)][..], "repeats a pair in edge 2"),
        (&[(2, 2, 0.5)], "to itself in edge 1"),
        (&[(0, 1, 1.5)], "1.5 in edge 1"),
        (&[(0, 1, 0.8), (1, 2, 0.8)], "not positive definite"),
        (&[(0, usize::MAX, 0.1)], "more than"),
    ] {
        assert!(Truth::new("t", edges).unwrap_err().to_string().contains(part), "{part}");
    }
}

#[test]
fn metrics_match_a_worked_case() {
    // The hub's edges are at positions 0, 1 and 3. The estimate ranks positions 0, 2, 1, then the rest.
    let truth = Dataset::simulate(&Standard::Hub, 4, 1, 1).unwrap();
    let values = Symmetric::from_fn(4, |i, j| {
        if i == j { 1.0 } else { [-0.5, -0.1, 0.2, 0.0, 0.0, 0.0][Symmetric::position(i, j)] }
    });
    let mut estimate = Estimate::new(values, vec![0, 2]);
    estimate.intervals = Some(Box::new(|pairs| {
        pairs.iter().map(|&(_, j)| if j == 1 { (-1.0, 0.0) } else { (0.0, 1.0) }).collect()
    }));
    let metrics = Metrics::of(&estimate, &truth);
    assert_eq!(
        (metrics.fdp, metrics.f1, metrics.sensitivity, metrics.coverage),
        (0.5, Some(0.4), Some(1.0 / 3.0), Some(1.0 / 3.0))
    );
    assert_relative_eq!(metrics.specificity.unwrap(), 2.0 / 3.0);
    assert_relative_eq!(metrics.average_precision.unwrap(), (1.0 + 2.0 / 3.0 + 0.5) / 3.0);
    let rho = 0.3 / (0.3 * 3f64.sqrt() + 0.2);
    assert_relative_eq!(
        metrics.frobenius.powi(2),
        2.0 * ((0.5 - rho).powi(2) + (0.1 - rho).powi(2) + 0.04 + rho * rho),
        epsilon = 1e-12
    );
}

struct Broken(AtomicUsize);

impl Method for Broken {
    fn name(&self) -> &str {
        "=broken"
    }

    fn fit(&self, _: &[f64], _: usize, seed: u64) -> Result<Estimate, Failure> {
        self.0.fetch_add(1, Ordering::Relaxed);
        assert!(seed.is_multiple_of(2), "a deliberate panic");
        Err("out of order".into())
    }
}

#[test]
fn shards_merge_to_one_run_and_failures_are_kept() {
    let mut settings = Settings::default();
    settings.iterations = Some(100);
    let broken = Arc::new(Broken(AtomicUsize::new(0)));
    let methods: Vec<Arc<dyn Method>> = vec![
        Arc::new(Bayesian::new("pf", settings)),
        broken.clone(),
        Arc::new(Baseline::named("glasso").unwrap()),
    ];
    let study =
        Study::new([Standard::Hub, Standard::Rsm].map(|s| Cell::new(Arc::new(s), 10, 60, 3)).into(), methods);
    let folders = [(); 3].map(|()| tempfile::tempdir().unwrap());
    let [whole, first, second] = folders.each_ref().map(|folder| Store::open(folder.path()).unwrap());
    study.run(&whole, Shard::WHOLE, 2, &|_| ()).unwrap();
    study.run(&first, "1/2".parse().unwrap(), 1, &|_| ()).unwrap();
    study.run(&second, "2/2".parse().unwrap(), 1, &|_| ()).unwrap();
    assert_eq!(study.pending(&first, Shard::WHOLE).len(), 9);
    first.merge(folders[2].path()).unwrap();
    study.run(&first, Shard::WHOLE, 2, &|_| panic!("nothing is left to run")).unwrap();
    assert_eq!(broken.0.load(Ordering::Relaxed), 12);

    let untimed = |store| {
        results_csv(&study.records(store))
            .lines()
            .map(|line| line.rsplit_once(',').unwrap().0.to_string())
            .collect::<Vec<_>>()
    };
    assert_eq!(untimed(&whole), untimed(&first));
    assert!(untimed(&whole).len() == 19 && untimed(&whole)[2].contains("'=broken"));
    let summaries = summarise(&study.records(&whole));
    assert_eq!(
        summaries.iter().map(|s| (s.results.len(), s.failed)).take(3).collect::<Vec<_>>(),
        [(3, 0), (0, 3), (3, 0)]
    );
    assert!("0/2".parse::<Shard>().is_err() && "3/2".parse::<Shard>().is_err());
}

#[test]
fn each_kind_is_made_as_described() {
    let made = |kind: Kind| {
        let mut dataset = Dataset::simulate(&Standard::Ar2, 20, 4000, 1).unwrap();
        kind.apply(&mut dataset, 1);
        dataset.values
    };
    let mean = |values: &mut dyn Iterator<Item = f64>| values.sum::<f64>() / 80_000.0;
    // The outer levels hold 1 − Φ(1.9) and Φ(0.2), whichever way a column is skewed.
    assert_relative_eq!(
        mean(&mut made(Kind::Likert).iter().map(|&x| f64::from(x == 1.0 || x == 5.0))),
        0.608,
        epsilon = 0.01
    );
    assert!(made(Kind::Binary).iter().all(|&x| x == 0.0 || x == 1.0));
    assert!(made(Kind::Zeros).iter().all(|&x| x == 0.0 || x > 0.6));
    let depths = made(Kind::Reads).chunks(20).map(|row| row.iter().sum::<f64>().ln()).sum::<f64>();
    assert_relative_eq!(depths / 4000.0, 9.0, epsilon = 0.04);
    assert_relative_eq!(mean(&mut made(Kind::Hidden).iter().map(|x| x * x)), 2.28, epsilon = 0.6);
    let serial = made(Kind::Serial);
    assert_relative_eq!(
        mean(&mut serial.iter().zip(&serial[20..]).map(|(x, y)| x * y)),
        0.6 / 0.64,
        epsilon = 0.05
    );
}

#[test]
fn a_study_of_kinds_names_its_cells_and_tells_the_methods() {
    let cell = |&kind: &Kind| {
        let mut cell = Cell::new(Arc::new(Standard::Rsm), 20, 500, 1);
        cell.kind = Some(kind);
        cell
    };
    let mut settings = Settings::default();
    (settings.iterations, settings.chains) = (Some(150), 2);
    let (cured, mut plain) = (Bayesian::new("cured", settings.clone()), Bayesian::new("plain", settings));
    plain.plain = true;
    let study = Study::new(Kind::ALL[..6].iter().map(cell).collect(), vec![Arc::new(cured), Arc::new(plain)]);
    let folder = tempfile::tempdir().unwrap();
    let store = Store::open(folder.path()).unwrap();
    study.run(&store, Shard::WHOLE, 2, &|_| ()).unwrap();
    let records = study.records(&store);
    assert_eq!((records.len(), &*records[0].key.scenario), (12, "rsm+likert"));
    let fdp = |first: usize| {
        records[first..].iter().step_by(2).map(|r| r.result.as_ref().unwrap().fdp).sum::<f64>() / 6.0
    };
    assert!(fdp(0) < 0.1 && fdp(1) > 0.25, "{} and {}", fdp(0), fdp(1));
}

#[test]
fn every_kind_of_rows_keeps_the_graph_and_is_told_its_design() {
    let cell = |&kind: &Kind| {
        let mut cell = Cell::new(Arc::new(Standard::Rsm), 20, 500, 1);
        cell.kind = Some(kind);
        cell
    };
    let mut settings = Settings::default();
    (settings.iterations, settings.chains) = (Some(120), 2);
    let mut naive = Bayesian::new("naive", settings.clone());
    naive.independent_rows = true;
    let methods: Vec<Arc<dyn Method>> = vec![Arc::new(Bayesian::new("default", settings)), Arc::new(naive)];
    let study = Study::new(Kind::ALL[6..].iter().map(cell).collect(), methods);
    let folder = tempfile::tempdir().unwrap();
    let store = Store::open(folder.path()).unwrap();
    study.run(&store, Shard::WHOLE, 2, &|_| ()).unwrap();
    let records = study.records(&store);
    let mean = |first: usize, of: fn(&Metrics) -> f64| {
        let each = records[first..].iter().step_by(2).map(|record| of(record.result.as_ref().unwrap()));
        each.sum::<f64>() / study.cells.len() as f64
    };
    let [fdp, naive_fdp] = [0, 1].map(|first| mean(first, |metrics| metrics.fdp));
    assert!(fdp < 0.1 && naive_fdp > 0.2, "{fdp} and {naive_fdp}");
    assert!(mean(0, |metrics| metrics.f1.unwrap()) > 0.85);
}
