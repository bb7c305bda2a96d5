//! A baseline: its settings, what it can take, and its fit.

use pfgraph_baselines::{Bagus, Glasso, Neighbourhood, Rule, Sample, Tuning};
use pfgraph_data::Prepared;
use pfgraph_model::Symmetric;
use pfgraph_text::Setting;

use super::memory::Limit;
use crate::{
    Analysis, Error, Method, Observer, Result,
    findings::{
        point::{EstimatedPair, Point},
        record::SolverRecord,
    },
    refusal, refuse,
};

pub enum Baseline {
    Glasso(Glasso),
    Neighbourhood(Neighbourhood),
    Bagus(Bagus),
}

impl Baseline {
    /// It is `None` for the sampler, if that was given no penalty.
    pub fn new(&Analysis { method, penalty, seed, .. }: &Analysis) -> Result<Option<Self>> {
        let tuning = penalty.lambda.map(Tuning::Fixed).or(penalty.tuning);
        let fixed = if let Some(Tuning::Fixed(lambda)) = tuning { Some(lambda) } else { None };
        if let Some(lambda) = fixed.filter(|lambda| !(*lambda > 0.0 && lambda.is_finite())) {
            let cause = format!("the penalty is {lambda}");
            return refuse(cause, "{} must be positive and finite", &[Setting::named("lambda")]);
        }
        if penalty.and_rule && method != Method::Mb {
            let settings = [Setting::on("and_rule"), Setting::word("method", "mb")];
            return refuse("this method has no regressions to join", "{} needs {}", &settings);
        }
        match method {
            Method::Pf if tuning.is_none() => Ok(None),
            Method::Pf => {
                let remedy = "{} and {} need {} glasso, mb or bagus";
                let settings = ["lambda", "tuning", "method"].map(Setting::named);
                refuse("the sampler has no penalty", remedy, &settings)
            }
            Method::Glasso => {
                let mut glasso = Glasso::default();
                (glasso.tuning, glasso.seed) = (tuning.unwrap_or(glasso.tuning), seed);
                Ok(Some(Self::Glasso(glasso)))
            }
            Method::Mb => {
                let mut lassos = Neighbourhood::default();
                (lassos.tuning, lassos.seed) = (tuning.unwrap_or(lassos.tuning), seed);
                lassos.rule = if penalty.and_rule { Rule::And } else { Rule::Or };
                Ok(Some(Self::Neighbourhood(lassos)))
            }
            Method::Bagus if tuning.is_some() && fixed.is_none() => {
                refuse("bagus is tuned by BIC", "it takes no {}", &[Setting::named("tuning")])
            }
            Method::Bagus => {
                let mut bagus = Bagus::default();
                bagus.penalty = fixed;
                Ok(Some(Self::Bagus(bagus)))
            }
        }
    }

    /// Gives a generous estimate of the bytes needed, from the number of d × d matrices held at once.
    fn memory(&self, rows: usize, variables: usize, threads: usize) -> f64 {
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

    /// Refuses a table that it cannot take.
    pub(super) fn admit(&self, name: &str, table: &Prepared, limit: &Limit) -> Result<()> {
        let needed = self.memory(table.rows(), table.names.len(), rayon::current_num_threads());
        limit.admit_baseline(table, needed)?;
        let Some(at) = table.values.iter().position(|value| value.is_nan()) else { return Ok(()) };
        let gaps = format!("{} (the first in {:?})", table.missing(), table.names[at % table.names.len()]);
        let cause = format!("{name} cannot use missing values, and the table has {gaps}");
        let remedy = "The default method can: leave {} out";
        Err(refusal("missing-values", cause, remedy, &[Setting::named("method")]))
    }

    pub fn fit(
        &self,
        name: &str,
        table: &Prepared,
        observer: &dyn Observer,
    ) -> Result<(Point, SolverRecord)> {
        let variables = table.names.len();
        let sample = Sample::new(&table.values, variables)?.standing_for(table.stand_for.unwrap_or(0));
        let sample = sample.with_degrees_of_freedom(table.degrees_of_freedom);
        let cancelled = &|| observer.cancelled();
        let fit = match self {
            Self::Glasso(method) => method.fit_until(&sample, cancelled),
            Self::Neighbourhood(method) => method.fit_until(&sample, cancelled),
            Self::Bagus(method) => method.fit_until(&sample, cancelled),
        };
        let fit = match fit {
            Err(pfgraph_baselines::Error::Cancelled) => return Err(Error::Interrupted { resumable: false }),
            fit => fit?,
        };
        let mut selected: Vec<usize> = fit.edges.iter().map(|&(i, j)| Symmetric::position(i, j)).collect();
        selected.sort_unstable();
        let diagonal = (0..variables).map(|j| fit.precision(j, j)).collect();
        let mut point = Point { diagonal, entries: Vec::new(), background: None };
        for (position, (i, j)) in (0..variables).flat_map(|j| (0..j).map(move |i| (i, j))).enumerate() {
            let partial_correlation = fit.partial_correlation(i, j);
            let selected = selected.binary_search(&position).is_ok();
            if selected || partial_correlation != 0.0 {
                let (precision, probability) = (fit.precision(i, j), fit.probability(i, j));
                point.entries.push(EstimatedPair {
                    position,
                    precision,
                    partial_correlation,
                    probability,
                    selected,
                });
            } else if point.background.is_none() {
                point.background = fit.probability(i, j);
            }
        }
        if point.entries.iter().any(|entry| !entry.partial_correlation.is_finite()) {
            let cause = format!("{name} broke down numerically at this penalty");
            return Err(refusal("model", cause, "give a larger {}", &[Setting::named("lambda")]));
        }
        Ok((point, SolverRecord { lambda: fit.penalty, converged: fit.converged }))
    }
}
