//! Observations that have a given covariance matrix.
//!
//! The likelihood needs only the matrix and the number of observations. Given those, Gaussian rows are
//! uniform over all the tables that have them, and such a table is drawn here. So whatever needs rows,
//! such as cross-validation, behaves as it would on the real ones.

use pfgraph_formats::Watch;
use pfgraph_linalg::{Basis, dot};
use pfgraph_parallel as parallel;
use pfgraph_text::{Message, Setting};
use rand::{RngExt, SeedableRng};
use rand_distr::StandardNormal;
use rand_xoshiro::Xoshiro256PlusPlus;

use crate::{Error, listed, quoted};

/// A variable with less than this share of its variance left is determined by the others.
const DETERMINED: f64 = 1e-6;

/// What such variables may leave unexplained of a correlation, through rounding.
const ROUNDING: f64 = 1e-4;

/// A column of `samples` values for each variable, with mean zero and exactly these covariances.
pub(super) fn columns(
    matrix: &[Vec<f64>],
    names: &[String],
    samples: usize,
    watch: &Watch,
) -> Result<Vec<Vec<f64>>, Error> {
    let scales: Vec<f64> = matrix.iter().enumerate().map(|(at, row)| row[at].sqrt()).collect();
    let factor = factor(&|row, column| matrix[row][column] / scales[row] / scales[column], names, watch)?;
    let rank = factor.iter().map(Vec::len).max().unwrap_or(0);
    if samples <= rank {
        let cause = format!("the matrix has rank {rank}, so it cannot come from {samples} observations");
        return Err(Message::new("matrix", cause).advise("correct {}", [Setting::named("samples")]).into());
    }
    let (mut rng, mut basis) = (Xoshiro256PlusPlus::seed_from_u64(1), Basis::thorough());
    basis.extend(&vec![1.0; samples], DETERMINED);
    while basis.rank() <= rank {
        watch.report("Making rows that have the matrix", Some(basis.rank() as f64 / rank as f64))?;
        basis.extend(&(0..samples).map(|_| rng.sample(StandardNormal)).collect::<Vec<f64>>(), DETERMINED);
    }
    let column = |(weights, scale): (&Vec<f64>, f64)| {
        let (mut values, scale) = (vec![0.0; samples], scale * ((samples - 1) as f64).sqrt());
        for (weight, direction) in weights.iter().zip(&basis.directions()[1..]) {
            values.iter_mut().zip(direction).for_each(|(value, along)| *value += scale * weight * along);
        }
        values
    };
    Ok(parallel::map(factor.iter().zip(scales), column))
}

/// The rows of L with LLᵀ the correlation matrix, without their zeros at the end. This is Cholesky's method,
/// with the least explained variable next, which also serves a singular matrix.
fn factor(
    correlation: &dyn Fn(usize, usize) -> f64,
    names: &[String],
    watch: &Watch,
) -> Result<Vec<Vec<f64>>, Error> {
    let name = |at: usize| if names[at].is_empty() { format!("V{}", at + 1) } else { names[at].clone() };
    let impossible = |variable: usize, others: &[usize]| {
        Error::Format(format!(
            "the matrix is not positive semi-definite, so no data have it: the correlations of {} with {} contradict \
             each other. Check for a slip, for too few decimals, or for pairs that were computed on different observations",
            quoted(&name(variable)),
            listed(others.iter().map(|&at| name(at)))
        ))
    };
    let (mut rows, mut unexplained) = (vec![Vec::new(); names.len()], vec![1.0f64; names.len()]);
    let (mut left, mut taken): (Vec<usize>, _) = ((0..names.len()).rev().collect(), Vec::new());
    while let Some(at) =
        (0..left.len()).max_by(|&a, &b| unexplained[left[a]].total_cmp(&unexplained[left[b]]))
        && unexplained[left[at]] > DETERMINED
    {
        watch.report("Checking the matrix", Some(taken.len() as f64 / names.len() as f64))?;
        let pivot = left.remove(at);
        let root = unexplained[pivot].sqrt();
        taken.push(pivot);
        for &other in &left {
            let weight = (correlation(other, pivot) - dot(&rows[other], &rows[pivot])) / root;
            rows[other].push(weight);
            unexplained[other] -= weight * weight;
            if unexplained[other].is_nan() || unexplained[other] < -ROUNDING {
                return Err(impossible(other, &taken));
            }
        }
        rows[pivot].push(root);
    }
    for (at, &one) in left.iter().enumerate() {
        if let Some(&other) = left[..at]
            .iter()
            .find(|&&other| (correlation(one, other) - dot(&rows[one], &rows[other])).abs() > ROUNDING)
        {
            return Err(impossible(one, &[&[other], &taken[..]].concat()));
        }
    }
    Ok(rows)
}
