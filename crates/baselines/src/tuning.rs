//! Rules for choosing the penalty.

use std::collections::HashMap;

use faer::Mat;
use rand::{RngExt, SeedableRng, seq::SliceRandom};
use rand_xoshiro::Xoshiro256PlusPlus as Generator;
use rayon::prelude::*;
use serde::{Deserialize, Serialize};

use crate::{
    Cancelled, Error, Fit, Sample,
    precision::Precision,
    sample::{largest_off_diagonal, mean_products, write_mean_products},
    unseen,
};

const FOLDS: usize = 5;
const RESAMPLES: usize = 20;
const INSTABILITY: f64 = 0.05;
const EBIC_GAMMA: f64 = 0.5;

/// A table without any correlation still needs a positive penalty.
const LEAST_PENALTY: f64 = 1e-6;

/// Penalties fall by this ratio, this many times: to a hundredth of the first.
const GRID_RATIO: f64 = 0.88;
const GRID_LENGTH: i32 = 37;

/// Up to this many rows, a subsample of StARS has 80% of them, and not 10√n.
const FEW_ROWS: usize = 144;

/// How the penalty is chosen. The searches go down from the largest correlation in steps of 12%, to
/// a hundredth of it at most.
#[derive(Clone, Copy, Debug, PartialEq, Serialize, Deserialize)]
#[serde(rename_all = "kebab-case")]
#[non_exhaustive]
pub enum Tuning {
    /// This penalty, on the correlation scale.
    Fixed(f64),
    /// The best five-fold held-out likelihood. Graphical lasso only.
    CrossValidation,
    /// The least extended BIC with γ = 0.5 (Foygel and Drton 2010). Graphical lasso only.
    Ebic,
    /// The smallest penalty whose edges' mean instability over 20 subsamples is at most 0.05 (Liu,
    /// Roeder and Wasserman 2010).
    Stars,
    /// Over 20 random cyclic shifts of the rows, the least of the largest correlation between a
    /// shifted and an unshifted column (Zhao et al. 2012).
    Ric,
}

/// A penalty or its score, and whether the solver converged on the way there.
type Outcome = Result<(f64, bool), Error>;

/// An estimator that is solved for falling penalties, each from the last solution.
pub(crate) trait Path: Sync {
    type Memory: Send;
    /// Whether the estimates are positive definite, and so have a likelihood.
    const HAS_LIKELIHOOD: bool;

    fn begin(&self, variables: usize) -> Self::Memory;
    fn solve(
        &self,
        memory: &mut Self::Memory,
        correlation: &Mat<f64>,
        penalty: f64,
        cancelled: Cancelled,
    ) -> Result<Precision, Error>;
}

/// Fits each penalty in the order given.
pub(crate) fn follow(
    path: &impl Path,
    sample: &Sample,
    penalties: &[f64],
    cancelled: Cancelled,
) -> Result<Vec<Fit>, Error> {
    if let Some(bad) = penalties.iter().find(|&&penalty| !(penalty > 0.0 && penalty.is_finite())) {
        return Err(Error::Settings(format!("the penalty must be positive and finite, not {bad}")));
    }
    let mut memory = path.begin(sample.variables());
    let fit = |&penalty: &f64| {
        Ok(Fit::new(path.solve(&mut memory, &sample.correlation, penalty, cancelled)?, penalty, sample))
    };
    penalties.iter().map(fit).collect()
}

pub(crate) fn tune<P: Path>(
    path: &P,
    sample: &Sample,
    tuning: Tuning,
    seed: u64,
    cancelled: Cancelled,
) -> Result<Fit, Error> {
    let mut rng = Generator::seed_from_u64(seed);
    let (penalty, converged) = match tuning {
        Tuning::Fixed(penalty) => (penalty, true),
        Tuning::CrossValidation | Tuning::Ebic if !P::HAS_LIKELIHOOD => {
            return Err(Error::Settings(
                "neighbourhood selection has no likelihood: tune it by RIC or StARS".into(),
            ));
        }
        Tuning::CrossValidation => cross_validate(path, sample, &mut rng, cancelled)?,
        Tuning::Ebic => ebic(path, sample, cancelled)?,
        Tuning::Stars => stars(path, sample, &mut rng, cancelled)?,
        Tuning::Ric => (rotation_criterion(sample, &mut rng, cancelled), true),
    };
    let mut fit = follow(path, sample, &[penalty], cancelled)?.remove(0);
    fit.converged &= converged;
    Ok(fit)
}

fn grid(sample: &Sample) -> impl Iterator<Item = f64> {
    let largest = sample.largest_penalty().max(LEAST_PENALTY);
    (0..GRID_LENGTH).map(move |step| largest * GRID_RATIO.powi(step))
}

/// Goes down the grid until `score` has risen `patience` times in a row, and returns its best
/// penalty and whether everything converged. A score may be flat while the graph is still empty.
fn least_score(sample: &Sample, patience: usize, mut score: impl FnMut(f64) -> Outcome) -> Outcome {
    let mut best = (f64::INFINITY, 1.0);
    let mut last = f64::INFINITY;
    let mut rises = 0;
    let mut all_converged = true;
    for penalty in grid(sample) {
        let (value, converged) = score(penalty)?;
        all_converged &= converged;
        if value < best.0 {
            best = (value, penalty);
        }
        rises = if value > last || !converged { rises + 1 } else { 0 };
        last = value;
        if rises == patience {
            break;
        }
    }
    Ok((best.1, all_converged))
}

fn cross_validate(path: &impl Path, sample: &Sample, rng: &mut Generator, cancelled: Cancelled) -> Outcome {
    let rows = sample.observations;
    let count = FOLDS.min(rows);
    let start = |fold: usize| fold * (rows / count) + fold * (rows % count) / count;
    let span = |fold: usize| start(fold)..start(fold + 1);
    // Each fold has the correlations of the other rows, and the mean products of its own.
    let folds: Vec<[Mat<f64>; 2]> = if sample.has_every_row() {
        let mut order: Vec<usize> = (0..rows).collect();
        order.shuffle(rng);
        let fold = |span: std::ops::Range<usize>| {
            let training = sample.correlation_of(&[&order[..span.start], &order[span.end..]].concat());
            let held_out = sample.rows(&order[span]);
            [training, mean_products(held_out.as_ref(), held_out.as_ref())]
        };
        (0..count).into_par_iter().map(span).map(fold).collect()
    } else {
        let sizes: Vec<usize> = (0..count).map(|fold| span(fold).len()).collect();
        let fold = |(own, &size): (Mat<f64>, &usize)| {
            [unseen::correlation(&(&sample.correlation * rows as f64 - &own)), own / size as f64]
        };
        unseen::split(sample, &sizes, rng).into_iter().zip(&sizes).map(fold).collect()
    };
    let mut folds: Vec<_> = folds.into_iter().map(|fold| (path.begin(sample.variables()), fold)).collect();
    least_score(sample, 2, |penalty| {
        let losses: Vec<(f64, bool)> = folds
            .par_iter_mut()
            .map(|(memory, [training, held_out])| {
                let estimate = path.solve(memory, training, penalty, cancelled)?;
                Ok((estimate.loss(held_out), estimate.converged))
            })
            .collect::<Result<_, Error>>()?;
        Ok((losses.iter().map(|loss| loss.0).sum(), losses.iter().all(|loss| loss.1)))
    })
}

fn ebic(path: &impl Path, sample: &Sample, cancelled: Cancelled) -> Outcome {
    let mut memory = path.begin(sample.variables());
    let price = sample.count.ln() + 4.0 * EBIC_GAMMA * (sample.variables() as f64).ln();
    // The first edges enter heavily shrunk and do not pay for themselves, so rises only count once
    // there are more edges than variables.
    let mut lowest = f64::INFINITY;
    least_score(sample, 3, |penalty| {
        let estimate = path.solve(&mut memory, &sample.correlation, penalty, cancelled)?;
        let score = sample.count * estimate.loss(&sample.correlation) + price * estimate.entries.len() as f64;
        lowest = lowest.min(score);
        Ok((if estimate.entries.len() > sample.variables() { score } else { lowest }, estimate.converged))
    })
}

fn stars(path: &impl Path, sample: &Sample, rng: &mut Generator, cancelled: Cancelled) -> Outcome {
    let rows = sample.observations;
    let variables = sample.variables();
    let size = (if rows > FEW_ROWS { 10.0 * (rows as f64).sqrt() } else { 0.8 * rows as f64 }) as usize;
    let correlations: Vec<Mat<f64>> = if sample.has_every_row() {
        let subsets: Vec<_> =
            (0..RESAMPLES).map(|_| rand::seq::index::sample(rng, rows, size).into_vec()).collect();
        subsets.par_iter().map(|rows| sample.correlation_of(rows)).collect()
    } else {
        (0..RESAMPLES)
            .map(|_| unseen::correlation(&unseen::split(sample, &[size, rows - size], rng)[0]))
            .collect()
    };
    let mut resamples: Vec<_> = correlations.into_iter().map(|own| (path.begin(variables), own)).collect();
    let mut chosen = (1.0, true);
    for penalty in grid(sample) {
        let estimates: Vec<Precision> = resamples
            .par_iter_mut()
            .map(|(memory, correlation)| path.solve(memory, correlation, penalty, cancelled))
            .collect::<Result<_, _>>()?;
        let mut counts: HashMap<(usize, usize), usize> = HashMap::new();
        estimates
            .iter()
            .flat_map(|estimate| &estimate.entries)
            .for_each(|&(pair, _)| *counts.entry(pair).or_default() += 1);
        let disagreements: usize = counts.values().map(|count| count * (RESAMPLES - count)).sum();
        chosen.1 &= estimates.iter().all(|estimate| estimate.converged);
        // The mean over pairs of 2θ(1 − θ), where θ is the share of subsamples with the edge.
        if 4.0 * disagreements as f64
            > INSTABILITY * (RESAMPLES * RESAMPLES * variables * (variables - 1)) as f64
        {
            break;
        }
        chosen.0 = penalty;
    }
    Ok(chosen)
}

fn rotation_criterion(sample: &Sample, rng: &mut Generator, cancelled: Cancelled) -> f64 {
    if !sample.has_every_row() {
        let largest = |_| largest_off_diagonal(&unseen::shuffled_products(sample, rng));
        return (0..RESAMPLES)
            .take_while(|_| !cancelled())
            .map(largest)
            .fold(1.0, f64::min)
            .max(LEAST_PENALTY);
    }
    let rows = sample.values.nrows();
    let shifts: Vec<usize> = (0..RESAMPLES).map(|_| rng.random_range(1..rows)).collect();
    let values = sample.values.as_ref();
    let variables = sample.variables();
    // Each thread keeps its two matrices. An allocator reuses such large aligned blocks badly.
    let least = |shifts: &[usize]| {
        let mut shifted = Mat::zeros(rows, variables);
        let mut products = Mat::zeros(variables, variables);
        let largest = |&shift: &usize| {
            shifted.subrows_mut(0, rows - shift).copy_from(values.subrows(shift, rows - shift));
            shifted.subrows_mut(rows - shift, shift).copy_from(values.subrows(0, shift));
            write_mean_products(&mut products, shifted.as_ref(), values);
            largest_off_diagonal(&products)
        };
        // The fit that follows sees the cancellation too.
        shifts.iter().take_while(|_| !cancelled()).map(largest).fold(1.0, f64::min)
    };
    let shares = shifts.par_chunks(RESAMPLES.div_ceil(rayon::current_num_threads()));
    shares.map(least).reduce(|| f64::INFINITY, f64::min).max(LEAST_PENALTY)
}
