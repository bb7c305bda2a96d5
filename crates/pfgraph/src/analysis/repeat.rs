//! An analysis, found again in the record of its fit.

use std::path::Path;

use pfgraph_baselines::{Glasso, Neighbourhood, Tuning};
use pfgraph_data::Ordinal;
use pfgraph_model::{Factors, Kernel, Links};
use pfgraph_text::Message;
use serde::Deserialize;

use super::{Analysis, Method, Model, Penalty, Prior, kernel::is_too_slow, request::Recorded};
use crate::{
    Annotation, Error, Results, Selection,
    folder::{files::SUMMARY, open},
    results::record::Record,
};

impl Analysis {
    /// The analysis that made the fit in a folder, with the selection and the categories that it has now.
    /// On the same table it gives the same edges.
    ///
    /// A setting at its default counts as not given, so it follows the fields that you then change.
    ///
    /// # Errors
    /// If the folder's `summary.json` cannot be read, or the fit had a prior of its own.
    pub fn like(folder: impl AsRef<Path>) -> Result<Self, Error> {
        recorded(&open::record(folder.as_ref())?, &folder.as_ref().join(SUMMARY))
    }

    /// The same analysis with one setting at its default. It has the name that a remedy would give it.
    ///
    /// # Errors
    /// If there is no such setting.
    pub fn without(mut self, setting: &str) -> Result<Self, Error> {
        let field = match setting {
            "transform" => "transforms",
            "annotate" => "annotation",
            "no_matrices" => "matrices",
            other => other,
        };
        // Only the name of a prior passes through serde.
        let prior = self.model.prior.take().filter(|_| field != "prior");
        let mut json = serde_json::json!(self);
        let remove =
            |part: &mut serde_json::Value| part.as_object_mut().and_then(|part| part.remove(field)).is_some();
        let parts = ["reading", "preparation", "model", "penalty", "selection", "reselection"];
        let found = parts.map(|part| remove(&mut json[part])).contains(&true) | remove(&mut json);
        let unknown = || Message::new("settings", format!("there is no setting {setting:?}"));
        let mut analysis = Self::deserialize(json).ok().filter(|_| found).ok_or_else(unknown)?;
        analysis.model.prior = prior;
        Ok(if field == "method" { analysis.by(Method::Pf) } else { analysis })
    }

    /// The same analysis by another method. Settings that only the old one has are dropped.
    pub fn by(mut self, method: Method) -> Self {
        if method == Method::Pf {
            self.penalty = Penalty::default();
        } else if method != self.method {
            self.penalty = Penalty { lambda: self.penalty.lambda, ..Penalty::default() };
            (self.model, self.selection, self.reselection) = Default::default();
            (self.preparation.ordinal, self.preparation.compositional) = (None, false);
        }
        Self { method, ..self }
    }

    /// The same analysis with these changes to the selection that it ends with. If there are any, the
    /// sampler runs until that graph is stable.
    pub fn selecting(self, Selection { fdr, epsilon }: Selection) -> Self {
        if fdr.or(epsilon).is_none() {
            return self;
        }
        let selection = Selection {
            fdr: fdr.or(self.reselection.fdr).or(self.selection.fdr),
            epsilon: epsilon.or(self.reselection.epsilon).or(self.selection.epsilon),
        };
        Self { selection, reselection: Selection::default(), ..self }
    }
}

impl Results {
    /// The analysis that gives these results, as [`Analysis::like`] finds it in a folder.
    ///
    /// # Errors
    /// If the fit had a prior of its own.
    pub fn analysis(&self) -> Result<Analysis, Error> {
        recorded(&self.record, SUMMARY.as_ref())
    }
}

/// `path` is the record's file, for the error.
fn recorded(record: &Record, path: &Path) -> Result<Analysis, Error> {
    let damaged = |cause: serde_json::Error| Error::Damaged {
        path: path.into(),
        cause: format!("in its settings, {cause}"),
    };
    let settings = &record.settings;
    let mut analysis = Analysis {
        reading: Deserialize::deserialize(&settings["reading"]).map_err(damaged)?,
        preparation: Deserialize::deserialize(&settings["preparation"]).map_err(damaged)?,
        method: serde_json::from_value(record.method.as_str().into()).map_err(damaged)?,
        seed: record.seed,
        annotation: (!record.categories.is_empty()).then(|| Annotation::new(&record.categories)),
        matrices: record.matrices,
        ..Analysis::default()
    };
    let Some(now) = record.selection else {
        let tuning = Option::deserialize(&settings["tuning"]).map_err(damaged)?;
        let usual = if analysis.method == Method::Mb {
            Neighbourhood::default().tuning
        } else {
            Glasso::default().tuning
        };
        (analysis.penalty.lambda, analysis.penalty.tuning) = match tuning {
            Some(Tuning::Fixed(lambda)) => (Some(lambda), None),
            other => (settings["lambda"].as_f64(), other.filter(|&tuning| tuning != usual)),
        };
        analysis.penalty.and_rule = settings["and_rule"] == true;
        return Ok(analysis);
    };
    let then = Recorded::deserialize(settings).map_err(damaged)?;
    analysis.model = changes(&then, then.prior.parse()?);
    if is_too_slow(record.data.rows, record.data.variables) && then.preset.is_none() {
        analysis.model.kernel = unless(then.kernel, Kernel::Pseudo);
    }
    // Version 1 took no variable as ordinal.
    if record.latent.is_none()
        && record.groups.is_none()
        && then.preset.is_none()
        && then.kernel == Kernel::Exact
    {
        analysis.preparation.ordinal = Some(Ordinal::None);
    }
    let usual = analysis.model.options(Selection::default(), record.seed);
    analysis.selection = Selection { fdr: unless(then.fdr, usual.fdr), epsilon: then.epsilon };
    let rule = analysis.model.options(analysis.selection, record.seed).rule();
    analysis.reselection = Selection {
        fdr: unless(now.target_fdr, then.fdr),
        epsilon: unless(now.rule, rule).and_then(|rule| rule.epsilon()),
    };
    Ok(analysis)
}

fn unless<T: PartialEq>(value: T, usual: T) -> Option<T> {
    (value != usual).then_some(value)
}

/// The fewest changes to its preset that give the recorded model.
fn changes(then: &Recorded, prior: Prior) -> Model {
    let settings = |model: &Model| model.options(Selection::default(), 0).settings;
    let mut model = Model { preset: then.preset, ..Model::default() };
    let preset = settings(&model);
    model.prior = Some(prior).filter(|prior| prior.name() != preset.prior.name());
    model.diagonal =
        then.diagonal.and_then(|diagonal| unless(diagonal, settings(&model).effective_diagonal()));
    model.links =
        unless(then.links, settings(&model).has_links()).map(|on| if on { Links::On } else { Links::Off });
    match unless(then.factors, preset.factors) {
        Some(Factors::Fixed(count)) => model.factors = Some(count),
        Some(Factors::Spectral(count)) => model.singular_values = Some(count),
        _ => {}
    }
    // A length of one's own drops the preset's burn-in.
    if (then.iterations, then.max_iterations, then.burn_in.is_some())
        != (preset.iterations, preset.budget, preset.burn_in.is_some())
    {
        (model.iterations, model.max_iterations) = (then.iterations, then.max_iterations);
    }
    model.burn_in = unless(then.burn_in, settings(&model).burn_in).flatten();
    Model {
        hidden: then.hidden,
        kernel: unless(then.kernel, preset.kernel),
        chains: unless(then.chains, preset.chains),
        thin: unless(then.thin, preset.thin).flatten(),
        ..model
    }
}
