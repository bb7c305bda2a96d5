//! Which columns are nominal variables.

use pfgraph_text::{Message, Setting};

use super::{dummies, merging};
use crate::{
    Error, Table,
    aside::Reason,
    frozen::Words,
    labels::Labels,
    order,
    prepare::{
        Ordinal, Recipe,
        categories::levels_of,
        choice,
        levels::{self, Level},
    },
    quoted,
    table::{Cells, Column, Naming},
};

/// Marks those that the recipe calls nominal, and those of text or categories that it chooses by their full names.
pub(in crate::prepare) fn mark(table: &mut Table, recipe: &Recipe) -> Result<(), Error> {
    for column in table.columns.iter_mut().filter(|column| has_categories(column)) {
        let is_chosen = recipe.columns.contains(&column.name) && !recipe.keep.contains(&column.name);
        column.nominal = (is_chosen && !recipe.reserves(&column.name)).then_some(Naming::AmongColumns);
    }
    let ordinal = if let Some(Ordinal::Columns(items)) = &recipe.ordinal { &items[..] } else { &[] };
    for at in choice::columns(table, "nominal", &recipe.nominal)?.into_iter().flatten() {
        let column = &mut table.columns[at];
        let mut roles = recipe.roles().into_iter().chain([("ordinal", ordinal)]);
        if let Some((role, _)) = roles.find(|role| role.1.contains(&column.name)) {
            let cause =
                format!("{} cannot be a nominal variable and have another role too", quoted(&column.name));
            let remedy = ["nominal", role].map(Setting::named);
            return Err(Message::new("nominal", cause).advise("leave it out of {} or {}", remedy).into());
        }
        column.nominal = Some(Naming::AsNominal);
        column.is_kept = true;
    }
    Ok(())
}

fn has_categories(column: &Column) -> bool {
    match column.describes {
        None => matches!(column.cells, Cells::Labels(_)),
        Some(reason) => reason == Reason::Unordered,
    }
}

/// Gives each marked column its final levels, once the rows are chosen. One that has two becomes a binary variable.
pub(in crate::prepare) fn settle(table: &mut Table) -> Result<(), Error> {
    dummies::fold(table);
    let rows = table.rows();
    let Table { columns, remarks, .. } = table;
    for column in columns.iter_mut() {
        let Some(naming) = column.nominal else { continue };
        let mut all = levels_of(column);
        let count = all.len();
        let Some(levels) = merging::merged(&column.name, all.clone(), remarks) else {
            column.nominal = None;
            remarks.warn(too_many(&column.name, count, rows, naming)?);
            continue;
        };
        (column.describes, column.doubt) = (None, None);
        column.is_kept = true;
        let places = levels::by_row(&levels, rows);
        // The commonest of the levels that were merged stands for them all.
        order::sort_by_key(&mut all, |level| std::cmp::Reverse(level.rows.len()));
        let words = all.iter().filter_map(|level| Some(level.word(column, places[level.rows[0]]?))).collect();
        let labels = levels.iter().map(|level| level.label.clone()).collect();
        column.levels = Some(Box::new(Words { words, labels, ..*column.levels.take().unwrap_or_default() }));
        if levels.len() > 2 {
            column.cells =
                Cells::Labels(Labels::new(places.iter().map(|at| at.map_or("", |at| &*levels[at].label))));
            column.describes = Some(Reason::Unordered);
            continue;
        }
        // The codes are positive, so that a logarithm of every variable leaves them apart.
        column.cells =
            Cells::Answers(places.iter().map(|at| at.map_or(f64::NAN, |at| 1.0 + at as f64)).collect());
        if let [Level { label: low, .. }, Level { label: high, .. }] = &levels[..] {
            let [name, low, high] = [&column.name, low, high].map(|text| quoted(text));
            remarks.note(format!("Took {name} as a binary variable, in which {high} is higher than {low}."));
        }
    }
    Ok(())
}

/// Refuses new rows in which a marked column has only one level. Nothing would say which of a binary variable's two it is.
pub(in crate::prepare) fn require_both_levels(table: &Table) -> Result<(), Error> {
    let mut marked = table.columns.iter().filter(|column| column.nominal.is_some());
    let Some(column) = marked.find(|column| levels_of(column).len() < 2) else { return Ok(()) };
    Err(Error::Content(format!("the rows must have both levels of {}", quoted(&column.name))))
}

/// Refuses a column that has too many levels, or gives the warning for one that was only among the chosen columns.
fn too_many(name: &str, levels: usize, rows: usize, naming: Naming) -> Result<Message, Error> {
    let cause = format!(
        "{} has {levels} levels in {rows} rows, which is too many for a nominal variable",
        quoted(name)
    );
    let settings = ["center_by", "unit"].map(Setting::named);
    let remedy = "Merge them into fewer, or take out its groups with {} or {}";
    match naming {
        Naming::AsNominal => Err(Message::new("nominal", cause).advise(remedy, settings).into()),
        Naming::AmongColumns => Ok(Message::new("set-aside", format!("{cause}, so it is set aside."))
            .advise(&format!("{remedy}."), settings)),
    }
}
