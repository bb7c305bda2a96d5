//! How close an estimate is to the truth.

use pfgraph_model::Symmetric;
use serde::{Deserialize, Serialize};

use crate::{Dataset, Error, Estimate, scenario::dense};

/// One estimate against the truth. A ratio is `None` where its denominator is zero.
#[derive(Clone, Copy, Debug, PartialEq, Serialize, Deserialize)]
#[non_exhaustive]
pub struct Metrics {
    /// The Frobenius norm of the error in the partial correlation matrix.
    pub frobenius: f64,
    /// The share of true edges that were selected.
    pub sensitivity: Option<f64>,
    /// The share of other pairs that were not.
    pub specificity: Option<f64>,
    /// The share of selected edges that are false; 0 if there are none.
    pub fdp: f64,
    /// The harmonic mean of sensitivity and 1 − `fdp`.
    pub f1: Option<f64>,
    /// The area under the precision–recall curve of the ranked pairs, with ties entering together.
    pub average_precision: Option<f64>,
    /// The share of true edges whose value lies in its 95% interval.
    pub coverage: Option<f64>,
    /// The spectral norm of the error in Ω, over that of Ω, if the method estimates it.
    #[serde(default)]
    pub spectral: Option<f64>,
    /// The number of edges selected.
    pub edges: usize,
    /// Processor time of the fit, on one core. [`Metrics::of`] leaves it at 0.
    pub seconds: f64,
}

impl Metrics {
    /// As [`of`](Self::of), for an estimate that may not fit the dataset.
    ///
    /// # Errors
    /// If the two are of different sizes, or either has an edge twice or one that is no pair.
    pub fn try_of(estimate: &Estimate, truth: &Dataset) -> Result<Self, Error> {
        let (variables, pairs) = (truth.variables(), truth.precision.pairs().len());
        let matrices =
            [&estimate.partial_correlations, &truth.partial_correlations].into_iter().chain(&estimate.scores);
        if let Some(size) = matrices.map(Symmetric::variables).find(|&size| size != variables) {
            return Err(Error::Design(format!(
                "a matrix is of the wrong size: {size} variables, and not {variables}"
            )));
        }
        let mut selected = estimate.edges.clone();
        selected.sort_unstable();
        let distinct = |edges: &[usize]| edges.is_sorted_by(|a, b| a < b) && edges.last() < Some(&pairs);
        if !(distinct(&selected) && distinct(&truth.edges)) {
            return Err(Error::Design(format!(
                "edges must be different positions below {pairs}, and the true ones in order"
            )));
        }
        Ok(Self::of(estimate, truth))
    }

    /// Scores an estimate, which must be of the dataset's size.
    ///
    /// # Panics
    /// It may if the dataset's fields were changed to disagree. [`try_of`](Self::try_of) does not.
    pub fn of(estimate: &Estimate, truth: &Dataset) -> Self {
        let (estimated, real) = (estimate.partial_correlations.pairs(), truth.partial_correlations.pairs());
        let is_edge = |position: &usize| truth.edges.binary_search(position).is_ok();
        let ratio = |part: usize, whole: usize| (whole > 0).then(|| part as f64 / whole as f64);
        let (selected, wanted) = (estimate.edges.len(), truth.edges.len());
        let found = estimate.edges.iter().filter(|position| is_edge(position)).count();

        let scores = estimate.scores.as_ref().map_or(estimated, Symmetric::pairs);
        // Sizes break ties between scores, since many probabilities are exactly 1.
        let mut ranked: Vec<_> =
            scores.iter().zip(estimated).map(|(score, rho)| [score.abs(), rho.abs()]).zip(0..).collect();
        ranked.sort_unstable_by(|a, b| b.0[0].total_cmp(&a.0[0]).then(b.0[1].total_cmp(&a.0[1])));
        let (mut seen, mut hits, mut area) = (0, 0, 0.0);
        for ties in ranked.chunk_by(|a, b| a.0 == b.0) {
            let new = ties.iter().filter(|(_, position)| is_edge(position)).count();
            (seen, hits) = (seen + ties.len(), hits + new);
            area += new as f64 * hits as f64 / seen as f64;
        }

        let coverage = estimate.intervals.as_ref().and_then(|intervals| {
            let intervals = intervals(
                &truth.edges.iter().map(|&position| Symmetric::pair_at(position)).collect::<Vec<_>>(),
            );
            ratio(
                intervals
                    .iter()
                    .zip(&truth.edges)
                    .filter(|&(&(lower, upper), &at)| (lower..=upper).contains(&real[at]))
                    .count(),
                wanted,
            )
        });
        Self {
            frobenius: (2.0 * estimated.iter().zip(real).map(|(a, b)| (a - b).powi(2)).sum::<f64>()).sqrt(),
            sensitivity: ratio(found, wanted),
            specificity: ratio(selected - found, real.len() - wanted).map(|rate| 1.0 - rate),
            fdp: ratio(selected - found, selected).unwrap_or(0.0),
            f1: ratio(2 * found, selected + wanted).filter(|_| wanted > 0),
            average_precision: (wanted > 0).then(|| area / wanted as f64),
            coverage,
            spectral: estimate
                .precision
                .as_ref()
                .and_then(|precision| spectral_error(precision, &truth.precision)),
            edges: selected,
            seconds: 0.0,
        }
    }
}

fn spectral_error(estimate: &Symmetric, truth: &Symmetric) -> Option<f64> {
    let norm = |matrix: faer::Mat<f64>| {
        let eigenvalues = pfgraph_linalg::eigenvalues(matrix.as_ref())?;
        eigenvalues.into_iter().map(f64::abs).reduce(f64::max).filter(|norm| norm.is_finite())
    };
    (estimate.variables() == truth.variables()).then_some(())?;
    Some(norm(dense(estimate) - dense(truth))? / norm(dense(truth))?)
}

/// A field of [`Metrics`], for tables.
#[derive(Clone, Copy, Debug)]
#[non_exhaustive]
pub struct Metric {
    /// The field's name.
    pub name: &'static str,
    /// A heading.
    pub title: &'static str,
    /// Reads it.
    pub get: fn(&Metrics) -> Option<f64>,
}

impl Metric {
    /// Every metric.
    pub const ALL: &[Self] = &[
        Self { name: "f1", title: "F1", get: |m| m.f1 },
        Self { name: "fdp", title: "False discovery proportion", get: |m| Some(m.fdp) },
        Self { name: "frobenius", title: "Frobenius error", get: |m| Some(m.frobenius) },
        Self { name: "sensitivity", title: "Sensitivity", get: |m| m.sensitivity },
        Self { name: "specificity", title: "Specificity", get: |m| m.specificity },
        Self { name: "average_precision", title: "Average precision", get: |m| m.average_precision },
        Self { name: "coverage", title: "Interval coverage", get: |m| m.coverage },
        Self { name: "edges", title: "Edges selected", get: |m| Some(m.edges as f64) },
        Self { name: "spectral", title: "Relative spectral error of Ω", get: |m| m.spectral },
        Self { name: "seconds", title: "Seconds on one core", get: |m| Some(m.seconds) },
    ];
}
