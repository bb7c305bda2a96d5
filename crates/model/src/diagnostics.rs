//! Convergence diagnostics for any scalar, after Vehtari, Gelman, Simpson, Carpenter and Bürkner
//! (2021), *Bayesian Analysis* 16.
//!
//! Each function takes one vector of draws per chain. Longer chains are cut to the shortest.

use crate::linalg::{dot, vectorised};

/// This says how well chains have mixed in one quantity. All three are NaN with fewer than 4 draws a chain or
/// with draws that are not finite. A constant has R-hat 1 and as many effective draws as draws.
#[derive(Clone, Copy, Debug, PartialEq)]
#[non_exhaustive]
pub struct Convergence {
    /// This is the rank-normalised split R-hat: the larger of the plain and the folded one. Near 1 is good.
    pub rhat: f64,
    /// This is the effective sample size for the centre of the distribution.
    pub bulk_ess: f64,
    /// This is the effective sample size for the 5% and 95% quantiles.
    pub tail_ess: f64,
}

impl Convergence {
    /// Diagnoses one quantity.
    pub fn of(chains: &[Vec<f64>]) -> Self {
        let Some(split) = Split::new(chains) else {
            return Self { rhat: f64::NAN, bulk_ess: f64::NAN, tail_ess: f64::NAN };
        };
        let median = quantile(&mut split.draws.clone(), 0.5);
        let (bulk, folded) = (split.ranked(), split.map(|x| (x - median).abs()).ranked());
        let mut all = chains.concat();
        let [low, high] = [0.05, 0.95]
            .map(|p| quantile(&mut all, p))
            .map(|limit| split.map(|x| f64::from(x <= limit)).ess());
        Self { rhat: bulk.rhat().max(folded.rhat()), bulk_ess: bulk.ess(), tail_ess: low.min(high) }
    }
}

/// Gives the Monte Carlo standard error of the mean of the draws. For an edge probability, pass draws that
/// are 1 where the edge is present and 0 elsewhere.
pub fn monte_carlo_error(chains: &[Vec<f64>]) -> f64 {
    Split::new(chains).map_or(f64::NAN, |split| (variance(&chains.concat()) / split.ess()).sqrt())
}

/// Gives the quantile by linear interpolation (R's default). Reorders the values, of which there must be some.
pub(crate) fn quantile(values: &mut [f64], probability: f64) -> f64 {
    let position = probability * (values.len() - 1) as f64;
    let (_, &mut below, above) = values.select_nth_unstable_by(position as usize, f64::total_cmp);
    below + position.fract() * (above.iter().copied().reduce(f64::min).unwrap_or(below) - below)
}

fn mean(values: &[f64]) -> f64 {
    values.iter().sum::<f64>() / values.len() as f64
}

fn variance(values: &[f64]) -> f64 {
    let centre = mean(values);
    values.iter().map(|x| (x - centre).powi(2)).sum::<f64>() / (values.len() - 1) as f64
}

/// These are the first and the last half of every chain, end to end.
struct Split {
    draws: Vec<f64>,
    length: usize,
}

impl Split {
    fn new(chains: &[Vec<f64>]) -> Option<Self> {
        let full = chains.iter().map(Vec::len).min().filter(|&full| full >= 4)?;
        let length = full / 2;
        let halves = chains.iter().flat_map(|chain| [&chain[..length], &chain[full - length..full]]);
        let draws: Vec<f64> = halves.flatten().copied().collect();
        draws.iter().all(|x| x.is_finite()).then_some(Self { draws, length })
    }

    fn map(&self, f: impl Fn(f64) -> f64) -> Self {
        Self { draws: self.draws.iter().map(|&x| f(x)).collect(), length: self.length }
    }

    fn is_constant(&self) -> bool {
        self.draws.iter().all(|&x| x == self.draws[0])
    }

    /// Gives normal scores of the pooled ranks; ties share their mean rank.
    fn ranked(&self) -> Self {
        let mut order: Vec<(f64, usize)> = self.draws.iter().copied().zip(0..).collect();
        order.sort_unstable_by(|a, b| a.0.total_cmp(&b.0));
        let mut draws = vec![0.0; order.len()];
        let mut before = 0;
        for ties in order.chunk_by(|a, b| a.0 == b.0) {
            let share = (before as f64 + 0.5 * (ties.len() + 1) as f64 - 0.375) / (order.len() as f64 + 0.25);
            let score = std::f64::consts::SQRT_2 * special::Error::inv_error(2.0 * share - 1.0);
            ties.iter().for_each(|&(_, at)| draws[at] = score);
            before += ties.len();
        }
        Self { draws, length: self.length }
    }

    /// Gives the mean variance within chains, and the estimate of the total variance.
    fn variances(&self) -> (f64, f64) {
        let (means, variances): (Vec<f64>, Vec<f64>) =
            self.draws.chunks(self.length).map(|chain| (mean(chain), variance(chain))).unzip();
        let within = mean(&variances);
        (within, within * (self.length - 1) as f64 / self.length as f64 + variance(&means))
    }

    fn rhat(&self) -> f64 {
        let (within, total) = self.variances();
        if self.is_constant() { 1.0 } else { (total / within).sqrt() }
    }

    /// Gives the effective sample size, by Geyer's initial monotone sequence of sums of neighbouring autocorrelations.
    fn ess(&self) -> f64 {
        let size = self.draws.len() as f64;
        if self.is_constant() {
            return size;
        }
        let (within, total) = self.variances();
        let mut centred = self.draws.clone();
        for chain in centred.chunks_mut(self.length) {
            let centre = mean(chain);
            chain.iter_mut().for_each(|x| *x -= centre);
        }
        let correlation = |lag: usize| {
            let product = |chain: &[f64]| vectorised!(|| dot(&chain[lag..], &chain[..self.length - lag]));
            let products: f64 = centred.chunks(self.length).map(product).sum();
            1.0 - (within - products / size) / total
        };
        let (mut even, mut pair) = (1.0, 1.0 + correlation(1));
        let mut sum = 0.0;
        let mut ceiling = f64::INFINITY;
        let mut lag = 2;
        while lag + 2 < self.length && pair > 0.0 {
            ceiling = ceiling.min(pair);
            sum += ceiling;
            even = correlation(lag);
            pair = even + correlation(lag + 1);
            lag += 2;
        }
        let last = if pair >= 0.0 { even } else { even.max(0.0) };
        size / (2.0 * sum - 1.0 + last).max(1.0 / size.log10())
    }
}
