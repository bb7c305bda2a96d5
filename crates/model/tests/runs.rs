//! The driver and the summaries.

use std::sync::atomic::{AtomicUsize, Ordering};

use approx::assert_abs_diff_eq;
use faer::Mat;
use pfgraph_linalg::Cholesky;
use pfgraph_model::{priors::*, *};
use proptest::{prelude::*, test_runner::RngSeed};
use rand::{RngExt, SeedableRng};

/// A chain 0 – 1 – 2 – …, in which ω_jj = 1.36 (but for the last) and neighbours have ω = −0.6.
fn chain(rows: usize, variables: usize) -> Vec<f64> {
    let mut rng = Generator::seed_from_u64(3);
    let mut values: Vec<f64> =
        (0..rows * variables).map(|_| rng.sample(rand_distr::StandardNormal)).collect();
    (0..values.len()).filter(|at| at % variables > 0).for_each(|at| values[at] += 0.6 * values[at - 1]);
    values
}

fn likely(probabilities: &[f64]) -> Vec<usize> {
    (0..probabilities.len()).filter(|&at| probabilities[at] > 0.5).collect()
}

/// One for each kernel, and for links one with each kind of prior. The fifth has the gate, and an expected pair.
fn short_runs(iterations: usize) -> [Settings; 6] {
    let mut all: [Settings; 6] = Default::default();
    for (settings, links) in all[1..3].iter_mut().zip([Links::On, Links::Off]) {
        (settings.prior, settings.factors, settings.links) =
            (Box::new(Horseshoe::default()), Factors::Fixed(6), links);
        settings.spike = Spike::Off;
    }
    (all[3].links, all[5]) = (Links::Off, Settings::paper());
    all[4].prior = Box::new(Horseshoe::default());
    all[4].known = KnownPairs::new(&[vec![(0, 1)]], &[], &[]).unwrap();
    for settings in &mut all {
        (settings.iterations, settings.burn_in, settings.thin, settings.chains) =
            (Some(iterations), None, None, 2);
    }
    all
}

fn run(data: &Data, settings: &Settings) -> Posterior {
    Sampler::new(data, settings).unwrap().run(&likely, &Silent).unwrap().0
}

#[test]
fn every_kernel_recovers_the_precision_in_the_units_given() {
    let values: Vec<f64> = chain(4000, 6).iter().map(|x| 10.0 * x).collect();
    for settings in short_runs(1000) {
        let posterior = run(&Data::new(&values, 6).unwrap(), &settings);
        let means = posterior.means();
        assert_abs_diff_eq!(100.0 * means.precision.get(2, 2), 1.36, epsilon = 0.1);
        assert_abs_diff_eq!(100.0 * means.precision.get(2, 3), -0.6, epsilon = 0.07);
        let estimate = posterior.estimates(&[(2, 3)])[0];
        assert_abs_diff_eq!(estimate.mean, means.partial_correlations.get(2, 3), epsilon = 1e-5);
        assert!(
            estimate.lower < 0.6 / 1.36
                && 0.6 / 1.36 < estimate.upper
                && estimate.upper - estimate.lower < 0.07
        );
        let probabilities = posterior.edge_probabilities(0.1);
        assert_eq!(
            likely(probabilities.pairs()),
            (0..5).map(|i| Symmetric::position(i, i + 1)).collect::<Vec<_>>()
        );
        assert_eq!(posterior.edge_probabilities_on_grid(&[0.01, 0.1]).nth(1).unwrap(), probabilities);
        assert_abs_diff_eq!(posterior.nodes(0.1)[2].degree.mean, 2.0, epsilon = 0.01);
    }
}

#[test]
fn threads_do_not_change_the_result() {
    // Large enough that each kernel and summary divides its work.
    let data = Data::new(&chain(520, 270), 270).unwrap();
    for settings in short_runs(8) {
        let on = |threads: usize| {
            rayon::ThreadPoolBuilder::new().num_threads(threads).build().unwrap().install(|| {
                let posterior = run(&data, &settings);
                (posterior.means(), posterior.edge_probabilities(0.02), posterior)
            })
        };
        assert!(on(1) == on(5));
    }
}

struct CancelAfter(AtomicUsize);

impl Observer for CancelAfter {
    fn progress(&self, progress: Progress) {
        self.0.store(progress.done, Ordering::Relaxed);
    }

    fn cancelled(&self) -> bool {
        self.0.load(Ordering::Relaxed) > 1300
    }
}

#[test]
fn a_cancelled_run_resumes_to_the_same_result() {
    let mut values = chain(40, 6);
    values.iter_mut().step_by(7).for_each(|value| *value = f64::NAN);
    let data = Data::new(&values, 6).unwrap();
    for settings in short_runs(1200) {
        let (mut sampler, observer) =
            (Sampler::new(&data, &settings).unwrap(), CancelAfter(AtomicUsize::new(0)));
        assert_eq!(
            std::iter::repeat_with(|| sampler.step(&likely, &observer)).find(|step| *step != Ok(true)),
            Some(Err(Error::Cancelled))
        );
        let saved = postcard::to_stdvec(&sampler.checkpoint().unwrap()).unwrap();
        let resumed = Sampler::resume(&data, &settings, postcard::from_bytes(&saved).unwrap()).unwrap();
        assert!(resumed.run(&likely, &Silent).unwrap().0 == run(&data, &settings));
    }
}

#[test]
fn a_run_stops_when_stable_or_when_its_budget_is_spent() {
    let (data, mut settings) = (Data::new(&chain(200, 8), 8).unwrap(), Settings::default());
    let (_, outcome) = Sampler::new(&data, &settings).unwrap().run(&likely, &Silent).unwrap();
    assert!(outcome.stop == Stop::Stable && outcome.iterations < outcome.budget);
    settings.budget = Some(40);
    let calls = AtomicUsize::new(0);
    let fickle = |_: &[f64]| vec![calls.fetch_add(1, Ordering::Relaxed)];
    let (_, outcome) = Sampler::new(&data, &settings).unwrap().run(&fickle, &Silent).unwrap();
    assert_eq!((outcome.stop, outcome.iterations, outcome.burn_in), (Stop::Budget, 40, 10));
}

#[test]
fn bad_input_is_named() {
    assert_eq!(
        Data::new(&[1.0, 2.0, 1.0, 3.0, 1.0, 5.0], 2).unwrap_err().to_string(),
        "column 1 is empty, constant, or fixed by the covariates"
    );
    assert_eq!(
        Data::new(&[1.0, 2.0, 1.0, f64::INFINITY], 2).unwrap_err().to_string(),
        "row 2, column 2 is infinite"
    );
    assert!(Data::new(&[], 2).is_err() && Data::new(&[1.0; 7], 2).is_err());
    let mut settings = Settings::default();
    settings.kernel = Kernel::Latent;
    assert!(settings.check().unwrap_err().to_string().contains("needs a continuous prior"));
}

proptest! {
    #![proptest_config(ProptestConfig { rng_seed: RngSeed::Fixed(1), failure_persistence: None, cases: 40, ..Default::default() })]
    #[test]
    fn pair_positions_round_trip(position in 0..200_000_000usize) {
        let (i, j) = Symmetric::pair_at(position);
        prop_assert!(i < j && Symmetric::position(j, i) == position);
    }

    #[test]
    fn tiny_tables_give_valid_summaries(rows in 3..8usize, variables in 2..9usize, iterations in 6..30usize) {
        for settings in short_runs(iterations) {
            let posterior = run(&Data::new(&chain(rows, variables), variables).unwrap(), &settings);
            prop_assert!(posterior.means().partial_correlations.pairs().iter().all(|rho| rho.abs() <= 1.0));
            prop_assert!((0.0..=1.0).contains(&posterior.stability(0.02, &likely).agreement));
        }
    }
}

#[test]
fn each_kernel_counts_its_own_moves() {
    let data = Data::new(&chain(60, 10), 10).unwrap();
    let names = [
        "add_link drop_link add_loading drop_loading relocate",
        "add_link drop_link relocate",
        "cluster_value",
        "add_loading drop_loading relocate split merge rotate rebalance",
        "add_link drop_link add_loading drop_loading relocate",
        "",
    ];
    for (settings, names) in short_runs(600).iter().zip(names) {
        let mut sampler = Sampler::new(&data, settings).unwrap();
        while sampler.step(&likely, &Silent).unwrap() {}
        let moves = sampler.acceptance();
        assert_eq!(moves.iter().map(|counts| &*counts.name).collect::<Vec<_>>().join(" "), names);
        assert!(moves.iter().all(|counts| counts.rate() > 0.0 && counts.rate() < 1.0), "{moves:?}");
        if settings.has_links() {
            // Each sweep visits each of the 45 pairs twice, but for the unlikely ones that a shortlist leaves out.
            let (visits, most) = (moves[0].proposed + moves[1].proposed, 2 * 600 * 2 * 45);
            assert!(
                visits == most || (settings.has_spike() && (most / 2..most).contains(&visits)),
                "{visits}"
            );
        }
        if let [add, drop, ..] = &moves[..] {
            // Detailed balance: as many come as go.
            assert!((add.accepted as f64 / drop.accepted as f64 - 1.0).abs() < 0.2, "{moves:?}");
        }
        let resumed = Sampler::resume(&data, settings, sampler.checkpoint().unwrap()).unwrap();
        assert_eq!(resumed.acceptance(), moves);
    }
}

#[test]
fn the_memory_estimate_follows_the_density_and_covers_the_draws() {
    // Twelve hidden causes join every pair of the second table.
    let (sparse, causes) = (chain(300, 40), chain(300, 12));
    let common = |at: usize| {
        (0..12).map(|h| causes[at / 40 * 12 + h] * ((at % 40 * (h + 3) * (h + 1)) as f64).sin()).sum::<f64>()
    };
    let dense: Vec<f64> = (0..sparse.len()).map(|at| sparse[at] + common(at)).collect();
    let mut settings = Settings::default();
    (settings.iterations, settings.chains) = (Some(400), 1);
    let [sparse, dense] = [sparse, dense].map(|values| {
        let data = Data::new(&values, 40).unwrap();
        let (estimate, mut sampler) =
            (settings.memory_for(&data, 1), Sampler::new(&data, &settings).unwrap());
        while sampler.step(&likely, &Silent).unwrap() {}
        assert!((1.0..2.0).contains(&(estimate / sampler.memory())), "{estimate} for {}", sampler.memory());
        estimate
    });
    assert!(1.5 * sparse < dense && dense < settings.memory(300, 40, 1), "{sparse}, {dense}");
}

#[test]
fn every_exact_kernel_recovers_a_chain_behind_ordinal_values_and_a_hidden_cause() {
    let (mut values, mut latent, variables) = (chain(1500, 12), Latent::default(), 12);
    for (i, row) in values.chunks_mut(variables).enumerate() {
        let cause = 2f64.sqrt() * (i as f64 * 2.4).sin();
        row.iter_mut().enumerate().for_each(|(j, x)| *x += if j % 3 == 0 { -cause } else { cause });
        row[..4].iter_mut().for_each(|x| *x = x.floor().clamp(-1.0, 2.0).exp());
    }
    (latent.ordinal, latent.hidden) = (vec![0, 1, 2, 3], 1);
    let data = Data::with_latent(&values, variables, &[], &latent).unwrap();
    // Among so few variables, the loadings and the graph take some hundreds of sweeps to part.
    let [exact @ .., paper] = short_runs(2000);
    for settings in exact {
        let mut sampler = Sampler::new(&data, &settings).unwrap();
        while sampler.step(&likely, &Silent).unwrap() {}
        let (causes, (posterior, _)) = (sampler.causes().unwrap(), sampler.run(&likely, &Silent).unwrap());
        let (precision, loadings) = (posterior.precision(), &causes.loadings[0]);
        let own = Cholesky::new(Mat::from_fn(variables, variables, |i, j| precision.get(i, j))).unwrap();
        let (own, rest) = (own.inverse(), |j: usize| 1.0 - loadings[j] * loadings[j]);
        let correlation = |i: usize, j: usize| {
            loadings[i] * loadings[j] + own[(i, j)] * (rest(i) * rest(j) / own[(i, i)] / own[(j, j)]).sqrt()
        };
        let variance = |j: usize| (1.0 - 0.36f64.powi(j as i32 + 1)) / 0.64;
        // The cause is not normal, which bends the latent correlations of the ordinal variables.
        for j in 5..variables {
            let covariance = 0.6 * variance(j - 1) + if j % 3 == 2 { 1.0 } else { -1.0 };
            let truth = covariance / ((variance(j - 1) + 1.0) * (variance(j) + 1.0)).sqrt();
            assert_abs_diff_eq!(correlation(j - 1, j), truth, epsilon = 0.1);
        }
        // The data settle those correlations, but only a sparse graph can be told from a cause.
        if !settings.has_links() && !settings.has_spike() {
            continue;
        }
        let edges: Vec<_> = (1..variables).map(|j| Symmetric::position(j - 1, j)).collect();
        assert_eq!(likely(posterior.edge_probabilities(0.15).pairs()), edges);
        // Variable 7 has variance 1/(1 − 0.36) of its own, and 1 from the cause.
        assert_abs_diff_eq!(causes.loadings[0][7], 1.0 / 2.5625f64.sqrt(), epsilon = 0.06);
        assert_abs_diff_eq!(posterior.precision().get(7, 7), 1.36, epsilon = 0.15);
        assert_abs_diff_eq!(posterior.estimates(&[(1, 2)])[0].mean, 0.6 / 1.36, epsilon = 0.08);
    }
    assert!(matches!(Sampler::new(&data, &paper), Err(Error::Settings(_))));
}

proptest! {
    #![proptest_config(ProptestConfig { cases: 150, rng_seed: RngSeed::Fixed(1), failure_persistence: None, ..ProptestConfig::default() })]

    #[test]
    fn any_small_latent_table_is_fitted_or_refused(
        variables in 2..7usize,
        cells in prop::collection::vec(prop::sample::select(vec![0.0, 0.0, 1.0, 1.0, 2.0, 0.5, 900.0, 1e15, f64::NAN]), 12..90),
        (ordinal, compositional, hidden) in (0..8usize, any::<bool>(), 0..3usize),
    ) {
        let mut latent = Latent::default();
        (latent.ordinal, latent.compositional, latent.hidden) = ((0..ordinal).collect(), compositional, hidden);
        if let Ok(data) = Data::with_latent(&cells[..cells.len() / variables * variables], variables, &[], &latent) {
            prop_assert!(data.count_hidden().unwrap() < variables);
            let means = run(&data, &short_runs(40)[0]).means();
            prop_assert!(means.partial_correlations.pairs().iter().all(|rho| rho.abs() <= 1.0));
        }
    }
}

#[test]
fn s_and_n_give_the_posterior_of_the_rows() {
    let [default, .., paper] = short_runs(10_000);
    let pseudo = {
        let mut own = default.clone();
        own.kernel = Kernel::Pseudo;
        own
    };
    // Chains must mix for this. Among few variables a cause can pass for edges, and among many the paper's kernel is slow.
    for (settings, hidden, variables) in
        [(&default, 0, 6), (&default, 1, 20), (&paper, 0, 6), (&pseudo, 0, 6)]
    {
        let mut few = chain(100, variables);
        for (row, t) in few.chunks_mut(variables).zip(1..) {
            row.iter_mut().for_each(|x| *x += 2.0 * f64::from(t * t).sin());
        }
        let mut latent = Latent::default();
        latent.hidden = hidden;
        let described = engine::Observations::new(&few, variables, &latent);
        let rows = Data::of(engine::Observations { values: &few.repeat(3), ..described }, None).unwrap();
        let matrix = Data::of(engine::Observations { stand_for: Some(300), ..described }, None).unwrap();
        let quartiles = |chains: Vec<Vec<f64>>| {
            let mut draws = chains.concat();
            draws.sort_by(f64::total_cmp);
            [1, 2, 3].map(|quarter| draws[quarter * draws.len() / 4])
        };
        let [rows, matrix] =
            [rows, matrix].map(|data| run(&data, settings).map_traces(&[(0, 1), (2, 3), (4, 5)], quartiles));
        for (one, other) in rows.iter().zip(matrix) {
            assert_abs_diff_eq!(one[..], other[..], epsilon = 0.45 * (one[2] - one[0]));
        }
    }
}
