//! The settings as `summary.json` has them. This is the only place that knows their form in JSON.

use std::collections::BTreeMap;

use pfgraph_baselines::Tuning;
use pfgraph_data::Timing;
use pfgraph_model::{Factors, Links, Spike};
use serde::{Deserialize, Serialize};
use serde_json::{Map, Value, json};

use super::{Entry, SETTINGS, Section};
use crate::{Analysis, Method, Model, Prior};

/// The first format has these at any value. A later setting is written only if it is given.
const ALWAYS_WRITTEN: &str = "preset prior links diagonal kernel factors chains iterations max_iterations burn_in thin \
    epsilon fdr transpose header decimal missing sheet limit exclude transform top_variance center_by adjust_for";

/// The result depends on these settings, beside the method and the seed.
#[derive(Clone, Debug, Default, Serialize, Deserialize)]
#[serde(from = "Map<String, Value>", into = "Map<String, Value>")]
pub(crate) struct Asked {
    /// It is [spelled out](Analysis::spelled_out), but has the default method and seed.
    pub analysis: Analysis,
    /// These columns, between commas, name the groups of a comparison.
    pub by: Option<String>,
    /// This says when the rows of a diary were recorded.
    pub timing: Option<Timing>,
    /// This tells a prior of the caller's own from another of the same name.
    prior_fingerprint: Option<u32>,
    /// Format version 1 knew no links, and says nothing of them.
    predates_links: bool,
    /// Versions 1 and 2 knew no gate, and say nothing of it. Nor does a fit whose prior has a spike of its own.
    is_silent_on_gate: bool,
    /// This says why a setting could not be read, if one could not. The fit opens all the same.
    pub fault: Option<String>,
    /// A folder keeps the form that it was first written in.
    json: Map<String, Value>,
}

impl Asked {
    /// Records an analysis. A comparison has `labels` for its groups.
    pub fn new(analysis: &Analysis, by: Option<&str>, labels: &[String], fingerprint: Option<u32>) -> Self {
        let analysis = analysis.spelled_out();
        let mut json = Value::Null;
        for (entry, value) in written(&analysis) {
            *entry.key().iter().fold(&mut json, |part, key| &mut part[key]) = value;
        }
        let groups = Some(labels).filter(|labels| !labels.is_empty());
        let others =
            [("by", json!(by)), ("groups", json!(groups)), ("prior_fingerprint", json!(fingerprint))];
        others.into_iter().filter(|other| !other.1.is_null()).for_each(|(key, value)| json[key] = value);
        json.as_object().cloned().unwrap_or_default().into()
    }

    /// Gives the same for a diary.
    pub fn timed(self, timing: &Timing) -> Self {
        let mut json = self.json;
        json.insert("timing".into(), json!(timing));
        json.into()
    }

    /// Restates the settings of an `analysis` as the release that wrote the `earlier` ones took them.
    pub fn as_meant_by(&mut self, earlier: &Self, analysis: &Analysis) {
        self.prior_fingerprint.take_if(|_| earlier.prior_fingerprint.is_none());
        if earlier.is_silent_on_gate && analysis.model.spike.unwrap_or_default() == Spike::Auto {
            let mut ungated = analysis.clone();
            ungated.model.spike = Some(Spike::Off);
            // A comparison always has links.
            ungated.model.links = self.by.as_ref().map(|_| Links::On).or(analysis.model.links);
            let Model { links, diagonal, .. } = ungated.spelled_out().model;
            let spike = earlier.analysis.model.spike;
            self.analysis.model = Model { links, diagonal, spike, ..self.analysis.model.clone() };
        }
        if earlier.predates_links && analysis.model.links.unwrap_or_default() == Links::Auto {
            self.analysis.model.links = Some(Links::Off);
            self.analysis = self.analysis.spelled_out();
        }
    }

    /// Gives each setting that was written for this `method` by its name, with its value as a message shows it.
    pub fn listed(&self, method: Method) -> BTreeMap<String, String> {
        let analysis = Analysis { method, ..self.analysis.clone() };
        let all = written(&analysis).map(|(entry, value)| (entry.name, value));
        let timing = self.timing.iter().map(|own| [("time", json!(own.time)), ("day", json!(own.day))]);
        let given =
            all.chain([("by", json!(self.by))]).chain(timing.flatten()).filter(|own| !own.1.is_null());
        let mut listed =
            BTreeMap::from_iter(given.map(|(name, value)| (name.replace('_', "-"), value.to_string())));
        if let Some((prior, fingerprint)) = listed.get_mut("prior").zip(self.prior_fingerprint) {
            *prior += &format!(" with the fingerprint {fingerprint:08x}");
        }
        listed
    }
}

impl Entry {
    /// Gives the keys that lead to it among the recorded settings. Only the reading and the preparation are nested.
    fn key(&self) -> &'static [&'static str] {
        let is_nested = matches!(self.section, Section::Reading | Section::Preparation);
        &self.field.path[if is_nested { 0 } else { self.field.path.len() - 1 }..]
    }

    fn is_recorded(&self) -> bool {
        // The record has places of its own for these three.
        self.section != Section::Output && !matches!(self.field.path, ["method" | "seed"] | [_, "known"])
    }
}

/// Gives each setting that is written, with its value. A few have had another form than their field since version 1.
fn written(analysis: &Analysis) -> impl Iterator<Item = (&'static Entry, Value)> {
    let Analysis { model, penalty, method, .. } = analysis;
    let value = move |entry: &Entry| match (entry.name, method) {
        ("links", _) => Some(json!(model.links == Some(Links::On))),
        ("factors", _) => Some(json!(analysis.options().settings.factors)),
        ("tuning", Method::Glasso | Method::Mb) => {
            Some(json!(penalty.lambda.map(Tuning::Fixed).or(penalty.tuning)))
        }
        ("singular_values", _) | ("lambda", Method::Glasso | Method::Mb) => None,
        ("lambda", _) | ("and_rule", Method::Mb) => Some((entry.field.store)(analysis)),
        _ => (entry.is_given(analysis) || ALWAYS_WRITTEN.split(' ').any(|name| name == entry.name))
            .then(|| (entry.field.store)(analysis)),
    };
    let recorded = SETTINGS.iter().filter(|entry| entry.is_recorded() && entry.serves(*method));
    recorded.filter_map(move |entry| Some((entry, value(entry)?)))
}

/// Reads one setting as it was [`written`].
fn read(entry: &Entry, value: &Value, analysis: &mut Analysis) -> Result<(), serde_json::Error> {
    let model = &mut analysis.model;
    match entry.name {
        "prior" => model.prior = Some(Prior::recorded(<&str>::deserialize(value)?)),
        "links" => model.links = Some(if bool::deserialize(value)? { Links::On } else { Links::Off }),
        "factors" => *model = model.clone().with_factors(Factors::deserialize(value)?),
        _ => (entry.field.load)(analysis, value)?,
    }
    Ok(())
}

impl From<Map<String, Value>> for Asked {
    fn from(json: Map<String, Value>) -> Self {
        let mut analysis = Analysis::default();
        let mut fault = None;
        for entry in SETTINGS.iter().filter(|entry| entry.is_recorded()) {
            let key = entry.key();
            let value =
                json.get(key[0]).and_then(|part| key.get(1).map_or(Some(part), |field| part.get(field)));
            if let Some(Err(cause)) = value.map(|value| read(entry, value, &mut analysis)) {
                fault = Some(format!("in its setting {}, {cause}", entry.name));
            }
        }
        let predates_links = analysis.model.prior.is_some() && analysis.model.links.is_none();
        if predates_links {
            analysis.model.links = Some(Links::Off);
        }
        let is_silent_on_gate = analysis.model.spike.is_none();
        if is_silent_on_gate && analysis.model.prior.as_ref().is_some_and(Prior::is_continuous) {
            analysis.model.spike = Some(Spike::Off);
        }
        let by = json.get("by").and_then(Value::as_str).map(String::from);
        let prior_fingerprint = json.get("prior_fingerprint").and_then(|value| u32::deserialize(value).ok());
        let timing = json.get("timing").and_then(|value| Timing::deserialize(value).ok());
        Self { analysis, by, timing, prior_fingerprint, predates_links, is_silent_on_gate, fault, json }
    }
}

impl From<Asked> for Map<String, Value> {
    fn from(asked: Asked) -> Self {
        asked.json
    }
}
