//! No public function panics on a caller's input, but for those that say so and have a checked form.

use pfgraph::{
    Graph, Options, Rule, Silent,
    baselines::{Bagus, Glasso, Neighbourhood, Sample, Tuning},
    data::{Recipe, Table, TopVariance, Transform},
    model::{
        self, Data, Factors, Links, Sampler, Settings, Symmetric,
        calibrate::{Design, calibrate},
        diagnostics::{Convergence, monte_carlo_error},
    },
    priors::{self, Diagonal, DiagonalPrior, Generator, Loadings},
};
use pfgraph_report::{Chart, Edge, Figure, Hub, Network, Report, Series, heat_map};
use pfgraph_simstudy::{Dataset, Estimate, Metrics, Scenario, Standard};
use rand::SeedableRng;
use serde_json::json;

use crate::{table_of, values};

const NUMBERS: [f64; 8] = [f64::NAN, f64::INFINITY, f64::NEG_INFINITY, f64::MAX, -1.0, 0.0, 5e-324, 2.0];

fn options(iterations: usize) -> Options {
    let mut options = Options::default();
    options.settings.iterations = Some(iterations);
    options
}

#[test]
fn counts_out_of_range_are_errors() {
    let changes: [fn(&mut Settings, usize); 6] = [
        |settings, count| settings.thin = Some(count),
        |settings, count| settings.chains = count,
        |settings, count| settings.iterations = Some(count),
        |settings, count| settings.budget = Some(count),
        |settings, count| settings.factors = Factors::Fixed(count),
        |settings, count| settings.burn_in = Some(count | 1 << 40),
    ];
    let data = Data::new(&values(10, 3), 3).unwrap();
    for (change, count) in changes.into_iter().flat_map(|change| [(change, 0), (change, usize::MAX)]) {
        for mut settings in [Settings::default(), Settings::paper()] {
            change(&mut settings, count);
            assert!(settings.try_memory(10, 3, 1).is_err() && Sampler::new(&data, &settings).is_err());
            assert!(settings.memory_for(&data, 0) >= 0.0);
            for size in [0, 1, usize::MAX] {
                assert!(
                    settings.memory(size, size, size) >= 0.0
                        && Settings::default().memory(size, size, size) >= 0.0
                );
            }
        }
    }
    assert!(Dataset::simulate(&Standard::Empty, 4, usize::MAX, 1).is_err());
    assert!(Data::new(&[], usize::MAX).is_err() && Sample::new(&[], usize::MAX).is_err());
    assert!(Table::from_rows([""; 0], &[]).is_err() && Table::from_rows(["a", "a"], &[1.0, 2.0]).is_err());
    assert!(table_of(&[0.0; 4], 2).with_labels("batch", &["one"]).is_err());
    let mut design = Design::default();
    (design.variables, design.observations, design.replications, design.missing) = (2, 2, 20, 0.99);
    assert!(calibrate(&Settings::default(), &design).unwrap().used > 0);
}

#[test]
fn positions_out_of_range_are_errors() {
    let fit = pfgraph::fit(&values(30, 4), 4, &options(20)).unwrap();
    let glasso = Glasso::default().fit(&Sample::new(&values(30, 4), 4).unwrap()).unwrap();
    for (i, j) in [(0, 4), (4, 4), (usize::MAX, 1)] {
        let error = fit.posterior.try_estimates(&[(0, 1), (i, j)]).unwrap_err();
        assert!(matches!(error, model::Error::NoSuchVariable { variables: 4, .. }));
        assert!(
            fit.posterior.try_map_traces(&[(i, j)], drop).is_err()
                && fit.graph.probabilities.try_get(i, j).is_err()
        );
        assert!(glasso.try_precision(i, j).is_err() && glasso.try_partial_correlation(i, j).is_err());
        assert!(glasso.probability(i, j).is_none() && Symmetric::position(i, j) >= 6);
    }
    assert_eq!(fit.posterior.try_estimates(&[(3, 2)]).unwrap(), fit.posterior.estimates(&[(3, 2)]));
    let (i, j) = Symmetric::pair_at(usize::MAX);
    assert!(i < j);
    for mut prior in priors::built_in() {
        assert!(prior.check_size(4, 2).is_err());
        prior.reset(4, 2);
        assert!(
            prior.check_size(4, 2).is_ok()
                && prior.check_size(2, 4).is_err()
                && prior.check_size(5, 2).is_err()
        );
    }
    assert!(DiagonalPrior::PAPER.start(3, 1.0).check_size(4).is_err());
    let truth = Dataset::simulate(&Standard::Ar2, 4, 5, 1).unwrap();
    for (size, edges, fits) in
        [(4, vec![5], true), (5, vec![], false), (4, vec![6], false), (4, vec![1, 1], false)]
    {
        assert_eq!(
            Metrics::try_of(&Estimate::new(Symmetric::from_fn(size, |_, _| 0.1), edges), &truth).is_ok(),
            fits
        );
    }
}

#[test]
fn stored_states_that_do_not_fit_are_errors() {
    let (mut loadings, mut diagonal) =
        (json!(Loadings::from_fn(2, 2, true, |_, _| 1.0)), json!(DiagonalPrior::PAPER.start(2, 1.0)));
    (loadings["variables"], diagonal["labels"]) = (3.into(), json!([0, 7]));
    assert!(
        serde_json::from_value::<Loadings>(loadings).is_err()
            && serde_json::from_value::<Diagonal>(diagonal).is_err()
    );

    let (data, mut settings) = (Data::new(&values(30, 4), 4).unwrap(), options(600).settings);
    settings.thin = Some(7);
    let mut sampler = Sampler::new(&data, &settings).unwrap();
    sampler.step(&|_| Vec::new(), &Silent).unwrap();
    let resume = |data: &Data, settings: &Settings| {
        Sampler::resume(data, settings, sampler.checkpoint().unwrap()).is_ok()
    };
    assert!(resume(&data, &settings) && !resume(&Data::new(&values(30, 5), 5).unwrap(), &settings));
    (settings.thin, settings.iterations) = (Some(100), Some(501));
    settings.burn_in = Some(0);
    assert!(!resume(&data, &settings));
}

#[test]
fn strange_numbers_give_an_answer_or_an_error() {
    let posterior = pfgraph::fit(&values(30, 4), 4, &options(20)).unwrap().posterior;
    let (sample, mut rng) = (Sample::new(&values(30, 4), 4).unwrap(), Generator::seed_from_u64(1));
    for x in NUMBERS {
        assert_eq!(Graph::select(&posterior, x, Rule::Top(x)).is_ok(), x > 0.0 && x < 1.0);
        assert_eq!(posterior.edge_probabilities(x).variables(), posterior.nodes(x).len());
        assert_eq!(posterior.edge_probabilities_on_grid(&[x; 17]).count(), 17);
        assert!(posterior.stability(x, &|_| vec![usize::MAX]).agreement <= 1.0);
        assert!(posterior.stable_epsilon(x, &|_| Vec::new()).is_none());
        for chains in [
            vec![],
            vec![vec![]],
            vec![vec![x; 5], vec![1.0; 9]],
            vec![vec![1.0; 4], vec![2.0, 1.0, 3.0, 0.0, x]],
        ] {
            assert!(
                ![Convergence::of(&chains).rhat, monte_carlo_error(&chains)].iter().any(|value| *value < 0.0)
            );
        }
        let (mut bagus, usable) = (Bagus::default(), x > 0.0 && x.is_finite());
        bagus.penalty = Some(x);
        let answers = [
            bagus.fit(&sample).is_ok(),
            Glasso::default().path(&sample, &[x]).is_ok(),
            Neighbourhood::default().path(&sample, &[x]).is_ok(),
        ];
        assert_eq!(answers, [usable; 3]);
        for prior in [DiagonalPrior::PAPER, DiagonalPrior::EXPONENTIAL] {
            let mut diagonal = prior.start(3, x);
            diagonal.update_one(1, |_| x, &mut rng);
            diagonal.update_conjugate(0, &[x; 3], &mut rng);
            diagonal.update_concentration(&mut rng);
            assert_eq!((diagonal.values().len(), prior.draw(0, &mut rng).variables()), (3, 0));
        }
        for mut prior in priors::built_in() {
            for size in [0, 2] {
                prior.reset(size, size);
                prior.update(&Loadings::from_fn(size, size, prior.has_spike(), |_, _| x), &mut rng);
                assert_eq!(prior.draw_loadings(size, size, &mut rng).variables(), size);
            }
        }
    }
}

#[test]
fn tiny_and_degenerate_tables_give_an_answer_or_an_error() {
    let mut answered = 0;
    for (rows, x) in (0..7).flat_map(|rows| NUMBERS.map(|x| (rows, x))) {
        let mut values = values(7, 3)[..3 * rows].to_vec();
        values.iter_mut().step_by(4).for_each(|value| *value = x);
        for transform in [Transform::Log2, Transform::LogReturns, Transform::Detrend, Transform::RankNormal] {
            let mut recipe = Recipe::default();
            (recipe.transforms, recipe.top_variance) =
                (vec![transform], Some(TopVariance::Percent(100.0 * x.abs())));
            let positive: Vec<f64> = values.iter().map(|value| value.abs()).collect();
            answered += usize::from(table_of(&positive, 3).prepare(&recipe).is_ok());
        }
        let mut all = [options(12), options(12), Options::paper()];
        (all[1].settings.links, all[2].settings.iterations, all[2].settings.burn_in) =
            (Links::Off, Some(40), None);
        answered += all.iter().filter(|options| pfgraph::fit(&values, 3, options).is_ok()).count();
        let Ok(sample) = Sample::new(&values, 3) else { continue };
        for tuning in [Tuning::CrossValidation, Tuning::Ebic, Tuning::Stars, Tuning::Ric] {
            let (mut glasso, mut lassos) = (Glasso::default(), Neighbourhood::default());
            (glasso.tuning, lassos.tuning) = (tuning, tuning);
            answered += [glasso.fit(&sample), lassos.fit(&sample), Bagus::default().fit(&sample)]
                .iter()
                .flatten()
                .count();
        }
    }
    assert!(answered > 100, "{answered}");
    for (scenario, size) in Standard::ALL.iter().flat_map(|scenario| (0..4).map(move |size| (scenario, size)))
    {
        assert_eq!(scenario.precision(size, &mut Generator::seed_from_u64(1)).variables(), size);
    }
}

#[test]
fn anything_can_be_drawn() {
    for (size, x) in [0, 1, 3].into_iter().flat_map(|size| NUMBERS.map(|x| (size, x))) {
        let edges = [(0, 1), (1, 0), (1, 2), (2, 2), (0, 9)].map(|(from, to)| Edge::new(from, to, x));
        let value = |_, _| x;
        let mut report = Report::new("", Network::new(vec![String::new(); size], edges.into()), &value);
        (report.target, report.curve, report.hubs) =
            (Some(x), vec![(x, x); size], vec![Hub::new([x; 3], [x; 3])]);
        (report.traces, report.diagnostics) =
            (vec![(String::new(), vec![vec![x; size], vec![]])], vec![vec![]]);
        let mut series = Series::new("", vec![(x, 1.0), (1.0, x)]);
        series.errors = vec![x; size];
        let mut chart = Chart::new("", "", "", vec![series]);
        chart.logarithmic.1 = true;
        let figures = [
            Chart::panels(&[chart], size),
            heat_map("", &vec!["a"; size], x, value),
            report.network.circular("", usize::MAX),
        ];
        assert!(report.html().contains("<svg") && Figure::grid(&figures, size).to_svg().ends_with("</svg>"));
    }
}
