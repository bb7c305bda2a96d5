//! Each update, started from a joint draw, must leave the prior of its state unchanged.

use pfgraph_priors::*;
use rand::{RngExt, SeedableRng};
use rand_distr::StandardNormal;

/// Asserts that every statistic's changes have mean zero, and that something moved.
fn assert_no_drift(name: &str, mut changes: impl FnMut(&mut Generator) -> Vec<f64>) {
    let mut rng = Generator::seed_from_u64(5);
    let rows: Vec<Vec<f64>> = (0..20_000).map(|_| changes(&mut rng)).collect();
    for statistic in 0..rows[0].len() {
        let sum: f64 = rows.iter().map(|row| row[statistic]).sum();
        let z = sum / rows.iter().map(|row| row[statistic].powi(2)).sum::<f64>().sqrt();
        assert!(z.abs() < 4.0, "{name}, statistic {statistic}: z = {z}");
    }
}

fn all_priors() -> Vec<Box<dyn ShrinkagePrior>> {
    let continuous: [Box<dyn ShrinkagePrior>; 4] = [
        Box::new(DirichletLaplace::default()),
        Box::new(DirichletLaplace::new(0.3, 1.0).unwrap().learn_b(2.0, 1.0).unwrap()),
        Box::new(Horseshoe::default()),
        Box::new(MultiplicativeGamma::default()),
    ];
    let mut all: Vec<Box<dyn ShrinkagePrior>> = vec![Box::new(SpikeSlab::default())];
    for prior in continuous {
        all.extend([prior.clone(), Box::new(Gated::new(prior))]);
    }
    all
}

#[test]
fn shrinkage_updates_keep_their_priors() {
    for mut prior in all_priors() {
        prior.reset(4, 3);
        assert_no_drift(prior.clone().name(), |rng| {
            prior.draw_state(rng);
            let (loadings, before) = (prior.draw_loadings(4, 3, rng), prior.hyperparameters());
            (0..3).for_each(|_| prior.update(&loadings, rng));
            prior
                .hyperparameters()
                .iter()
                .zip(before)
                .flat_map(|(new, old)| [new.1 - old.1, new.1.abs() - old.1.abs()])
                .collect()
        });
    }
}

#[test]
fn the_conjugate_diagonal_update_keeps_the_dirichlet_process() {
    let prior = DiagonalPrior::dirichlet_process(2.0, 1.0, (2.0, 1.0)).unwrap();
    let watch = |state: &Diagonal| {
        [state.get(0).ln(), state.clusters().len() as f64, state.concentration().unwrap().ln()]
    };
    assert_no_drift("diagonal", |rng| {
        let mut state = prior.draw(6, rng);
        let before = watch(&state);
        let mut squares =
            |delta: f64| (0..5).map(|_| rng.sample::<f64, _>(StandardNormal).powi(2) / delta).sum();
        let sums: Vec<f64> = state.values().into_iter().map(&mut squares).collect();
        for _ in 0..3 {
            state.update_conjugate(5, &sums, rng);
            state.update_concentration(rng);
        }
        watch(&state).iter().zip(before).map(|(new, old)| new - old).collect()
    });
}

#[test]
fn saved_states_come_back() {
    for mut prior in all_priors() {
        prior.reset(4, 3);
        let mut copy = prior.clone();
        prior.draw_state(&mut Generator::seed_from_u64(1));
        assert!(copy.restore(&prior.save().unwrap()) && !copy.restore(&[1.0]));
        approx::assert_relative_eq!(copy.variance(3, 2), prior.variance(3, 2));
    }
}

#[test]
fn bad_parameters_are_refused() {
    assert!(DiagonalPrior::independent(0.0, 1.0).is_err() && SpikeSlab::with_slab(1.0, f64::NAN).is_err());
    assert!(DiagonalPrior::dirichlet_process(1.0, 1e9, (1.0, 1.0)).is_err());
}
