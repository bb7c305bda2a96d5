//! Forward selection of each variable's neighbours, which gives the units and the starting graphs.

use faer::Mat;
use pfgraph_parallel as parallel;

use crate::{
    Completion,
    linalg::{add_scaled, vectorised},
};

pub(crate) const MOST_STEPS: usize = 30;

/// This is the least share of a variable's variance that counts as left over. It bounds the units, and with
/// them the condition of Ω, when a variable is an almost exact combination of others.
const LEAST_RESIDUAL: f64 = 1e-5;

/// A variable with less than this share of its variance left is a combination of those chosen.
const DEPENDENT: f64 = 1e-10;

/// Gives what a step must usually gain, in twice the log-likelihood: log n + 2 log d.
pub(crate) fn usual_penalty(count: usize, variables: usize) -> f64 {
    (count as f64 * variables as f64 * variables as f64).ln()
}

/// Gives the same for a table.
pub(crate) fn penalty(completion: &Completion) -> f64 {
    usual_penalty(completion.count(), completion.scatter().nrows())
}

/// This says when a selection from `count` rows stops.
#[derive(Clone, Copy)]
pub(crate) struct Limits {
    pub count: usize,
    /// This is what a step must gain, in twice the log-likelihood.
    pub penalty: f64,
    pub steps: usize,
}

impl Limits {
    pub fn new(count: usize, penalty: f64) -> Self {
        Self { count, penalty, steps: MOST_STEPS }
    }
}

/// Gives each column of S as [`select`] asks for it.
pub(crate) fn columns(scatter: &Mat<f64>) -> impl Fn(usize) -> Vec<f64> {
    |k| scatter.col_as_slice(k).to_vec()
}

/// Gives the variables that join one regression, and its residual sum of squares.
///
/// Each step takes the variable that lowers the sum most, after multiplying each one's fall by its
/// `favour`. It stops when that no longer pays the `penalty`.
pub(crate) fn select(
    Limits { count, penalty, steps }: Limits,
    mut column: impl FnMut(usize) -> Vec<f64>,
    squares: &[f64],
    variable: usize,
    favour: &[f64],
) -> (Vec<usize>, f64) {
    let least_share = -(-penalty / count as f64).exp_m1();
    // Each variable's product with this one, and with itself, given those chosen.
    let (mut products, mut left) = (column(variable), squares.to_vec());
    let (mut chosen, mut directions) = (Vec::new(), Vec::<Vec<f64>>::new());
    while chosen.len() < steps.min(count / 4) && left[variable] > LEAST_RESIDUAL * squares[variable] {
        let free = (0..left.len()).filter(|&k| k != variable && left[k] > DEPENDENT * squares[k]);
        let falls = free.map(|k| (k, favour[k] * products[k] * products[k] / left[k]));
        let best = falls.reduce(|best, next| if next.1 > best.1 { next } else { best });
        let Some((next, _)) = best.filter(|best| best.1 > least_share * left[variable]) else { break };
        let mut direction = column(next);
        let scale = 1.0 / left[next].sqrt();
        vectorised!(|| {
            directions.iter().for_each(|earlier| add_scaled(&mut direction, -earlier[next], earlier));
            direction.iter_mut().for_each(|x| *x *= scale);
            add_scaled(&mut products, -direction[variable], &direction);
            left.iter_mut().zip(&direction).for_each(|(square, x)| *square -= x * x);
        });
        chosen.push(next);
        directions.push(direction);
    }
    (chosen, left[variable].max(LEAST_RESIDUAL * squares[variable]))
}

pub(crate) fn squares(scatter: &Mat<f64>) -> Vec<f64> {
    (0..scatter.nrows()).map(|j| scatter[(j, j)]).collect()
}

/// Gives, for each variable, the reciprocal of its residual standard deviation after forward selection.
pub(crate) fn units(completion: &Completion) -> Vec<f64> {
    let scatter = completion.scatter();
    let limits = Limits::new(completion.count(), penalty(completion));
    let squares = squares(scatter);
    let even = vec![1.0; scatter.nrows()];
    let unit = |variable: usize| {
        let (chosen, residual) = select(limits, columns(scatter), &squares, variable, &even);
        ((limits.count - chosen.len()) as f64 / residual).sqrt()
    };
    parallel::map(0..scatter.nrows(), unit)
}

#[test]
fn the_units_make_residual_variances_one() {
    use rand::{RngExt, SeedableRng};
    // Variable 2 is the sum of the first two and a noise of standard deviation 0.1. Variable 3 is apart.
    let rng = pfgraph_priors::Generator::seed_from_u64(1);
    let mut values: Vec<f64> = rng.sample_iter(rand_distr::StandardNormal).take(4 * 5000).collect();
    values.chunks_mut(4).for_each(|row| row[2] = row[0] + row[1] + 0.1 * row[2]);
    let data = crate::Data::new(&values, 4).unwrap();
    for (unit, precision) in units(&Completion::starting(&data)).into_iter().zip([101.0, 101.0, 201.0, 1.0]) {
        approx::assert_relative_eq!(unit * unit, precision, max_relative = 0.08);
    }
}
