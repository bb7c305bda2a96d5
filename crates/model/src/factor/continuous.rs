//! The exact kernel for continuous priors.
//!
//! With M = (I + Σ_{k≠j} λ_kλ_kᵀ/δ_k)⁻¹, r = λ_jᵀMλ_j and g = Σ_{k≠j} S_jk λ_k, the likelihood in
//! row j is (δ_j + r)^(n/2) exp(−½ S_jj (|λ_j|² + δ_j) − λ_jᵀg).
//!
//! Each loading takes a slice step under it. So does δ_j, or, under the Dirichlet-process diagonal, it picks a
//! cluster by Neal's algorithm 8, and each cluster's value moves under the full likelihood. Each chain starts from an
//! L-BFGS fit of a penalised likelihood, begun at its own random point.

use faer::Mat;
use pfgraph_priors::slice_step;
use rand::RngExt;
use rand_distr::Exp1;

use super::woodbury::{self, capacitance, transposed, weighted};
use crate::{
    Completion, Move, Result, State,
    chain::Transition,
    linalg::{add_scaled, cholesky, dot, gram, invert, mirror, vectorised},
    observed::Statistic,
    random::normal,
};

/// One matrix product gives the g of so many rows.
const BLOCK: usize = 32;

/// Taking a row out of P⁻¹ divides by δ²/(δ + r). Below this, too few digits are left.
const SMALLEST_PIVOT: f64 = 1e-9;

/// These are the sizes of the steps on a cluster's value. The first suits a δ that makes up most of ω_jj, and
/// the second one that is a small part.
const STRETCHES: [f64; 2] = [3.0, 20.0];

pub(super) struct Continuous;

impl Transition for Continuous {
    fn ln_likelihood(&self, state: &State, completion: &Completion) -> Result<f64> {
        woodbury::ln_likelihood(state, completion)
    }

    fn sweep(&mut self, state: &mut State, completion: &Completion) -> Result<()> {
        let (variables, count) = (state.loadings.variables(), completion.count() as f64);
        let statistic = completion.statistic();
        let mut inverse = inverse_without(state, None)?;
        let mut scan = statistic.scan(transposed(&state.loadings));
        for first in (0..variables).step_by(BLOCK) {
            let width = BLOCK.min(variables - first);
            let (mut pulls, within) = scan.block(transposed(&state.loadings), first, width);
            let mut changes = Mat::zeros(state.loadings.factors(), width);
            for b in 0..width {
                let change = changes.col_as_slice_mut(b);
                vectorised!(|| {
                    let row = LoadingRow { variable: first + b, count, square: within[(b, b)] };
                    row.update(state, &mut inverse, pulls.col_as_slice(b), change)?;
                    (b + 1..width).for_each(|later| {
                        add_scaled(pulls.col_as_slice_mut(later), within[(later, b)], change)
                    });
                    Ok(())
                })?;
            }
            scan.absorb(first, changes.as_ref());
        }
        if state.diagonal.prior().is_clustered() {
            move_clusters(state, count, statistic)?;
        }
        Ok(())
    }
}

/// Gives P⁻¹ from scratch, or M if a row is left out.
fn inverse_without(state: &State, row: Option<usize>) -> Result<Mat<f64>> {
    let transposed = transposed(&state.loadings);
    let weighted = weighted(transposed, |j| if Some(j) == row { 0.0 } else { 1.0 / state.diagonal.get(j) });
    let mut inverse = capacitance(&weighted, transposed);
    invert(inverse.as_mut())?;
    mirror(&mut inverse);
    Ok(inverse)
}

struct LoadingRow {
    variable: usize,
    count: f64,
    /// This is the variable's sum of squares, S_jj.
    square: f64,
}

impl LoadingRow {
    /// Updates λ_j and δ_j, keeping `inverse` equal to P⁻¹. `pull` is Σ_k S_jk λ_k over all k.
    ///
    /// M = P⁻¹ + `lift` · `lever` `lever`ᵀ is never formed, so that P⁻¹ is written once per row.
    #[inline(always)]
    fn update(
        &self,
        state: &mut State,
        inverse: &mut Mat<f64>,
        pull: &[f64],
        change: &mut [f64],
    ) -> Result<()> {
        let j = self.variable;
        let factors = pull.len();
        let old: Vec<f64> = state.loadings.row(j).map(|(_, value)| value).collect();
        let delta = state.diagonal.get(j);
        let mut lever = times(inverse, &old);
        let pivot = delta - dot(&lever, &old);
        let mut lift = 1.0 / pivot;
        // Mλ_j.
        let mut image: Vec<f64> = lever.iter().map(|x| x * delta * lift).collect();
        if pivot < SMALLEST_PIVOT {
            *inverse = inverse_without(state, Some(j))?;
            (image, lift) = (times(inverse, &old), 0.0);
            lever.fill(0.0);
        }
        let mut schur = delta + dot(&image, &old);
        let mut new = old.clone();
        // The true Mλ_j is `image` + `along` · `lever`.
        let mut along = 0.0;
        for h in 0..factors {
            let x = old[h];
            let variance = state.prior.variance(j, h);
            let curvature = inverse[(h, h)] + lift * lever[h] * lever[h];
            let tilt = 2.0 * (image[h] + along * lever[h]);
            let (precision, linear) = (self.square + 1.0 / variance, pull[h] - self.square * x);
            let schur_at = |z: f64| schur + (z - x) * (tilt + curvature * (z - x));
            let ln_density =
                |z: f64| 0.5 * self.count * schur_at(z).ln() - z * (0.5 * precision * z + linear);
            let width = 8.0 / (0.25 * self.square + 1.0 / variance).sqrt();
            let z = slice_step(x, width, ln_density, &mut state.rng);
            schur = schur_at(z);
            add_scaled(&mut image, z - x, inverse.col_as_slice(h));
            along += (z - x) * lift * lever[h];
            (new[h], change[h]) = (z, z - x);
        }
        add_scaled(&mut image, along, &lever);
        let explained = dot(&image, &new).max(0.0);
        let ln_likelihood = |delta: f64| 0.5 * (self.count * (delta + explained).ln() - self.square * delta);
        state.diagonal.update_one(j, ln_likelihood, &mut state.rng);
        let drop = -1.0 / (state.diagonal.get(j) + explained);
        for h in 0..factors {
            let (up, down) = (lift * lever[h], drop * image[h]);
            for ((entry, lever), image) in inverse.col_as_slice_mut(h).iter_mut().zip(&lever).zip(&image) {
                *entry += up * lever + down * image;
            }
        }
        let values = state.loadings.as_dense_mut().expect("a continuous prior's loadings are dense");
        values[j * factors..][..factors].copy_from_slice(&new);
        Ok(())
    }
}

#[inline(always)]
fn times(matrix: &Mat<f64>, vector: &[f64]) -> Vec<f64> {
    let mut out = vec![0.0; vector.len()];
    for (h, &x) in vector.iter().enumerate() {
        add_scaled(&mut out, x, matrix.col_as_slice(h));
    }
    out
}

/// Takes random-walk steps on the logarithm of each cluster's value, under the full likelihood.
fn move_clusters(state: &mut State, count: f64, statistic: Statistic) -> Result<()> {
    let transposed = transposed(&state.loadings);
    let mut inner = capacitance(&weighted(transposed, |j| 1.0 / state.diagonal.get(j)), transposed);
    let mut ln_inner = cholesky(inner.clone().as_mut())?;
    for members in state.diagonal.clusters() {
        let size = members.len() as f64;
        let rows = Mat::from_fn(members.len(), transposed.nrows(), |m, h| transposed[(h, members[m])]);
        let share = gram(rows.as_ref());
        let squares: f64 = members.iter().map(|&j| statistic.square(j)).sum();
        for stretch in STRETCHES {
            let old = state.diagonal.get(members[0]);
            let step = stretch / (count * size).sqrt() * normal(&mut state.rng);
            let new = old * step.exp();
            let mut proposed = &inner + &share * faer::Scale(1.0 / new - 1.0 / old);
            let kept = proposed.clone();
            let Ok(ln_proposed) = cholesky(proposed.as_mut()) else {
                state.moves.note(Move::ClusterValue, false);
                continue;
            };
            let likelihood = 0.5 * (count * (size * step + ln_proposed - ln_inner) - squares * (new - old));
            let ln_ratio = likelihood + state.diagonal.prior().ln_ratio(new, old) + step;
            if state.moves.note(Move::ClusterValue, ln_ratio > -state.rng.sample::<f64, _>(Exp1)) {
                state.diagonal.set(members[0], new);
                (inner, ln_inner) = (kept, ln_proposed);
            }
        }
    }
    Ok(())
}
