//! The sampler's settings, as changes to a preset.

use pfgraph_model::{Factors, Kernel, Links, Spike, priors::DiagonalPrior};
use pfgraph_text::Message;
use serde::{Deserialize, Serialize};

use super::{Known, Prior};
use crate::{Error, Options, Result, Rows, Selection};

/// These are settings to start from, in place of the defaults.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Serialize, Deserialize)]
#[serde(rename_all = "kebab-case")]
#[non_exhaustive]
pub enum Preset {
    /// This is the method of Chandra, Müller and Sarkar: [`Options::paper`].
    Paper,
}

impl Preset {
    /// Gives the options that a `preset` starts from, or the defaults.
    fn options(preset: Option<Self>) -> Options {
        if preset.is_some() { Options::paper() } else { Options::default() }
    }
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
    /// This is a of the priors `dl` and `dl-learned`. Default: 0.5. It and the next four are from 0.01 to 100.
    pub dl_a: Option<f64>,
    /// This is b of the prior `dl`. Default: 2.
    pub dl_b: Option<f64>,
    /// This is ν of the prior `mgp`. Default: 3.
    pub mgp_nu: Option<f64>,
    /// This is a₁ of that prior. Default: 2.1.
    pub mgp_a1: Option<f64>,
    /// This is a₂ of that prior. Default: 3.1.
    pub mgp_a2: Option<f64>,
    /// This says whether a continuous prior goes behind a gate.
    pub spike: Option<Spike>,
    /// These pairs are expected, present or absent.
    pub known: Option<Known>,
    /// This fixes the prior probability of an edge.
    pub edge_prior: Option<f64>,
    /// This multiplies the sizes that links have under their prior.
    pub slab_scale: Option<f64>,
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
        // Every field is named, so that a new one cannot be forgotten. The hidden causes go to the sample, the known pairs
        // wait for its names, and the prior takes its own parameters.
        let Self {
            preset,
            ref prior,
            dl_a: _,
            dl_b: _,
            mgp_nu: _,
            mgp_a1: _,
            mgp_a2: _,
            spike,
            known: _,
            edge_prior,
            slab_scale,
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
        let mut options = Preset::options(preset);
        options.fdr = selection.fdr.unwrap_or(options.fdr);
        options.rows = rows.unwrap_or(options.rows);
        let settings = &mut options.settings;
        if let Some(chosen) = prior {
            settings.prior = chosen.prior.clone();
        }
        if let Some(tuned) = self.tuned_prior() {
            settings.prior = tuned;
        }
        settings.spike = spike.unwrap_or(settings.spike);
        settings.edge_prior = edge_prior;
        settings.slab_scale = slab_scale.unwrap_or(settings.slab_scale);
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
            prior: self.prior.clone().or_else(|| Some(Prior::recorded(&self.prior_name()))),
            spike: (!settings.prior.has_spike())
                .then(|| if settings.is_gated() { Spike::On } else { Spike::Off }),
            slab_scale: self.slab_scale.filter(|&scale| scale != 1.0),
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

    /// Gives the name that a record has for the prior in force.
    pub(crate) fn prior_name(&self) -> String {
        let usual = || Preset::options(self.preset).settings.prior.name().into();
        self.prior.as_ref().map_or_else(usual, |prior| prior.name().into())
    }

    pub(crate) fn has_own_prior(&self) -> bool {
        self.prior.as_ref().and_then(Prior::own_name).is_some()
    }

    /// Says whether it asks for any hidden causes, or for a search.
    pub(crate) fn has_causes(&self) -> bool {
        self.hidden.is_some_and(|hidden| hidden != Hidden::Count(0))
    }
}
