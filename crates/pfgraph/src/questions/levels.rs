//! The probabilities of a nominal variable's levels.
//!
//! The model has the other variables as Gaussian given the indicators. So a level's probability is its share of the rows,
//! times the density of the others under it, as in discriminant analysis.

use faer::Mat;
use pfgraph_linalg::Cholesky;

use super::gaussian::{Cell, MISSING, Precision, Site, Split};

/// The covariates leave every level at least this share.
const LEAST_SHARE: f64 = 1e-3;

/// Gives each level's share of the rows in which the deviations of the `indicators` have these `means`. Each indicator has its
/// deviation if it is off, and if it is on.
pub(super) fn shares(indicators: &[[f64; 2]], means: &dyn Fn(usize) -> f64) -> Vec<f64> {
    let later =
        Vec::from_iter(indicators.iter().enumerate().map(|(at, [off, on])| (means(at) - off) / (on - off)));
    normalised(
        [1.0 - later.iter().sum::<f64>()]
            .into_iter()
            .chain(later)
            .map(|share| share.max(LEAST_SHARE))
            .collect(),
    )
}

fn normalised(mut weights: Vec<f64>) -> Vec<f64> {
    let total: f64 = weights.iter().sum();
    weights.iter_mut().for_each(|weight| *weight /= total);
    weights
}

/// Gives the indicators' deviations at a level.
pub(super) fn at_level(indicators: &[[f64; 2]], level: usize) -> impl Iterator<Item = f64> {
    indicators.iter().zip(1..).map(move |(own, has)| own[usize::from(has == level)])
}

/// Gives the precision of some `columns` by themselves.
pub(super) fn marginal(precision: &Precision, columns: &[usize]) -> Option<Precision> {
    let covariances = Vec::from_iter(columns.iter().map(|&column| precision.covariances(column)));
    inverse(columns.len(), |a, b| covariances[a][columns[b]])
}

fn inverse(size: usize, covariance: impl Fn(usize, usize) -> f64) -> Option<Precision> {
    let inverse = Cholesky::new(Mat::from_fn(size, size, covariance))?.inverse();
    let mut precision = Precision::of_diagonal((0..size).map(|at| inverse[(at, at)]).collect());
    (0..size).for_each(|a| (0..a).for_each(|b| precision.join(a, b, inverse[(a, b)])));
    Some(precision)
}

/// This is a nominal variable under a fit's estimate.
pub(super) struct Classifier<'a> {
    estimate: &'a Precision,
    columns: &'a [usize],
    marginal: Precision,
}

impl<'a> Classifier<'a> {
    pub fn new(estimate: &'a Precision, columns: &'a [usize]) -> Option<Self> {
        Some(Self { estimate, columns, marginal: marginal(estimate, columns)? })
    }

    /// Gives each level's probability, given the other cells of a row.
    pub fn probabilities(&self, indicators: &[[f64; 2]], cells: &[Cell], sites: &[Site]) -> Option<Vec<f64>> {
        let columns = self.columns;
        let mut others = cells.to_vec();
        columns.iter().for_each(|&column| others[column] = MISSING);
        let split = Split::new(self.estimate, &others, sites)?;
        let filled = split.fill(&others, sites);
        let conditional = inverse(columns.len(), |a, b| split.covariance(columns[a], columns[b]))?;
        let square =
            |precision: &Precision, vector: &[f64]| pfgraph_linalg::dot(vector, &precision.times(vector));
        let ln_weight = |(level, share): (usize, f64)| {
            let deviations = Vec::from_iter(at_level(indicators, level));
            let residuals =
                Vec::from_iter(deviations.iter().zip(columns).map(|(own, &column)| own - filled[column]));
            share.ln() + 0.5 * (square(&self.marginal, &deviations) - square(&conditional, &residuals))
        };
        let ln_weights = Vec::from_iter(shares(indicators, &|_| 0.0).into_iter().enumerate().map(ln_weight));
        let largest = ln_weights.iter().copied().fold(f64::NEG_INFINITY, f64::max);
        largest.is_finite().then(|| normalised(ln_weights.iter().map(|own| (own - largest).exp()).collect()))
    }
}
