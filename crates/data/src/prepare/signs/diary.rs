//! Signs that a table is a diary, though it is being fitted as a sample of rows.

use pfgraph_text::{Message, Setting};

use crate::{
    Table,
    design::count,
    labels::levels,
    listed,
    prepare::{Recipe, row_design, variable::Variable},
    quoted,
    remarks::with_names,
    sign::{Sign, Symptom},
    vocabulary::names_occasions,
};

/// Persons and times name the rows if they tell this share of them apart.
const DISTINCT: f64 = 0.85;

/// Lagged copies are looked for among up to so many variables, in so many rows.
const MOST_VARIABLES: usize = 100;
const SAMPLE: usize = 200;

/// A copy has this share of the other's earlier values, where that changes and overall, and there must be so many changes.
const COPIED: f64 = 0.7;
const FEWEST_CHANGES: usize = 30;

/// Gives the advice for a table whose rows are named by persons and times, if this one's are.
pub(in crate::prepare) fn advice(table: &mut Table, recipe: &Recipe) -> Option<Message> {
    let is_occasion = |name: &&str| names_occasions(name) && !recipe.unit.iter().any(|unit| unit == name);
    let times = Vec::from_iter(table.names().filter(is_occasion).map(String::from));
    let suspects = table.design.suspects.iter().filter(|own| !times.contains(&own.name));
    let unit = match &recipe.unit[..] {
        [] => Vec::from_iter(suspects.take(1).map(|own| own.name.clone())),
        declared => declared.to_vec(),
    };
    if times.is_empty() || unit.len() + times.len() < 2 || table.is_transposed() {
        return None;
    }
    // What is said of the columns' cells is said when they are used.
    let remarks = table.remarks.clone();
    let persons = row_design::codes(table, &unit).unwrap_or_else(|| vec![0; table.rows()]);
    let occasions = row_design::codes(table, &times);
    table.remarks = remarks;
    let keys = count(&levels(persons.into_iter().zip(occasions?)));
    let cause = format!("The rows seem to be repeated measurements, at the times in {}.", listed(&times));
    let unit = if unit.is_empty() { Setting::named("unit") } else { with_names("unit", &unit.join(",")) };
    let settings = [Setting::command("temporal"), unit, Setting::named("day"), Setting::named("time")];
    let remedy =
        "For a diary or a panel, {} finds what predicts what at the next time. Give it {}, {} and {}.";
    (keys as f64 >= DISTINCT * table.rows() as f64)
        .then(|| Message::new("diary", cause).advise(remedy, settings))
}

/// Warns if one variable is another, a row later.
pub(in crate::prepare) fn lagged_copy(variables: &[Variable]) -> Option<Symptom> {
    let is_copy = |original: &[f64], copy: &[f64]| {
        let rows = (1..copy.len().min(SAMPLE)).filter(|&row| !(copy[row] + original[row - 1]).is_nan());
        // These count the rows, and those that are copied, where the original stays and where it changes.
        let mut counts = [[0; 2]; 2];
        for row in rows {
            let own = &mut counts[usize::from(original[row] != original[row - 1])];
            *own = [own[0] + 1, own[1] + usize::from(copy[row] == original[row - 1])];
        }
        // The dummy columns of a cycle, such as the days of the week, follow each other too.
        let are_dummies = || !original.iter().zip(copy).any(|(x, y)| (x * y).abs() > 0.0);
        counts[1][0] >= FEWEST_CHANGES
            && counts.iter().all(|own| own[1] as f64 >= COPIED * own[0] as f64)
            && !are_dummies()
    };
    let few = if variables.len() <= MOST_VARIABLES { variables } else { &[] };
    let mut pairs = few.iter().flat_map(|original| few.iter().map(move |copy| (original, copy)));
    let (original, copy) = pairs.find(|(original, copy)| is_copy(&original.values, &copy.values))?;
    let cause = format!(
        "{} is {} a row later. With lagged columns as variables, most edges between the times are false.",
        quoted(&copy.name),
        quoted(&original.name)
    );
    let remedy = "Leave the lagged columns out, and use {}.";
    Some(Sign::LaggedColumns.shown(cause).advise(remedy, [Setting::command("temporal")]))
}
