//! Telling whether two runs are the same one.

use std::collections::{BTreeMap, BTreeSet};

use pfgraph_text::Setting;
use serde::{Deserialize, Serialize};

use crate::{Record, Result, Shard, refusal};

/// A result depends on this alone.
#[derive(Clone, Serialize, Deserialize)]
pub struct Identity {
    /// This is the checksum of the data.
    data: u32,
    /// Each setting that is given has its value here, as a message shows it.
    settings: BTreeMap<String, String>,
}

/// This words a difference, from a setting's name and its two values.
type Wording = fn(&str, [&str; 2]) -> String;

impl Identity {
    pub fn of(record: &Record, shard: Option<Shard>) -> Self {
        let own = Self { data: record.data.checksum, settings: record.settings.listed(record.method) };
        let own = own.with("method", Some(record.method.name())).with("seed", Some(record.seed));
        let labels: Vec<&str> = record.groups.iter().map(|group| &*group.label).collect();
        own.with("groups", (!labels.is_empty()).then_some(labels))
            .with("known", record.known.fingerprint())
            .with("shard", shard.map(|shard| shard.to_string()))
    }

    #[cfg(feature = "bridge")]
    pub fn seed(&self) -> Option<u64> {
        self.settings.get("seed")?.parse().ok()
    }

    pub fn with(mut self, name: &str, value: Option<impl std::fmt::Debug>) -> Self {
        self.settings.extend(value.map(|value| (name.into(), format!("{value:?}"))));
        self
    }

    /// Says what differs, if anything does: `data` for the data, and each `setting`.
    pub fn differences(&self, other: &Self, data: &str, setting: Wording) -> Option<String> {
        let names: BTreeSet<&String> = self.settings.keys().chain(other.settings.keys()).collect();
        let differing = names.into_iter().filter_map(|name| {
            let values = [self, other].map(|own| own.settings.get(name).map_or("not given", String::as_str));
            (values[0] != values[1]).then(|| setting(name, values))
        });
        let all: Vec<String> =
            (self.data != other.data).then(|| data.into()).into_iter().chain(differing).collect();
        (!all.is_empty()).then(|| all.join("; "))
    }

    /// Refuses to go on from this run with the one that is asked for `now`, if they differ.
    pub fn require_same(&self, now: &Self) -> Result<()> {
        let changed =
            |name: &str, [then, now]: [&str; 2]| format!("the setting {name} was {then} and is now {now}");
        let Some(changes) = self.differences(now, "the data have changed", changed) else { return Ok(()) };
        let remedy = "Repeat the fit as it was, or start again with {}";
        Err(refusal("changed", format!("cannot resume: {changes}"), remedy, &[Setting::on("overwrite")]))
    }
}
