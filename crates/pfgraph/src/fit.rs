//! From a matrix to a graph.

use pfgraph_model::{Data, Outcome, Posterior, Sampler, Settings, Silent, Stability};
use serde::{Deserialize, Serialize};

use crate::{Graph, Result, Rule};

/// This says what the rows are taken to be.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq, Serialize, Deserialize)]
#[serde(rename_all = "kebab-case")]
#[non_exhaustive]
pub enum Rows {
    /// They are examined first. If their tails are heavy the outlying ones get less weight, and if they are related they count
    /// as fewer. A table that shows neither fault is fitted as under `Independent`.
    #[default]
    Auto,
    /// They are independent draws from one Gaussian. Declared weights still apply, and still make the rows worth less.
    Independent,
}

/// What to fit and how to select. Start from `default()` or [`paper`](Self::paper), and change fields.
#[derive(Clone, Debug)]
#[non_exhaustive]
pub struct Options {
    /// The prior, the kernel, the length of the run, ε and the seed.
    pub settings: Settings,
    /// The target false discovery rate. Default: 0.10.
    pub fdr: f64,
    /// Whether to select by the paper's rule. Default: no.
    pub paper_rule: bool,
    /// Whether to allow for heavy tails and related rows. Default: yes.
    pub rows: Rows,
}

impl Default for Options {
    fn default() -> Self {
        Self { settings: Settings::default(), fdr: 0.10, paper_rule: false, rows: Rows::Auto }
    }
}

impl Options {
    /// The method of Chandra, Müller and Sarkar. Its false discovery rate does not hold in general.
    pub fn paper() -> Self {
        Self { settings: Settings::paper(), paper_rule: true, rows: Rows::Independent, ..Self::default() }
    }

    pub(crate) fn rule(&self) -> Rule {
        match self.settings.epsilon {
            _ if !self.paper_rule => Rule::Top(self.settings.effective_epsilon()),
            Some(epsilon) => Rule::Certain(epsilon),
            None => Rule::Grid,
        }
    }

    pub(crate) fn check(&self) -> Result<()> {
        self.settings.check()?;
        self.rule().check(self.fdr)
    }
}

/// The result of [`fit`].
#[derive(Clone, Debug)]
#[non_exhaustive]
pub struct Fit {
    /// The selected edges.
    pub graph: Graph,
    /// The draws: for means, intervals, or another selection.
    pub posterior: Posterior,
    /// Whether another seed would give the same graph. Look before you trust it.
    pub stability: Stability,
    /// How long the run was, and why it ended.
    pub outcome: Outcome,
}

/// Samples the posterior and selects edges.
///
/// `values` holds the observations one after another, each of `variables` numbers. NaN is missing.
///
/// # Errors
/// If an option is out of range, [`Data::new`] refuses the values, or the sampler breaks down
/// numerically.
pub fn fit(values: &[f64], variables: usize, options: &Options) -> Result<Fit> {
    options.check()?;
    let data = match options.rows {
        Rows::Auto => Data::of_examined_rows(values, variables)?,
        Rows::Independent => Data::new(values, variables)?,
    };
    let rule = options.rule();
    let pick = rule.picker(options.fdr);
    let (posterior, outcome) = Sampler::new(&data, &options.settings)?.run(&pick, &Silent)?;
    let graph = Graph::select(&posterior, options.fdr, rule)?;
    Ok(Fit { stability: posterior.stability(graph.epsilon, &pick), graph, posterior, outcome })
}
