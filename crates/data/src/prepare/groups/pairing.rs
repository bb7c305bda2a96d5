//! Identifiers that are in more than one group, as when the same persons are measured before and after.

use std::collections::{HashMap, HashSet};

use pfgraph_text::Message;

use crate::{
    Table,
    aside::Reason,
    prepare::{Recipe, levels},
    quoted,
    remarks::Remarks,
    table::Column,
    vocabulary,
};

/// Labels that nobody called identifiers are taken for them if a group has at least this many for each of its rows.
const DISTINCT: f64 = 0.9;

/// For each column that names a group's persons or other units, this has its name and those that the group has.
pub(in crate::prepare) type Identifiers = Vec<(String, HashSet<String>)>;

/// Gives the identifiers of each of some `groups` of a table's rows.
pub(in crate::prepare) fn identifiers(
    table: &Table,
    groups: &[Vec<usize>],
    recipe: &Recipe,
) -> Vec<Identifiers> {
    let mut found = vec![Identifiers::new(); groups.len()];
    for column in table.columns.iter().filter(|column| may_name_rows(column, recipe)) {
        let levels = levels::of(column, &mut Remarks::new(&table.remarks.overruled));
        let places = levels::by_row(&levels, table.rows());
        let is_named = recipe.unit.contains(&column.name) || vocabulary::names_units(&column.name);
        // Any two tables may number their rows alike.
        let are_row_numbers = |rows: &[usize]| {
            rows.iter().zip(1..).all(|(&row, number)| {
                let label = places[row].map(|place| &levels[place].label);
                [number, number - 1].iter().any(|own: &usize| label == Some(&own.to_string()))
            })
        };
        for (rows, found) in groups.iter().zip(&mut found) {
            let labels: HashSet<String> =
                rows.iter().filter_map(|&row| Some(levels[places[row]?].label.clone())).collect();
            if is_named || (labels.len() as f64 >= DISTINCT * rows.len() as f64 && !are_row_numbers(rows)) {
                found.push((column.name.clone(), labels));
            }
        }
    }
    found
}

fn may_name_rows(column: &Column, recipe: &Recipe) -> bool {
    let is_open = matches!(column.describes, None | Some(Reason::Identifier | Reason::RowNames));
    recipe.unit.contains(&column.name) || (is_open && !column.is_variable() && !recipe.reserves(&column.name))
}

/// Says that pairing is not used, if several identifiers are in more than one of the `groups`.
pub(in crate::prepare) fn note(groups: &[Identifiers]) -> Option<Message> {
    let shared = |name: &String| {
        let mut counts: HashMap<&String, usize> = HashMap::new();
        let labels = groups.iter().flatten().filter(|own| own.0 == *name).flat_map(|own| &own.1);
        labels.for_each(|label| *counts.entry(label).or_default() += 1);
        counts.into_values().filter(|&count| count > 1).count()
    };
    let (name, count) = groups.iter().flatten().map(|own| (&own.0, shared(&own.0))).find(|own| own.1 > 1)?;
    let cause = format!(
        "{count} identifiers of {} are in more than one group. This pairing is not used: that loses power, and adds no false \
         differences. But the groups' own edges then count a person more than once, so for those fit a group alone.",
        quoted(name)
    );
    Some(Message::new("paired", cause))
}
