//! The `pseudo` kernel, from outside.

use faer::Mat;
use pfgraph_linalg::Cholesky;
use pfgraph_model::{priors::Generator, *};
use proptest::{prelude::*, test_runner::RngSeed};
use rand::{RngExt, SeedableRng};
use rand_distr::StandardNormal;

fn noise(count: usize, seed: u64) -> Vec<f64> {
    Generator::seed_from_u64(seed).sample_iter(StandardNormal).take(count).collect()
}

/// Each variable follows the one before.
fn chain(rows: usize, variables: usize, slope: f64) -> Vec<f64> {
    let mut values = noise(rows * variables, 3);
    (0..values.len()).filter(|at| at % variables > 0).for_each(|at| values[at] += slope * values[at - 1]);
    values
}

fn likely(probabilities: &[f64]) -> Vec<usize> {
    (0..probabilities.len()).filter(|&at| probabilities[at] > 0.5).collect()
}

fn pseudo(iterations: usize) -> Settings {
    let mut settings = Settings::default();
    (settings.kernel, settings.iterations, settings.chains) = (Kernel::Pseudo, Some(iterations), 2);
    settings
}

fn run(data: &Data, settings: &Settings) -> Posterior {
    Sampler::new(data, settings).unwrap().run(&likely, &Silent).unwrap().0
}

fn edges(posterior: &Posterior) -> Vec<(usize, usize)> {
    let probabilities = posterior.edge_probabilities(0.02);
    probabilities.non_zero().filter(|pair| pair.1 > 0.5).map(|pair| Symmetric::pair_at(pair.0)).collect()
}

/// The numbers of true and of false edges, for a table of [`chain`].
fn score(posterior: &Posterior) -> (usize, usize) {
    let edges = edges(posterior);
    let right = edges.iter().filter(|(i, j)| i + 1 == *j).count();
    (right, edges.len() - right)
}

#[test]
fn a_wide_table_is_recovered_and_its_summaries_list_few_pairs() {
    let posterior = run(&Data::new(&chain(150, 1000, 0.8), 1000).unwrap(), &pseudo(40));
    let (right, wrong) = score(&posterior);
    assert!(right >= 995 && wrong <= 40, "{right} and {wrong}");
    let (precision, partial_correlations) = posterior.matrices();
    assert!(posterior.is_pseudo() && precision.listed().len() < 15_000, "{}", precision.listed().len());
    let mean = |entry: &dyn Fn(usize) -> f64| (1..999).map(entry).sum::<f64>() / 998.0;
    approx::assert_abs_diff_eq!(mean(&|j| partial_correlations.get(j, j + 1)), 0.8 / 1.64, epsilon = 0.015);
    approx::assert_abs_diff_eq!(mean(&|j| precision.get(j, j)), 1.64, epsilon = 0.08);
    approx::assert_abs_diff_eq!(mean(&|j| precision.get(j, j + 1)), -0.8, epsilon = 0.04);
}

#[test]
fn a_hub_may_have_more_neighbours_than_it_puts_forward() {
    let (rows, variables) = (800, 120);
    let mut values = noise(rows * variables, 1);
    values.chunks_mut(variables).for_each(|row| (1..100).for_each(|j| row[j] += 0.5 * row[0]));
    let mut settings = pseudo(40);
    settings.candidates = Some(4);
    let edges = edges(&run(&Data::new(&values, variables).unwrap(), &settings));
    assert_eq!(edges.iter().filter(|&&(i, j)| i == 0 && j < 100).count(), 99);
    assert!(edges.len() <= 103, "{}", edges.len());
}

#[test]
fn screening_leaves_an_edge_its_rivals() {
    // All follow one cause that is not in the table, so many can stand in for each other.
    let (rows, variables) = (40, 300);
    let mut values = noise(rows * variables, 1);
    for (row, cause) in values.chunks_mut(variables).zip(noise(rows, 2)) {
        row.iter_mut().for_each(|x| *x += cause);
    }
    let data = Data::new(&values, variables).unwrap();
    let certainty = |candidates| {
        let mut settings = pseudo(200);
        settings.candidates = candidates;
        run(&data, &settings).edge_probabilities(0.02).listed().iter().map(|p| p * p).sum::<f64>()
    };
    let (whole, screened, too_few) = (certainty(Some(usize::MAX)), certainty(None), certainty(Some(3)));
    assert!(screened < 1.25 * whole && too_few > 1.5 * whole, "{whole}, {screened} and {too_few}");
}

#[test]
fn screening_keeps_the_prior_odds_where_all_edges_are_weak() {
    let mut values = noise(100 * 400, 1);
    (0..values.len()).filter(|at| at % 2 == 1).for_each(|at| values[at] += 0.35 * values[at - 1]);
    let data = Data::new(&values, 400).unwrap();
    let found = |candidates| {
        let mut settings = pseudo(160);
        settings.candidates = Some(candidates);
        let probabilities = run(&data, &settings).edge_probabilities(0.02);
        (0..200).map(|pair| probabilities.get(2 * pair, 2 * pair + 1)).sum::<f64>()
    };
    approx::assert_relative_eq!(found(20), found(usize::MAX), max_relative = 0.04);
}

#[test]
fn intervals_cover_clear_edges_as_often_as_they_say() {
    // Blocks of five, with edges from weak to very strong, and ends with unlike neighbours.
    let entries = [(0, 1, 0.85), (1, 2, 0.25), (2, 3, -0.4), (2, 4, 0.3), (3, 4, 0.3)];
    let mut precision = Mat::<f64>::identity(5, 5);
    entries.iter().for_each(|&(i, j, rho)| (precision[(i, j)], precision[(j, i)]) = (-rho, -rho));
    let root = Cholesky::new(Cholesky::new(precision).unwrap().inverse()).unwrap();
    let (rows, blocks) = (600, 150);
    let mut values = noise(rows * 5 * blocks, 4);
    for block in values.chunks_mut(5) {
        (0..5).rev().for_each(|i| block[i] = (0..=i).map(|k| root.lower()[(i, k)] * block[k]).sum());
    }
    let posterior = run(&Data::new(&values, 5 * blocks).unwrap(), &pseudo(160));
    let mut total = 0;
    for (i, j, rho) in entries {
        let pairs: Vec<_> = (0..blocks).map(|block| (5 * block + i, 5 * block + j)).collect();
        let covered =
            posterior.estimates(&pairs).iter().filter(|e| (e.lower..e.upper).contains(&rho)).count();
        assert!(covered >= 132, "{covered} of {blocks} at {rho}");
        total += covered;
    }
    assert!((690..=738).contains(&total), "{total} of 750");
}

/// Gives a [`chain`] with three causes, whose loadings have this `spread`, and the first cause's scores.
fn beside_causes(rows: usize, variables: usize, spread: f64) -> (Vec<f64>, Vec<f64>) {
    let (scores, loadings) = (noise(3 * rows, 11), noise(3 * variables, 12));
    let mut values = chain(rows, variables, 0.8);
    for (at, value) in values.iter_mut().enumerate() {
        *value += (0..3)
            .map(|h| spread * scores[h * rows + at / variables] * loadings[h * variables + at % variables])
            .sum::<f64>();
    }
    (values, scores[..rows].to_vec())
}

#[test]
fn the_causes_of_a_wide_table_are_counted_and_taken_out_however_faint() {
    for spread in [0.0, 0.15, 1.0] {
        let (values, first) = beside_causes(150, 1050, spread);
        let plain = Data::new(&values, 1050).unwrap();
        let mut latent = Latent::default();
        latent.hidden = plain.count_hidden().unwrap();
        assert_eq!(
            (latent.hidden, plain.shows_hidden().unwrap()),
            if spread > 0.0 { (3, true) } else { (0, false) }
        );
        if latent.hidden == 0 {
            continue;
        }
        let data = Data::with_latent(&values, 1050, &[], &latent).unwrap();
        let share = Sampler::new(&data, &pseudo(24)).unwrap().finish(&likely, &Silent).unwrap();
        let dot = |a: &[f64], b: &[f64]| a.iter().zip(b).map(|(a, b)| a * b).sum::<f64>();
        let spanned: f64 =
            share.causes().unwrap().scores.iter().map(|own| dot(own, &first).powi(2) / dot(own, own)).sum();
        assert!(spanned > 0.9 * dot(&first, &first), "{spanned} at {spread}");
        let posterior = share.into_posterior().0;
        let (right, wrong) = score(&posterior);
        assert!(right >= 1040 && wrong <= 50, "{right} and {wrong} at {spread}");
        let precision = posterior.matrices().0;
        approx::assert_abs_diff_eq!(
            (1..1049).map(|j| precision.get(j, j)).sum::<f64>() / 1048.0,
            1.64,
            epsilon = 0.1
        );
    }
}

#[test]
fn missing_cells_make_no_false_edges_even_beside_a_covariate() {
    let (rows, variables) = (400, 60);
    let (mut values, covariate, mut rng) =
        (chain(rows, variables, 1.0), noise(rows, 8), Generator::seed_from_u64(9));
    for (at, value) in values.iter_mut().enumerate() {
        *value = if rng.random_bool(0.1) { f64::NAN } else { *value + 3.0 * covariate[at / variables] };
    }
    let (right, wrong) =
        score(&run(&Data::with_covariates(&values, variables, &[covariate]).unwrap(), &pseudo(100)));
    assert!(right == 59 && wrong <= 4, "{right} and {wrong}");
}

#[test]
fn a_run_is_the_same_on_any_threads_and_through_a_checkpoint_at_every_step() {
    let mut values = chain(30, 300, 0.8);
    values.iter_mut().step_by(23).for_each(|value| *value = f64::NAN);
    let mut latent = Latent::default();
    latent.hidden = 2;
    let (data, mut settings) = (Data::with_latent(&values, 300, &[], &latent).unwrap(), pseudo(600));
    settings.candidates = Some(10);
    let pool = |threads| rayon::ThreadPoolBuilder::new().num_threads(threads).build().unwrap();
    let whole = pool(1).install(|| run(&data, &settings));
    let (resumed, steps) = pool(3).install(|| {
        let (mut sampler, mut steps) = (Sampler::new(&data, &settings).unwrap(), 1);
        while sampler.step(&likely, &Silent).unwrap() {
            let bytes = postcard::to_stdvec(&sampler.checkpoint().unwrap()).unwrap();
            (sampler, steps) = (
                Sampler::resume(&data, &settings, postcard::from_bytes(&bytes).unwrap()).unwrap(),
                steps + 1,
            );
        }
        (sampler.run(&likely, &Silent).unwrap().0, steps)
    });
    assert!(whole == resumed && steps > 11, "{steps}");
    assert!(postcard::from_bytes::<Posterior>(&postcard::to_stdvec(&whole).unwrap()).unwrap() == whole);
}

proptest! {
    #![proptest_config(ProptestConfig { rng_seed: RngSeed::Fixed(1), failure_persistence: None, cases: 40, ..Default::default() })]
    #[test]
    fn copies_and_tiny_tables_give_finite_draws(rows in 3..30usize, variables in 2..40usize, error in -9.0..1.0f64, hidden in prop_oneof![Just(0), 0..40usize]) {
        let mut values = noise(rows * variables, 6);
        for at in (0..values.len()).filter(|at| at % variables % 4 > 0) {
            values[at] = values[at - 1] + 10f64.powf(error) * values[at];
        }
        let mut settings = pseudo(20);
        settings.candidates = Some(5);
        let mut latent = Latent::default();
        latent.hidden = hidden.min(rows - 2).min(variables - 1);
        let data = Data::with_latent(&values, variables, &[], &latent).unwrap();
        let (precision, partial_correlations) = run(&data, &settings).matrices();
        prop_assert!(precision.listed().iter().all(|omega| omega.is_finite()));
        prop_assert!(partial_correlations.listed().iter().all(|rho| rho.abs() <= 1.0));
    }
}
