//! The columns that the user wants as variables, whatever the rules find.

use pfgraph_text::{Message, Setting};

use super::{Recipe, choice};
use crate::{
    Error, Table,
    labels::Labels,
    listed, quoted,
    table::{Cells, Column},
};

/// Marks them, and makes variables of those that the reader had set aside. A pattern may match text too.
pub(super) fn mark(table: &mut Table, recipe: &Recipe) -> Result<(), Error> {
    let mut restored = Vec::new();
    for (item, found) in recipe.keep.iter().zip(choice::columns(table, "keep", &recipe.keep)?) {
        for &at in &found {
            let column = &mut table.columns[at];
            if !column.is_variable() && !recipe.reserves(&column.name) && restore(column) {
                restored.push(column.name.clone());
            }
            column.is_kept = column.is_variable();
        }
        if !found.iter().any(|&at| table.columns[at].is_kept) {
            let cause =
                format!("{} names labels or covariates, which cannot be kept as variables", quoted(item));
            let remedy = "leave it out of {}, or give the order of its words with {}";
            return Err(Message::new("inapplicable", cause)
                .advise(remedy, ["keep", "scale"].map(Setting::named))
                .into());
        }
    }
    if !restored.is_empty() {
        table.remarks.note(format!("Kept as variables after all: {}.", listed(restored)));
    }
    Ok(())
}

/// Makes a variable of a column that holds numbers, and says whether it does.
pub(super) fn restore(column: &mut Column) -> bool {
    if let Cells::Labels(labels) = &column.cells {
        let Some(numbers) = numbers(labels) else { return false };
        column.cells = Cells::Numbers(numbers);
    }
    column.describes = None;
    column.doubt = None;
    true
}

fn numbers(labels: &Labels) -> Option<Vec<f64>> {
    let number = |label: &str| if label.is_empty() { Some(f64::NAN) } else { label.parse().ok() };
    (0..labels.codes.len()).map(|row| number(labels.get(row))).collect()
}
