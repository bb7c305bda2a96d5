//! Bagus: the posterior mode under a spike-and-slab lasso prior, by EM.

use faer::Mat;
use rayon::prelude::*;

use crate::{
    Cancelled, Error, Fit, Sample,
    precision::{Precision, slab_probability},
    solver::Solver,
};

/// v₀ = τ is each of these over √(n log d).
const SPIKES: [f64; 4] = [0.4, 2.0, 4.0, 20.0];
/// v₁/v₀.
const RATIOS: [f64; 4] = [1.5, 3.0, 5.0, 10.0];

/// A penalty beyond this, or below its reciprocal, gives the same graph, and n times it could overflow.
const EXTREME: f64 = 1e100;

/// EM stops when no entry of Ω moves by more than this, relative to its diagonal.
const TOLERANCE: f64 = 1e-3;
const MOST_STEPS: usize = 300;

/// Bagus (Gan, Narisetty and Liang 2019), with η = ½ and v₀ and v₁ chosen by BIC on the thresholded
/// estimate. An edge is a pair whose slab probability exceeds ½.
#[derive(Clone, Copy, Debug, Default, PartialEq)]
#[non_exhaustive]
pub struct Bagus {
    /// Try all four spikes. By default the search ends at the first whose BIC is worse than the last
    /// one's, because the widest leave Ω dense and take far longer than all the rest.
    pub exhaustive: bool,
    /// Use the spike whose penalty 1/(n v₀) is this, and choose only v₁.
    pub penalty: Option<f64>,
}

impl Bagus {
    /// Chooses v₀ and v₁ and fits.
    ///
    /// # Errors
    /// If a given penalty is not positive and finite.
    pub fn fit(&self, sample: &Sample) -> Result<Fit, Error> {
        self.fit_until(sample, &|| false)
    }

    /// As [`fit`](Self::fit), for a caller that may want to stop it.
    ///
    /// # Errors
    /// As there, or if it is `cancelled`.
    pub fn fit_until(&self, sample: &Sample, cancelled: Cancelled) -> Result<Fit, Error> {
        let (count, variables) = (sample.count, sample.variables());
        let spikes = match self.penalty {
            Some(penalty) if penalty > 0.0 && penalty.is_finite() => {
                vec![1.0 / (count * penalty.clamp(1.0 / EXTREME, EXTREME))]
            }
            Some(bad) => {
                return Err(Error::Settings(format!("the penalty must be positive and finite, not {bad}")));
            }
            None => SPIKES.map(|spike| spike / (count * (variables as f64).ln()).sqrt()).into(),
        };
        let mut solver = Solver::new(variables);
        let mut scored: Vec<(f64, Fit)> = Vec::new();
        let least = |fits: &[(f64, Fit)]| fits.iter().map(|fit| fit.0).fold(f64::INFINITY, f64::min);
        for spike in spikes {
            // From Ω = I every ratio's first M-step is close to this one.
            let start = solver.solve(
                &sample.correlation,
                |_, _| 0.85 / (count * spike),
                2.0 * spike / count,
                TOLERANCE,
                cancelled,
            )?;
            let level: Vec<_> = RATIOS
                .par_iter()
                .map(|ratio| {
                    maximise(sample, solver.clone(), start.clone(), (spike, spike * ratio), cancelled)
                })
                .collect::<Result<_, _>>()?;
            let worse = least(&level) > least(&scored);
            scored.extend(level);
            if worse && !self.exhaustive {
                break;
            }
        }
        let converged = scored.iter().all(|(_, fit)| fit.converged);
        let (_, best) = scored.into_iter().min_by(|a, b| a.0.total_cmp(&b.0)).expect("the grid is not empty");
        Ok(Fit { converged, penalty: self.penalty.unwrap_or(best.penalty), ..best })
    }
}

/// Runs EM, and returns the BIC and the fit.
fn maximise(
    sample: &Sample,
    mut solver: Solver,
    mut estimate: Precision,
    mixture: (f64, f64),
    cancelled: Cancelled,
) -> Result<(f64, Fit), Error> {
    let (count, variables, (spike, slab)) = (sample.count, sample.variables(), mixture);
    let penalty =
        |omega: f64| (1.0 / spike + slab_probability(omega, mixture) * (1.0 / slab - 1.0 / spike)) / count;
    let mut settled = false;
    for _ in 0..MOST_STEPS {
        let mut penalties = Mat::full(variables, variables, penalty(0.0));
        let mut last = Mat::zeros(variables, variables);
        for &((i, j), omega) in &estimate.entries {
            (penalties[(i, j)], last[(i, j)]) = (penalty(omega), omega);
            penalties[(j, i)] = penalties[(i, j)];
        }
        estimate = solver.solve(
            &sample.correlation,
            |i, j| penalties[(i, j)],
            2.0 * spike / count,
            TOLERANCE,
            cancelled,
        )?;
        estimate.entries.iter().for_each(|&(pair, omega)| last[pair] -= omega);
        let diagonal = &estimate.diagonal;
        settled = (0..variables).all(|j| {
            (0..j).all(|i| last[(i, j)].powi(2) <= TOLERANCE * TOLERANCE * diagonal[i] * diagonal[j])
        });
        if settled || !estimate.converged {
            break;
        }
    }
    estimate.converged &= settled;
    let mut thresholded = estimate.clone();
    thresholded.entries.retain(|&(_, omega)| slab_probability(omega, mixture) > 0.5);
    let bic = count * thresholded.loss(&sample.correlation) + count.ln() * thresholded.entries.len() as f64;
    let edges = thresholded.entries.iter().map(|&(pair, _)| pair).collect();
    Ok((bic, Fit { edges, mixture: Some(mixture), ..Fit::new(estimate, 1.0 / (count * spike), sample) }))
}
