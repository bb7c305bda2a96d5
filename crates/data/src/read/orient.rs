//! The last stage: a column for each variable, whether the file has them in columns or in rows.

use std::collections::{HashMap, HashSet};

use pfgraph_text::{Message, Setting};
use rayon::prelude::*;

use super::{
    cells::{Deeds, Reader, are_meant_as_numbers, as_declared, number_answers},
    grid::{Cell, Declared, Grid},
    identifiers,
    layout::Layout,
};
use crate::{
    Rule, Table, listed, quoted,
    remarks::Remarks,
    spread::spaced,
    table::{Cells, Column, Origin},
};

/// Columns are read this many at a time, since the grid is stored by rows.
const STRIPE: usize = 16;

/// The rows that say whether a column of a transposed file holds text.
const SAMPLE: usize = 300;

/// A characteristic with words among its numbers, and no more values than this, is groups.
const FEW_GROUPS: usize = 10;

/// The variables are the file's columns.
pub(super) fn down(grid: &Grid, layout: &Layout, reader: Reader, mut remarks: Remarks) -> Table {
    let all: Vec<usize> = (0..layout.width).collect();
    let mut columns = read_columns(grid, layout, reader, &all, &mut remarks);
    set_identifiers_aside(&mut columns, layout, &mut remarks);
    if let Some(doubt) = identifiers::doubt(&columns).filter(|_| remarks.allow(Rule::Identifiers)) {
        columns[0].doubt = Some(doubt.into());
    }
    let names_rows = grid.declared.first() == Some(&Some(Declared::RowNames));
    if names_rows && layout.names.is_none() {
        columns.iter_mut().enumerate().skip(1).for_each(|(at, column)| column.name = format!("V{at}"));
    }
    if columns[0].name.is_empty() && (layout.names.is_some() || names_rows) && columns[0].measured().is_none()
    {
        columns[0].name = "row names".into();
    }
    // Margins and spacers of a spreadsheet.
    let is_empty =
        |column: &Column| column.cells.numbers().is_some_and(|values| values.iter().all(|x| x.is_nan()));
    let is_blank =
        |column: &Column| layout.body.iter().all(|&row| grid.cell(row, column.place as usize - 1).is_empty());
    columns.retain(|column| !(column.name.is_empty() && is_empty(column) && is_blank(column)));
    if layout.names.is_none() {
        let message =
            Message::new("no-header", "There is no header, so the columns are named V1, V2 and so on.");
        remarks
            .tell(message.advise("If the first row holds names, use {}.", [Setting::word("header", "yes")]));
    }
    let places = layout.body.iter().map(|&row| grid.lines[row]).collect();
    finish(
        Table {
            columns,
            places,
            line_word: grid.row_word(),
            origin: Origin::Rows,
            design: Default::default(),
            remarks,
        },
        reader,
    )
}

/// Some of the file's columns, under their headings.
pub(super) fn read_columns(
    grid: &Grid,
    layout: &Layout,
    reader: Reader,
    which: &[usize],
    remarks: &mut Remarks,
) -> Vec<Column> {
    let stripe = |which: &[usize]| {
        let mut all: Vec<_> = which.iter().map(|_| reader.start(layout.body.len())).collect();
        for &row in &layout.body {
            all.iter_mut()
                .zip(which)
                .for_each(|(series, &column)| reader.push(series, grid.get(row, column)));
        }
        let finish = |(series, &column)| {
            let name =
                layout.names.as_ref().map(|names: &Vec<_>| &names[column]).cloned().unwrap_or_default();
            let cells = layout.body.iter().map(|&row| grid.cell(row, column));
            let (mut read, deeds) = reader.finish(series, cells.clone(), &name.text, column + 1);
            if let Some(Some(declared)) = grid.declared.get(column) {
                read = as_declared(read, declared, cells);
            }
            (Column { headings: name.headings, ..read }, deeds)
        };
        all.into_iter().zip(which).map(finish).collect::<Vec<_>>()
    };
    let width = which.len().div_ceil(rayon::current_num_threads()).clamp(1, STRIPE);
    reported(which.par_chunks(width).flat_map_iter(stripe).collect(), remarks)
}

fn reported(read: Vec<(Column, Deeds)>, remarks: &mut Remarks) -> Vec<Column> {
    let mut all = Deeds::default();
    let columns = read.into_iter().map(|(column, deeds)| (column, all.add(deeds)).0).collect();
    all.report(remarks);
    columns
}

fn set_identifiers_aside(columns: &mut [Column], layout: &Layout, remarks: &mut Remarks) {
    let mut set_aside = |columns: &mut [Column], rule: Rule, what: &str, mut found: Vec<usize>| {
        found.retain(|&at| remarks.allow(rule) && !columns[at].describes);
        if !found.is_empty() {
            let name = |&at: &usize| {
                if columns[at].name.is_empty() {
                    format!("column {}", at + 1)
                } else {
                    columns[at].name.clone()
                }
            };
            remarks.fired(rule, format!("Took {} as {what}.", listed(found.iter().map(name))));
        }
        found.into_iter().for_each(|at| columns[at].describes = true);
    };
    let fields = identifiers::survey_fields(columns.iter().map(|column| column.name.as_str()));
    set_aside(columns, Rule::Annotation, "the survey tool's own record", fields);
    let is_identifier = |&at: &usize| {
        columns[at]
            .cells
            .numbers()
            .is_some_and(|values| identifiers::is_identifier(layout.heading(at), at, values))
    };
    let found = (0..columns.len()).into_par_iter().filter(is_identifier).collect();
    set_aside(columns, Rule::Identifiers, "numbers that name the rows", found);
}

/// The variables are the file's rows.
pub(super) fn across(grid: &Grid, layout: &Layout, reader: Reader, mut remarks: Remarks) -> Table {
    let named = identifiers::naming_column(grid, layout, reader, &mut remarks);
    let rest = || (0..layout.width).filter(|&column| Some(column) != named);
    let with_values = |&row: &usize| rest().any(|column| reader.lexicon.may_be_value(grid.cell(row, column)));
    let sample: Vec<usize> =
        spaced(layout.body.len(), SAMPLE).map(|at| layout.body[at]).filter(with_values).collect();
    let (samples, others): (Vec<usize>, Vec<usize>) = (0..layout.width)
        .into_par_iter()
        .filter(|&column| Some(column) != named)
        .partition(|&column| holds_values(grid, reader, column, &sample, &layout.body));
    let read = |&row: &usize| {
        let cells = samples.iter().map(|&column| grid.get(row, column));
        reader.column(cells, named.map_or("", |column| grid.cell(row, column)), grid.lines[row] as usize)
    };
    let mut columns = reported(layout.body.par_iter().map(read).collect(), &mut remarks);
    for (name, values) in &grid.descriptions {
        let cell =
            |&column: &usize| Cell { text: values.get(column - 1).map_or("", String::as_str), stored: true };
        let (mut column, _) = reader.column(samples.iter().map(cell), name, 0);
        // Stages such as 1, 2, 3a and 3b are groups.
        if let Cells::Faulty(both) = &column.cells
            && both.0.levels().len() <= FEW_GROUPS
        {
            column.cells = Cells::Labels(both.0.clone());
        }
        columns.push(Column { describes: true, ..column });
    }
    let heading = |column: usize| match layout.heading(column) {
        None | Some("") => format!("column {}", column + 1),
        Some(heading) => heading.into(),
    };
    let by = match named {
        Some(0) => ", named by its first cell".into(),
        Some(column) => format!(", named by {}", quoted(&heading(column))),
        None => String::new(),
    };
    remarks.note(format!("Transposed: each row of the file is a variable{by}."));
    if !others.is_empty() {
        remarks.note(format!(
            "Set aside the file's columns that hold no numbers: {}.",
            listed(others.into_iter().map(heading))
        ));
    }
    let places = samples.iter().map(|&column| column as u32 + 1).collect();
    let origin = Origin::Columns((0..layout.width).map(heading).collect());
    finish(
        Table { columns, places, line_word: grid.row_word(), origin, design: Default::default(), remarks },
        reader,
    )
}

/// Whether a column of a transposed file is meant to hold numbers or answers.
fn holds_values(grid: &Grid, reader: Reader, column: usize, sample: &[usize], all: &[usize]) -> bool {
    let present = |rows: &'_ [usize]| -> Vec<&str> {
        rows.iter()
            .map(|&row| grid.cell(row, column))
            .filter(|cell| !reader.lexicon.is_missing(cell))
            .collect()
    };
    let cells = Some(present(sample)).filter(|cells| !cells.is_empty()).unwrap_or_else(|| present(all));
    let (values, words): (Vec<&str>, Vec<&str>) =
        cells.into_iter().partition(|cell| reader.lexicon.may_be_value(cell));
    // Yes and no beside numbers are a flag on the variables.
    let is_flag = || {
        let is_number =
            |cell: &str| reader.lexicon.number(cell).is_some() || reader.lexicon.carries_number(cell);
        !values.iter().any(|cell| is_number(cell))
            && sample.iter().all(|&row| grid.row(row).skip(1).any(is_number))
    };
    !values.is_empty() && are_meant_as_numbers(values.len(), words.into_iter()) && !is_flag()
}

/// Gives every column a name of its own, and numbers the answers.
pub(super) fn finish(mut table: Table, reader: Reader) -> Table {
    name_uniquely(&mut table);
    number_answers(&mut table.columns, &reader.lexicon.scales, &mut table.remarks);
    table
}

fn name_uniquely(table: &mut Table) {
    let given: HashSet<String> = table.columns.iter().map(|column| column.name.clone()).collect();
    let mut copies = HashMap::new();
    let mut renamed = Vec::new();
    for (position, column) in table.columns.iter_mut().enumerate() {
        if column.name.is_empty() {
            column.name = format!("V{}", position + 1);
        }
        let count = copies.entry(column.name.clone()).or_insert(0);
        *count += 1;
        if *count > 1 {
            while given.contains(&format!("{} ({count})", column.name)) {
                *count += 1;
            }
            column.name = format!("{} ({count})", column.name);
            renamed.push(column.name.clone());
        }
    }
    if !renamed.is_empty() {
        table.remarks.note(format!("Repeated names were numbered: {}.", listed(renamed)));
    }
}
