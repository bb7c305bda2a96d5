//! The evidence that the groups' networks are all equal.
//!
//! The probability that the networks are *equal* is the share of draws in which no pair differs. Before the cut-off
//! its prior probability is about 1/d, but most large links would leave Ω indefinite. So the Bayes factor takes an
//! approximate prior, which tries each link alone: one of size b at (i, k) needs b² < (1 − R²_i)(1 − R²_k), with the
//! fitted predictabilities.

use std::sync::Arc;

use pfgraph_fdr::{BayesFactor, Bound, Evidence};
use pfgraph_model::engine::EqualityPrior;
use serde_json::{Value, json};

use crate::{Network, findings::phrases::rounded};

/// This is the evidence that no pair differs by more than ε. The networks are then all equal, but for their overall strength.
#[derive(Clone, Copy, Debug, PartialEq)]
#[non_exhaustive]
pub struct Equality {
    /// This is the posterior probability.
    pub probability: f64,
    /// This is the probability before the differences are seen.
    pub prior_probability: f64,
    /// This is the ratio of their odds. One above 1 speaks for equal networks.
    pub bayes_factor: BayesFactor,
}

impl Equality {
    /// The edges of the `differing` network are the pairs at which the `groups` differ by more than `epsilon`.
    pub(super) fn weigh(groups: &[Arc<Network>], differing: &Network, epsilon: f64) -> Self {
        let counts = differing.diagnostics().map_or(Vec::new(), |own| own.stability.edge_counts.concat());
        let probability = counts.iter().filter(|&&count| count == 0.0).count() as f64 / counts.len() as f64;
        let shares = |group: &Network| {
            Vec::from_iter(
                group.nodes().iter().map(|node| node.predictability.map_or(0.0, |share| share.value)),
            )
        };
        let record = &differing.record;
        let prior = EqualityPrior {
            predictabilities: &Vec::from_iter(groups.iter().map(|group| shares(group))),
            fitted: record.groups_fitted.unwrap_or(2).max(groups.len()),
            epsilon,
            slab_scale: record.settings.analysis.model.slab_scale.unwrap_or(1.0),
        };
        // Under a large ε the prior is as sure as the draws can be.
        let prior_probability = prior.probability().min(1.0 - 1.0 / counts.len() as f64);
        let evidence =
            Evidence::new(&[], 1, counts.len()).against(prior_probability / (1.0 - prior_probability));
        Self { probability, prior_probability, bayes_factor: evidence.of(probability) }
    }

    pub(super) fn sentence(self) -> String {
        format!(
            "The probability that the networks are all equal, but for their overall strength, is {:.2}. It was {:.2} beforehand.",
            self.probability, self.prior_probability
        )
    }

    pub(super) fn details(self) -> String {
        let bayes_factor = self.bayes_factor;
        let bound = match bayes_factor.bound {
            Some(Bound::AtLeast) => "at least ",
            Some(_) => "at most ",
            None => "",
        };
        format!("The Bayes factor for equal networks is {bound}{}.", rounded(bayes_factor.value))
    }

    pub(super) fn json(self) -> Value {
        json!({
            "probability": self.probability, "prior_probability": self.prior_probability,
            "bayes_factor": self.bayes_factor.value, "bound": self.bayes_factor.bound.map(Bound::name),
        })
    }
}
