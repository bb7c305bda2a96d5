//! From the values as they were observed to starting values with unit variance, and the cells to draw.

use faer::Mat;
use pfgraph_priors::Generator;
use rand::SeedableRng;

use super::{
    Regressors, Weighting,
    cells::Column,
    latent::Kinds,
    layers::{Composition, Counts, Intervals, Seen, ordinal},
};
use crate::{Error, Result, linalg::dot};

/// A column whose standard deviation is this small beside its values is constant.
const ROUNDING: f64 = 1e-14;

/// Gives each variable its layer and its starting values. Returns the cells to draw, measured from those.
pub(super) fn to_latent_scale(
    values: &mut Mat<f64>,
    Kinds { is_ordinal, blocks }: &Kinds,
    weights: &[f64],
) -> Result<Vec<Column>> {
    let composition = |block: &Vec<usize>| {
        Composition::new(&Vec::from_iter(block.iter().map(|&j| (j, values.col_as_slice(j)))), values.nrows())
    };
    let compositions = blocks.iter().map(composition).collect::<Result<Vec<_>>>()?;
    let mut composition_of = vec![None; is_ordinal.len()];
    for (block, composition) in blocks.iter().zip(&compositions) {
        block.iter().for_each(|&j| composition_of[j] = Some(composition));
    }
    let mut rng = Generator::seed_from_u64(0);
    let column = |j: usize| {
        let values = values.col_as_slice_mut(j);
        let mut column = Column::default();
        let mut seen = Seen::new();
        if is_ordinal[j] {
            let levels = Some(ordinal::start(values, weights, &mut rng)?).filter(|levels| levels.count > 1);
            let levels = levels.ok_or_else(|| unusable(j))?;
            let variance = (levels.count == 2).then_some(1.0);
            column = Column { layer: &Intervals, variance, unseen: levels.within, ..column };
            seen = levels.seen;
        } else if let Some(composition) = composition_of[j] {
            seen = composition.take_logarithms(values);
            if composition.has_counts() {
                column.layer = &Counts;
            } else if !seen.is_empty() {
                column.layer = &Intervals;
            }
        }
        let missing = (0..values.len()).filter(|&row| values[row].is_nan()).map(|row| (row, None));
        let mut cells: Vec<_> =
            seen.into_iter().map(|(row, marks)| (row, Some(marks))).chain(missing).collect();
        cells.sort_unstable_by_key(|cell| cell.0);
        cells.into_iter().for_each(|(row, marks)| column.push(row, marks));
        Ok(column)
    };
    (0..is_ordinal.len()).map(column).collect()
}

fn unusable(variable: usize) -> Error {
    Error::Data(format!("column {} is empty, constant, or fixed by the covariates", variable + 1))
}

/// Fills missing cells with their column's mean, multiplies each row by its weight's root, regresses out the basis,
/// and scales. Returns the standard deviations.
pub(super) fn standardise(values: &mut Mat<f64>, roots: &[f64], basis: &Regressors) -> Result<Vec<f64>> {
    let (rows, variables) = values.shape();
    let mut columns = Vec::with_capacity(variables);
    for j in 0..variables {
        let column = values.col_as_slice_mut(j);
        let seen = || column.iter().zip(roots).filter(|cell| !cell.0.is_nan());
        let count = seen().count() as f64;
        let size = pfgraph_linalg::magnitude(column);
        let total: f64 = seen().map(|(_, root)| root * root).sum();
        let mean = seen().map(|(x, root)| root * root * (x / size)).sum::<f64>() / total;
        for (x, root) in column.iter_mut().zip(roots) {
            *x = if x.is_nan() { 0.0 } else { root * (*x / size - mean) };
        }
        columns.push((count, size));
    }
    basis.remove_from(values);
    let mut scales = Vec::with_capacity(variables);
    for (j, (count, size)) in columns.into_iter().enumerate() {
        let column = values.col_as_slice_mut(j);
        let freedom = (rows - basis.rank()) as f64 * count / rows as f64;
        let deviation = (dot(column, column) / freedom).sqrt();
        if deviation.is_nan() || deviation < ROUNDING {
            return Err(unusable(j));
        }
        column.iter_mut().for_each(|x| *x /= deviation);
        scales.push(size * deviation);
    }
    Ok(scales)
}

/// Gives a held `column`'s variance without the weights for heavy tails, over that with them. The `unweighted` regressors
/// are those without, and the rows that `gaps` names do not count.
pub(super) fn variance_ratio(
    column: &[f64],
    gaps: &dyn Fn(usize) -> bool,
    Weighting { roots, gaussian_roots, .. }: &Weighting,
    unweighted: &Regressors,
) -> f64 {
    let mut plain: Vec<f64> =
        (0..column.len()).map(|row| column[row] / roots[row] * gaussian_roots[row]).collect();
    unweighted.remove_from_column(&mut plain);
    let square = |values: &[f64]| {
        (0..values.len()).filter(|&row| !gaps(row)).map(|row| values[row].powi(2)).sum::<f64>()
    };
    Some(square(&plain) / square(column)).filter(|ratio| ratio.is_normal()).unwrap_or(1.0)
}
