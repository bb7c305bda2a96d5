//! Where a chain with links starts: at the posterior mode under a graph from forward selection.
//!
//! From a diagonal Ω, a variable of a strongly correlated table would first link to hundreds of
//! others. Each chain disturbs the selection in its own way, since chains that share a start can
//! agree falsely.

use faer::Mat;
use pfgraph_linalg::Cholesky;
use pfgraph_priors::Generator;
use rand::RngExt;

use super::forward::{self, Limits};
use crate::{
    Completion, Error, Result,
    linalg::{add_scaled, cholesky},
    links::{LinkDesign, LinkPrior, LinkState, Partners, diagonal_rate},
    random::normal,
};

/// This is the standard deviation of the log of a chain's favour for a variable.
const DISTURBANCE: f64 = 0.4;

const MOST_PASSES: usize = 60;

/// The search for the mode ends when a pass changes no covariance by more than this. It is in the
/// links' units, where the variance that matters, the residual one, is 1.
const TOLERANCE: f64 = 0.01;

/// An indefinite Ω has its diagonal raised by this share, and by three times more at each further attempt.
const FIRST_REPAIR: f64 = 1e-3;
const MOST_REPAIRS: i32 = 20;

/// A mode is the links and the diagonal of Ω for Λ = 0.
type Mode = (LinkState, Vec<f64>);

/// Gives the mode under one chain's disturbed selection.
pub(crate) fn disturbed(completion: &Completion, units: &[f64], rng: &mut Generator) -> Result<Mode> {
    let variables = units.len();
    // Each variable's favours are a stretch of these.
    let favours: Vec<f64> = (0..2 * variables).map(|_| (DISTURBANCE * (normal(rng) - 1.0)).exp()).collect();
    let stretch = || &favours[rng.random_range(0..variables)..];
    fit(completion, units, &graph(completion, forward::penalty(completion), stretch))
}

/// Gives the same under the selection as it is at this `penalty`, in the table's present units.
pub(super) fn selected(completion: &Completion, penalty: f64) -> Result<Mode> {
    let units = forward::units(completion);
    let even = vec![1.0; units.len()];
    fit(completion, &units, &graph(completion, penalty, || &even))
}

/// Gives the design of a table's links, where there are no factors and nothing is believed.
pub(crate) fn design(completion: &Completion) -> LinkDesign {
    LinkDesign {
        variables: completion.data.variables(),
        factors: 0,
        count: completion.count(),
        share: completion.data.information(),
        beliefs: Default::default(),
        scale: 1.0,
    }
}

fn fit(completion: &Completion, units: &[f64], neighbours: &[Vec<usize>]) -> Result<Mode> {
    let (count, variables) = (completion.count(), units.len());
    let scatter = completion.scatter();
    let target = |i: usize, k: usize| {
        let prior = if i == k {
            2.0 * diagonal_rate(completion.is_binary(i), completion.data.diagonal_rate)
        } else {
            0.0
        };
        (scatter[(i, k)] * units[i] * units[k] + prior) / count as f64
    };
    let (mut diagonal, partners) = mode(neighbours, target)?;
    // A search that has not quite ended can leave Ω indefinite.
    let mut matrix = Mat::zeros(variables, variables);
    for attempt in 0..MOST_REPAIRS {
        matrix.fill(0.0);
        (0..variables).for_each(|j| matrix[(j, j)] = diagonal[j]);
        partners.iter().for_each(|(i, k, value)| matrix[(i, k)] = value);
        if cholesky(matrix.as_mut()).is_ok() {
            let prior = LinkPrior::start(design(completion));
            return Ok((
                LinkState {
                    units: units.to_vec(),
                    partners,
                    prior,
                    nominal: None,
                    pair_rates: Default::default(),
                },
                diagonal,
            ));
        }
        diagonal.iter_mut().for_each(|omega| *omega *= 1.0 + FIRST_REPAIR * 3f64.powi(attempt));
    }
    Err(Error::Numerical)
}

/// Gives each variable's neighbours: those that it selects, and those that select it.
fn graph<'a>(
    completion: &Completion,
    penalty: f64,
    mut favours: impl FnMut() -> &'a [f64],
) -> Vec<Vec<usize>> {
    let scatter = completion.scatter();
    let limits = Limits::new(completion.count(), penalty);
    let squares = forward::squares(scatter);
    let mut neighbours = vec![Vec::new(); squares.len()];
    for j in 0..squares.len() {
        for k in forward::select(limits, forward::columns(scatter), &squares, j, favours()).0 {
            if !neighbours[j].contains(&k) {
                neighbours[j].push(k);
                neighbours[k].push(j);
            }
        }
    }
    neighbours
}

/// Gives the Ω with this graph whose inverse equals `target` on the edges and the diagonal, by algorithm 17.1
/// of Hastie, Tibshirani and Friedman (2009).
fn mode(neighbours: &[Vec<usize>], target: impl Fn(usize, usize) -> f64) -> Result<(Vec<f64>, Partners)> {
    let variables = neighbours.len();
    let mut covariance = Mat::from_fn(variables, variables, &target);
    let mut slopes = vec![Mat::new(); variables];
    let mut column = vec![0.0; variables];
    for _ in 0..MOST_PASSES {
        let mut change = 0.0f64;
        for (j, near) in neighbours.iter().enumerate() {
            let block = Mat::from_fn(near.len(), near.len(), |a, b| covariance[(near[a], near[b])]);
            let factor = Cholesky::new(block).ok_or(Error::Numerical)?;
            slopes[j] = factor.solve(Mat::from_fn(near.len(), 1, |a, _| target(near[a], j)));
            column.fill(0.0);
            for (&k, &slope) in near.iter().zip(slopes[j].col_as_slice(0)) {
                add_scaled(&mut column, slope, covariance.col_as_slice(k));
            }
            column[j] = target(j, j);
            for (i, &value) in column.iter().enumerate() {
                change = change.max((value - covariance[(i, j)]).abs());
                (covariance[(i, j)], covariance[(j, i)]) = (value, value);
            }
        }
        if change < TOLERANCE {
            break;
        }
    }
    let explained = |j: usize| {
        (0..neighbours[j].len()).map(|a| slopes[j][(a, 0)] * target(neighbours[j][a], j)).sum::<f64>()
    };
    let diagonal: Vec<f64> = (0..variables).map(|j| 1.0 / (target(j, j) - explained(j))).collect();
    let entry = |j: usize, k: usize| {
        neighbours[j].iter().position(|&other| other == k).map_or(0.0, |a| -slopes[j][(a, 0)] * diagonal[j])
    };
    let mut partners = Partners::new(variables);
    for (j, near) in neighbours.iter().enumerate() {
        for &k in near.iter().filter(|&&k| k < j) {
            partners.insert(j, k, 0.5 * (entry(j, k) + entry(k, j)));
        }
    }
    Ok((diagonal, partners))
}
