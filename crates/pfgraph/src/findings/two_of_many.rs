//! A contrast: two groups of a comparison of more, from the draws that it has.

use std::sync::Arc;

use pfgraph_text::{Setting, listed_up_to};

use crate::{
    Findings, Result, Together,
    findings::{Fitted, phrases::quoted},
    refusal,
};

impl Findings {
    /// Gives the comparison of the groups with these labels, under the same selection.
    pub fn contrast(&self, labels: [&str; 2]) -> Result<Self> {
        let refuse = |cause: String| refusal("groups", cause, "correct {}", &[Setting::named("groups")]);
        let Together::Compared(contrasts) = &self.together else {
            return Err(refusal(
                "groups",
                "only a comparison has groups to contrast",
                "Compare them first",
                &[],
            ));
        };
        let known = contrasts.labels();
        let place = |label: &str| {
            let all = listed_up_to(known.len(), &known);
            let unknown = || refuse(format!("there is no group {}: the groups are {all}", quoted(label)));
            known.iter().position(|own| *own == label).ok_or_else(unknown)
        };
        let places = [place(labels[0])?, place(labels[1])?];
        match (places, contrasts.has_many_groups()) {
            ([one, other], _) if one == other => {
                Err(refuse(format!("the group {} is given twice", quoted(labels[0]))))
            }
            ([0, 1], false) => Ok(self.clone()),
            (_, false) => {
                Err(refuse(format!("two groups are contrasted already, with {} first", quoted(known[0]))))
            }
            (_, true) => {
                let posterior = Arc::new(contrasts.ask(|draws| draws.between(places)));
                let differing = Fitted::Draws { posterior, causes: None, rows: None, person_lags: None };
                let fitted = places.iter().map(|&at| self.networks[at].fitted.clone()).chain([differing]);
                Ok(Self::new(self.record.of_contrast(places), fitted.collect())?.spelt(self.spelling))
            }
        }
    }
}
