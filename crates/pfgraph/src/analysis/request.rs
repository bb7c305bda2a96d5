//! An analysis's method, with settings that have been checked, and as a record has them.

use pfgraph_data::TopVariance;
use pfgraph_model::{Factors, Kernel, priors::DiagonalPrior};
use pfgraph_text::{Message, Setting};
use serde::{Deserialize, Serialize};
use serde_json::{Value, json};

use super::{Analysis, Hidden, Preset, baseline::Baseline, kernel, latent};
use crate::{Error, Observer, Options, Silent, results::record::SelectionRecord};

pub enum Request {
    Sampler(Options),
    Baseline(Baseline),
}

/// The sampler's part of a record's settings: everything that the result depends on, but for the seed.
#[derive(Serialize, Deserialize)]
pub struct Recorded {
    pub preset: Option<Preset>,
    pub prior: String,
    /// Version 1 knew no links, and does not say.
    #[serde(default)]
    pub links: bool,
    pub diagonal: Option<DiagonalPrior>,
    pub kernel: Kernel,
    pub factors: Factors,
    #[serde(default, skip_serializing_if = "Option::is_none")]
    pub hidden: Option<Hidden>,
    pub chains: usize,
    pub iterations: Option<usize>,
    pub max_iterations: Option<usize>,
    pub burn_in: Option<usize>,
    pub thin: Option<usize>,
    pub epsilon: Option<f64>,
    pub fdr: f64,
}

impl Analysis {
    /// Checks all that can be checked without the table. Running it does so too.
    ///
    /// # Errors
    /// If a setting is out of range, contradicts another, or does not suit the method.
    pub fn check(&self) -> Result<(), Error> {
        Request::new(self, &Silent).map(drop)
    }
}

impl Request {
    pub fn new(analysis: &Analysis, observer: &dyn Observer) -> Result<Self, Error> {
        let Analysis { model, selection, reselection, seed, .. } = analysis;
        if let Some(limit) = analysis.max_memory.filter(|limit| limit.is_nan() || *limit <= 0.0) {
            let message = Message::new("settings", format!("the limit on memory is {limit}"));
            return Err(message
                .advise("{} must be a positive number of gigabytes", [Setting::named("max_memory")])
                .into());
        }
        if let Some(TopVariance::Percent(percent)) = analysis.preparation.top_variance
            && !(percent > 0.0 && percent <= 100.0)
        {
            let message =
                Message::new("settings", format!("the share of the variables to keep is {percent}%"));
            return Err(message
                .advise("{} must be above 0% and at most 100%", [Setting::named("top_variance")])
                .into());
        }
        analysis.preparation.check().map_err(|error| error.message())?;
        latent::check(analysis)?;
        let Some(baseline) = Baseline::new(analysis.method, analysis.penalty, *seed)? else {
            let options = model.options(*selection, *seed);
            model.check()?;
            kernel::check(analysis)?;
            options.check()?;
            reselection.change(SelectionRecord::of(&options))?;
            return Ok(Self::Sampler(options));
        };
        let selecting = [
            ("fdr", selection.fdr.or(reselection.fdr)),
            ("epsilon", selection.epsilon.or(reselection.epsilon)),
        ];
        let selecting = selecting.into_iter().filter_map(|(name, value)| value.and(Some(name.to_string())));
        let unused: Vec<Setting> = selecting.chain(model.given()).map(|name| Setting::named(&name)).collect();
        if !unused.is_empty() {
            let cause = format!("The method {} samples no posterior.", baseline.name());
            let remedy = format!("Leave out {}, which it ignores.", vec!["{}"; unused.len()].join(", "));
            observer.warning(&Message::new("ignored", cause).advise(&remedy, unused));
        }
        Ok(Self::Baseline(baseline))
    }

    pub fn method(&self) -> &'static str {
        match self {
            Self::Sampler(_) => "pf",
            Self::Baseline(baseline) => baseline.name(),
        }
    }

    /// The method's part of a record's settings.
    pub fn describe(&self, analysis: &Analysis) -> Value {
        let (Options { settings, fdr, .. }, model) = match self {
            Self::Sampler(options) => (options, &analysis.model),
            Self::Baseline(baseline) => return baseline.describe(),
        };
        json!(Recorded {
            preset: model.preset,
            prior: model.prior.as_ref().map_or(settings.prior.name(), |prior| prior.name()).into(),
            links: settings.has_links(),
            diagonal: (!settings.has_links()).then(|| settings.effective_diagonal()),
            kernel: settings.kernel,
            factors: settings.factors,
            hidden: model.hidden,
            chains: settings.chains,
            iterations: settings.iterations,
            max_iterations: settings.budget,
            burn_in: settings.burn_in,
            thin: settings.thin,
            epsilon: settings.epsilon,
            fdr: *fdr,
        })
    }
}
