//! The priors and methods that the tasks know by name.

use std::sync::Arc;

use anyhow::{Context, Result};
use pfgraph_model::{Settings, priors};
use pfgraph_simstudy::{Baseline, Bayesian, Method};

/// The default settings, with the named prior.
pub fn with_prior(name: &str) -> Option<Settings> {
    let mut settings = Settings::default();
    settings.prior = priors::built_in().into_iter().find(|prior| prior.name() == name)?;
    Some(settings)
}

/// `default`, `one-chain` (the default with a single chain), `paper`, a prior or a baseline.
pub fn named(name: &str) -> Result<Arc<dyn Method>> {
    let bayesian = match name {
        "default" => Some(Bayesian::new(name, Settings::default())),
        "one-chain" => {
            let mut settings = Settings::default();
            settings.chains = 1;
            Some(Bayesian::new(name, settings))
        }
        "paper" => Some(Bayesian::paper()),
        _ => with_prior(name).map(|settings| Bayesian::new(name, settings)),
    };
    if let Some(method) = bayesian {
        return Ok(Arc::new(method));
    }
    let baseline = Baseline::named(name).with_context(|| {
        let priors = priors::built_in();
        let known: Vec<&str> =
            priors.iter().map(|prior| prior.name()).chain(Baseline::ALL.iter().map(Method::name)).collect();
        format!("there is no method {name:?}; choose from default, one-chain, paper, {}", known.join(", "))
    })?;
    Ok(Arc::new(baseline))
}
