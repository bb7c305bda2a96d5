//! The regression against its posterior, worked out by listing every model.

use approx::assert_abs_diff_eq;
use faer::Mat;
use rand::SeedableRng;

use super::*;
use crate::linalg::{gram, invert, mirror};

struct WholeGram(Mat<f64>);

impl Gram for WholeGram {
    fn row(&mut self, candidate: usize, out: &mut [f64]) {
        out.copy_from_slice(self.0.col_as_slice(candidate));
    }
}

/// Of 21 candidates these are not barred. They lie in two blocks, and the last is always in.
const PRIORS: [(usize, f64, Slab); 5] = [
    (2, -1.0, Slab::Mixed(0)),
    (15, 0.3, Slab::Mixed(1)),
    (16, -2.5, Slab::Mixed(2)),
    (19, -0.5, Slab::Centred(0.3)),
    (20, 0.0, Slab::Centred(0.05)),
];

const SCALE: f64 = 0.8;

fn mixtures() -> [Mixture; 3] {
    [
        Mixture::new(std::array::from_fn(|k| (k + 1) as f64)),
        Mixture::new(std::array::from_fn(|k| 0.7f64.powi(k as i32))),
        Mixture::new(std::array::from_fn(|k| (1 + 5 * (k % 3)) as f64)),
    ]
    .map(|mixture| mixture.scaled(SCALE))
}

fn regression(candidates: usize, optional: usize) -> Regression {
    let [first, second, third] = mixtures();
    let mut regression = Regression::new(candidates, optional);
    regression.set_mixtures([first, second]);
    regression.add_mixture(third);
    regression
}

/// Gives G and l of 40 rows of correlated columns.
fn problem() -> (Mat<f64>, Vec<f64>) {
    let x = Mat::from_fn(40, 21, |i, c| ((i * i) as f64).sin() + ((i * (c + 2) * (i + c)) as f64).cos());
    let y = |i: usize| 0.4 * x[(i, 2)] - 0.2 * x[(i, 19)] + ((7 * i * i * i) as f64).sin();
    (gram(x.as_ref()), (0..21).map(|c| (0..40).map(|i| x[(i, c)] * y(i)).sum()).collect())
}

/// Gives each coefficient's probability of not being zero, its mean, and its mean square.
fn exact() -> [[f64; 3]; 5] {
    let (g, linear) = problem();
    let mut models: Vec<(f64, Vec<(usize, Gaussian)>)> = vec![(1.0, Vec::new())];
    for (at, (candidate, ln_odds, slab)) in PRIORS.into_iter().enumerate() {
        let slabs: Vec<(f64, Gaussian)> = match slab {
            Slab::Centred(variance) => vec![(1.0, Gaussian { mean: 0.0, variance })],
            Slab::Mixed(number) => (0..COMPONENTS)
                .map(|k| (mixtures()[number].weights()[k].into(), Gaussian::component(k, SCALE)))
                .collect(),
        };
        for (prior, terms) in if candidate == 20 { std::mem::take(&mut models) } else { models.clone() } {
            let with =
                |&(weight, slab)| (prior * weight * ln_odds.exp(), [&terms[..], &[(at, slab)]].concat());
            models.extend(slabs.iter().map(with));
        }
    }
    let (mut sums, mut total) = ([[0.0; 3]; 5], 0.0);
    for (prior, terms) in models {
        let size = terms.len();
        let of = |t: usize| PRIORS[terms[t].0].0;
        let mut k =
            Mat::from_fn(size, size, |s, t| g[(of(s), of(t))] + f64::from(s == t) / terms[s].1.variance);
        let mut ln_evidence = -0.5 * invert(k.as_mut()).unwrap();
        mirror(&mut k);
        let pull = |t: usize| linear[of(t)] + terms[t].1.mean / terms[t].1.variance;
        let mean = |s: usize| (0..size).map(|t| k[(s, t)] * pull(t)).sum::<f64>();
        for (t, (_, slab)) in terms.iter().enumerate() {
            ln_evidence += 0.5 * (pull(t) * mean(t) - slab.mean.powi(2) / slab.variance - slab.variance.ln());
        }
        let weight = prior * ln_evidence.exp();
        total += weight;
        for (t, &(at, _)) in terms.iter().enumerate() {
            let moments = [1.0, mean(t), mean(t).powi(2) + k[(t, t)]];
            (0..3).for_each(|m| sums[at][m] += weight * moments[m]);
        }
    }
    sums.map(|moments| moments.map(|sum| sum / total))
}

#[test]
fn the_moves_and_the_reports_match_the_listed_posterior() {
    const ROUNDS: usize = 100_000;
    let (g, linear) = problem();
    let exact = exact();
    assert!(exact[..4].iter().all(|moments| (0.03..0.97).contains(&moments[0])), "{exact:?}");
    for relocations in [0, 3] {
        let mut regression = regression(21, 20);
        let mut rng = Generator::seed_from_u64(1);
        PRIORS.iter().for_each(|&(candidate, ln_odds, slab)| regression.set_prior(candidate, ln_odds, slab));
        let mut gram = WholeGram(g.clone());
        let mut terms = vec![(20, 0.1)];
        let mut fitted = [0.0; 21];
        let mut sums = [[0.0; 3]; 21];
        let mut reported = [0.0; 21];
        for _ in 0..ROUNDS {
            regression
                .begin(|[squares, l]| (0..21).for_each(|c| (squares[c], l[c]) = (g[(c, c)], linear[c])));
            terms
                .iter()
                .for_each(|&(candidate, value)| regression.enter(candidate, value, &mut gram, &mut rng));
            (0..relocations).for_each(|_| _ = regression.relocate(&mut gram, &mut rng));
            regression
                .flip(&mut gram, &mut rng, |candidate, chance| reported[candidate] += f64::from(chance));
            regression.draw(&mut terms, &mut fitted, &mut rng).unwrap();
            for &(candidate, value) in &terms {
                (0..3).for_each(|m| sums[candidate][m] += value.powi(m as i32));
            }
        }
        let expected: f64 = terms.iter().map(|&(c, value)| g[(7, c)] * value).sum();
        assert_abs_diff_eq!(fitted[7], expected, epsilon = 1e-9);
        assert_eq!(sums.iter().filter(|sums| sums[0] > 0.0).count(), 5, "a barred candidate came in");
        for ((candidate, ..), moments) in PRIORS.into_iter().zip(exact) {
            for (m, epsilon) in [0.007, 0.003, 0.002].into_iter().enumerate() {
                assert_abs_diff_eq!(sums[candidate][m] / ROUNDS as f64, moments[m], epsilon = epsilon);
            }
            if candidate < 20 {
                assert_abs_diff_eq!(reported[candidate] / ROUNDS as f64, moments[0], epsilon = 0.005);
            }
        }
    }
}

#[test]
fn the_odds_have_five_digits_from_little_data_to_very_much() {
    for g in [0.01, 3.0, 100.0, 1e4, 1e8f64] {
        let estimates: [f64; LANES] = std::array::from_fn(|c| 0.02 * (c as f64 - 6.5).powi(3));
        let (information, scores) = ([g; LANES], estimates.map(|estimate| g * estimate));
        let mut odds =
            Odds::gaussian([&information, &scores, &[0.0; LANES], &[mixtures()[0].wide_variance(); LANES]]);
        odds.mix([&information, &scores], &[1; LANES], &mixtures());
        for (c, estimate) in estimates.into_iter().enumerate() {
            let shift = odds.exponents[c] - 2.0;
            let term = |(k, &weight): (usize, &f32)| {
                let Gaussian { mean, variance } = Gaussian::component(k, SCALE);
                let exponent =
                    0.5 * (g * estimate.powi(2) - (estimate - mean).powi(2) / (variance + 1.0 / g));
                f64::from(weight) * (exponent - shift).exp() / (1.0 + variance * g).sqrt()
            };
            let expected: f64 = mixtures()[1].weights().iter().enumerate().map(term).sum();
            assert_abs_diff_eq!(f64::from(odds.relative_to(shift)[c]) / expected, 1.0, epsilon = 1e-5);
        }
    }
}

/// This is a diagonal G, under which the candidates are independent.
struct Apart(f64);

impl Gram for Apart {
    fn row(&mut self, candidate: usize, out: &mut [f64]) {
        out.fill(0.0);
        out[candidate] = self.0;
    }
}

/// Most blocks have no term and small odds, so the moves see only their bounds.
#[test]
fn bounds_on_the_odds_leave_the_moves_their_laws() {
    const COUNT: usize = 6 * LANES;
    const TIMES: usize = 400_000;
    let g = 900.0f64;
    let mut rng = Generator::seed_from_u64(1);
    let z = |candidate: usize| 1.5 * (candidate as f64).sin() + if candidate == 40 { 3.0 } else { 0.0 };
    let mut regression = regression(COUNT, COUNT);
    let slab = |candidate: usize| [Slab::Mixed(0), Slab::Mixed(1), Slab::Centred(0.3)][candidate / 32];
    (0..COUNT).for_each(|candidate| regression.set_prior(candidate, -4.0, slab(candidate)));
    let factor = |candidate: usize, Gaussian { mean, variance }| {
        let precision = g + 1.0 / variance;
        let exponent =
            (z(candidate) * g.sqrt() + mean / variance).powi(2) / precision - mean * mean / variance;
        (0.5 * exponent - 4.0).exp() / (variance * precision).sqrt()
    };
    let odds = |candidate: usize| match regression.mixtures[..2].get(candidate / 32) {
        Some(mixture) => (0..COMPONENTS)
            .map(|k| f64::from(mixture.weights()[k]) * factor(candidate, Gaussian::component(k, SCALE)))
            .sum(),
        None => factor(candidate, Gaussian { mean: 0.0, variance: 0.3 }),
    };
    let odds: Vec<f64> = (0..COUNT).map(odds).collect();
    let begin = |regression: &mut Regression| {
        regression.begin(|[squares, linear]| {
            squares.fill(g);
            linear.iter_mut().enumerate().for_each(|(candidate, l)| *l = z(candidate) * g.sqrt());
        });
    };
    let (mut added, mut landed) = ([0.0; COUNT / LANES], [0.0; COUNT / LANES]);
    for _ in 0..TIMES {
        begin(&mut regression);
        regression.flip(&mut Apart(g), &mut rng, |_, _| {});
        regression.flipped.iter().for_each(|flip| added[flip.0 / LANES] += 1.0);
        begin(&mut regression);
        regression.enter(0, 0.1, &mut Apart(g), &mut rng);
        regression.relocate(&mut Apart(g), &mut rng);
        landed[regression.active.terms[0].0 / LANES] += 1.0;
    }
    let total: f64 = odds.iter().sum();
    for (at, block) in odds.chunks(LANES).enumerate() {
        let rates = [block.iter().map(|odds| odds.min(1.0)).sum(), block.iter().sum::<f64>() / total];
        for (seen, expected) in [added[at], landed[at]].into_iter().zip(rates.map(|rate| rate * TIMES as f64))
        {
            assert!((seen - expected).abs() < 4.0 * expected.sqrt(), "block {at}: {seen} for {expected}");
        }
    }
}
