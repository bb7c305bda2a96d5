//! Fitting a baseline.

use anyhow::{Result, bail};
use pfgraph_baselines::{Bagus, Glasso, Neighbourhood, Sample, Tuning};
use pfgraph_data::Prepared;
use pfgraph_model::Symmetric;

use crate::folder::{
    point::{Entry, Point},
    record::SolverRecord,
};

pub enum Baseline {
    Glasso(Glasso),
    Neighbourhood(Neighbourhood),
    Bagus(Bagus),
}

impl Baseline {
    pub fn name(&self) -> &'static str {
        match self {
            Self::Glasso(_) => "glasso",
            Self::Neighbourhood(_) => "mb",
            Self::Bagus(_) => "bagus",
        }
    }

    /// A generous estimate of the bytes needed, from the number of d × d matrices held at once.
    pub fn memory(&self, rows: usize, variables: usize, threads: usize) -> f64 {
        let (kept, per_thread) = match self {
            Self::Glasso(Glasso { tuning: Tuning::Stars, .. }) => (42, 5),
            Self::Glasso(Glasso { tuning: Tuning::CrossValidation, .. }) => (17, 5),
            Self::Glasso(_) => (7, 1),
            Self::Neighbourhood(Neighbourhood { tuning: Tuning::Stars, .. }) => (22, 0),
            Self::Neighbourhood(_) => (2, 1),
            Self::Bagus(_) => (2, 8),
        };
        let (n, d) = (rows as f64, variables as f64);
        8.0 * ((kept + per_thread * threads.min(20)) as f64 * d * d + (2 + threads.min(20)) as f64 * n * d)
    }

    pub fn fit(&self, prepared: &Prepared) -> Result<(Point, SolverRecord)> {
        let variables = prepared.names.len();
        if let Some(at) = prepared.values.iter().position(|value| value.is_nan()) {
            bail!(
                "--method {} cannot use missing values, and the table has {} (the first in {:?}). \
                 The default method can: leave --method out",
                self.name(),
                prepared.missing(),
                prepared.names[at % variables]
            );
        }
        let sample =
            Sample::new(&prepared.values, variables)?.with_degrees_of_freedom(prepared.degrees_of_freedom);
        let fit = match self {
            Self::Glasso(method) => method.fit(&sample),
            Self::Neighbourhood(method) => method.fit(&sample),
            Self::Bagus(method) => method.fit(&sample),
        }?;
        let mut selected: Vec<usize> = fit.edges.iter().map(|&(i, j)| Symmetric::position(i, j)).collect();
        selected.sort_unstable();
        let diagonal = (0..variables).map(|j| fit.precision(j, j)).collect();
        let mut point = Point { diagonal, entries: Vec::new(), background: None };
        for (position, (i, j)) in (0..variables).flat_map(|j| (0..j).map(move |i| (i, j))).enumerate() {
            let (partial_correlation, selected) =
                (fit.partial_correlation(i, j), selected.binary_search(&position).is_ok());
            if selected || partial_correlation != 0.0 {
                let (precision, probability) = (fit.precision(i, j), fit.probability(i, j));
                point.entries.push(Entry { position, precision, partial_correlation, probability, selected });
            } else if point.background.is_none() {
                point.background = fit.probability(i, j);
            }
        }
        Ok((point, SolverRecord { lambda: fit.penalty, converged: fit.converged }))
    }
}
