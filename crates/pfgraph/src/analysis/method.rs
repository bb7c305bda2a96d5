//! The choice of a method, and a baseline's settings.

use pfgraph_baselines::{Glasso, Neighbourhood, Tuning};
use serde::{Deserialize, Serialize};

/// This says how the graph is estimated.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq, Serialize, Deserialize)]
#[serde(rename_all = "kebab-case")]
#[non_exhaustive]
pub enum Method {
    /// This is the precision factor model, by sampling its posterior.
    #[default]
    Pf,
    /// This is the graphical lasso.
    Glasso,
    /// This is Meinshausen–Bühlmann neighbourhood selection.
    Mb,
    /// This is Bagus, which puts a spike and a slab on each entry.
    Bagus,
}

/// These are a baseline's settings.
#[derive(Clone, Copy, Debug, Default, PartialEq, Serialize, Deserialize)]
#[serde(default, deny_unknown_fields)]
#[non_exhaustive]
pub struct Penalty {
    /// This is the penalty, on the correlation scale.
    pub lambda: Option<f64>,
    /// This says how to choose it instead. Default: cross-validation for Glasso and RIC for M&B. Bagus has only BIC.
    pub tuning: Option<Tuning>,
    /// Under M&B, this joins two variables only if each one's regression uses the other.
    pub and_rule: bool,
}

impl Method {
    pub(crate) fn name(self) -> &'static str {
        ["pf", "glasso", "mb", "bagus"][self as usize]
    }
}

impl Penalty {
    /// Gives the same choice for a method, with a `lambda` if it is fixed, and otherwise with the method's `tuning`.
    pub(crate) fn spelled_out(self, method: Method) -> Self {
        let usual = match method {
            Method::Glasso => Some(Glasso::default().tuning),
            Method::Mb => Some(Neighbourhood::default().tuning),
            Method::Pf | Method::Bagus => None,
        };
        match self.lambda.map(Tuning::Fixed).or(self.tuning).or(usual) {
            Some(Tuning::Fixed(lambda)) => Self { lambda: Some(lambda), tuning: None, ..self },
            tuning => Self { tuning, ..self },
        }
    }
}
