//! Columns whose kind the format declares, and whose cells would not show it.

use pfgraph_text::{Message, Setting};

use crate::{
    labels::Labels,
    quoted,
    read::grid::Declared,
    sign::Sign,
    table::{Cells, Column},
};

/// The column as it is declared. `column` is what the reader made of these `cells`.
pub fn as_declared<'a>(column: Column, declared: &Declared, cells: impl Iterator<Item = &'a str>) -> Column {
    match (declared, &column.cells) {
        (Declared::RowNames, Cells::Labels(_)) => Column { describes: true, ..column },
        (Declared::RowNames, _) => {
            Column { cells: Cells::Labels(Labels::new(cells)), describes: true, doubt: None, ..column }
        }
        // The cells are steps, which no code for a missing value is meant for.
        (Declared::Ordered(levels), _) => Column {
            cells: Cells::Answers(cells.map(|cell| cell.parse().unwrap_or(f64::NAN)).collect()),
            words: (1..).map(f64::from).zip(levels.iter().cloned()).collect(),
            ..column
        },
        (Declared::Categories, Cells::Numbers(values)) if column.words.is_empty() => {
            let labels = Labels::new(cells.zip(values).map(|(cell, x)| if x.is_nan() { "" } else { cell }));
            // Two categories are in order either way.
            if labels.levels().filter(|level| !level.is_empty()).count() <= 2 {
                return column;
            }
            let doubt = Some(unordered(&column.name).into());
            Column { cells: Cells::Labels(labels), doubt, ..column }
        }
        (Declared::Categories, Cells::Faulty(both)) => {
            Column { cells: Cells::Labels(both.0.clone()), ..column }
        }
        (Declared::Categories, _) => column,
    }
}

fn unordered(name: &str) -> Message {
    let cause = format!("{} has categories in no order, so its numbers only name groups.", quoted(name));
    Sign::UnknownScale.message(cause).advise(
        "If it is a variable, make it ordered or numeric. To take out its groups, use {}.",
        [Setting::named("center_by")],
    )
}
