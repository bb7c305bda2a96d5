//! A table drawn from a truth.
//!
//! The means and the offsets have flat priors, which cannot be drawn from. The test holds all the same if what is
//! observed moves with them. So each group's first row and, with offsets, each block's first part are observed exactly,
//! and every cut is measured from those.

use rand::RngExt;
use rand_distr::Poisson;

use super::Design;
use crate::{
    Completion, Data, Error, Result, State,
    linalg::{accumulate, regress_out},
    observed::{
        cells::Column,
        layers::{Counts, EXACT_COUNT, Intervals, ordinal::variance_error},
        orthonormal_basis,
    },
    random::{normal, normals, with_precision},
};

/// These are the cuts of a binary variable, one with four levels, and one that is a point above its cut.
const CUTS: [&[f64]; 3] = [&[0.3], &[-2.0, 0.0, 1.0], &[-0.5]];

/// This is the slope of the logarithm of a count's mean. The prior's variances can be large, and few counts should be
/// exact.
const SLOPE: f64 = 0.25;

/// Gives the interval of variable j's cell, if it is this far above where its cuts are measured from, and no point.
pub(super) fn interval(j: usize, height: f64) -> Option<[f64; 2]> {
    let cuts = CUTS[j % 3];
    let level = cuts.partition_point(|&cut| cut < height);
    let lower = level.checked_sub(1).map_or(f64::NEG_INFINITY, |below| cuts[below]);
    (j % 3 != 2 || level == 0).then_some([lower, cuts.get(level).copied().unwrap_or(f64::INFINITY)])
}

/// Draws rows with n degrees of freedom. All that the sampler draws starts at its true value. A latent table
/// has two groups of rows, so that the test covers covariates.
pub(super) fn simulate(state: &mut State, design: &Design) -> Result<Data> {
    let groups = 1 + usize::from(design.is_latent());
    let (rows, variables) = (design.observations + groups, design.variables);
    let precision = state.precision();
    let rng = &mut state.rng;
    let mut values = with_precision(normals(rows, variables, rng), precision)?;
    let (mut scores, loadings) = (normals(rows, design.hidden, rng), normals(design.hidden, variables, rng));
    accumulate(values.as_mut(), scores.as_ref(), loadings.as_ref(), 1.0);
    let basis = orthonormal_basis(&vec![1.0; rows], &[(0..rows).map(|row| (row % groups) as f64).collect()]);
    regress_out(&basis, &mut values);
    regress_out(&basis, &mut scores);
    let offset = |j: usize| f64::from(design.is_part(j)) * (1.0 + j as f64 / 4.0);
    let blocks = design.offset_count();
    let column = |j: usize| {
        let first = j % blocks.max(1);
        let slope = if design.is_part(j) { offset(j) / offset(first) } else { 0.0 };
        let is_counted = design.is_counted(j);
        let mut column =
            Column { layer: if is_counted { &Counts } else { &Intervals }, unit: SLOPE, ..Column::default() };
        for row in (groups..rows).filter(|_| j >= blocks) {
            let origin =
                values[(row % groups, j)] + slope * (values[(row, first)] - values[(row % groups, first)]);
            if rng.random_bool(design.missing) {
                column.push(row, None);
            } else if is_counted {
                // Beyond these ends the count is sure to be zero, or to be exact.
                let mean = (SLOPE * (values[(row, j)] - origin)).exp().clamp(1e-100, 10.0 * EXACT_COUNT);
                let count: f64 = rng.sample(Poisson::new(mean).map_err(|_| Error::Numerical)?);
                if count <= EXACT_COUNT {
                    column.push(row, Some([count, origin + count.max(1.0).ln() / SLOPE]));
                }
            } else if let Some(ends) = interval(j, values[(row, j)] - origin).filter(|_| design.intervals) {
                column.push(row, Some(ends.map(|end| origin + end)));
            }
        }
        if design.is_binary(j) {
            let error = variance_error(design.observations) * normal(rng);
            column.variance =
                Some(values.col(j).squared_norm_l2() / design.observations as f64 * error.exp());
        }
        Ok(column)
    };
    let columns = (0..variables).map(column).collect::<Result<_>>()?;
    let of_block =
        |block: usize| (0..variables).map(|j| f64::from(j % blocks == block) * offset(j)).collect();
    let data = Data::raw(values, basis, columns, (0..blocks).map(of_block).collect(), design.hidden);
    state.unknowns = Completion::with_causes(&data, scores.as_ref(), loadings.as_ref()).unknowns();
    Ok(data)
}
