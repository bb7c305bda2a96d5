//! Each sampler against a distribution function that is computed without it.

use approx::assert_relative_eq;
use pfgraph_distributions::*;
use proptest::{prelude::*, test_runner::RngSeed};
use rand::{SeedableRng, distr::Distribution};
use rand_xoshiro::Xoshiro256PlusPlus as Generator;
use special::{Beta, Gamma};

const DRAWS: usize = 20_000;

fn draws(mut draw: impl FnMut(&mut Generator) -> f64) -> Vec<f64> {
    let mut rng = Generator::seed_from_u64(7);
    (0..DRAWS).map(|_| draw(&mut rng)).collect()
}

/// A Kolmogorov–Smirnov test at the level 1e-4.
fn assert_follows(mut sample: Vec<f64>, cdf: impl Fn(f64) -> f64, case: &str) {
    assert!(sample.iter().all(|x| x.is_finite()), "{case}: a draw is not finite");
    sample.sort_by(f64::total_cmp);
    let gaps = sample.iter().enumerate().map(|(i, &x)| (cdf(x) - (i as f64 + 0.5) / DRAWS as f64).abs());
    let statistic = gaps.max_by(f64::total_cmp).unwrap() * (DRAWS as f64).sqrt();
    assert!(statistic < 2.23, "{case}: KS statistic {statistic}");
}

/// The distribution function of a unimodal unnormalised log density, by the midpoint rule.
fn integrate(ln_density: impl Fn(f64) -> f64) -> impl Fn(f64) -> f64 {
    const CELLS: usize = 50_000;
    let (mut low, mut step, mut heights) = (-700.0, 1400.0 / CELLS as f64, Vec::new());
    for pass in 0..3 {
        let logs: Vec<f64> = (0..CELLS).map(|i| ln_density(low + (i as f64 + 0.5) * step)).collect();
        let top = logs.iter().copied().fold(f64::NEG_INFINITY, f64::max);
        heights = logs.iter().map(|x| (x - top).exp()).collect();
        if pass < 2 {
            let first = heights.iter().position(|&h| h > 1e-12).unwrap() as f64 - 1.0;
            let last = heights.iter().rposition(|&h| h > 1e-12).unwrap() as f64 + 2.0;
            (low, step) = (low + first * step, (last - first) * step / CELLS as f64);
        }
    }
    for i in 1..CELLS {
        heights[i] += heights[i - 1];
    }
    move |x| heights[(((x - low) / step) as usize).min(CELLS - 1)] / heights[CELLS - 1]
}

#[test]
fn gig_follows_its_law_at_the_extremes() {
    for order in [-1e6, -300.0, -1.0, -0.5, -1e-6, 0.0, 0.01, 0.7, 25.0, 1e6] {
        for (k, l) in [(1e-100, 1e-100), (4.0, 1e-100), (1e-100, 3.0), (1.0, 1.0), (1e-3, 0.2), (1e6, 1e6)] {
            let gig = Gig::new(order, k, l).unwrap();
            let cdf = integrate(|t| order * t - 0.5 * (k * t.exp() + l * (-t).exp()));
            assert_follows(draws(|rng| gig.sample(rng).ln()), cdf, &format!("giG({order}, {k}, {l})"));
        }
    }
}

#[test]
fn the_truncated_normal_follows_its_law_far_out_in_the_tails() {
    for start in [-3.0, -0.4, 0.0, 0.7, 5.0, 40.0, 1e6] {
        for (width, sign) in [(1e-9, 1.0), (0.02, -1.0), (0.9, 1.0), (3.5, -1.0), (f64::INFINITY, 1.0)] {
            let ends = [sign * start, sign * (start + width)];
            let law = TruncatedNormal::new(ends[0].min(ends[1]), ends[0].max(ends[1])).unwrap();
            // In units that spread the mass over a stretch of about 1.
            let unit = (1.0 / f64::max(start, 1.0)).min(width);
            if unit < 1e-11 * start {
                continue;
            }
            let inside = |t: f64| (0.0..=width / unit).contains(&t);
            let ln_density = |t: f64| if inside(t) { -t * unit * (start + 0.5 * t * unit) } else { -1e300 };
            let sample = draws(|rng| (sign * law.sample(rng) - start) / unit);
            assert_follows(sample, integrate(ln_density), &format!("{law:?}"));
        }
    }
    let mut rng = Generator::seed_from_u64(1);
    assert_eq!(TruncatedNormal::new(-1e300, -1e300).unwrap().sample(&mut rng), -1e300);
    assert_eq!(TruncatedNormal::new(1e300, f64::INFINITY).unwrap().sample(&mut rng), 1e300);
    for (lower, upper) in [(1.0, 0.0), (f64::NAN, 0.0), (0.0, f64::NAN), (f64::INFINITY, f64::INFINITY)] {
        assert!(TruncatedNormal::new(lower, upper).is_err());
    }
}

#[test]
fn gig_density_matches_its_special_cases() {
    for (mean, shape, x) in [(1.0, 1.0, 0.3), (1e12, 1.0, 5.0), (1e-3, 2.0, 1.01e-3)] {
        let expected = InverseGaussian::new(mean, shape).unwrap().ln_pdf(x);
        assert_relative_eq!(
            Gig::new(-0.5, shape / (mean * mean), shape).unwrap().ln_pdf(x),
            expected,
            epsilon = 1e-9
        );
    }
    for shape in [0.3, 4.0, 1e6] {
        let expected = LogGamma::new(shape, 1.0).unwrap().ln_pdf(shape.ln()) - shape.ln();
        assert_relative_eq!(Gig::new(shape, 2.0, 1e-100).unwrap().ln_pdf(shape), expected, epsilon = 1e-7);
    }
}

#[test]
fn inverse_gaussian_follows_its_law_at_the_extremes() {
    for mean in [1e-12, 1e-3, 1.0, 1e4, 1e8, 1e12] {
        for shape in [1e-10, 1e-3, 1.0] {
            let law = InverseGaussian::new(mean, shape).unwrap();
            // log X in units of its spread, so that the grid resolves it.
            let unit = (mean / shape).sqrt().min(1.0);
            let cdf = integrate(|t| -0.5 * t * unit - 2.0 * shape / mean * (0.5 * t * unit).sinh().powi(2));
            assert_follows(
                draws(|rng| (law.sample(rng) / mean).ln() / unit),
                cdf,
                &format!("iG({mean}, {shape})"),
            );
        }
    }
}

#[test]
fn log_gamma_follows_its_law_for_tiny_shapes() {
    for shape in [1e-6, 1e-3, 0.5, 30.0] {
        let law = LogGamma::new(shape, 1.0).unwrap();
        let cdf = |t: f64| {
            if t < -30.0 { (shape * t).exp() / Gamma::gamma(shape + 1.0) } else { t.exp().inc_gamma(shape) }
        };
        assert_follows(draws(|rng| law.sample(rng)), cdf, &format!("log gamma({shape})"));
    }
    let law = LogGamma::new(1e6, 2.0).unwrap();
    assert_follows(draws(|rng| law.sample(rng)), integrate(|t| 1e6 * t - 2.0 * t.exp()), "log gamma(1e6)");
}

#[test]
fn dirichlet_margins_are_beta() {
    for weight in [1e-6, 1e-3, 0.5] {
        let law = LogDirichlet::new(&[weight, 1.0, 2.0]).unwrap();
        let ln_beta = weight.ln_beta(3.0);
        let cdf = |t: f64| {
            if t < -30.0 {
                (weight * t - ln_beta).exp() / weight
            } else {
                t.exp().inc_beta(weight, 3.0, ln_beta)
            }
        };
        assert_follows(draws(|rng| law.sample(rng)[0]), cdf, &format!("Dirichlet({weight})"));
    }
    // With equal tiny weights, the log ratio of two components is Laplace with scale 1/weight.
    let law = LogDirichlet::new(&[1e-6; 5]).unwrap();
    let ratios = draws(|rng| law.sample(rng)[..2].iter().fold(0.0, |first, x| x - first).abs());
    assert_follows(ratios, |x| 1.0 - (-1e-6 * x).exp(), "Dirichlet(1e-6, ...)");
    let density = LogDirichlet::new(&[2.0, 1.0]).unwrap().ln_pdf(&[0.3f64.ln(), 0.7f64.ln()]);
    assert_relative_eq!(density, 0.6f64.ln(), epsilon = 1e-12);
}

#[test]
fn dirichlet_laplace_draws_follow_its_density() {
    for weight in [0.2, 0.5, 2.0] {
        let law = DirichletLaplace::new(weight, 2.0).unwrap();
        let grid: Vec<f64> = (0..5000).map(|i| -90.0 + 0.02 * f64::from(i)).collect();
        let mass: Vec<f64> = grid.iter().map(|&t| 0.04 * (law.ln_pdf(t.exp()) + t).exp()).collect();
        assert_relative_eq!(mass.iter().sum::<f64>(), 1.0, epsilon = 1e-6);
        let cdf = |x: f64| mass[..grid.partition_point(|&t| t < x)].iter().sum();
        assert_follows(draws(|rng| law.sample(rng).abs().ln()), cdf, &format!("DL({weight})"));
    }
}

#[test]
fn dirichlet_laplace_update_keeps_the_prior() {
    for weight in [0.1, 0.5, 3.0] {
        let law = DirichletLaplace::new(weight, 2.0).unwrap();
        let mut scales = Vec::new();
        law.sample_scales_given(&draws(|rng| law.sample(rng)), &mut Generator::seed_from_u64(8), |scale| {
            scales.push(scale)
        });
        assert_follows(
            scales.iter().map(|scale| scale.laplace).collect(),
            |t| (2.0 * t).inc_gamma(weight),
            "T",
        );
        let psi = scales.iter().map(|scale| scale.variance / scale.laplace.powi(2)).collect();
        assert_follows(psi, |x| 1.0 - (-0.5 * x).exp(), "psi");
    }
}

#[test]
fn urn_frequencies_match_its_probabilities() {
    let urn = Urn::new(1.7, 3).unwrap();
    for (labels, sizes) in [([0, 0, 0], &[3][..]), ([0, 1, 0], &[2, 1]), ([0, 1, 2], &[1, 1, 1])] {
        let share = draws(|rng| f64::from(urn.sample(rng) == labels)).iter().sum::<f64>() / DRAWS as f64;
        assert_relative_eq!(share, urn.ln_pmf(sizes).exp(), epsilon = 0.012);
    }
}

#[test]
fn concentration_update_keeps_the_prior() {
    for (shape, rate) in [(0.1, 0.1), (2.0, 1.0)] {
        let prior = Concentration::new(shape, rate).unwrap();
        let sample = draws(|rng| {
            let urn = Urn::new(prior.sample(rng), 12).unwrap();
            let clusters = urn.sample(rng).into_iter().max().unwrap() + 1;
            prior.update(urn, clusters, rng)
        });
        assert_follows(sample, |x| (rate * x).inc_gamma(shape), "concentration");
    }
}

#[test]
fn errors_carry_the_bad_value() {
    assert_eq!(
        Gig::new(1.0, -2.0, 1.0).unwrap_err().to_string(),
        "the giG rate must be positive and finite, not -2"
    );
    assert!(Gig::new(f64::NAN, 1.0, 1.0).is_err() && InverseGaussian::new(0.0, 1.0).is_err());
    assert!(LogDirichlet::new(&[]).is_err() && Urn::new(f64::INFINITY, 2).is_err());
}

proptest! {
    #![proptest_config(ProptestConfig { rng_seed: RngSeed::Fixed(1), failure_persistence: None, ..Default::default() })]
    #[test]
    fn gig_draws_have_a_finite_density(order in -8.0..6.0f64, sign: bool, k in -100.0..9.0f64, l in -100.0..9.0f64) {
        let gig = Gig::new(10f64.powf(order) * if sign { 1.0 } else { -1.0 }, 10f64.powf(k), 10f64.powf(l)).unwrap();
        prop_assert!(gig.ln_pdf(gig.sample(&mut Generator::seed_from_u64(3))).is_finite());
    }
}
