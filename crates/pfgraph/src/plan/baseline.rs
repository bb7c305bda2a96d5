//! A baseline: its settings, what it can take, and its fit.

use pfgraph_baselines::{Bagus, Glasso, Neighbourhood, Rule, Sample, Tuning};
use pfgraph_data::Prepared;
use pfgraph_model::Symmetric;
use pfgraph_text::{Message, Setting};

use super::memory::Limit;
use crate::{
    Analysis, Error, Method, Observer,
    findings::{
        point::{Entry, Point},
        record::SolverRecord,
    },
};

pub enum Baseline {
    Glasso(Glasso),
    Neighbourhood(Neighbourhood),
    Bagus(Bagus),
}

impl Baseline {
    /// It is `None` for the sampler, if that was given no penalty.
    pub fn new(&Analysis { method, penalty, seed, .. }: &Analysis) -> Result<Option<Self>, Error> {
        let refuse = |cause: &str, remedy: &str, settings: &[Setting]| {
            Err(Message::new("settings", cause).advise(remedy, settings.to_vec()).into())
        };
        let tuning = penalty.lambda.map(Tuning::Fixed).or(penalty.tuning);
        if let Some(Tuning::Fixed(lambda)) = tuning
            && !(lambda > 0.0 && lambda.is_finite())
        {
            return refuse(
                &format!("the penalty is {lambda}"),
                "{} must be positive and finite",
                &[Setting::named("lambda")],
            );
        }
        if penalty.and_rule && method != Method::Mb {
            let settings = [Setting::on("and_rule"), Setting::word("method", "mb")];
            return refuse("this method has no regressions to join", "{} needs {}", &settings);
        }
        Ok(Some(match method {
            Method::Pf if tuning.is_none() => return Ok(None),
            Method::Pf => {
                let settings = ["lambda", "tuning", "method"].map(Setting::named);
                return refuse(
                    "the sampler has no penalty",
                    "{} and {} need {} glasso, mb or bagus",
                    &settings,
                );
            }
            Method::Glasso => {
                let mut glasso = Glasso::default();
                (glasso.tuning, glasso.seed) = (tuning.unwrap_or(glasso.tuning), seed);
                Self::Glasso(glasso)
            }
            Method::Mb => {
                let mut lassos = Neighbourhood::default();
                (lassos.tuning, lassos.seed) = (tuning.unwrap_or(lassos.tuning), seed);
                lassos.rule = if penalty.and_rule { Rule::And } else { Rule::Or };
                Self::Neighbourhood(lassos)
            }
            Method::Bagus => {
                let mut bagus = Bagus::default();
                bagus.penalty = match tuning {
                    None => None,
                    Some(Tuning::Fixed(lambda)) => Some(lambda),
                    Some(_) => {
                        return refuse(
                            "bagus is tuned by BIC",
                            "it takes no {}",
                            &[Setting::named("tuning")],
                        );
                    }
                };
                Self::Bagus(bagus)
            }
        }))
    }

    pub fn name(&self) -> &'static str {
        match self {
            Self::Glasso(_) => "glasso",
            Self::Neighbourhood(_) => "mb",
            Self::Bagus(_) => "bagus",
        }
    }

    /// A generous estimate of the bytes needed, from the number of d × d matrices held at once.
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
    pub(super) fn admit(&self, table: &Prepared, limit: &Limit) -> Result<(), Error> {
        limit.admit_baseline(
            table,
            self.memory(table.rows(), table.names.len(), rayon::current_num_threads()),
        )?;
        let Some(at) = table.values.iter().position(|value| value.is_nan()) else { return Ok(()) };
        let cause = format!(
            "{} cannot use missing values, and the table has {} (the first in {:?})",
            self.name(),
            table.missing(),
            table.names[at % table.names.len()]
        );
        let message = Message::new("missing-values", cause);
        Err(message.advise("The default method can: leave {} out", [Setting::named("method")]).into())
    }

    pub fn fit(&self, table: &Prepared, observer: &dyn Observer) -> Result<(Point, SolverRecord), Error> {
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
            let (partial_correlation, selected) =
                (fit.partial_correlation(i, j), selected.binary_search(&position).is_ok());
            if selected || partial_correlation != 0.0 {
                let (precision, probability) = (fit.precision(i, j), fit.probability(i, j));
                point.entries.push(Entry { position, precision, partial_correlation, probability, selected });
            } else if point.background.is_none() {
                point.background = fit.probability(i, j);
            }
        }
        if point.entries.iter().any(|entry| !entry.partial_correlation.is_finite()) {
            let message =
                Message::new("model", format!("{} broke down numerically at this penalty", self.name()));
            return Err(message.advise("give a larger {}", [Setting::named("lambda")]).into());
        }
        Ok((point, SolverRecord { lambda: fit.penalty, converged: fit.converged }))
    }
}
