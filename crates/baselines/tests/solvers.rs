//! The estimators against R's numbers, their optimality conditions, and a known graph.

use approx::assert_abs_diff_eq;
use faer::{Mat, Side, linalg::solvers::DenseSolveCore};
use pfgraph_baselines::*;
use proptest::{prelude::*, test_runner::RngSeed};
use rand::{RngExt, SeedableRng};

/// In R: `X <- outer(1:40, 1:8, function(i, j) sin(i*i*0.37 + j*j*i*0.11 + j))`, and then
/// `for (j in 2:8) X[, j] <- X[, j] + 0.6 * X[, j - 1]`. Columns are scaled to mean square 1.
fn pinned() -> Sample {
    let row = |i: f64| {
        (1..=8).map(f64::from).scan(0.0, move |x, j| {
            *x = (i * i * 0.37 + j * j * i * 0.11 + j).sin() + 0.6 * *x;
            Some(*x)
        })
    };
    Sample::new(&standardised(&(1..=40).map(f64::from).flat_map(row).collect::<Vec<_>>(), 8), 8).unwrap()
}

fn standardised(values: &[f64], variables: usize) -> Vec<f64> {
    let rows = (values.len() / variables) as f64;
    let mean = |j: usize, f: &dyn Fn(f64) -> f64| {
        values[j..].iter().step_by(variables).map(|&x| f(x)).sum::<f64>() / rows
    };
    let scaled = |(at, x): (usize, &f64)| {
        let centre = mean(at % variables, &|x| x);
        (x - centre) / mean(at % variables, &|x| (x - centre).powi(2)).sqrt()
    };
    values.iter().enumerate().map(scaled).collect()
}

/// 300 rows of a chain 0 – 1 – … – 11.
fn chain() -> Vec<f64> {
    let mut rng = rand_xoshiro::Xoshiro256PlusPlus::seed_from_u64(2);
    let mut values: Vec<f64> = (0..3600).map(|_| rng.sample(rand_distr::StandardNormal)).collect();
    (0..3600).filter(|at| at % 12 > 0).for_each(|at| values[at] += 0.6 * values[at - 1]);
    values
}

#[test]
fn glasso_matches_r() {
    // glasso 1.11: glasso(cor(X), 0.15, penalize.diagonal = FALSE, thr = 1e-12)$wi, upper triangle.
    let expected = [
        1.1509602, -0.4134779, 1.4880325, 0.0, -0.6734192, 1.5736987, 0.0, 0.0, -0.5365831, 1.5234871, 0.0,
        0.0, 0.0, -0.5589861, 1.3719824, 0.0, 0.0, -0.0060642, -0.1035081, -0.3309997, 1.2620522, -0.0392097,
        0.0, 0.0, -0.0238122, 0.0, -0.3706745, 1.2286745, 0.0, 0.0, 0.0, -0.0333956, 0.0, 0.0, -0.3292667,
        1.1016429,
    ];
    let mut glasso = Glasso::default();
    glasso.tuning = Tuning::Fixed(0.15);
    let fit = glasso.fit(&pinned()).unwrap();
    for ((i, j), expected) in (0..8).flat_map(|j| (0..=j).map(move |i| (i, j))).zip(expected) {
        assert_abs_diff_eq!(fit.precision(i, j), expected, epsilon = 2e-5);
    }
    // huge 1.3.5: diag(huge(cor(X), lambda = 0.15, method = "glasso")$icov[[1]]).
    glasso.penalise_diagonal = true;
    let fit = glasso.fit(&pinned()).unwrap();
    for (j, expected) in
        [0.9654970, 1.1700563, 1.2217922, 1.1957052, 1.1004086, 1.0393367, 1.0165444, 0.9349944]
            .into_iter()
            .enumerate()
    {
        assert_abs_diff_eq!(fit.precision(j, j), expected, epsilon = 2e-5);
    }
}

#[test]
fn neighbourhood_selection_matches_huge() {
    // huge 1.3.5: huge(X, lambda = 0.15, method = "mb"), with sym = "or" and "and".
    let mut method = Neighbourhood::default();
    method.tuning = Tuning::Fixed(0.15);
    let fit = method.fit(&pinned()).unwrap();
    assert_eq!(fit.edges, [(0, 1), (1, 2), (2, 3), (3, 4), (4, 5), (5, 6), (3, 7), (6, 7)]);
    // 1 − sum(beta[, j] * cor(X)[, j]), for j = 3 and 6.
    assert_abs_diff_eq!(1.0 / fit.precision(2, 2), 0.5600088, epsilon = 1e-4);
    assert_abs_diff_eq!(1.0 / fit.precision(5, 5), 0.7156445, epsilon = 1e-4);
    method.rule = Rule::And;
    assert_eq!(method.fit(&pinned()).unwrap().edges, (0..7).map(|i| (i, i + 1)).collect::<Vec<_>>());
}

#[test]
fn every_tuning_finds_a_chain_whatever_the_units() {
    let rescaled: Vec<f64> =
        chain().iter().enumerate().map(|(at, x)| x * [1e-12, 1e12, 1.0][at % 3]).collect();
    let fits = |values: &[f64]| {
        let sample = Sample::new(values, 12).unwrap();
        let (mut glasso, mut neighbourhood, mut exhaustive) =
            (Glasso::default(), Neighbourhood::default(), Bagus::default());
        exhaustive.exhaustive = true;
        let mut fits =
            vec![Bagus::default().fit(&sample), exhaustive.fit(&sample), neighbourhood.fit(&sample)];
        neighbourhood.tuning = Tuning::Stars;
        fits.push(neighbourhood.fit(&sample));
        for tuning in [Tuning::Ebic, Tuning::CrossValidation] {
            glasso.tuning = tuning;
            fits.push(glasso.fit(&sample));
        }
        fits.into_iter().map(Result::unwrap)
    };
    for ((fit, other), most) in fits(&chain()).zip(fits(&rescaled)).zip([12, 12, 16, 18, 30, 50]) {
        assert!(
            fit.converged && (0..11).all(|i| fit.edges.contains(&(i, i + 1))) && fit.edges.len() <= most,
            "{:?}",
            fit.edges
        );
        assert_eq!(fit.edges, other.edges);
    }
}

#[test]
fn bad_input_and_failure_to_converge_are_reported() {
    assert_eq!(
        Sample::new(&[1.0, 2.0, 3.0, f64::NAN, 0.0, 1.0], 2).unwrap_err(),
        Error::Missing { row: 2, column: 2 }
    );
    assert!(Glasso::default().path(&pinned(), &[0.0]).is_err());
    let wide = Sample::new(&chain()[..240], 40).unwrap();
    assert!(!Glasso::default().path(&wide, &[1e-9]).unwrap()[0].converged);
}

/// Asserts that Ω⁻¹ − R is a subgradient of the penalty.
fn assert_optimal(
    values: &[f64],
    variables: usize,
    fit: &Fit,
    penalty: impl Fn(usize, usize) -> f64,
    tolerance: f64,
) {
    let inverse =
        Mat::from_fn(variables, variables, |i, j| fit.precision(i, j)).llt(Side::Lower).unwrap().inverse();
    for (i, j) in (0..variables).flat_map(|j| (0..j).map(move |i| (i, j))) {
        let correlation = values.chunks(variables).map(|row| row[i] * row[j]).sum::<f64>()
            / (values.len() / variables) as f64;
        let (gap, omega) = (inverse[(i, j)] - correlation, fit.precision(i, j));
        let breach = if omega == 0.0 {
            gap.abs() - penalty(i, j)
        } else {
            (gap - penalty(i, j).copysign(omega)).abs()
        };
        assert!(breach < tolerance, "({i}, {j}) is off by {breach}");
    }
}

#[test]
fn bagus_ends_at_a_fixed_point_of_em() {
    let values = standardised(&chain(), 12);
    let fit = Bagus::default().fit(&Sample::new(&values, 12).unwrap()).unwrap();
    // A zero entry has p = v₀/(v₀ + v₁), which gives the ratio.
    let zero = (0..11).find(|&i| fit.precision(i, 11) == 0.0).unwrap();
    let ratio = 1.0 / fit.probability(zero, 11).unwrap() - 1.0;
    assert_optimal(
        &values,
        12,
        &fit,
        |i, j| fit.penalty * (1.0 + fit.probability(i, j).unwrap() * (1.0 / ratio - 1.0)),
        3e-3,
    );
}

proptest! {
    #![proptest_config(ProptestConfig { rng_seed: RngSeed::Fixed(1), failure_persistence: None, cases: 64, ..Default::default() })]
    #[test]
    fn glasso_is_optimal_even_when_s_is_singular(mut values in prop::collection::vec(-1.0..1.0f64, 120), wide: bool, penalty in 0.03..0.6f64) {
        let variables = if wide { 20 } else { 6 };
        values.chunks_mut(variables).for_each(|row| row[1] = row[0]);
        let values = standardised(&values, variables);
        for fit in Glasso::default().path(&Sample::new(&values, variables).unwrap(), &[2.0 * penalty, penalty]).unwrap() {
            prop_assert!(fit.converged);
            assert_optimal(&values, variables, &fit, |_, _| fit.penalty, 1e-3);
        }
    }
}

#[test]
fn a_matrix_alone_is_tuned_as_its_rows_are() {
    use rand::{RngExt, SeedableRng};
    let normals =
        |seed| rand_xoshiro::Xoshiro256PlusPlus::seed_from_u64(seed).sample_iter(rand_distr::StandardNormal);
    let mut few: Vec<f64> = normals(1).take(60 * 12).collect();
    (0..few.len()).filter(|at| at % 12 > 0).for_each(|at| few[at] += 0.6 * few[at - 1]);
    // These are 2,000 rows with the very same correlations: orthonormal columns, times the few.
    let mut basis = pfgraph_linalg::Basis::default().spanning(&[], &Vec::from_iter(0..2000));
    (2..62).for_each(|seed| assert!(basis.extend(&normals(seed).take(2000).collect::<Vec<_>>(), 1e-6)));
    let mean = |j: usize| few.iter().skip(j).step_by(12).sum::<f64>() / 60.0;
    let cell = |i: usize, j: usize| {
        (0..60).map(|k| basis.directions()[k + 1][i] * (few[12 * k + j] - mean(j))).sum()
    };
    let rows = Sample::new(&(0..24_000).map(|at| cell(at / 12, at % 12)).collect::<Vec<f64>>(), 12).unwrap();
    let matrix = Sample::new(&few, 12).unwrap().standing_for(2000).with_degrees_of_freedom(2000);
    for tuning in [Tuning::CrossValidation, Tuning::Ebic, Tuning::Stars, Tuning::Ric] {
        let mut glasso = Glasso::default();
        glasso.tuning = tuning;
        let [one, other] = [&rows, &matrix].map(|sample| glasso.fit(sample).unwrap().penalty);
        assert!((one / other).ln().abs() < 0.35, "{tuning:?}: {one} and {other}");
    }
}
