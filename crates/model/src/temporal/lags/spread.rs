//! How far the persons' lags lie from the shared ones.
//!
//! Each person's data say little of their departures, so those and their spread hold each other in place. The spread is
//! therefore drawn twice: given the departures, and then together with them, given their ratios to it. That is the
//! interweaving of Yu and Meng (2011).

use faer::Mat;
use pfgraph_priors::{Generator, slice_step};

use super::{
    Rotated,
    rotated::{add_by_person, dot_by_person},
};
use crate::{
    linalg::{accumulate, add_scaled, dot, product, vectorised},
    random::gamma,
    temporal::{
        lag_prior::{SPREAD_SCALE, SPREAD_SHAPE},
        state::matrix,
    },
};

/// Draws the spreads off the diagonal and on it, and rescales the persons' lags about the `shared` ones to match.
pub(in crate::temporal) fn draw_spreads(
    rotated: &mut Rotated,
    shared: &[f64],
    omega: &Mat<f64>,
    rng: &mut Generator,
) -> [f64; 2] {
    let variables = omega.nrows();
    let mut across = rotated.lags.clone();
    accumulate(across.as_mut(), rotated.axes.as_ref(), matrix(shared, variables).transpose(), -1.0);
    let mut own = Mat::zeros(across.nrows(), variables);
    let mut diagonal = vec![0.0; rotated.persons];
    for k in 0..variables {
        vectorised!(|| {
            dot_by_person(&mut diagonal, across.col_as_slice(k), rotated.axes.col_as_slice(k));
            add_by_person(own.col_as_slice_mut(k), &diagonal, rotated.axes.col_as_slice(k));
            add_scaled(across.col_as_slice_mut(k), -1.0, own.col_as_slice(k));
        });
    }
    [(across, variables - 1), (own, 1)].map(|(departures, in_each_row)| {
        let count = (rotated.persons * variables * in_each_row) as f64;
        let scale = SPREAD_SCALE + 0.5 * departures.squared_norm_l2();
        let variance = scale / gamma(SPREAD_SHAPE + 0.5 * count, rng);
        variance.sqrt() * rescale(rotated, &departures, variance, omega, rng)
    })
}

/// Draws a factor for some `departures` and their spread, whose square is this `variance`, and applies it.
fn rescale(
    rotated: &mut Rotated,
    departures: &Mat<f64>,
    variance: f64,
    omega: &Mat<f64>,
    rng: &mut Generator,
) -> f64 {
    let pulls = product(departures.as_ref(), omega.as_ref());
    let mut slope = 0.0;
    let mut curvature = 0.0;
    let mut weighted = vec![0.0; rotated.sizes.len()];
    for k in 0..omega.nrows() {
        vectorised!(|| {
            let own = departures.col_as_slice(k).iter().zip(&rotated.sizes);
            weighted.iter_mut().zip(own).for_each(|(out, (x, size))| *out = x * size);
            slope += dot(pulls.col_as_slice(k), rotated.scores.col_as_slice(k));
            curvature += dot(pulls.col_as_slice(k), &weighted);
        });
    }
    let ln_density = |ln_factor: f64| {
        let growth = ln_factor.exp_m1();
        let ln_prior = -2.0 * SPREAD_SHAPE * ln_factor - SPREAD_SCALE / variance * (-2.0 * ln_factor).exp();
        ln_prior + growth * (slope - 0.5 * growth * curvature)
    };
    let growth = slice_step(0.0, 2.0, ln_density, rng).exp_m1();
    (0..omega.nrows()).for_each(|k| vectorised!(|| rotated.change(k, growth, departures.col_as_slice(k))));
    1.0 + growth
}
