//! Selecting again, without sampling again.

use std::sync::Arc;

use pfgraph_model::Posterior;
use pfgraph_text::{Message, Setting};
use serde::{Deserialize, Serialize};

use super::{
    Results, Stored,
    record::{Record, SelectionRecord},
};
use crate::{Error, Graph, Options, Rule};

/// Which pairs are edges. `None` leaves the default, or what results already have.
#[derive(Clone, Copy, Debug, Default, PartialEq, Serialize, Deserialize)]
#[serde(default, deny_unknown_fields)]
#[non_exhaustive]
pub struct Selection {
    /// The target false discovery rate. Default: 0.10.
    pub fdr: Option<f64>,
    /// Partial correlations no larger than this are no edge. Default: 0.02, or 0.05 under a continuous prior.
    pub epsilon: Option<f64>,
}

impl Selection {
    /// Makes it the selection in force.
    pub(crate) fn amend(self, record: &mut Record) -> Result<(), Error> {
        let Some(selection) = &mut record.selection else {
            let cause = format!("a {} fit has no posterior to select from", record.method);
            return Err(Message::new("no-posterior", cause)
                .advise("fit again with another {}", [Setting::named("lambda")])
                .into());
        };
        *selection = self.change(*selection)?;
        Ok(())
    }

    pub(crate) fn change(
        self,
        SelectionRecord { target_fdr, rule }: SelectionRecord,
    ) -> Result<SelectionRecord, Error> {
        let rule = match (self.epsilon, rule) {
            (None, rule) => rule,
            (Some(epsilon), Rule::Top(_)) => Rule::Top(epsilon),
            (Some(epsilon), Rule::Certain(_) | Rule::Grid) => Rule::Certain(epsilon),
        };
        let target_fdr = self.fdr.unwrap_or(target_fdr);
        rule.check(target_fdr).map(|()| SelectionRecord { target_fdr, rule })
    }
}

impl Results {
    /// The results at another false discovery rate.
    ///
    /// # Errors
    /// If the rate is not between 0 and 1, or the method was a baseline.
    pub fn select(&self, fdr: f64) -> Result<Self, Error> {
        self.select_with(Selection { fdr: Some(fdr), epsilon: None })
    }

    /// The results at another false discovery rate, another ε, or both.
    ///
    /// # Errors
    /// If either is out of range, or the method was a baseline.
    pub fn select_with(&self, selection: Selection) -> Result<Self, Error> {
        let mut record = self.record.clone();
        selection.amend(&mut record)?;
        let stored = match (&self.stored, record.selection) {
            (Stored::Posterior(posterior, _), Some(selection)) => selection.apply(posterior.clone())?,
            (other, _) => other.clone(),
        };
        Ok(Self::new(record, stored).spelt(self.spelling))
    }
}

impl SelectionRecord {
    /// The selection that the sampler runs under.
    pub(crate) fn of(options: &Options) -> Self {
        Self { target_fdr: options.fdr, rule: options.rule() }
    }

    pub(crate) fn apply(self, posterior: Arc<Posterior>) -> Result<Stored, Error> {
        let graph = Graph::select(&posterior, self.target_fdr, self.rule)?;
        Ok(Stored::Posterior(posterior, graph))
    }
}
