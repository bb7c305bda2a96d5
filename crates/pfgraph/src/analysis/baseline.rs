//! Choosing a method, and fitting a baseline.

use pfgraph_baselines::{Bagus, Glasso, Neighbourhood, Rule, Sample, Tuning};
use pfgraph_data::Prepared;
use pfgraph_model::Symmetric;
use pfgraph_text::{Message, Setting};
use serde::{Deserialize, Serialize};
use serde_json::{Value, json};

use super::model::either;
use crate::{
    Error, Observer,
    results::{
        point::{Entry, Point},
        record::SolverRecord,
    },
};

/// How the graph is estimated.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq, Serialize, Deserialize)]
#[serde(rename_all = "kebab-case")]
#[non_exhaustive]
pub enum Method {
    /// The precision factor model, by sampling its posterior.
    #[default]
    Pf,
    /// The graphical lasso.
    Glasso,
    /// Meinshausen–Bühlmann neighbourhood selection.
    Mb,
    /// Bagus.
    Bagus,
}

/// A baseline's settings.
#[derive(Clone, Copy, Debug, Default, PartialEq, Serialize, Deserialize)]
#[serde(default, deny_unknown_fields)]
#[non_exhaustive]
pub struct Penalty {
    /// The penalty, on the correlation scale.
    pub lambda: Option<f64>,
    /// How to choose it instead. Default: cross-validation for Glasso and RIC for M&B. Bagus has only BIC.
    pub tuning: Option<Tuning>,
    /// For M&B: join two variables only if each one's regression uses the other.
    pub and_rule: bool,
}

pub enum Baseline {
    Glasso(Glasso),
    Neighbourhood(Neighbourhood),
    Bagus(Bagus),
}

impl Baseline {
    /// It is `None` for the sampler, if that was given no penalty.
    pub fn new(method: Method, penalty: Penalty, seed: u64) -> Result<Option<Self>, Error> {
        let refuse = |cause: &str, remedy: &str, settings: &[Setting]| {
            Err(Message::new("settings", cause).advise(remedy, settings.to_vec()).into())
        };
        either(penalty.lambda.is_some() && penalty.tuning.is_some(), "the penalty", ["lambda", "tuning"])?;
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

    /// Everything that the result depends on, but for the seed.
    pub fn describe(&self) -> Value {
        match self {
            Self::Glasso(glasso) => json!({ "tuning": glasso.tuning }),
            Self::Neighbourhood(lassos) => {
                json!({ "tuning": lassos.tuning, "and_rule": lassos.rule == Rule::And })
            }
            Self::Bagus(bagus) => json!({ "lambda": bagus.penalty }),
        }
    }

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

    pub fn fit(&self, prepared: &Prepared, observer: &dyn Observer) -> Result<(Point, SolverRecord), Error> {
        let variables = prepared.names.len();
        if let Some(at) = prepared.values.iter().position(|value| value.is_nan()) {
            let cause = format!(
                "{} cannot use missing values, and the table has {} (the first in {:?})",
                self.name(),
                prepared.missing(),
                prepared.names[at % variables]
            );
            let remedy = "The default method can: leave {} out";
            return Err(Message::new("missing-values", cause)
                .advise(remedy, [Setting::named("method")])
                .into());
        }
        let sample =
            Sample::new(&prepared.values, variables)?.with_degrees_of_freedom(prepared.degrees_of_freedom);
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
