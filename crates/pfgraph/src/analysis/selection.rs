//! Which pairs are edges.

use serde::{Deserialize, Serialize};

use crate::{Options, Result, Rule};

/// This says which pairs are edges. `None` leaves the default, or what results already have.
#[derive(Clone, Copy, Debug, Default, PartialEq, Serialize, Deserialize)]
#[serde(default, deny_unknown_fields)]
#[non_exhaustive]
pub struct Selection {
    /// This is the target false discovery rate. Default: 0.10.
    pub fdr: Option<f64>,
    /// Partial correlations no larger than this are no edge. Default: 0.02, or 0.05 under a continuous prior
    /// without the gate.
    pub epsilon: Option<f64>,
}

/// This is a selection with nothing left open, as a record has it.
#[derive(Clone, Copy, Debug, PartialEq, Serialize, Deserialize)]
pub(crate) struct SelectionRecord {
    pub target_fdr: f64,
    pub rule: Rule,
}

impl SelectionRecord {
    /// Gives the selection that the sampler runs under.
    pub fn of(options: &Options) -> Self {
        Self { target_fdr: options.fdr, rule: options.rule() }
    }

    pub fn changed(self, changes: Selection) -> Result<Self> {
        let rule = match (changes.epsilon, self.rule) {
            (None, rule) => rule,
            (Some(epsilon), Rule::Top(_)) => Rule::Top(epsilon),
            (Some(epsilon), Rule::Certain(_) | Rule::Grid) => Rule::Certain(epsilon),
        };
        let target_fdr = changes.fdr.unwrap_or(self.target_fdr);
        rule.check(target_fdr).map(|()| Self { target_fdr, rule })
    }
}
