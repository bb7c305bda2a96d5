//! Cells behind counts. A count is Poisson with the exponential of its cell for a mean, which beside an offset with a
//! flat prior makes each row multinomial.
//!
//! Each takes one Metropolis–Hastings step. The proposal is the Gaussian that matches the slope and the curvature of
//! the log density where the cell stands (Gamerman 1997).

use std::ops::Range;

use pfgraph_priors::Generator;

use super::{
    CellBatch, Layer, Marks,
    single::{BATCH, quantiles, uniforms},
};
use crate::{
    Result,
    linalg::vectorised,
    random::{exp, larger},
};

/// A count above this has so little noise that it is taken as exact.
pub(crate) const EXACT_COUNT: f64 = 10_000.0;

/// A cell's marks are its count and an origin, at which the count's mean is max(count, 1). A missing count is a zero
/// whose mean is always 0.
#[derive(Debug)]
pub(crate) struct Counts;

impl Layer for Counts {
    fn missing(&self) -> Marks {
        [0.0, f64::INFINITY]
    }

    fn points(&self) -> Range<usize> {
        1..2
    }

    fn step(&self, batch: &CellBatch, steps: &mut [f64], rng: &mut Generator) -> Result<()> {
        let &CellBatch { now, pull, root, marks: [counts, origins], unit: slope } = batch;
        let [mut positions, mut heights, mut moves] = [[0.0; BATCH]; 3];
        let deviation = 1.0 / root;
        vectorised!(|| {
            for (position, pull) in positions.iter_mut().zip(pull) {
                *position = (pull * deviation) as f32;
            }
            for ((height, now), &origin) in heights.iter_mut().zip(now).zip(origins) {
                *height = (slope * (now - f64::from(origin))) as f32;
            }
        });
        step([&positions, &heights, counts], (slope * deviation) as f32, &mut moves[..steps.len()], rng);
        let pairs = steps.iter_mut().zip(&moves);
        vectorised!(|| pairs.for_each(|(step, &size)| *step = f64::from(size) * deviation));
        Ok(())
    }
}

/// Gives the curvature of the log density, and the Newton step, where the count has this `mean`.
#[inline(always)]
fn newton(position: f32, count: f32, mean: f32, slope: f32) -> (f32, f32) {
    let curvature = 1.0 + slope * slope * mean;
    (curvature, (slope * (count - mean) - position) / curvature)
}

/// Fills `steps` for a batch of cells, in units in which each is standard normal but for its count. A cell
/// stands at its `position`, where the count's mean is max(count, 1) · exp(`height`). The height rises by `slope`
/// for each unit.
fn step([positions, heights, counts]: [&[f32]; 3], slope: f32, steps: &mut [f32], rng: &mut Generator) {
    let [shocks, bars, means, roots, proposed, new_means, ratios] = &mut [[0.0; BATCH]; 7];
    uniforms(steps, rng);
    uniforms(&mut bars[..steps.len()], rng);
    // In one loop, the processor would wait on each cell's long chain of operations.
    vectorised!(|| {
        // With every length in sight, no loop keeps a check of its bounds.
        let size = steps.len().min(BATCH);
        let (positions, heights, counts) = (&positions[..size], &heights[..size], &counts[..size]);
        for at in 0..size {
            (ratios[at], means[at]) = (1.0 - steps[at], larger(counts[at], 1.0) * exp(heights[at]));
        }
        quantiles(steps, ratios, &mut shocks[..size]);
        for at in 0..size {
            let (curvature, forth) = newton(positions[at], counts[at], means[at], slope);
            roots[at] = curvature.sqrt();
            proposed[at] = forth + shocks[at] / roots[at];
        }
        for at in 0..size {
            new_means[at] = larger(counts[at], 1.0) * exp(heights[at] + slope * proposed[at]);
        }
        for at in 0..size {
            let step = proposed[at];
            let position = positions[at];
            let (curvature, back) = newton(position + step, counts[at], new_means[at], slope);
            let gain =
                counts[at] * slope * step - (new_means[at] - means[at]) - step * (position + 0.5 * step);
            ratios[at] = gain + 0.5 * (shocks[at] * shocks[at] - curvature * (step + back) * (step + back));
            bars[at] *= roots[at] / curvature.sqrt();
        }
        for at in 0..size {
            // An index within either arm would make this a branch, which AVX2 cannot vectorise.
            let step = proposed[at];
            steps[at] = if bars[at] < exp(ratios[at]) { step } else { 0.0 };
        }
    });
}

#[test]
fn a_cell_follows_the_product_of_its_gaussian_and_its_poisson() {
    use rand::SeedableRng;
    let mut rng = Generator::seed_from_u64(1);
    // The last is a missing count.
    for (count, height, slope) in
        [(0.0, 1.0, 1.5), (3.0, -1.0, 0.8), (5000.0, 0.5, 0.7), (0.0, f32::NEG_INFINITY, 1.0)]
    {
        let ln_density = |x: f64| {
            let count = f64::from(count);
            let rise = f64::from(slope) * x;
            count * rise - count.max(1.0) * (f64::from(height) + rise).exp() - 0.5 * x * x
        };
        let grid = || (-8000..8000).map(|k| f64::from(k) / 1000.0);
        let mode = grid().max_by(|&a, &b| ln_density(a).total_cmp(&ln_density(b))).unwrap();
        let moment =
            |k| grid().map(|x| (x - mode).powi(k) * (ln_density(x) - ln_density(mode)).exp()).sum::<f64>();
        let mut positions = [mode as f32; 200];
        let mut steps = [0.0; 200];
        let mut sums = [0.0; 2];
        for _ in 0..1000 {
            let heights = positions.map(|x| height + slope * x);
            step([&positions, &heights, &[count; 200]], slope, &mut steps, &mut rng);
            for (x, step) in positions.iter_mut().zip(steps) {
                *x += step;
                sums = [0, 1].map(|k| sums[k] + (f64::from(*x) - mode).powi(k as i32 + 1) / 2e5);
            }
        }
        let spread = moment(2) / moment(0);
        approx::assert_abs_diff_eq!(sums[0], moment(1) / moment(0), epsilon = 0.015 * spread.sqrt());
        approx::assert_relative_eq!(sums[1], spread, max_relative = 0.025);
    }
}
