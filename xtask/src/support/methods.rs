//! The priors and methods that the tasks know by name.

use std::sync::Arc;

use anyhow::{Context, Result};
use pfgraph_model::{Kernel, Links, Settings, Spike, priors};
use pfgraph_simstudy::{Baseline, Bayesian, Method};

use super::{peers::Bdgraph, student_t::StudentT};

/// Gives the built-in priors, and the Student t of the example `own_prior`.
pub fn all_priors() -> Vec<Box<dyn priors::ShrinkagePrior>> {
    let mut all = priors::built_in();
    all.push(Box::new(StudentT::default()));
    all
}

/// The default settings, with the named prior.
pub fn with_prior(name: &str) -> Option<Settings> {
    let mut settings = Settings::default();
    settings.prior = all_priors().into_iter().find(|prior| prior.name() == name)?;
    Some(settings)
}

/// `default`, `no-links`, `pseudo`, `pseudo-unscreened`, `one-chain`, `plain`, `independent`, `paper`, `slab-S`, `edge-P`,
/// or a prior. That has links and the gate; or only links, if `-links` follows it; or neither, if `-open` does.
fn sampler(name: &str) -> Option<Bayesian> {
    let mut settings = Settings::default();
    match name {
        "default" => {}
        "no-links" => settings.links = Links::Off,
        "pseudo" => settings.kernel = Kernel::Pseudo,
        "pseudo-unscreened" => (settings.kernel, settings.candidates) = (Kernel::Pseudo, Some(usize::MAX)),
        "one-chain" => settings.chains = 1,
        "plain" => {
            let mut method = Bayesian::new(name, settings);
            method.plain = true;
            return Some(method);
        }
        "independent" => {
            let mut method = Bayesian::new(name, settings);
            method.independent_rows = true;
            return Some(method);
        }
        "paper" => return Some(Bayesian::paper()),
        _ if let Some(scale) = name.strip_prefix("slab-") => settings.slab_scale = scale.parse().ok()?,
        _ if let Some(fixed) = name.strip_prefix("edge-") => settings.edge_prior = Some(fixed.parse().ok()?),
        _ => {
            let ungated = |(ending, links)| Some((name.strip_suffix(ending)?, links));
            let Some((prior, links)) =
                [("-links", Links::On), ("-open", Links::Off)].into_iter().find_map(ungated)
            else {
                return Some(Bayesian::new(name, with_prior(name)?));
            };
            settings = with_prior(prior)?;
            settings.links = links;
            settings.spike = Spike::Off;
        }
    }
    Some(Bayesian::new(name, settings))
}

/// A [`sampler`], which may be followed by `:SWEEPS` for a fixed length; `bdgraph`; or a baseline.
pub fn named(name: &str) -> Result<Arc<dyn Method>> {
    let (stem, sweeps) = name.split_once(':').map_or((name, None), |(stem, sweeps)| (stem, Some(sweeps)));
    if let Some(mut method) = sampler(stem) {
        if let Some(sweeps) = sweeps {
            let sweeps =
                sweeps.parse().with_context(|| format!("write a fixed length as {stem}:300, not {name}"))?;
            (method.name, method.settings.iterations, method.settings.burn_in) =
                (name.into(), Some(sweeps), None);
            method.settings.check()?;
        }
        return Ok(Arc::new(method));
    }
    if name == Bdgraph.name() {
        return Ok(Arc::new(Bdgraph));
    }
    let baseline = Baseline::named(name).with_context(|| {
        let priors = all_priors();
        let known: Vec<&str> =
            priors.iter().map(|prior| prior.name()).chain(Baseline::ALL.iter().map(Method::name)).collect();
        format!(
            "there is no method {name:?}; choose from default, no-links, pseudo, pseudo-unscreened, one-chain, plain, independent, paper, bdgraph, {}, or a prior \
             without the gate, such as horseshoe-links or horseshoe-open",
            known.join(", ")
        )
    })?;
    Ok(Arc::new(baseline))
}
