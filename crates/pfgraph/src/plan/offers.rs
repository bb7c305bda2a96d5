//! What each way to estimate a graph offers, and what an analysis needs of it.

use pfgraph_data::staged::{Sign, Symptom};
use pfgraph_model::Kernel;
use pfgraph_text::{Message, Setting};

use crate::{Analysis, Method, Prior};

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
}

impl Need {
    /// Gives each need of an analysis, with the setting that has it and what a message calls it.
    fn of(
        Analysis { preparation, model, .. }: &Analysis,
    ) -> impl Iterator<Item = (Self, &'static str, &'static str)> {
        let needs = [
            (preparation.names_ordinal(), (Self::Ordinal, "ordinal", "ordinal variables")),
            (preparation.compositional, (Self::Composition, "compositional", "a composition")),
            (model.has_causes(), (Self::HiddenCauses, "hidden", "hidden causes")),
            (model.preset.is_some(), (Self::Preset, "preset", "a preset")),
            (
                model.prior.as_ref().and_then(Prior::own_name).is_some(),
                (Self::OwnPrior, "prior", "a prior of your own"),
            ),
        ];
        needs.into_iter().filter_map(|(is_needed, need)| is_needed.then_some(need))
    }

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
        if analysis.method == Method::Pf {
            Self::Sampler(analysis.options().settings.kernel)
        } else {
            Self::Baseline
        }
    }

    pub fn offers(self, need: Need) -> bool {
        match need {
            Need::Ordinal | Need::Composition | Need::HiddenCauses => self == Self::Sampler(Kernel::Exact),
            // A baseline ignores these, and says so.
            Need::Preset | Need::OwnPrior => self != Self::Sampler(Kernel::Pseudo),
        }
    }

    /// Gives what a message calls it, and the setting that leads to the estimator that offers everything.
    fn obstacle(self) -> (&'static str, Setting) {
        match self {
            Self::Baseline => ("a baseline", Setting::word("method", "pf")),
            Self::Sampler(Kernel::Pseudo) => ("the pseudo kernel", Setting::word("kernel", "exact")),
            Self::Sampler(_) => ("the latent kernel", Setting::word("kernel", "exact")),
        }
    }

    /// Refuses an analysis that needs what it does not offer.
    pub fn admit(self, analysis: &Analysis) -> Result<(), Message> {
        let Some((_, setting, what)) = Need::of(analysis).find(|need| !self.offers(need.0)) else {
            return Ok(());
        };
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
