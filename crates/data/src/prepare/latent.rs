//! The columns that the sampler must see as they were observed: ordinal ones, and the parts of a composition.

use std::collections::HashSet;

use pfgraph_text::{Message, Setting};

use super::{
    Ordinal, Recipe, Transform, choice,
    roles::{Observed, Variable},
    signs::ties::FEW_VALUES,
    work::Work,
};
use crate::{Error, Table, listed, quoted, remarks::Remarks};

/// With fewer, the unknown total could stand for any dependence between them.
const FEWEST_PARTS: usize = 3;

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
            let mut variables =
                columns.filter(|c| c.measured().is_some() && !recipe.is_covariate(&c.name)).peekable();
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

    fn has(&self, variable: &Variable) -> bool {
        self.0.as_ref().is_none_or(|names| names.contains(&variable.name))
    }
}

/// Refuses a negative part, and empties the rows that have no positive one: they say nothing of the shares.
pub(super) fn check_composition(work: &mut Work, table: &Table, named: &Named) -> Result<(), Error> {
    let parts = || work.variables.iter().filter(|variable| !named.has(variable));
    if let Some((part, row)) =
        parts().find_map(|part| Some((part, part.values.iter().position(|&x| x < 0.0)?)))
    {
        let value = part.values[row];
        let name = quoted(&part.name);
        let place = table.place(row);
        let cause = format!("{name} is {value} on {place}, and no count or share is negative");
        let remedy = "give the counts or shares themselves, not their logarithms; declare a code missing with {}; or \
                      leave out {}";
        return Err(Message::new("negative", cause)
            .advise(remedy, ["missing", "compositional"].map(Setting::named))
            .into());
    }
    let empty: Vec<usize> =
        (0..work.rows()).filter(|&row| !parts().any(|part| part.values[row] > 0.0)).collect();
    if let Some(&first) = empty.first() {
        let count = empty.len();
        let place = table.place(first);
        work.remarks.note(format!("{count} observation(s) have no count above zero, the first on {place}."));
    }
    for part in work.variables.iter_mut().filter(|variable| !named.has(variable)) {
        empty.iter().for_each(|&row| part.values[row] = f64::NAN);
    }
    Ok(())
}

/// Keeps the values of those columns before anything is regressed out. A part goes on as its logarithms, in which
/// a constant sum is no collinearity.
pub(super) fn keep_observed(variables: &mut [Variable], recipe: &Recipe, named: &Named) {
    let takes_few =
        recipe.ordinal == Some(Ordinal::Auto) && !recipe.compositional && !recipe.wants(Transform::Prewhiten);
    for variable in variables {
        if named.has(variable) || (takes_few && variable.profile.has_few_values) {
            variable.observed = Some(Observed { values: variable.values.clone(), is_ordinal: true });
        } else if recipe.compositional {
            variable.observed = Some(Observed { values: variable.values.clone(), is_ordinal: false });
            let least = variable.values.iter().copied().filter(|&x| x > 0.0).fold(f64::MAX, f64::min);
            variable.values.iter_mut().for_each(|x| *x = if *x == 0.0 { least.ln() - 1.0 } else { x.ln() });
        }
    }
}

/// Says what became of the variables that remain, and returns the positions of the ordinal ones.
pub(super) fn conclude(
    variables: &[Variable],
    recipe: &Recipe,
    remarks: &mut Remarks,
) -> Result<Vec<usize>, Error> {
    let is_ordinal = |&j: &usize| variables[j].observed.as_ref().is_some_and(|observed| observed.is_ordinal);
    let ordinal: Vec<usize> = (0..variables.len()).filter(is_ordinal).collect();
    let names = match ordinal.len() == variables.len() {
        true => format!("all {} variables", ordinal.len()),
        false => listed(ordinal.iter().map(|&j| &variables[j].name)),
    };
    match recipe.ordinal {
        _ if ordinal.is_empty() => {}
        Some(Ordinal::Auto) => {
            let cause = format!(
                "Took {names} as ordinal, having at most {FEW_VALUES} distinct values: only the order counts."
            );
            remarks.tell(
                Message::new("ordinal", cause).advise("(Undo with {}.)", [Setting::word("ordinal", "none")]),
            );
        }
        _ => remarks.note(format!("Took {names} as ordinal: only the order counts.")),
    }
    let parts = variables.len() - ordinal.len();
    if recipe.compositional && parts < FEWEST_PARTS {
        let cause = format!(
            "a composition needs at least {FEWEST_PARTS} parts that are not ordinal, and {parts} remain"
        );
        return Err(Message::new("settings", cause)
            .advise("leave out {} or {}", ["compositional", "ordinal"].map(Setting::named))
            .into());
    }
    if recipe.compositional {
        remarks.note(format!(
            "Took {parts} variables as counts or shares of an unknown total, on the scale of logarithms."
        ));
    }
    Ok(ordinal)
}
