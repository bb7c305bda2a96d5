//! The part of `summary.json` that is read back. The rest is derived whenever the file is written.

use std::{collections::BTreeMap, path::Path};

use pfgraph_model::Outcome;
use serde::{Deserialize, Serialize};
use serde_json::Value;

use super::FORMAT_VERSION;
use crate::{Error, Rule};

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
    /// Of the sampler.
    pub run: Option<Outcome>,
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
    /// From `--annotate`, by name.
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

#[derive(Clone, Copy, Debug, Serialize, Deserialize)]
pub(crate) struct SolverRecord {
    pub lambda: f64,
    pub converged: bool,
}

#[derive(Clone, Copy, Debug, Serialize, Deserialize)]
pub(crate) struct SelectionRecord {
    pub target_fdr: f64,
    pub rule: Rule,
}

impl Record {
    /// Whether the model had links. Version 1 knew none, and does not say.
    #[cfg(feature = "cli")]
    pub fn has_links(&self) -> bool {
        self.settings["links"] == true
    }

    pub fn read(path: &Path) -> Result<Self, Error> {
        let bytes = std::fs::read(path).map_err(|cause| Error::Unreadable { path: path.into(), cause })?;
        let damaged = |cause: String| Error::Damaged { path: path.into(), cause };
        let json: Value = serde_json::from_slice(&bytes).map_err(|cause| damaged(cause.to_string()))?;
        match json.get("format_version").and_then(Value::as_u64) {
            Some(version) if version > FORMAT_VERSION.into() => {
                Err(Error::Newer { path: path.into(), version })
            }
            Some(1..) => Self::deserialize(json).map_err(|cause| damaged(cause.to_string())),
            _ => Err(damaged("it has no format version".into())),
        }
    }
}
