//! The description of an analysis.

use pfgraph_data::{Ordinal, ReadOptions, Recipe};
use pfgraph_model::Settings;
use pfgraph_text::Setting;
use serde::{Deserialize, Serialize};

use super::{Method, Model, Penalty};
use crate::{Annotation, Options, Selection};

/// The exact kernel is chosen if it needs no more than about this many seconds on two cores.
const MOST_SECONDS: f64 = 600.0;

/// This says how to read a table, prepare it, fit it and select edges. Start from `default()` or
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
    /// This says how to read a file or a stream.
    pub reading: ReadOptions,
    /// If each group has a correlation matrix of its own, these are their numbers of observations, in the order of the
    /// [input](crate::Input::groups). Default: each has the `samples` of `reading`.
    #[serde(skip_serializing_if = "Vec::is_empty")]
    pub group_samples: Vec<usize>,
    /// This says what to do to the table. In a list of columns, an item that is no column's name is split at
    /// its commas.
    pub preparation: Recipe,
    /// This is the sampler, or a baseline.
    pub method: Method,
    /// These are the sampler's settings. A baseline warns of any that are given.
    pub model: Model,
    /// These are a baseline's settings. The sampler refuses them.
    pub penalty: Penalty,
    /// This says which pairs are edges. The sampler runs until this graph is stable.
    pub selection: Selection,
    /// These are changes to the selection once the sampler has stopped. Default: none.
    pub reselection: Selection,
    /// Seeds everything random. Default: 1.
    pub seed: u64,
    /// These are categories that colour the variables. Default: none.
    pub annotation: Option<Annotation>,
    /// This says whether a folder gets the d × d files. Default: yes.
    pub matrices: bool,
    /// A job that needs more gigabytes than this is refused. Default: what is free.
    pub max_memory: Option<f64>,
}

impl Default for Analysis {
    fn default() -> Self {
        Self {
            reading: ReadOptions::default(),
            group_samples: Vec::new(),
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

impl Analysis {
    /// Gives the same analysis by another method. Settings that only the old one has are dropped.
    pub fn by(mut self, method: Method) -> Self {
        if method == Method::Pf {
            self.penalty = Penalty::default();
        } else if method != self.method {
            self.penalty = Penalty { lambda: self.penalty.lambda, ..Penalty::default() };
            (self.model, self.selection, self.reselection) = Default::default();
            (self.preparation.ordinal, self.preparation.compositional) = Default::default();
            self.preparation.parts.clear();
            self.preparation.sampling_units.clear();
        }
        Self { method, ..self }
    }

    /// Gives the same analysis with these changes to the selection that it ends with. If there are any, the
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

    /// Gives the sampler's options. They have yet to be checked.
    pub(crate) fn options(&self) -> Options {
        self.model.options(self.selection, self.seed)
    }

    /// Gives the options for reading the table at this place among the input's.
    pub(crate) fn reading_of(&self, table: usize) -> ReadOptions {
        let mut options = self.reading.clone();
        options.samples = self.group_samples.get(table).copied().or(options.samples);
        options.condensed = true;
        options
    }

    /// Gives the form that a record has, which all the ways to ask for the same result share.
    pub(crate) fn spelled_out(&self) -> Self {
        let mut full = self.clone();
        // Except under a preset, `auto` is the default.
        full.preparation.ordinal.take_if(|choice| *choice == Ordinal::Auto && self.model.preset.is_none());
        if self.method == Method::Pf {
            full.model = self.model.spelled_out();
            full.selection.fdr = Some(self.options().fdr);
        } else {
            full.penalty = self.penalty.spelled_out(self.method);
        }
        full
    }

    /// Says whether a table is too large for the exact kernel to be chosen. It goes by a run of the usual length and
    /// number of chains, so that asking for a longer one never changes the kernel.
    pub(crate) fn is_too_slow(&self, rows: usize, variables: usize) -> bool {
        Settings::default().seconds(if self.reading.correlations { 0 } else { rows }, variables)
            > MOST_SECONDS
    }

    /// Gives the setting to advise for keeping fewer variables.
    pub(crate) fn fewer_variables(&self) -> Setting {
        Setting::named(if self.reading.correlations { "columns" } else { "top_variance" })
    }
}
