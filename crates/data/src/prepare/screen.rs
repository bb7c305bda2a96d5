//! Finding columns that would break or mislead a Gaussian model.

use pfgraph_linalg::{Basis, dot, unit};
use rayon::prelude::*;

use crate::spread::are_alike;

/// A column is determined by others if they leave less than this share of its length.
const TOLERANCE: f64 = 1e-5;

/// A column with less than this share of its length left has no direction of its own.
const NOTHING: f64 = 1e-10;

/// A tall table's sketch has this many rows to spare, and a wide one's this many in all.
const SPARE_ROWS: usize = 20;
const WIDE_ROWS: usize = 128;

/// The greedy search needs these degrees of freedom, or it would find relations by chance. With more
/// columns than this it would take too long.
const GREEDY_FREEDOM: usize = 8;
const GREEDY_COLUMNS: usize = 5000;

/// A symmetric matrix may have this many other rows and columns, such as means, but must then be of this size.
const MATRIX_MARGIN: usize = 6;
const MATRIX_SIZE: usize = 4;

/// A fixed number in (−1, 1) that looks random.
fn jitter(index: usize) -> f64 {
    let mixed = (index as u64 + 1).wrapping_mul(0x9e37_79b9_7f4a_7c15);
    ((mixed ^ (mixed >> 31)).wrapping_mul(0xbf58_476d_1ce4_e5b9) as i64) as f64 / i64::MAX as f64
}

/// Pairs (later column, earlier one) of centred columns that are multiples of each other.
pub(super) fn duplicates(columns: &[&[f64]]) -> Vec<(usize, Vec<usize>)> {
    // Multiples have the same projection on any direction, so sorting brings them together.
    let direction =
        unit(&(0..columns.first().map_or(0, |column| column.len())).map(jitter).collect::<Vec<_>>());
    let mut keys: Vec<(f64, usize)> =
        columns.par_iter().enumerate().map(|(j, column)| (dot(&unit(column), &direction).abs(), j)).collect();
    keys.sort_by(|a, b| a.0.total_cmp(&b.0));
    let mut found = Vec::new();
    for run in keys.chunk_by(|a, b| b.0 - a.0 <= TOLERANCE).filter(|run| run.len() > 1) {
        let mut members: Vec<usize> = run.iter().map(|key| key.1).collect();
        members.sort_unstable();
        let mut kept: Vec<(usize, Vec<f64>)> = Vec::new();
        for j in members {
            let column = unit(columns[j]);
            match kept.iter().find(|(_, earlier)| 1.0 - dot(earlier, &column).powi(2) < TOLERANCE * TOLERANCE)
            {
                Some(&(earlier, _)) => found.push((j, vec![earlier])),
                None => kept.push((j, column)),
            }
        }
    }
    found.sort();
    found
}

/// Columns that are linear combinations of others, each with those others, judged on the complete rows.
///
/// With fewer rows than columns every column is such a combination, so only those of two or three
/// columns are looked for, greedily.
pub(super) fn collinear(columns: &[&[f64]], covariates: &[Vec<f64>]) -> Vec<(usize, Vec<usize>)> {
    let complete: Vec<usize> = (0..columns[0].len())
        .into_par_iter()
        .filter(|&row| columns.iter().all(|column| !column[row].is_nan()))
        .collect();
    let basis = Basis::default().spanning(covariates, &complete);
    let freedom = complete.len() - basis.rank();
    let tall = columns.len() + 2 <= freedom;
    // Adding rows into fewer with arbitrary weights keeps every exact relation, and makes no new one.
    let height = complete.len().min(if tall { columns.len() + basis.rank() + SPARE_ROWS } else { WIDE_ROWS });
    let sketch = |column: &&[f64]| {
        let mut values = unit(&complete.iter().map(|&row| column[row]).collect::<Vec<_>>());
        basis.remove_from(&mut values);
        let mut sketch = vec![0.0; height];
        values.iter().enumerate().for_each(|(row, x)| sketch[row % height] += x * (1.0 + 0.5 * jitter(row)));
        (dot(&values, &values) > NOTHING * NOTHING).then(|| unit(&sketch))
    };
    let sketches: Vec<(usize, Vec<f64>)> =
        columns.par_iter().enumerate().filter_map(|(j, column)| Some((j, sketch(column)?))).collect();
    let found = if tall {
        exhaustive(&sketches)
    } else if freedom >= GREEDY_FREEDOM && columns.len() <= GREEDY_COLUMNS {
        greedy(&sketches)
    } else {
        Vec::new()
    };
    // The sketch only proposes; the complete rows decide.
    let holds = |(j, others): &(usize, Vec<usize>)| {
        let regressors: Vec<Vec<f64>> =
            covariates.iter().cloned().chain(others.iter().map(|&k| columns[k].to_vec())).collect();
        !Basis::default()
            .spanning(&regressors, &complete)
            .extend(&complete.iter().map(|&row| columns[*j][row]).collect::<Vec<_>>(), 10.0 * TOLERANCE)
    };
    found.into_iter().filter(holds).collect()
}

fn exhaustive(sketches: &[(usize, Vec<f64>)]) -> Vec<(usize, Vec<usize>)> {
    let (mut basis, mut kept, mut found) = (Basis::default(), Vec::<&(usize, Vec<f64>)>::new(), Vec::new());
    // The coordinates of each kept column, worked out only once they are needed.
    let mut triangle: Vec<Vec<f64>> = Vec::new();
    for entry in sketches {
        if basis.extend(&entry.1, TOLERANCE) {
            kept.push(entry);
            continue;
        }
        triangle
            .extend(kept[triangle.len()..].iter().map(|earlier| basis.remove_from(&mut earlier.1.clone())));
        let mut weights = basis.remove_from(&mut entry.1.clone());
        for k in (0..kept.len()).rev() {
            weights[k] /= triangle[k][k];
            (0..k).for_each(|i| weights[i] -= weights[k] * triangle[k][i]);
        }
        found.push((
            entry.0,
            kept.iter()
                .zip(weights)
                .filter(|(_, weight)| weight.abs() > 10.0 * TOLERANCE)
                .map(|(earlier, _)| earlier.0)
                .collect(),
        ));
    }
    found
}

fn greedy(sketches: &[(usize, Vec<f64>)]) -> Vec<(usize, Vec<usize>)> {
    let pursue = |(j, target): &(usize, Vec<f64>)| {
        let (mut basis, mut residual, mut used) = (Basis::default(), target.clone(), vec![*j]);
        for _ in 0..3 {
            let unused = sketches.iter().filter(|(k, _)| !used.contains(k));
            let (_, (k, best)) = unused
                .map(|other| (dot(&other.1, &residual).abs(), other))
                .max_by(|a, b| a.0.total_cmp(&b.0))?;
            used.push(*k);
            basis.extend(best, NOTHING);
            basis.remove_from(&mut residual);
            if dot(&residual, &residual) < TOLERANCE * TOLERANCE {
                used.sort_unstable();
                return Some((used.pop()?, used));
            }
        }
        None
    };
    let mut found: Vec<_> = sketches.par_iter().filter_map(pursue).collect();
    found.sort();
    found.dedup_by_key(|relation| relation.0);
    found
}

/// Whether the columns make a symmetric matrix or one triangle of one, perhaps with a few rows and columns
/// beside it.
pub(super) fn holds_matrix(columns: &[&[f64]]) -> bool {
    let (height, width) = (columns[0].len(), columns.len());
    let is_matrix = |top: usize, left: usize, size: usize| {
        let at = |row: usize, column: usize| columns[left + column][top + row];
        let pairs = || (0..size).flat_map(|i| (0..i).map(move |j| (at(i, j), at(j, i), at(i, i) * at(j, j))));
        let is_symmetric = pairs().all(|(a, b, _)| a.is_nan() || b.is_nan() || are_alike(a, b));
        // Part of a small table of counts or gaps can be symmetric by chance.
        let is_telling = || {
            pairs().all(|(a, b, bound)| (a.max(b).powi(2) <= bound || bound.is_nan()) && !a.max(b).is_nan())
                && pairs().filter(|(a, b, _)| a.max(*b).fract() != 0.0).count() >= size
        };
        is_symmetric && ((size, size) == (height, width) || (size >= MATRIX_SIZE && is_telling()))
    };
    let sizes = height.max(width).saturating_sub(MATRIX_MARGIN).max(2)..=height.min(width);
    sizes
        .into_iter()
        .any(|size| (0..=height - size).any(|top| (0..=width - size).any(|left| is_matrix(top, left, size))))
}
