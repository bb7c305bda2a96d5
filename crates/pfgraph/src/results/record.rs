//! What was asked and what was done: the part of `summary.json` that is read back.

use std::{collections::BTreeMap, sync::Arc};

use pfgraph_data::Margins;
use pfgraph_model::{Acceptance, Outcome};
use pfgraph_text::Message;
use serde::{Deserialize, Serialize};
use serde_json::Value;

use super::{causes::Found, phrases::quoted};
use crate::Rule;

/// What the name of a caller's own prior starts with, so that it is not taken for a built-in one.
pub(crate) const OWN_PRIOR: &str = "own:";

/// A new field needs a default, so that earlier folders still open.
#[derive(Clone, Debug, Serialize, Deserialize)]
pub(crate) struct Record {
    pub format_version: u32,
    pub pfgraph_version: String,
    pub method: String,
    pub seed: u64,
    /// What the user asked for. A run resumes only if this is unchanged.
    pub settings: Value,
    pub data: DataRecord,
    /// The warnings of `data`, as values. Version 1 has only their words.
    #[serde(default, skip_serializing_if = "Vec::is_empty")]
    pub data_warnings: Vec<Message>,
    /// Of the sampler.
    pub run: Option<Outcome>,
    #[serde(default, skip_serializing_if = "Vec::is_empty")]
    pub moves: Vec<Acceptance>,
    #[serde(default, skip_serializing_if = "Option::is_none")]
    pub latent: Option<LatentRecord>,
    /// Version 1 has none.
    #[serde(default, skip_serializing_if = "Option::is_none")]
    pub margins: Option<Margins>,
    /// The two groups of a comparison. Its `data` are of both, and it has no `latent` or `margins` of its own.
    #[serde(default, skip_serializing_if = "Option::is_none")]
    pub groups: Option<[GroupRecord; 2]>,
    /// They are stored after the draws.
    #[serde(skip)]
    pub causes: Option<Arc<Found>>,
    /// Of a baseline.
    pub solver: Option<SolverRecord>,
    /// The selection in force. A baseline has none.
    pub selection: Option<SelectionRecord>,
    /// Seconds for each stage.
    pub timings: BTreeMap<String, f64>,
    /// Whether the d × d files are written.
    pub matrices: bool,
    /// Of the file with the draws or the estimate.
    pub stored_checksum: u32,
    pub names: Vec<String>,
    /// From an annotation, by name.
    pub categories: BTreeMap<String, String>,
}

#[derive(Clone, Debug, Serialize, Deserialize)]
pub(crate) struct DataRecord {
    /// The file's name, without its folder.
    pub source: String,
    pub rows: usize,
    pub variables: usize,
    pub degrees_of_freedom: usize,
    pub missing: usize,
    /// Of the prepared names, values and covariates.
    pub checksum: u32,
    pub notes: Vec<String>,
    pub warnings: Vec<String>,
}

#[derive(Clone, Debug, Serialize, Deserialize)]
pub(crate) struct GroupRecord {
    pub label: String,
    pub rows: usize,
    pub degrees_of_freedom: usize,
    pub missing: usize,
    pub latent: Option<LatentRecord>,
    #[serde(default, skip_serializing_if = "Option::is_none")]
    pub margins: Option<Margins>,
}

/// What the sampler took the table to be. Version 1 took every table for Gaussian rows, and does not say.
#[derive(Clone, Debug, Serialize, Deserialize)]
pub(crate) struct LatentRecord {
    /// The names of the ordinal variables.
    pub ordinal: Vec<String>,
    pub compositional: bool,
    /// The number of hidden causes, and whether the table was searched for them.
    pub hidden: usize,
    pub searched: bool,
}

#[derive(Clone, Copy, Debug, Serialize, Deserialize)]
pub(crate) struct SolverRecord {
    #[serde(deserialize_with = "null_as_largest")]
    pub lambda: f64,
    pub converged: bool,
}

/// Version 1 has `null` for a penalty that overflowed.
fn null_as_largest<'de, D: serde::Deserializer<'de>>(deserializer: D) -> Result<f64, D::Error> {
    Ok(Option::deserialize(deserializer)?.unwrap_or(f64::MAX))
}

#[derive(Clone, Copy, Debug, PartialEq, Serialize, Deserialize)]
pub(crate) struct SelectionRecord {
    pub target_fdr: f64,
    pub rule: Rule,
}

/// Above this many variables, a fit by the `pseudo` kernel has a list of pairs in place of the d × d files.
pub(crate) const MOST_IN_MATRICES: usize = 2000;

impl Record {
    /// The target of the selection in force. A baseline has none.
    pub fn target_fdr(&self) -> Option<f64> {
        self.selection.map(|selection| selection.target_fdr)
    }

    /// That of one group of a comparison, as if it were a fit. It is no other fit's, and has no stored file.
    pub fn of_group(&self, group: &GroupRecord) -> Self {
        let &GroupRecord { ref label, rows, degrees_of_freedom, missing, ref latent, ref margins } = group;
        let source = format!("the group {} of {}", quoted(label), self.data.source);
        let checksum = self.data.checksum ^ crc32fast::hash(source.as_bytes());
        let data = DataRecord { source, rows, degrees_of_freedom, missing, checksum, ..self.data.clone() };
        Self {
            data,
            latent: latent.clone(),
            margins: margins.clone(),
            groups: None,
            stored_checksum: 0,
            ..self.clone()
        }
    }

    /// The number of hidden causes.
    pub fn hidden(&self) -> usize {
        self.latent.as_ref().map_or(0, |latent| latent.hidden)
    }

    pub fn is_pseudo(&self) -> bool {
        self.settings["kernel"] == "pseudo"
    }

    /// Whether the draws are only approximately from the posterior.
    pub fn is_approximate(&self) -> bool {
        self.is_pseudo() || self.settings["kernel"] == "latent"
    }

    /// Whether a list of pairs takes the place of the d × d files.
    pub fn lists_pairs(&self) -> bool {
        self.matrices && self.is_pseudo() && self.names.len() > MOST_IN_MATRICES
    }

    /// Whether the model had links. Version 1 knew none, and does not say.
    pub fn has_links(&self) -> bool {
        self.settings["links"] == true
    }
}
