//! What each way to estimate a graph offers, and what an analysis needs of it.

use pfgraph_data::staged::Sign;
use pfgraph_model::Kernel;
use pfgraph_text::{Message, Setting};

use crate::{Analysis, Method};

/// Estimators differ in what they can take.
#[derive(Clone, Copy, Debug, PartialEq)]
pub(super) enum Estimator {
    Sampler(Kernel),
    Baseline,
}

/// An analysis may need this of its estimator.
#[derive(Clone, Copy, Debug, PartialEq)]
pub(super) enum Need {
    Ordinal,
    Composition,
    HiddenCauses,
    Preset,
    OwnPrior,
    Weights,
}

impl Need {
    /// Gives what a setting that a remedy names would need.
    fn of(setting: &Setting) -> Option<Self> {
        match setting.name.as_str() {
            "ordinal" => Some(Self::Ordinal),
            "compositional" | "parts" => Some(Self::Composition),
            "hidden" => Some(Self::HiddenCauses),
            _ => None,
        }
    }
}

impl Estimator {
    pub fn of(analysis: &Analysis) -> Self {
        match analysis.method {
            Method::Pf => Self::Sampler(analysis.options().settings.kernel),
            _ => Self::Baseline,
        }
    }

    pub fn offers(self, need: Need) -> bool {
        match need {
            Need::Ordinal | Need::Composition => self == Self::Sampler(Kernel::Exact),
            Need::HiddenCauses => matches!(self, Self::Sampler(Kernel::Exact | Kernel::Pseudo)),
            Need::Weights => self != Self::Baseline,
            // A baseline ignores these, and says so.
            Need::Preset | Need::OwnPrior => self != Self::Sampler(Kernel::Pseudo),
        }
    }

    /// Gives what a message calls it, and the setting that leads to the estimator that offers everything.
    pub fn obstacle(self) -> (&'static str, Setting) {
        match self {
            Self::Baseline => ("a baseline", Setting::word("method", "pf")),
            Self::Sampler(Kernel::Pseudo) => ("the pseudo kernel", Setting::word("kernel", "exact")),
            Self::Sampler(_) => ("the latent kernel", Setting::word("kernel", "exact")),
        }
    }

    /// Refuses an analysis that needs what it does not offer.
    pub fn admit(self, analysis: &Analysis) -> Result<(), Message> {
        let Analysis { preparation, model, .. } = analysis;
        // Each need stands with whether the analysis has it, the setting that has it, and what a message calls it.
        let needs = [
            (Need::Ordinal, preparation.names_ordinal(), "ordinal", "ordinal variables"),
            (Need::Composition, preparation.compositional, "compositional", "a composition"),
            (Need::Composition, !preparation.parts.is_empty(), "parts", "a composition"),
            (Need::HiddenCauses, model.has_causes(), "hidden", "hidden causes"),
            (Need::Weights, !preparation.sampling_units.is_empty(), "sampling_units", "sampling units"),
            (Need::Preset, model.preset.is_some(), "preset", "a preset"),
            (Need::OwnPrior, model.has_own_prior(), "prior", "a prior of your own"),
        ];
        let unmet = needs.into_iter().find(|&(need, is_needed, ..)| is_needed && !self.offers(need));
        let Some((.., setting, what)) = unmet else { return Ok(()) };
        let (name, way_out) = self.obstacle();
        let message = Message::new("settings", format!("{name} cannot take {what}"));
        Err(message.advise("use {}, or leave out {}", [way_out, Setting::named(setting)]))
    }

    /// Gives a warning on the table, with a remedy that can be followed from this estimator.
    pub fn advise(self, message: Message) -> Message {
        let settings = message.remedy.as_ref().map_or(Vec::new(), |remedy| remedy.settings().to_vec());
        let is_refused = |setting: &Setting| Need::of(setting).is_some_and(|need| !self.offers(need));
        let Some(refused) = settings.iter().find(|setting| is_refused(setting)).cloned() else {
            return message;
        };
        let (name, way_out) = self.obstacle();
        let transform = |name| Setting::word("transform", name);
        match Sign::of(&message) {
            Some(Sign::UnequalTotals) => message.advise("Use {}, in place of any logarithm.", [transform("depth")]),
            Some(Sign::SkewedCounts) => message.advise(
                "Take logarithms with {}; or, if the rows differ in depth, use {}.",
                ["log1p", "depth"].map(transform),
            ),
            Some(Sign::SortedRows) => message.advise(
                "If they are sorted by a person or a site, name it with {}, or a batch with {}.",
                settings.into_iter().filter(|setting| !is_refused(setting)),
            ),
            // The exact kernel may be out of reach until the table is cut down.
            _ if self == Self::Sampler(Kernel::Pseudo) => message.advise(
                "That is beyond the pseudo kernel. The exact one can allow for it: use {}, on fewer variables ({}) if need be.",
                [way_out, Setting::named("top_variance")],
            ),
            _ => message.advise(&format!("That is beyond {name}; use {{}} with {{}}."), [refused, way_out]),
        }
    }
}
