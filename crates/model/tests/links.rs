//! The model with links: when it is chosen, what it gains, and when its runs stop.

use pfgraph_model::{priors::*, *};
use rand::{RngExt, SeedableRng};

fn noise(rows: usize, variables: usize) -> Vec<f64> {
    Generator::seed_from_u64(5).sample_iter(rand_distr::StandardNormal).take(rows * variables).collect()
}

fn likely(probabilities: &[f64]) -> Vec<usize> {
    (0..probabilities.len()).filter(|&at| probabilities[at] > 0.5).collect()
}

fn run(values: &[f64], variables: usize, change: impl FnOnce(&mut Settings)) -> (Posterior, Outcome) {
    let mut settings = Settings::default();
    change(&mut settings);
    Sampler::new(&Data::new(values, variables).unwrap(), &settings).unwrap().run(&likely, &Silent).unwrap()
}

#[test]
fn links_are_on_under_a_spike_unless_a_diagonal_is_named() {
    let mut settings = Settings::default();
    assert!(settings.has_links() && !Settings::paper().has_links());
    settings.diagonal = Some(DiagonalPrior::EXPONENTIAL);
    assert!(!settings.has_links() && settings.check().is_ok());
    settings.links = Links::On;
    assert!(settings.check().unwrap_err().to_string().contains("its own prior for the diagonal"));

    (settings.prior, settings.diagonal) = (Box::new(Horseshoe::default()), None);
    assert!(settings.has_links() && settings.check().is_ok());
    settings.kernel = Kernel::Latent;
    assert!(settings.check().unwrap_err().to_string().contains("cannot sample links"));
    settings.links = Links::Auto;
    assert!(!settings.has_links() && settings.check().is_ok());
}

#[test]
fn links_recover_a_graph_that_factors_must_cover_with_cliques() {
    // Rings of four, each with one negative edge. They have no triangle, and the absolute partial
    // correlations have spectral radius 1.2, so no ΛΛᵀ + Δ has this graph.
    let ring = faer::mat![
        [1.0, -0.6, 0.0, 0.6],
        [-0.6, 1.0, -0.6, 0.0],
        [0.0, -0.6, 1.0, -0.6],
        [0.6, 0.0, -0.6, 1.0]
    ];
    let (root, mut values) = (ring.llt(faer::Side::Lower).unwrap(), noise(2000, 12));
    let columns = faer::MatMut::from_column_major_slice_mut(&mut values, 4, 3 * 2000);
    faer::linalg::triangular_solve::solve_upper_triangular_in_place(
        root.L().transpose(),
        columns,
        faer::Par::Seq,
    );
    let is_edge = |&position: &usize| matches!(Symmetric::pair_at(position), (i, j) if i / 4 == j / 4 && (j - i) % 2 == 1);
    let edges = |links: Links| {
        let (posterior, _) =
            run(&values, 12, |settings| (settings.links, settings.iterations) = (links, Some(400)));
        likely(posterior.edge_probabilities(0.02).pairs())
    };
    assert_eq!(edges(Links::Auto), (0..66).filter(is_edge).collect::<Vec<_>>());
    assert!(edges(Links::Off).iter().any(|position| !is_edge(position)));
}

#[test]
fn tallied_probabilities_match_the_share_of_draws_and_vary_less() {
    let mut values = noise(50, 8);
    (0..values.len()).filter(|at| at % 8 > 0).for_each(|at| values[at] += 0.3 * values[at - 1]);
    let pairs: Vec<_> = (0..28).map(Symmetric::pair_at).collect();
    for epsilon in [0.02, 0.3] {
        let both_ways = |seed: u64| {
            let (posterior, _) = run(&values, 8, |settings| {
                (settings.seed, settings.iterations, settings.thin) = (seed, Some(2000), Some(20));
            });
            let share = |trace: Vec<Vec<f64>>| {
                trace.concat().iter().filter(|rho| rho.abs() > epsilon).count() as f64 / 300.0
            };
            [posterior.edge_probabilities(epsilon).pairs().to_vec(), posterior.map_traces(&pairs, share)]
        };
        let runs: Vec<_> = (0..12).map(both_ways).collect();
        let mean = |way: usize, pair: usize| runs.iter().map(|run| run[way][pair]).sum::<f64>() / 12.0;
        let spread = |way: usize| -> f64 {
            runs.iter()
                .flat_map(|run| (0..28).map(move |pair| (run[way][pair] - mean(way, pair)).powi(2)))
                .sum()
        };
        assert!((0..28).any(|pair| (0.2..0.8).contains(&mean(0, pair))));
        assert!((0..28).all(|pair| (mean(0, pair) - mean(1, pair)).abs() < 0.025));
        assert!(spread(0) < spread(1), "{} against {}", spread(0), spread(1));
    }
}

#[test]
fn the_estimate_of_the_precision_implies_the_variances_of_the_data() {
    let mut values = noise(30, 6);
    (0..values.len()).filter(|at| at % 6 > 0).for_each(|at| values[at] += 1.2 * values[at - 1]);
    let (posterior, _) = run(&values, 6, |settings| settings.iterations = Some(200));
    let (estimate, mean) = (posterior.precision(), posterior.means().precision);
    let factor = faer::Mat::from_fn(6, 6, |i, j| estimate.get(i, j)).llt(faer::Side::Lower).unwrap();
    let covariance = faer::linalg::solvers::DenseSolveCore::inverse(&factor);
    for j in 0..6 {
        let column = || values.iter().skip(j).step_by(6);
        let centre = column().sum::<f64>() / 30.0;
        let variance = column().map(|x| (x - centre).powi(2)).sum::<f64>() / 29.0;
        approx::assert_relative_eq!(covariance[(j, j)], variance, max_relative = 1e-8);
    }
    let rho = |omega: &Symmetric| omega.get(1, 2) / (omega.get(1, 1) * omega.get(2, 2)).sqrt();
    approx::assert_relative_eq!(rho(&estimate), rho(&mean), max_relative = 1e-12);
}

#[test]
fn almost_exact_combinations_do_not_break_the_sampler() {
    for left_over in [1e-2, 1e-5, 0.0] {
        let mut values = noise(300, 10);
        for row in values.chunks_mut(10) {
            row[1] = row[0] + left_over * row[1];
            row[5] = row[2] + row[3] - row[4] + left_over * row[5];
        }
        // Such a clique takes a few hundred sweeps to fill in.
        let probabilities =
            run(&values, 10, |settings| settings.iterations = Some(3000)).0.edge_probabilities(0.02);
        assert!(
            [(0, 1), (2, 5), (3, 5), (4, 5)].iter().all(|&(i, j)| probabilities.get(i, j) > 0.99),
            "{left_over}"
        );
    }
}

#[test]
fn a_run_gives_up_early_on_a_dense_graph_that_chains_disagree_on() {
    // Twenty hidden causes join every pair weakly, and the first two variables are joined strongly.
    let (all, weights) = (noise(600, 56), noise(800, 20).split_off(20 * 700));
    let variable =
        |row: &[f64], j: usize| row[j] + (0..20).map(|h| weights[20 * j + h] * row[36 + h]).sum::<f64>();
    let mut values: Vec<f64> =
        all.chunks(56).flat_map(|row| (0..36).map(move |j| variable(row, j))).collect();
    values.chunks_mut(36).for_each(|row| row[1] += 20.0 * row[0]);
    // On so small a table the chains would agree, so this rule stands in for ones that do not: of many
    // likely pairs it keeps another half on each call.
    let calls = std::sync::atomic::AtomicUsize::new(0);
    let fickle = |probabilities: &[f64]| {
        let (mut edges, call) =
            (likely(probabilities), calls.fetch_add(1, std::sync::atomic::Ordering::Relaxed));
        let many = edges.len() > 20;
        edges.retain(|position| !many || (position + call) % 2 == 0);
        edges
    };
    let data = Data::new(&values, 36).unwrap();
    let mut run =
        engine::Run::start(&engine::Subject::Samples(vec![&data]), &Settings::default(), 0..4).unwrap();
    assert!(!run.looks_dense());
    while run.step(&fickle, &Silent).unwrap() {}
    assert!(run.looks_dense());
    let (posterior, outcome) = run.finish(&fickle, &Silent).unwrap().remove(0).into_posterior();
    assert!(outcome.stop == Stop::Dense && 10 * outcome.iterations < outcome.budget, "{outcome:?}");
    assert!(posterior.stability(0.02, &fickle).is_dense() && !posterior.stability(0.02, &likely).is_dense());
    let epsilon = posterior.stable_epsilon(0.02, &fickle).unwrap();
    assert!(
        posterior.stability(epsilon, &fickle).is_stable()
            && !posterior.stability(epsilon - 0.01, &fickle).is_stable()
    );
}

#[test]
fn many_hidden_causes_are_counted() {
    let (rows, variables, causes) = (200, 150, 24);
    let all = noise(rows + causes, variables + causes);
    let (table, loadings) = all.split_at(rows * (variables + causes));
    let cell = |row: &[f64], j: usize| {
        row[j] + (0..causes).map(|h| row[variables + h] * loadings[h * variables + j]).sum::<f64>()
    };
    let values = Vec::from_iter(
        table.chunks(variables + causes).flat_map(|row| (0..variables).map(move |j| cell(row, j))),
    );
    let count = Data::new(&values, variables).unwrap().count_hidden().unwrap();
    assert!((24..=30).contains(&count), "{count}");
}

#[test]
fn a_cause_has_its_share_of_the_variance_where_variables_outnumber_the_rows() {
    // The loadings then grow towards the scale of their prior, and the scores shrink to make up for it.
    let mut values = noise(30, 200);
    for (row, cause) in values.chunks_mut(200).zip([0.5, -0.5].into_iter().cycle()) {
        row.iter_mut().for_each(|x| *x += cause);
    }
    let (mut latent, mut settings) = (Latent::default(), Settings::default());
    (latent.hidden, settings.iterations, settings.chains) = (1, Some(200), 1);
    let data = Data::with_latent(&values, 200, &[], &latent).unwrap();
    let causes = Sampler::new(&data, &settings).unwrap().finish(&likely, &Silent).unwrap().causes().unwrap();
    approx::assert_abs_diff_eq!(causes.shares()[0], 0.2, epsilon = 0.05);
    approx::assert_abs_diff_eq!(
        causes.scores[0].iter().map(|x| x * x).sum::<f64>() / 29.0,
        1.0,
        epsilon = 0.1
    );
}
