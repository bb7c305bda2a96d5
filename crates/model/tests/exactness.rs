//! Every exact kernel keeps its posterior, and the test that says so can fail.

use pfgraph_model::{
    Factors, Kernel, KnownPairs, Links, Settings, Spike,
    calibrate::{Calibration, Design, calibrate},
    priors::*,
};

/// Without links or a gate, unless `change` turns them on.
fn run(prior: impl ShrinkagePrior + 'static, change: impl FnOnce(&mut Settings, &mut Design)) -> Calibration {
    let (mut settings, mut design) = (Settings::default(), Design::default());
    if !prior.has_spike() {
        settings.factors = Factors::Fixed(3);
    }
    (settings.prior, settings.links) = (Box::new(prior), Links::Off);
    settings.spike = Spike::Off;
    change(&mut settings, &mut design);
    calibrate(&settings, &design).unwrap()
}

#[track_caller]
fn assert_passes(result: Calibration) {
    assert!(result.passed(), "\n{result}");
    assert!(
        result.checks.iter().all(|check| check.drift != 0.0 || check.worst() != 0.0),
        "something never moved:\n{result}"
    );
}

#[test]
fn the_default_model_is_exact() {
    for (variables, observations, replications) in [(6, 10, 8000), (8, 200, 4000), (25, 60, 500)] {
        let result = run(SpikeSlab::default(), |settings, design| {
            settings.links = Links::Auto;
            (design.variables, design.observations, design.replications) =
                (variables, observations, replications);
        });
        assert!(result.checks.iter().any(|check| check.name == "links"));
        assert_passes(result);
    }
}

#[test]
fn the_joint_model_is_exact() {
    let sized = |variables: usize, observations: usize, settings: &mut Settings, design: &mut Design| {
        (settings.links, design.variables) = (Links::On, variables);
        (design.observations, design.second) = (observations, Some(observations / 2));
    };
    let plain = run(SpikeSlab::default(), |settings, design| sized(5, 16, settings, design));
    assert!(plain.checks.iter().any(|check| check.name == "sum of |differences|"));
    assert_passes(plain);
    assert_passes(run(SpikeSlab::default(), |settings, design| sized(4, 300, settings, design)));
    assert_passes(run(Horseshoe::default(), |settings, design| sized(4, 30, settings, design)));
    assert_passes(run(SpikeSlab::default(), |settings, design| {
        sized(4, 30, settings, design);
        (design.missing, design.intervals, design.replications) = (0.2, true, 4000);
    }));
}

#[test]
fn the_joint_model_of_more_samples_is_exact() {
    for (further, observations) in [(1, 40), (2, 200)] {
        assert_passes(run(SpikeSlab::default(), |settings, design| {
            (settings.links, design.variables, design.further) = (Links::On, 3, further);
            (design.observations, design.second) = (observations, Some(observations / 2));
        }));
    }
}

#[test]
fn the_prior_of_nominal_variables_is_exact() {
    for (observations, missing) in [(8, 0.0), (100, 0.2)] {
        let result = run(SpikeSlab::default(), |settings, design| {
            (settings.links, design.variables, design.nominal) = (Links::On, 7, 2);
            (design.observations, design.missing) = (observations, missing);
        });
        assert!(result.checks.iter().any(|check| check.name == "nominal edges"));
        assert_passes(result);
    }
}

#[test]
fn links_are_exact_under_every_prior_and_with_missing_cells() {
    // `cargo xtask calibrate` has each prior both ways.
    let lacking = |missing: f64| {
        move |settings: &mut Settings, design: &mut Design| {
            (settings.links, design.missing, design.observations) = (Links::On, missing, 20);
        }
    };
    for missing in [0.0, 0.3] {
        assert_passes(run(SpikeSlab::default(), |settings, design| {
            lacking(missing)(settings, design);
            design.replications = 8000;
        }));
    }
    assert_passes(run(DirichletLaplace::default(), lacking(0.0)));
    assert_passes(run(DirichletLaplace::default().learn_b(2.0, 1.0).unwrap(), lacking(0.3)));
    assert_passes(run(Horseshoe::default(), lacking(0.0)));
    assert_passes(run(MultiplicativeGamma::default(), lacking(0.3)));
}

#[test]
fn every_continuous_prior_is_exact_behind_the_gate() {
    let gated = |links: Links| {
        move |settings: &mut Settings, design: &mut Design| {
            (settings.spike, settings.links, design.observations) = (Spike::On, links, 40);
        }
    };
    let horseshoe = run(Horseshoe::default(), gated(Links::Auto));
    for name in ["links", "non-zero loadings", "log global scale", "logit pi of the gate"] {
        assert!(horseshoe.checks.iter().any(|check| check.name == name), "{name}");
    }
    assert_passes(horseshoe);
    assert_passes(run(DirichletLaplace::default(), gated(Links::Auto)));
    assert_passes(run(DirichletLaplace::default().learn_b(2.0, 1.0).unwrap(), gated(Links::Auto)));
    assert_passes(run(MultiplicativeGamma::default(), gated(Links::Auto)));
    assert_passes(run(MultiplicativeGamma::default(), gated(Links::Off)));
}

#[test]
fn known_pairs_and_fixed_hyperparameters_are_exact() {
    let lists = [vec![(0, 1), (1, 2), (2, 3), (0, 4)], vec![(1, 2), (3, 4)]];
    let known = KnownPairs::new(&lists, &[(1, 3)], &[(0, 2), (2, 4)]).unwrap();
    let one_list = KnownPairs::new(&lists[..1], &[], &[]).unwrap();
    for (known, edge_prior, slab_scale, second) in [
        (&one_list, None, 1.0, None),
        (&known, None, 0.5, None),
        (&known, Some(0.2), 1.5, None),
        (&known, None, 0.5, Some(20)),
    ] {
        assert_passes(run(SpikeSlab::default(), |settings, design| {
            (settings.links, settings.known) = (Links::On, known.clone());
            (settings.edge_prior, settings.slab_scale) = (edge_prior, slab_scale);
            (design.variables, design.observations, design.second) = (5, 30, second);
        }));
    }
}

#[test]
fn spike_and_slab_is_exact() {
    assert_passes(run(SpikeSlab::default(), |_, design| design.replications = 10_000));
    assert_passes(run(SpikeSlab::default(), |_, design| (design.variables, design.observations) = (25, 60)));
    assert_passes(run(SpikeSlab::default(), |settings, design| {
        settings.diagonal = Some(DiagonalPrior::independent(3.0, 0.5).unwrap());
        (settings.factors, design.observations, design.replications) = (Factors::Fixed(5), 3, 10_000);
    }));
}

#[test]
fn continuous_priors_are_exact_under_both_diagonals() {
    let clustering = DiagonalPrior::dirichlet_process(2.0, 1.0, (2.0, 1.0)).unwrap();
    for diagonal in [DiagonalPrior::PAPER, clustering, DiagonalPrior::EXPONENTIAL] {
        let change = |settings: &mut Settings, _: &mut Design| settings.diagonal = Some(diagonal);
        assert_passes(run(DirichletLaplace::default(), change));
        assert_passes(run(DirichletLaplace::default().learn_b(2.0, 1.0).unwrap(), change));
        assert_passes(run(Horseshoe::default(), change));
        assert_passes(run(MultiplicativeGamma::default(), change));
    }
}

#[test]
fn the_continuous_kernel_is_exact_on_wide_data() {
    assert_passes(run(DirichletLaplace::default(), |_, design| {
        (design.variables, design.observations, design.replications) = (40, 8, 1000)
    }));
}

#[test]
fn drawing_missing_cells_is_exact() {
    assert_passes(run(SpikeSlab::default(), |_, design| design.missing = 0.3));
    assert_passes(run(Horseshoe::default(), |_, design| design.missing = 0.3));
}

#[test]
fn the_latent_step_is_exact_for_intervals_counts_offsets_and_hidden_causes() {
    for (intervals, counts, offsets, hidden, missing) in [
        (true, false, false, 0, 0.0),
        (false, false, true, 0, 0.0),
        (false, true, true, 0, 0.0),
        (false, false, false, 2, 0.0),
        (true, true, true, 1, 0.2),
    ] {
        let under = |links: Links| {
            move |settings: &mut Settings, design: &mut Design| {
                (design.intervals, design.counts, design.offsets, design.hidden) =
                    (intervals, counts, offsets, hidden);
                (settings.links, design.missing, design.variables) = (links, missing, 7);
            }
        };
        assert_passes(run(SpikeSlab::default(), under(Links::On)));
        if missing > 0.0 {
            assert_passes(run(SpikeSlab::default(), under(Links::Off)));
            assert_passes(run(Horseshoe::default(), under(Links::On)));
            assert_passes(run(DirichletLaplace::default(), under(Links::Off)));
        }
    }
}

#[test]
fn the_latent_step_is_exact_for_two_blocks_with_an_offset_each() {
    assert_passes(run(SpikeSlab::default(), |_, design| {
        (design.counts, design.offsets, design.blocks, design.variables) = (true, true, 2, 7);
    }));
}

#[test]
fn no_truth_is_skipped_for_the_size_of_its_counts() {
    let result = run(SpikeSlab::default(), |_, design| {
        (design.counts, design.offsets, design.observations, design.thin) = (true, true, 100, 1);
    });
    assert_eq!(result.skipped, 0);
    assert_passes(result);
}

#[test]
fn the_latent_kernel_is_caught_at_small_n() {
    let result = run(DirichletLaplace::default(), |settings, design| {
        (settings.kernel, settings.factors) = (Kernel::Latent, Factors::Fixed(10));
        (design.variables, design.replications) = (20, 400);
    });
    assert!(!result.passed() && result.checks[0].drift_z < -6.0, "\n{result}");
}

/// Spike-and-slab whose update overlooks the first row of Λ.
#[derive(Clone)]
struct Careless(SpikeSlab);

impl ShrinkagePrior for Careless {
    fn name(&self) -> &str {
        "careless"
    }
    fn reset(&mut self, variables: usize, factors: usize) {
        self.0.reset(variables, factors);
    }
    fn variance(&self, variable: usize, factor: usize) -> f64 {
        self.0.variance(variable, factor)
    }
    fn update(&mut self, loadings: &Loadings, rng: &mut Generator) {
        let rows = (0..loadings.variables()).map(|j| loadings.row(j).filter(move |_| j > 0));
        self.0.update(&Loadings::from_sparse_rows(loadings.factors(), rows), rng);
    }
    fn draw_state(&mut self, rng: &mut Generator) {
        self.0.draw_state(rng);
    }
    fn has_spike(&self) -> bool {
        true
    }
    fn odds(&self, variable: usize, factor: usize) -> f64 {
        self.0.odds(variable, factor)
    }
}

#[test]
fn a_wrong_update_is_caught() {
    for links in [Links::Off, Links::Auto] {
        let result = run(Careless(SpikeSlab::default()), |settings, _| settings.links = links);
        assert!(!result.passed() && result.skipped == 0, "\n{result}");
    }
}

#[test]
fn the_model_of_a_diary_is_exact() {
    for (persons, observations, intervals, regressors) in
        [(1, 24, false, false), (3, 8, true, true), (12, 4, false, false), (11, 7, true, true)]
    {
        assert_passes(run(SpikeSlab::default(), |settings, design| {
            settings.links = Links::Auto;
            design.variables = 4;
            design.persons = Some(persons);
            design.observations = observations;
            design.intervals = intervals;
            design.regressors = regressors;
            design.missing = if persons == 12 { 0.0 } else { 0.15 };
            design.replications = 1000;
        }));
    }
}
