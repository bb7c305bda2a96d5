//! The description of an analysis.

use pfgraph_data::{ReadOptions, Recipe};
use serde::{Deserialize, Serialize};

use super::{Method, Model, Penalty};
use crate::{Annotation, Selection};

/// How to read a table, prepare it, fit it and select edges. Start from `default()` or
/// [`like`](Self::like), and change fields. In serde, a field that is left out has its default.
///
/// It runs on the current rayon pool, with the same result on any number of threads.
///
/// ```
/// use pfgraph::{Analysis, Silent, data::Table};
///
/// let values: Vec<f64> = (0..40)
///     .map(f64::from)
///     .flat_map(|t| [t.sin(), t.sin() + 0.3 * (2.3 * t).cos(), (5.1 * t).sin()])
///     .collect();
/// let mut analysis = Analysis::default();
/// analysis.selection.fdr = Some(0.05);
/// let results = analysis.run(Table::from_rows(["a", "b", "c"], &values)?, &Silent)?;
/// assert_eq!((results.edges()[0].from, results.edges()[0].to), (0, 1));
/// # Ok::<(), Box<dyn std::error::Error>>(())
/// ```
#[derive(Clone, Debug, PartialEq, Serialize, Deserialize)]
#[serde(default, deny_unknown_fields)]
#[non_exhaustive]
pub struct Analysis {
    /// How to read a file or a stream.
    pub reading: ReadOptions,
    /// What to do to the table. In a list of columns, an item that is no column's name
    /// is split at its commas.
    pub preparation: Recipe,
    /// The sampler, or a baseline.
    pub method: Method,
    /// The sampler's settings. A baseline warns of any that are given.
    pub model: Model,
    /// A baseline's settings. The sampler refuses them.
    pub penalty: Penalty,
    /// Which pairs are edges. The sampler runs until this graph is stable.
    pub selection: Selection,
    /// Changes to the selection once the sampler has stopped. Default: none.
    pub reselection: Selection,
    /// Seeds everything random. Default: 1.
    pub seed: u64,
    /// Categories that colour the variables. Default: none.
    pub annotation: Option<Annotation>,
    /// Whether a folder gets the d × d files. Default: yes.
    pub matrices: bool,
    /// A job that needs more gigabytes than this is refused. Default: what is free.
    pub max_memory: Option<f64>,
}

impl Default for Analysis {
    fn default() -> Self {
        Self {
            reading: ReadOptions::default(),
            preparation: Recipe::default(),
            method: Method::default(),
            model: Model::default(),
            penalty: Penalty::default(),
            selection: Selection::default(),
            reselection: Selection::default(),
            seed: 1,
            annotation: None,
            matrices: true,
            max_memory: None,
        }
    }
}
