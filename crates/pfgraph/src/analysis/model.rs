//! The sampler's settings, as changes to a preset.

use pfgraph_model::{Factors, Kernel, Links, priors::DiagonalPrior};
use pfgraph_text::Message;
use serde::{Deserialize, Serialize};

use super::Prior;
use crate::{Error, Options, Result, Rows, Selection};

/// These are settings to start from, in place of the defaults.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Serialize, Deserialize)]
#[serde(rename_all = "kebab-case")]
#[non_exhaustive]
pub enum Preset {
    /// This is the method of Chandra, Müller and Sarkar: [`Options::paper`].
    Paper,
}

/// This is the number of hidden causes: unobserved variables that act on many of the others. Parses from a
/// number or `auto`, and is written so in serde.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Serialize, Deserialize)]
#[serde(rename_all = "kebab-case")]
#[non_exhaustive]
pub enum Hidden {
    /// There are as many as [the table shows](pfgraph_model::Data::count_hidden).
    Auto,
    /// This many. With 0 the fit does not look for any.
    #[serde(untagged)]
    Count(usize),
}

impl std::str::FromStr for Hidden {
    type Err = Error;

    fn from_str(text: &str) -> Result<Self> {
        let unknown = |_| {
            Message::new("settings", format!("{text:?} is neither a number of hidden causes nor auto")).into()
        };
        if text == "auto" { Ok(Self::Auto) } else { text.parse().map(Self::Count).map_err(unknown) }
    }
}

/// These are the sampler's settings. `None` leaves the preset's value, or the default that
/// [`Settings`](pfgraph_model::Settings) gives.
#[derive(Clone, Debug, Default, PartialEq, Serialize, Deserialize)]
#[serde(default, deny_unknown_fields)]
#[non_exhaustive]
pub struct Model {
    /// The other fields change this preset.
    pub preset: Option<Preset>,
    /// This is the prior on the loadings.
    pub prior: Option<Prior>,
    /// This says whether there are sparse links beside the factors.
    pub links: Option<Links>,
    /// This is the prior on the diagonal, in the model without links.
    pub diagonal: Option<DiagonalPrior>,
    /// This is the kernel.
    pub kernel: Option<Kernel>,
    /// This is the number of columns of the loading matrix.
    pub factors: Option<usize>,
    /// This chooses that number by the paper's rule instead, from so many singular values.
    pub singular_values: Option<usize>,
    /// This is the number of hidden causes. Default: none, with a warning if the table shows any.
    pub hidden: Option<Hidden>,
    /// This says what the rows are taken to be. Default: [`Rows::Auto`], but independent under a preset.
    pub rows: Option<Rows>,
    /// This is the number of chains.
    pub chains: Option<usize>,
    /// Each chain makes so many sweeps, burn-in included.
    pub iterations: Option<usize>,
    /// Instead, each chain spends at most so many sweeps on getting a stable graph.
    pub max_iterations: Option<usize>,
    /// So many sweeps are discarded.
    pub burn_in: Option<usize>,
    /// Every `thin`th sweep is kept.
    pub thin: Option<usize>,
}

impl Model {
    /// Gives the preset with these changes. They have yet to be checked.
    pub(super) fn options(&self, selection: Selection, seed: u64) -> Options {
        // Every field is named, so that a new one cannot be forgotten. The hidden causes go to the sample.
        let Self {
            preset,
            ref prior,
            links,
            diagonal,
            kernel,
            factors,
            singular_values,
            hidden: _,
            rows,
            chains,
            iterations,
            max_iterations,
            burn_in,
            thin,
        } = *self;
        let mut options = if preset.is_some() { Options::paper() } else { Options::default() };
        options.fdr = selection.fdr.unwrap_or(options.fdr);
        options.rows = rows.unwrap_or(options.rows);
        let settings = &mut options.settings;
        if let Some(chosen) = prior {
            settings.prior = chosen.prior.clone();
        }
        settings.diagonal = diagonal;
        settings.links = links.unwrap_or(settings.links);
        settings.kernel = kernel.unwrap_or(settings.kernel);
        let factors = factors.map(Factors::Fixed).or(singular_values.map(Factors::Spectral));
        settings.factors = factors.unwrap_or(settings.factors);
        // A preset's burn-in suits only its own length.
        if iterations.is_some() || max_iterations.is_some() {
            settings.iterations = iterations;
            settings.budget = max_iterations;
            settings.burn_in = None;
        }
        settings.chains = chains.unwrap_or(settings.chains);
        settings.burn_in = burn_in.or(settings.burn_in);
        settings.thin = thin.or(settings.thin);
        settings.epsilon = selection.epsilon;
        settings.seed = seed;
        options
    }

    /// Gives the same model with what its preset and its prior imply written into its fields.
    pub(super) fn spelled_out(&self) -> Self {
        let settings = self.options(Selection::default(), 0).settings;
        let usual_rows = Self { rows: None, ..self.clone() }.options(Selection::default(), 0).rows;
        let model = Self {
            rows: self.rows.filter(|&rows| rows != usual_rows),
            prior: self.prior.clone().or_else(|| Some(Prior::recorded(settings.prior.name()))),
            links: Some(if settings.has_links() { Links::On } else { Links::Off }),
            diagonal: (!settings.has_links()).then(|| settings.effective_diagonal()),
            kernel: Some(settings.kernel),
            chains: Some(settings.chains),
            iterations: settings.iterations,
            burn_in: settings.burn_in,
            thin: settings.thin,
            ..self.clone()
        };
        model.with_factors(settings.factors)
    }

    pub(crate) fn with_factors(self, factors: Factors) -> Self {
        match factors {
            Factors::Fixed(count) => Self { factors: Some(count), ..self },
            Factors::Spectral(count) => Self { singular_values: Some(count), ..self },
            _ => self,
        }
    }

    pub(crate) fn has_own_prior(&self) -> bool {
        self.prior.as_ref().and_then(Prior::own_name).is_some()
    }

    /// Says whether it asks for any hidden causes, or for a search.
    pub(crate) fn has_causes(&self) -> bool {
        self.hidden.is_some_and(|hidden| hidden != Hidden::Count(0))
    }
}
