//! The columns that the sampler must see as they were observed: ordinal ones, and the parts of a composition.

use std::collections::HashSet;

use pfgraph_text::{Message, Setting};

use super::{
    Ordinal, Recipe, Transform, choice,
    signs::ties::FEW_VALUES,
    variable::{Observed, Variable},
};
use crate::{Error, Table, listed, remarks::Remarks};

/// The columns that the recipe takes as ordinal, whatever their values.
#[derive(Clone, Default)]
pub(super) struct Named(Option<HashSet<String>>);

impl Named {
    /// Columns that are later left out may be named too.
    pub fn new(table: &mut Table, recipe: &Recipe) -> Result<Self, Error> {
        let items = match &recipe.ordinal {
            Some(Ordinal::All) => return Ok(Self(None)),
            Some(Ordinal::Columns(items)) => &items[..],
            _ => &[],
        };
        let mut names = HashSet::new();
        let mut unused = Vec::new();
        for (item, found) in items.iter().zip(choice::columns(table, "ordinal", items)?) {
            let columns = found.into_iter().map(|at| &table.columns[at]);
            let mut variables = columns.filter(|c| c.is_variable() && !recipe.reserves(&c.name)).peekable();
            unused.extend(variables.peek().is_none().then_some(item));
            names.extend(variables.map(|column| column.name.clone()));
        }
        if !unused.is_empty() {
            let cause =
                format!("Only variables can be ordinal, and {} names labels or covariates", listed(unused));
            table.remarks.warn(Message::new("ignored", cause).advise(
                "Leave it out of {}, or give the order of its words with {}.",
                ["ordinal", "scale"].map(Setting::named),
            ));
        }
        Ok(Self(Some(names)))
    }

    pub fn has(&self, variable: &Variable) -> bool {
        self.0.as_ref().is_none_or(|names| names.contains(&variable.name))
    }
}

pub(super) fn is_ordinal(variable: &Variable, recipe: &Recipe, named: &Named) -> bool {
    let is_open = recipe.ordinal == Some(Ordinal::Auto)
        && variable.block.is_none()
        && !recipe.wants(Transform::Prewhiten);
    let is_found = is_open && (variable.profile.has_few_values || variable.is_declared_ordinal);
    !variable.is_binary_nominal && (named.has(variable) || is_found)
}

/// Keeps the values of those columns before anything is regressed out. A part goes on as its logarithms, in which
/// a constant sum is no collinearity.
pub(super) fn keep_observed(variables: &mut [Variable], recipe: &Recipe, named: &Named) {
    for variable in variables {
        if is_ordinal(variable, recipe, named) {
            variable.observed = Some(Observed { values: variable.values.clone(), is_ordinal: true });
        } else if variable.block.is_some() {
            variable.observed = Some(Observed { values: variable.values.clone(), is_ordinal: false });
            let least = variable.values.iter().copied().filter(|&x| x > 0.0).fold(f64::MAX, f64::min);
            variable.values.iter_mut().for_each(|x| *x = if *x == 0.0 { least.ln() - 1.0 } else { x.ln() });
        }
    }
}

/// Says which of the variables that remain are ordinal, and gives their positions.
pub(super) fn conclude(variables: &[Variable], recipe: &Recipe, remarks: &mut Remarks) -> Vec<usize> {
    let is_ordinal = |&j: &usize| variables[j].observed.as_ref().is_some_and(|observed| observed.is_ordinal);
    let ordinal: Vec<usize> = (0..variables.len()).filter(is_ordinal).collect();
    let names = match ordinal.len() == variables.len() {
        true => format!("all {} variables", ordinal.len()),
        false => listed(ordinal.iter().map(|&j| &variables[j].name)),
    };
    match recipe.ordinal {
        _ if ordinal.is_empty() => {}
        Some(Ordinal::Auto) => {
            let few = format!("having at most {FEW_VALUES} distinct values");
            let why = match ordinal.iter().all(|&j| variables[j].profile.has_few_values) {
                true => few,
                false => format!("being declared so or {few}"),
            };
            let cause = format!("Took {names} as ordinal, {why}: only the order counts.");
            remarks.tell(
                Message::new("ordinal", cause).advise("(Undo with {}.)", [Setting::word("ordinal", "none")]),
            );
        }
        _ => remarks.note(format!("Took {names} as ordinal: only the order counts.")),
    }
    ordinal
}
