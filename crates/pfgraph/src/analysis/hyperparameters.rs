//! The settings that change a built-in prior's parameters.

use std::ops::RangeInclusive;

use pfgraph_model::priors::{DirichletLaplace, MultiplicativeGamma, ParameterError, ShrinkagePrior};
use pfgraph_text::Setting;

use super::Model;
use crate::{Result, refuse};

/// Each lies within these, which keep the loadings' variances within floating point.
const RANGE: RangeInclusive<f64> = 0.01..=100.0;

impl Model {
    /// Gives each one's name, its value if it is given, and the priors that have it.
    fn hyperparameters(&self) -> [(&'static str, Option<f64>, &'static [&'static str]); 5] {
        [
            ("dl_a", self.dl_a, &["dl", "dl-learned"]),
            ("dl_b", self.dl_b, &["dl"]),
            ("mgp_nu", self.mgp_nu, &["mgp"]),
            ("mgp_a1", self.mgp_a1, &["mgp"]),
            ("mgp_a2", self.mgp_a2, &["mgp"]),
        ]
    }

    /// Refuses any that is out of range, or that the prior does not have.
    pub(crate) fn check_hyperparameters(&self) -> Result<()> {
        let name = self.prior_name();
        for (setting, value, priors) in self.hyperparameters() {
            let Some(value) = value else { continue };
            if !priors.contains(&&*name) {
                let cause = format!("the prior {name} has no such parameter");
                let remedy = [Setting::named(setting), Setting::word("prior", priors[0])];
                return refuse(cause, "leave out {}, or use {}", &remedy);
            }
            if !RANGE.contains(&value) {
                let remedy = format!("{{}} must be from {} to {}", RANGE.start(), RANGE.end());
                return refuse(
                    format!("a parameter of the prior is {value}"),
                    &remedy,
                    &[Setting::named(setting)],
                );
            }
        }
        Ok(())
    }

    /// Gives the prior with these parameters, if it is a built-in one that has any and they can be used.
    pub(super) fn tuned_prior(&self) -> Option<Box<dyn ShrinkagePrior>> {
        fn boxed(
            prior: Result<impl ShrinkagePrior + 'static, ParameterError>,
        ) -> Option<Box<dyn ShrinkagePrior>> {
            Some(Box::new(prior.ok()?))
        }
        let [a, b] = self.dl_parameters();
        let [nu, a1, a2] = self.mgp_parameters();
        let [shape, rate] = DirichletLaplace::B_PRIOR;
        match &*self.prior_name() {
            "dl" => boxed(DirichletLaplace::new(a, b)),
            "dl-learned" => boxed(DirichletLaplace::new(a, b).and_then(|prior| prior.learn_b(shape, rate))),
            "mgp" => boxed(MultiplicativeGamma::new(nu, a1, a2)),
            _ => None,
        }
    }

    /// Gives a and b.
    pub(crate) fn dl_parameters(&self) -> [f64; 2] {
        let [a, b] = DirichletLaplace::DEFAULTS;
        [self.dl_a.unwrap_or(a), self.dl_b.unwrap_or(b)]
    }

    /// Gives ν, a₁ and a₂.
    pub(crate) fn mgp_parameters(&self) -> [f64; 3] {
        let [nu, a1, a2] = MultiplicativeGamma::DEFAULTS;
        [self.mgp_nu.unwrap_or(nu), self.mgp_a1.unwrap_or(a1), self.mgp_a2.unwrap_or(a2)]
    }
}
