//! The sampler's settings, as changes to a preset.

use pfgraph_model::{Factors, Kernel, Links, priors::DiagonalPrior};
use pfgraph_text::{Message, Setting};
use serde::{Deserialize, Serialize};

use super::Prior;
use crate::{Error, Options, Selection};

/// Settings to start from, in place of the defaults.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Serialize, Deserialize)]
#[serde(rename_all = "kebab-case")]
#[non_exhaustive]
pub enum Preset {
    /// The method of Chandra, Müller and Sarkar: [`Options::paper`].
    Paper,
}

/// The number of hidden causes: unobserved variables that act on many of the others. Parses from a number or
/// `auto`, and is written so in serde.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Serialize, Deserialize)]
#[serde(rename_all = "kebab-case")]
#[non_exhaustive]
pub enum Hidden {
    /// As many as [the table shows](pfgraph_model::Data::count_hidden).
    Auto,
    /// This many. With 0 the fit does not look for any.
    #[serde(untagged)]
    Count(usize),
}

impl std::str::FromStr for Hidden {
    type Err = Error;

    fn from_str(text: &str) -> Result<Self, Error> {
        let unknown = |_| {
            Message::new("settings", format!("{text:?} is neither a number of hidden causes nor auto")).into()
        };
        if text == "auto" { Ok(Self::Auto) } else { text.parse().map(Self::Count).map_err(unknown) }
    }
}

/// The sampler's settings. `None` leaves the preset's value, or the default that
/// [`Settings`](pfgraph_model::Settings) gives.
#[derive(Clone, Debug, Default, PartialEq, Serialize, Deserialize)]
#[serde(default, deny_unknown_fields)]
#[non_exhaustive]
pub struct Model {
    /// What the other fields change.
    pub preset: Option<Preset>,
    /// The prior on the loadings.
    pub prior: Option<Prior>,
    /// Whether there are sparse links beside the factors.
    pub links: Option<Links>,
    /// The prior on the diagonal, in the model without links.
    pub diagonal: Option<DiagonalPrior>,
    /// The kernel.
    pub kernel: Option<Kernel>,
    /// The number of columns of the loading matrix.
    pub factors: Option<usize>,
    /// Choose that number by the paper's rule instead, from this many singular values.
    pub singular_values: Option<usize>,
    /// The number of hidden causes. Default: none, with a warning if the table shows any.
    pub hidden: Option<Hidden>,
    /// The number of chains.
    pub chains: Option<usize>,
    /// Sweeps per chain, burn-in included.
    pub iterations: Option<usize>,
    /// Instead, the most sweeps per chain to spend on getting a stable graph.
    pub max_iterations: Option<usize>,
    /// Sweeps to discard.
    pub burn_in: Option<usize>,
    /// Keep every `thin`th sweep.
    pub thin: Option<usize>,
}

/// Refuses two settings that say the same thing in different ways.
pub(super) fn either(both: bool, what: &str, names: [&str; 2]) -> Result<(), Error> {
    let message = || Message::new("settings", format!("{what} is given twice"));
    if both { Err(message().advise("leave out {} or {}", names.map(Setting::named)).into()) } else { Ok(()) }
}

impl Model {
    /// The preset with these changes. They have yet to be checked.
    pub(super) fn options(&self, selection: Selection, seed: u64) -> Options {
        let mut options = if self.preset.is_some() { Options::paper() } else { Options::default() };
        options.fdr = selection.fdr.unwrap_or(options.fdr);
        let settings = &mut options.settings;
        if let Some(chosen) = &self.prior {
            settings.prior = chosen.prior.clone();
        }
        settings.diagonal = self.diagonal;
        settings.links = self.links.unwrap_or(settings.links);
        settings.kernel = self.kernel.unwrap_or(settings.kernel);
        let factors = self.factors.map(Factors::Fixed).or(self.singular_values.map(Factors::Spectral));
        settings.factors = factors.unwrap_or(settings.factors);
        // A preset's burn-in suits only its own length.
        if self.iterations.is_some() || self.max_iterations.is_some() {
            (settings.iterations, settings.budget, settings.burn_in) =
                (self.iterations, self.max_iterations, None);
        }
        settings.chains = self.chains.unwrap_or(settings.chains);
        settings.burn_in = self.burn_in.or(settings.burn_in);
        settings.thin = self.thin.or(settings.thin);
        (settings.epsilon, settings.seed) = (selection.epsilon, seed);
        options
    }

    pub(super) fn check(&self) -> Result<(), Error> {
        either(
            self.factors.and(self.singular_values).is_some(),
            "the number of factors",
            ["factors", "singular_values"],
        )?;
        either(
            self.iterations.and(self.max_iterations).is_some(),
            "the length of the run",
            ["iterations", "max_iterations"],
        )
    }

    /// The names of the fields that are not `None`.
    pub(super) fn given(&self) -> impl Iterator<Item = String> {
        let fields = serde_json::json!(self).as_object().cloned().unwrap_or_default();
        fields.into_iter().filter(|(_, value)| !value.is_null()).map(|(name, _)| name)
    }
}
