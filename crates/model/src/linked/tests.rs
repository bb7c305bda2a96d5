//! What the kernel carries from row to row, on problems larger than the calibration can draw.

use pfgraph_priors::{Generator, Horseshoe, Loadings};
use rand::{RngExt, SeedableRng};
use rand_distr::StandardNormal;

use super::{SINGLE, start};
use crate::{
    Completion, Data, Links, Settings, Spike,
    chain::{Chain, REFRESH},
    links::LARGEST_COLUMN,
};

/// Gives 400 rows of 40 variables. The first few, too many for one column, have Ω = I + 11ᵀ, and the last ten
/// are a strong chain.
fn crowded() -> Data {
    let mut values: Vec<f64> =
        Generator::seed_from_u64(1).sample_iter(StandardNormal).take(400 * 40).collect();
    for row in values.chunks_mut(40) {
        let clique = &mut row[..LARGEST_COLUMN + 2];
        let size = (LARGEST_COLUMN + 2) as f64;
        let mean = clique.iter().sum::<f64>() / size;
        clique.iter_mut().for_each(|x| *x -= mean * (1.0 - 1.0 / (size + 1.0).sqrt()));
        (30..40).for_each(|j| row[j] += 0.9 * row[j - 1]);
    }
    Data::new(&values, 40).unwrap()
}

#[test]
fn the_running_determinant_matches_a_fresh_one_and_columns_keep_their_limit() {
    let data = crowded();
    let gated = Settings { prior: Box::new(Horseshoe::default()), ..Settings::default() };
    let continuous = Settings { links: Links::On, spike: Spike::Off, ..gated.clone() };
    for settings in [Settings::default(), gated, continuous] {
        let streams = vec![Generator::seed_from_u64(2)];
        let mut state = start::states(&Completion::starting(&data), &settings, streams).unwrap().remove(0);
        if settings.has_spike() {
            // A full column, which the other variables would join if they could.
            let rows = (0..40).map(|j| (j < LARGEST_COLUMN).then_some((0, 1.0)));
            state.loadings = Loadings::from_sparse_rows(state.loadings.factors(), rows);
            (0..LARGEST_COLUMN).for_each(|j| state.diagonal.set(j, state.diagonal.get(j) + 1.0));
        }
        let mut chain = Chain::new(SINGLE, state, &data, false).unwrap();
        // This ends just before Ω is inverted afresh, when rounding has built up most.
        (0..4 * REFRESH).for_each(|sweep| chain.sweep(sweep < 10).unwrap());
        let fresh = Chain::new(SINGLE, chain.state.clone(), &data, false).unwrap();
        let [running, fresh] = [&chain, &fresh].map(|own| own.ln_likelihood().unwrap());
        approx::assert_relative_eq!(running, fresh, max_relative = 1e-9);
        if settings.has_spike() {
            assert_eq!(chain.state.column_sizes().into_iter().max(), Some(LARGEST_COLUMN));
        }
    }
}

#[test]
fn rates_that_are_learned_leave_the_probabilities_as_they_are() {
    const SWEEPS: usize = 6000;
    let mut values: Vec<f64> =
        Generator::seed_from_u64(3).sample_iter(StandardNormal).take(80 * 24).collect();
    (0..values.len()).filter(|at| at % 24 > 0).for_each(|at| values[at] += 0.3 * values[at - 1]);
    let data = Data::new(&values, 24).unwrap();
    let shares = |learns: bool| {
        let streams = vec![Generator::seed_from_u64(2)];
        let mut state =
            start::states(&Completion::starting(&data), &Settings::default(), streams).unwrap().remove(0);
        state.links.iter_mut().filter(|_| !learns).for_each(|links| links.pair_rates = Default::default());
        let mut chain = Chain::new(SINGLE, state, &data, false).unwrap();
        let mut shares = [[0.0; 24]; 24];
        for sweep in 0..SWEEPS {
            chain.sweep(sweep < 10).unwrap();
            let links = chain.state.links.iter().flat_map(|links| links.partners.iter());
            links.for_each(|(i, k, _)| shares[i][k] += 1.0 / SWEEPS as f64);
        }
        assert_eq!(chain.state.links.unwrap().pair_rates.of(0, 24).is_some(), learns);
        shares.concat()
    };
    let (listed, whole) = (shares(true), shares(false));
    assert!(whole.iter().filter(|share| (0.2..0.8).contains(*share)).count() >= 5);
    approx::assert_abs_diff_eq!(listed[..], whole[..], epsilon = 0.06);
    approx::assert_relative_eq!(listed.iter().sum::<f64>(), whole.iter().sum::<f64>(), max_relative = 0.05);
}
