//! The selection rules, on worked cases and as invariants.

use approx::assert_relative_eq;
use pfgraph_fdr::*;
use proptest::{prelude::*, test_runner::RngSeed};

#[test]
fn ties_enter_together_or_not_at_all() {
    assert_eq!(select(&[0.8, 1.0, 0.8], 0.10).unwrap().selected, [1]);
    assert_eq!(select(&[0.8, 1.0, 0.8, 1.0], 0.10).unwrap().selected, [1, 3, 0, 2]);
}

#[test]
fn certain_discoveries_do_not_pay_for_unlikely_ones() {
    let selection = select(&[vec![1.0; 50], vec![0.5, 0.1]].concat(), 0.10).unwrap();
    assert_eq!((selection.selected.len(), selection.fdr), (50, 0.0));
    assert_relative_eq!(selection.fnr, 0.3, epsilon = 1e-12);
}

#[test]
fn the_grid_rule_takes_the_largest_rate() {
    let (position, selection) =
        select_on_grid([[1.0, 0.99, 0.9], [0.97, 0.92, 0.3], [0.95, 0.1, 0.0]], 0.10).unwrap();
    assert_eq!((position, selection.selected), (1, vec![0, 1]));
    assert_eq!((paper_grid()[0], paper_grid()[14]), (0.05, 0.3));
}

#[test]
fn bad_input_is_named() {
    assert!(matches!(select(&[0.1, f64::NAN], 0.1), Err(Error::Probability { index: 1, .. })));
    assert_eq!(select(&[], 1.0), Err(Error::Target(1.0)));
    assert_eq!(select_on_grid(Vec::<Vec<f64>>::new(), 0.1), Err(Error::EmptyGrid));
}

proptest! {
    #![proptest_config(ProptestConfig { rng_seed: RngSeed::Fixed(1), failure_persistence: None, ..Default::default() })]
    #[test]
    fn selection_is_the_largest_allowed_and_ignores_order(counts in prop::collection::vec(0..=20u8, 0..60), target in 0.01..0.5f64) {
        let mut p: Vec<f64> = counts.iter().map(|&c| f64::from(c) / 20.0).collect();
        let selection = select(&p, target).unwrap();
        prop_assert!(selection.fdr <= target + 1e-9);
        for point in curve(&p).unwrap() {
            prop_assert_eq!(point.discoveries <= selection.selected.len(), point.threshold > 0.5 && point.fdr <= target);
        }
        p.reverse();
        prop_assert_eq!(select(&p, target).unwrap().selected.len(), selection.selected.len());
    }
}
