//! A sparse estimate of Ω, inside and out.

use faer::Mat;
use pfgraph_linalg::cholesky_in_place;

use crate::{Error, Sample};

/// The result of an estimator.
#[derive(Clone, Debug, PartialEq)]
#[non_exhaustive]
pub struct Fit {
    /// The selected pairs (i, j), with i < j, ordered by j and then by i.
    pub edges: Vec<(usize, usize)>,
    /// The penalty that was used. For Bagus it is the spike's, 1/(n v₀).
    pub penalty: f64,
    /// Whether this estimate, and every one that its tuning rested on, met its tolerance.
    pub converged: bool,
    pub(crate) standardised: Precision,
    pub(crate) scales: Vec<f64>,
    /// Bagus's v₀ and v₁.
    pub(crate) mixture: Option<(f64, f64)>,
}

impl Fit {
    pub(crate) fn new(standardised: Precision, penalty: f64, sample: &Sample) -> Self {
        let edges = standardised.entries.iter().map(|&(pair, _)| pair).collect();
        Self {
            edges,
            penalty,
            converged: standardised.converged,
            standardised,
            scales: sample.scales.clone(),
            mixture: None,
        }
    }

    /// An entry of Ω, in the units of the data.
    ///
    /// # Panics
    /// If there is no such entry. [`try_precision`](Self::try_precision) does not.
    pub fn precision(&self, i: usize, j: usize) -> f64 {
        self.standardised.get(i, j) / self.scales[i] / self.scales[j]
    }

    /// −ω_ij/√(ω_ii ω_jj), and 1 on the diagonal.
    ///
    /// # Panics
    /// If there is no such entry. [`try_partial_correlation`](Self::try_partial_correlation) does not.
    pub fn partial_correlation(&self, i: usize, j: usize) -> f64 {
        let diagonal = &self.standardised.diagonal;
        if i == j { 1.0 } else { 0.0 - self.standardised.get(i, j) / (diagonal[i] * diagonal[j]).sqrt() }
    }

    /// As [`precision`](Self::precision), for an entry that may be out of range.
    ///
    /// # Errors
    /// If there is no such entry.
    pub fn try_precision(&self, i: usize, j: usize) -> Result<f64, Error> {
        self.require(i.max(j)).map(|()| self.precision(i, j))
    }

    /// As [`partial_correlation`](Self::partial_correlation), for an entry that may be out of range.
    ///
    /// # Errors
    /// If there is no such entry.
    pub fn try_partial_correlation(&self, i: usize, j: usize) -> Result<f64, Error> {
        self.require(i.max(j)).map(|()| self.partial_correlation(i, j))
    }

    fn require(&self, variable: usize) -> Result<(), Error> {
        let variables = self.scales.len();
        if variable < variables { Ok(()) } else { Err(Error::NoSuchVariable { variable, variables }) }
    }

    /// Bagus's probability that a pair is in the slab, given its estimate. The others have none.
    pub fn probability(&self, i: usize, j: usize) -> Option<f64> {
        self.mixture.map(
            |mixture| {
                if i == j { 1.0 } else { slab_probability(self.standardised.get(i, j), mixture) }
            },
        )
    }
}

/// Bagus's E-step: logit p = log(v₀/v₁) + |ω| (1/v₀ − 1/v₁).
pub(crate) fn slab_probability(omega: f64, (spike, slab): (f64, f64)) -> f64 {
    1.0 / (1.0 + slab / spike * (-omega.abs() * (1.0 / spike - 1.0 / slab)).exp())
}

/// Ω on the correlation scale.
#[derive(Clone, Debug, PartialEq)]
pub(crate) struct Precision {
    pub diagonal: Vec<f64>,
    /// Non-zero entries with i < j, ordered by j and then by i.
    pub entries: Vec<((usize, usize), f64)>,
    pub converged: bool,
}

impl Precision {
    /// Each directed entry `(i, j, value)` is one of two estimates of ω_ij; a missing one is zero.
    /// Pairs with at least `least` of them get the mean.
    pub fn symmetrised(
        diagonal: Vec<f64>,
        directed: impl Iterator<Item = (usize, usize, f64)>,
        least: usize,
        converged: bool,
    ) -> Self {
        let mut halves: Vec<_> = directed.map(|(i, j, value)| ((i.max(j), i.min(j)), 0.5 * value)).collect();
        halves.sort_unstable_by_key(|half| half.0);
        let pairs = halves.chunk_by(|a, b| a.0 == b.0).filter(|pair| pair.len() >= least);
        let entries =
            pairs.map(|pair| ((pair[0].0.1, pair[0].0.0), pair.iter().map(|half| half.1).sum())).collect();
        Self { diagonal, entries, converged }
    }

    pub fn get(&self, i: usize, j: usize) -> f64 {
        if i == j {
            return self.diagonal[i];
        }
        self.entries
            .binary_search_by_key(&(i.max(j), i.min(j)), |&((i, j), _)| (j, i))
            .map_or(0.0, |at| self.entries[at].1)
    }

    /// tr SΩ − log det Ω; infinite unless Ω is positive definite.
    pub fn loss(&self, covariance: &Mat<f64>) -> f64 {
        let size = self.diagonal.len();
        let mut lower = Mat::from_fn(size, size, |i, j| if i == j { self.diagonal[i] } else { 0.0 });
        let mut trace: f64 = (0..size).map(|j| self.diagonal[j] * covariance[(j, j)]).sum();
        for &((i, j), value) in &self.entries {
            lower[(j, i)] = value;
            trace += 2.0 * value * covariance[(i, j)];
        }
        cholesky_in_place(lower.as_mut()).map_or(f64::INFINITY, |ln_determinant| trace - ln_determinant)
    }
}
