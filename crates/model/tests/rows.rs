//! What rows are worth, against designs whose answer is known, and the posterior of weighted rows.

use approx::{assert_abs_diff_eq, assert_relative_eq};
use pfgraph_model::{
    engine::{Design, Observations, Scrutiny, Worth},
    priors::Generator,
    *,
};
use proptest::{prelude::*, test_runner::RngSeed};
use rand::{RngExt, SeedableRng, seq::SliceRandom};

type Rows = Vec<Vec<f64>>;

/// Draws a chain 0 – 1 – 2 – …, in which ω_jj = 1.36 (but for the last) and neighbours have ω = −0.6.
fn chain(rows: usize, variables: usize, seed: u64) -> Rows {
    let mut rng = Generator::seed_from_u64(seed);
    let mut row = |_| {
        let mut before = 0.0;
        let next = |_| {
            before = 0.6 * before + rng.sample::<f64, _>(rand_distr::StandardNormal);
            before
        };
        (0..variables).map(next).collect()
    };
    (0..rows).map(&mut row).collect()
}

fn map(rows: &Rows, cell: impl Fn(usize, usize, f64) -> f64) -> Rows {
    rows.iter()
        .enumerate()
        .map(|(i, row)| row.iter().enumerate().map(|(j, &x)| cell(i, j, x)).collect())
        .collect()
}

fn shuffled(mut rows: Rows) -> Rows {
    rows.shuffle(&mut Generator::seed_from_u64(1));
    rows
}

fn ordinal(variables: usize) -> Latent {
    let mut latent = Latent::default();
    latent.ordinal = (0..variables).collect();
    latent
}

fn examined(rows: &Rows, latent: &Latent, design: Design) -> (Worth, Data) {
    let values = rows.concat();
    let observations = Observations { design, ..Observations::new(&values, rows[0].len(), latent) };
    let worth = Worth::of(observations, Scrutiny::Fit, &Silent).unwrap();
    let data = Data::of(observations, Some(worth.correction())).unwrap();
    (worth, data)
}

fn worth(rows: &Rows) -> Worth {
    examined(rows, &Latent::default(), Design::default()).0
}

fn share(worth: &Worth) -> f64 {
    worth.count as f64 / worth.freedom as f64
}

fn run(data: &Data, iterations: usize) -> Posterior {
    let mut settings = Settings::default();
    (settings.iterations, settings.chains) = (Some(iterations), 2);
    Sampler::new(data, &settings).unwrap().run(&|_| Vec::new(), &Silent).unwrap().0
}

#[test]
fn independent_rows_keep_their_worth_however_coarse_or_wide() {
    for (seed, (rows, variables)) in (0..).zip([(2000, 3), (1000, 5), (800, 9), (300, 40), (40, 700)]) {
        let gaussian = chain(rows, variables, seed);
        let with_gaps = map(&gaussian, |i, j, x| if (i * i + 7 * j) % 11 == 0 { f64::NAN } else { x });
        let skewed = map(&gaussian, |_, _, x| x.floor().clamp(-1.0, 2.0));
        let binary = map(&gaussian, |_, _, x| f64::from(x > 0.5));
        let [plain, coarse] = [Latent::default(), ordinal(variables)];
        for (table, latent) in [
            (&gaussian, &plain),
            (&with_gaps, &plain),
            (&skewed, &coarse),
            (&binary, &coarse),
            (&binary, &plain),
        ] {
            let (worth, _) = examined(table, latent, Design::default());
            assert!(
                worth.count == rows - 1 && worth.tails.is_none(),
                "{rows} by {variables}: {:?}",
                worth.inflation
            );
        }
    }
}

#[test]
fn a_table_with_neither_fault_has_the_same_draws() {
    let values = chain(150, 8, 1).concat();
    let [plain, examined] =
        [Data::new, Data::of_examined_rows].map(|make| run(&make(&values, 8).unwrap(), 40));
    assert_eq!(plain.log_likelihood_trace(), examined.log_likelihood_trace());
}

#[test]
fn related_rows_are_worth_what_their_correlations_give() {
    // Rows with correlation r share r² of the noise. The margin takes up to 5% more at this size.
    let check = |worth: Worth, known: f64| assert_relative_eq!(share(&worth), known, max_relative = 0.09);
    let own = chain(1500, 25, 1);
    let common = chain(1500, 25, 2);
    let families =
        |size: usize, r: f64| map(&own, |i, j, x| r.sqrt() * common[i / size][j] + (1.0 - r).sqrt() * x);
    let mut series = own.clone();
    (1..1500).for_each(|i| (0..25).for_each(|j| series[i][j] += 0.6 * series[i - 1][j]));
    check(worth(&series), 0.64 / 1.36);
    check(worth(&shuffled(families(3, 0.8))), 1.0 / 2.28);
    check(worth(&shuffled(families(4, 1.0))), 0.25);
    check(worth(&families(10, 0.3)), 1.0 / 1.81);

    let units: Vec<u32> = (0..1500).map(|row| row / 10).collect();
    let of = |design| examined(&families(10, 0.3), &Latent::default(), design).0;
    check(of(Design { sampling_units: Some(&units), ..Design::default() }), 1.0 / 1.81);
    let centred = of(Design { units: Some(&units), ..Design::default() });
    assert_eq!([centred.count, centred.freedom], [1350; 2]);
    let weights: Vec<f64> = (0..1500).map(|row| [1.0, 1.0, 4.0][row % 3]).collect();
    check(
        examined(&own, &Latent::default(), Design { weights: Some(&weights), ..Design::default() }).0,
        2.0 / 3.0,
    );
}

#[test]
fn look_alikes_are_named_in_short_tables_and_in_long_ones() {
    for half in [150, 8000] {
        let rows = chain(half, 16, 1);
        let worth = worth(&[rows.clone(), rows].concat());
        let has_its_copy =
            |row: &usize| worth.look_alikes[*row].contains(&(((row + half) % (2 * half)) as u32));
        assert!((0..2 * half).all(|row| has_its_copy(&row)));
        assert_abs_diff_eq!(share(&worth), 0.48, epsilon = 0.04);
    }
}

#[test]
fn the_weights_undo_a_t_and_the_variances_stay_the_datas() {
    let mut rng = Generator::seed_from_u64(1);
    let scales: Vec<f64> =
        (0..2000).map(|_| rng.sample(rand_distr::ChiSquared::new(6.0).unwrap()) / 6.0).collect();
    let table = map(&chain(2000, 30, 1), |i, j, x| 10.0 + (1 + j) as f64 * x / scales[i].sqrt());
    let (worth, data) = examined(&table, &Latent::default(), Design::default());
    assert_relative_eq!(share(&worth), 36.0 / 38.0, max_relative = 0.02);
    let tails = worth.tails.unwrap();
    assert_eq!(tails.freedom, 6.0);
    let misses = tails.weights.iter().zip(&scales).map(|(weight, scale)| (weight / scale).ln().abs());
    assert!(misses.sum::<f64>() / 2000.0 < 0.22);
    // A t with 6 degrees of freedom has 1.5 times the variance of its scatter matrix.
    assert_relative_eq!(run(&data, 100).precision().get(9, 9), 1.36 / 1.5 / 100.0, max_relative = 0.1);
}

#[test]
fn one_wild_row_loses_its_weight_at_any_size() {
    for (variables, size) in [(6, 30.0), (6, 1e9), (200, 30.0), (200, 1e9)] {
        let table =
            map(&chain(80, variables, 1), |i, j, x| if i == 17 { size * (j as f64).cos() } else { x });
        let worth = worth(&table);
        assert!(worth.tails.unwrap().weights[17] < 0.05 && worth.distances[17] > 10.0, "{variables}, {size}");
    }
}

#[test]
fn columns_that_are_skewed_each_by_itself_get_no_weights() {
    let rows = chain(4000, 12, 1);
    let independent =
        map(&rows, |i, j, x| (0.6 * (x - if j > 0 { 0.6 * rows[i][j - 1] } else { 0.0 })).exp());
    assert!(worth(&independent).tails.is_none());
}

/// Gives the mean and the standard deviation of the posterior of two edges.
fn moments(data: &Data) -> Vec<[f64; 2]> {
    run(data, 4000).map_traces(&[(0, 1), (3, 4)], |chains| {
        let draws = chains.concat();
        let mean = draws.iter().sum::<f64>() / draws.len() as f64;
        [mean, (draws.iter().map(|x| (x - mean).powi(2)).sum::<f64>() / draws.len() as f64).sqrt()]
    })
}

#[track_caller]
fn assert_same_posterior(one: &Data, other: &Data) {
    for ([mean, spread], [other_mean, other_spread]) in moments(one).into_iter().zip(moments(other)) {
        assert_abs_diff_eq!(mean, other_mean, epsilon = 0.3 * spread);
        assert_relative_eq!(spread, other_spread, max_relative = 0.15);
    }
}

#[test]
fn a_weight_of_three_is_three_rows_under_every_layer() {
    let gaussian = chain(240, 14, 1);
    // The weights follow the values, so they change the margins and the graph.
    let weights: Vec<f64> =
        gaussian.iter().map(|row| if row[0] * row[1] > 0.0 { 3.0 } else { 1.0 }).collect();
    let mut composition = Latent::default();
    composition.compositional = true;
    for (table, latent) in [
        (map(&gaussian, |i, j, x| if (i + j) % 7 == 0 { f64::NAN } else { x }), Latent::default()),
        (map(&gaussian, |_, _, x| x.round().clamp(-1.0, 2.0)), ordinal(14)),
        (map(&gaussian, |_, _, x| (30.0 * x.exp()).round()), composition),
    ] {
        let repeated: Rows = table
            .iter()
            .zip(&weights)
            .flat_map(|(row, &weight)| vec![row.clone(); weight as usize])
            .collect();
        let worth_150 = |rows: &Rows, weights: Option<&[f64]>| {
            let values = rows.concat();
            let observations = Observations {
                design: Design { weights, ..Design::default() },
                ..Observations::new(&values, 14, &latent)
            };
            Data::of(observations, Some(engine::Correction { tails: None, count: 150 })).unwrap()
        };
        assert_same_posterior(&worth_150(&table, Some(&weights)), &worth_150(&repeated, None));
    }
}

#[test]
fn stacked_copies_give_the_posterior_of_one() {
    let rows = chain(300, 12, 1).concat();
    assert_same_posterior(
        &Data::new(&rows, 12).unwrap(),
        &Data::of_examined_rows(&rows.repeat(3), 12).unwrap(),
    );
}

#[test]
fn units_give_the_posterior_of_an_indicator_for_each() {
    let units: Vec<u32> = (0..200).map(|row| row % 25).collect();
    let indicators: Vec<Vec<f64>> =
        (1..25).map(|unit| units.iter().map(|&own| f64::from(own == unit)).collect()).collect();
    let cell = |i: usize, j: usize, x: f64| {
        if (i + 3 * j).is_multiple_of(7) { f64::NAN } else { x + f64::from(units[i] * j as u32).sin() }
    };
    let values = map(&chain(200, 6, 1), cell).concat();
    let latent = Latent::default();
    let design = Design { units: Some(&units), ..Design::default() };
    let within = Data::of(Observations { design, ..Observations::new(&values, 6, &latent) }, None).unwrap();
    assert_eq!(within.degrees_of_freedom(), 175);
    assert_same_posterior(&within, &Data::with_covariates(&values, 6, &indicators).unwrap());
}

#[test]
fn the_examination_is_the_same_on_any_number_of_threads() {
    let rows =
        map(&chain(1200, 12, 1), |i, j, x| if (i + j) % 9 == 0 { f64::NAN } else { x * (1 + i % 4) as f64 });
    let table = [rows.clone(), rows].concat();
    let on = |threads| {
        rayon::ThreadPoolBuilder::new()
            .num_threads(threads)
            .build()
            .unwrap()
            .install(|| format!("{:?}", worth(&table)))
    };
    assert_eq!(on(1), on(3));
}

proptest! {
    #![proptest_config(ProptestConfig { cases: 300, rng_seed: RngSeed::Fixed(1), failure_persistence: None, ..Default::default() })]

    #[test]
    fn any_table_is_refused_or_has_a_worth_and_finite_weights(
        cells in prop::collection::vec(prop_oneof![6 => -3.0..3.0, 6 => Just(0.0), 3 => Just(1.0), 2 => Just(f64::NAN), 1 => Just(1e200)], 0..200),
        variables in 2..7usize,
        copies in 1..4usize,
        (units, weight, has_trend) in (prop::option::of(1..9u32), prop::option::of(prop::sample::select(&[1e-300, 0.5, 1e300])), any::<bool>()),
        (ordinals, hidden) in (0..3usize, 0..2usize),
    ) {
        let values = cells[..cells.len() / variables * variables].repeat(copies);
        let rows = values.len() / variables;
        let codes = units.map(|units| (0..rows as u32).map(|row| row % units).collect::<Vec<_>>());
        let weights = weight.map(|weight| (0..rows).map(|row| if row % 3 == 0 { weight } else { 1.0 }).collect::<Vec<_>>());
        let times: Vec<f64> = (0..rows).map(|row| row as f64).collect();
        let design = Design { units: codes.as_deref(), weights: weights.as_deref(), trend: has_trend.then_some(&times), sampling_units: None };
        let mut latent = ordinal(ordinals);
        latent.hidden = hidden;
        let observations = Observations { design, ..Observations::new(&values, variables, &latent) };
        if let Ok(worth) = Worth::of(observations, Scrutiny::Comparison, &Silent) {
            prop_assert!((1..=worth.freedom).contains(&worth.count));
            prop_assert!(worth.tails.iter().flat_map(|tails| &tails.weights).all(|weight| weight.is_finite()));
            let engine::Inflation { weights, tails, units, neighbours, copies, subjects, ordinal } = worth.inflation;
            prop_assert!((weights + tails + units + neighbours + copies + subjects + ordinal).is_finite());
            if let Ok(data) = Data::of(observations, Some(worth.correction())) {
                prop_assert!(data.degrees_of_freedom() <= worth.freedom);
            }
        }
    }
}
