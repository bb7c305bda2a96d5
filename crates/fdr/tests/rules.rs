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

#[test]
fn a_bound_decides_only_its_own_side() {
    // With 50 draws and prior odds of 1/999, a pair that no draw has could still have a factor of 20.
    let sparse = Evidence::new(&[], 998, 50).of(0.0);
    assert_eq!((sparse.verdict, sparse.bound), (Verdict::Undecided, Some(Bound::AtMost)));
    assert_relative_eq!(sparse.value, 999.0 / 50.0, epsilon = 1e-9);
    let verdicts = [0.04, 0.2].map(|probability| Evidence::new(&[], 998, 50).of(probability).verdict);
    assert_eq!(verdicts, [Verdict::Undecided, Verdict::Present], "two draws may be chance, and ten are not");
    assert_eq!(Evidence::new(&[1.0; 998], 998, 50).of(1.0).verdict, Verdict::Undecided);
    let even = Evidence::new(&[0.5; 8], 8, 1000);
    let verdicts = [0.9, 0.92, 0.1, 0.08].map(|probability| even.of(probability).verdict);
    assert_eq!(verdicts, [Verdict::Undecided, Verdict::Present, Verdict::Undecided, Verdict::Absent]);
    assert_eq!(even.screened().of(0.0).verdict, Verdict::Undecided);
}

proptest! {
    #![proptest_config(ProptestConfig { rng_seed: RngSeed::Fixed(1), failure_persistence: None, ..Default::default() })]
    #[test]
    fn bayes_factors_are_finite_and_rise_with_the_probability(
        p in prop::collection::vec(prop_oneof![0.0..=1.0f64, prop::num::f64::ANY], 0..20),
        (hypotheses, draws) in (0..100usize, 0..5000usize),
    ) {
        let evidence = Evidence::new(&p, hypotheses, draws);
        prop_assert!(p.iter().all(|&p| evidence.of(p).value.is_normal() && evidence.of(p).value > 0.0));
        prop_assert!((0..=50).map(|step| evidence.of(f64::from(step) / 50.0).value).is_sorted());
    }
}
