//! What each way to estimate a graph offers, and what an analysis needs of it.

use pfgraph_data::staged::{Sign, Symptom};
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
    /// Gives what the remedy for a sign would need.
    fn to_cure(sign: Sign) -> Option<Self> {
        match sign {
            Sign::FewValues | Sign::TiedValues => Some(Self::Ordinal),
            Sign::ConstantSum | Sign::UnequalTotals => Some(Self::Composition),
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
            Need::Ordinal | Need::Composition | Need::HiddenCauses => self == Self::Sampler(Kernel::Exact),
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

    /// Gives the warning for a sign, with a remedy that can be followed from this estimator.
    pub fn advise(self, Symptom { sign, message }: Symptom) -> Message {
        let is_beyond = Need::to_cure(sign).is_some_and(|need| !self.offers(need));
        let cure = message.remedy.as_ref().and_then(|remedy| remedy.settings().first()).cloned();
        let Some(cure) = cure.filter(|_| is_beyond) else { return message };
        let (name, way_out) = self.obstacle();
        message.advise(&format!("That is beyond {name}; use {{}} with {{}}."), [cure, way_out])
    }
}
