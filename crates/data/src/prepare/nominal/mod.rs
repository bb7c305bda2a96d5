//! Nominal variables, whose values are categories in no order.
//!
//! One with two levels becomes a binary variable that is taken as a number. A latent Gaussian behind it would join the
//! variables that it shifts to each other. Any other passes by the steps that change or compare numbers, and takes its
//! place among the variables at the end.

mod choice;
pub(super) mod dummies;
mod merging;
mod screening;

use pfgraph_text::{Message, Setting};
use serde::{Deserialize, Serialize};

pub(super) use self::choice::{mark, require_both_levels, settle};
use super::{regress, work::Work};
use crate::{Error, aside::Reason, listed, quoted, remarks::with_names, table::Naming};

/// This is a nominal variable of a [prepared](crate::Prepared) table. Its values there are the places of its levels, from 0.
#[derive(Clone, Debug, PartialEq, Eq, Serialize, Deserialize)]
#[non_exhaustive]
pub struct Nominal {
    /// This is its position among the variables.
    pub variable: usize,
    /// These are its levels' labels, the commonest first.
    pub levels: Vec<String>,
    /// So many rows have each.
    pub rows: Vec<usize>,
}

impl Work {
    /// Goes on without nominal variables, which the `obstacle` cannot take, and sets them aside. There may be a `way_out`.
    ///
    /// It fails if the user asked for one in so many words.
    pub fn do_without_nominal(&mut self, obstacle: &str, way_out: Option<Setting>) -> Result<(), Error> {
        let nominal = std::mem::take(&mut self.nominal);
        if nominal.is_empty() {
            return Ok(());
        }
        let names = Vec::from_iter(nominal.iter().map(|own| &*own.variable.name));
        let cause = format!("{obstacle} cannot take a nominal variable of more than two levels");
        let others = if way_out.is_some() { ", or use {}" } else { "" };
        let settings = [with_names("center_by", &names.join(","))].into_iter().chain(way_out);
        if nominal.iter().any(|own| own.naming == Naming::AsNominal) {
            let message = Message::new("nominal", format!("{cause}, such as {}", listed(&names)));
            return Err(message
                .advise(&format!("take out its groups with {{}} instead{others}"), settings)
                .into());
        }
        let message = Message::new("set-aside", format!("Set aside {}: {cause}.", listed(&names)));
        self.remarks.warn(message.advise(&format!("Take out its groups with {{}}{others}."), settings));
        self.remarks.record(Reason::Unordered, names);
        self.require_variables()
    }

    /// Takes a `look` at the other variables, less what the levels of the nominal ones explain. The model allows for that, so rows
    /// that are sorted by level are no series, and a level that lies far out is no heavy tail.
    pub fn given_levels<T>(&mut self, look: impl FnOnce(&mut Self) -> T) -> T {
        let binary = || self.variables.iter().filter(|own| own.is_binary_nominal);
        let nodes = Vec::from_iter(binary().chain(self.nominal.iter().map(|own| &own.variable)));
        if nodes.is_empty() || self.is_diary() || binary().count() == self.variables.len() {
            return look(self);
        }
        self.design.suspects.retain(|suspect| nodes.iter().all(|node| node.name != suspect.name));
        let indicators = binary()
            .map(|own| own.values.clone())
            .chain(self.nominal.iter().flat_map(|own| own.indicators()));
        let filled =
            |column: Vec<f64>| column.into_iter().map(|x| if x.is_nan() { 0.0 } else { x }).collect();
        let regressors = Vec::from_iter(self.covariates.iter().cloned().chain(indicators.map(filled)));
        let mut others = Vec::from_iter(self.variables.iter().filter(|own| !own.is_binary_nominal).cloned());
        let mut columns = Vec::from_iter(others.iter_mut().map(|own| &mut own.values));
        regress::residualise(&mut columns, &regressors, &self.design, self.rows());
        let variables = std::mem::replace(&mut self.variables, others);
        let seen = look(self);
        self.variables = variables;
        seen
    }

    /// Puts the nominal variables among the others, in the order of the table, and describes them.
    pub fn place_nominal(&mut self) -> Vec<Nominal> {
        let mut described = Vec::new();
        for mut own in std::mem::take(&mut self.nominal) {
            let rows = own.put_in_order();
            let variable = self.variables.partition_point(|other| other.place < own.variable.place);
            let name = quoted(&own.variable.name);
            self.remarks.note(format!(
                "Took {name} as nominal, with the {} levels {}.",
                rows.len(),
                listed(&own.labels)
            ));
            own.variable.words = own.variable.words.relabelled(&own.labels);
            self.variables.insert(variable, own.variable);
            described.push(Nominal { variable, levels: own.labels, rows });
        }
        described
    }
}
