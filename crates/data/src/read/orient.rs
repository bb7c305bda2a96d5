//! The last stage: a column for each variable, whether the file has them in columns or in rows.

use std::collections::{HashMap, HashSet};

use pfgraph_parallel as parallel;
use pfgraph_text::{Message, Setting};

use super::{
    Decimal,
    cells::{Deeds, Reader, are_meant_as_numbers, number_answers},
    declared::as_declared,
    grid::{Cell, Grid},
    identifiers,
    layout::Layout,
};
use crate::{
    Rule, Table,
    aside::{MOST_NAMED, ROW_NAMES, Reason},
    listed, listed_up_to, quoted,
    remarks::{Remarks, keepable},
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
pub(super) fn down(mut grid: Grid, layout: &Layout, reader: Reader, mut remarks: Remarks) -> Table {
    let mut columns = all_columns(&mut grid, layout, reader, &mut remarks);
    set_identifiers_aside(&mut columns, layout, &mut remarks);
    if let Some(doubt) = identifiers::doubt(&columns).filter(|_| remarks.allow(Rule::Identifiers)) {
        columns[0].doubt = Some(doubt.into());
    }
    if columns[0].describes == Some(Reason::RowNames) && layout.names.is_none() {
        columns.iter_mut().enumerate().skip(1).for_each(|(at, column)| column.name = format!("V{at}"));
        name_row_names(&mut columns);
    } else if layout.names.is_some() {
        name_row_names(&mut columns);
    }
    // Margins and spacers of a spreadsheet.
    let is_blank =
        |at: usize| !grid.is_typed() && layout.body.iter().all(|&row| grid.get(row, at).is_empty());
    let is_used: Vec<bool> =
        columns.iter().enumerate().map(|(at, column)| !(column.name.is_empty() && is_blank(at))).collect();
    crate::order::retain(&mut columns, &is_used);
    if layout.names.is_none() {
        let message =
            Message::new("no-header", "There is no header, so the columns are named V1, V2 and so on.");
        remarks
            .tell(message.advise("If the first row holds names, use {}.", [Setting::word("header", "yes")]));
    }
    let places = layout.body.iter().map(|&row| grid.line(row)).collect();
    finish(Table::new(columns, places, grid.row_word(), Origin::Rows, remarks), reader)
}

/// Gives a first column that has no name, and is no variable, one that says what it is.
pub(super) fn name_row_names(columns: &mut [Column]) {
    if let Some(first) = columns.first_mut().filter(|first| first.name.is_empty() && !first.is_variable()) {
        first.name = ROW_NAMES.into();
        first.describes = first.describes.map(|_| Reason::RowNames);
    }
}

/// Gives all the file's columns, under their headings. The numbers of typed ones are moved out of the grid.
pub(super) fn all_columns(
    grid: &mut Grid,
    layout: &Layout,
    reader: Reader,
    remarks: &mut Remarks,
) -> Vec<Column> {
    let numbers: Vec<Option<Vec<f64>>> = (0..layout.width).map(|column| grid.take_numbers(column)).collect();
    let others: Vec<usize> = (0..layout.width).filter(|&column| numbers[column].is_none()).collect();
    let mut others = read_columns(grid, layout, reader, &others, remarks).into_iter();
    let column = |(at, numbers): (usize, Option<Vec<f64>>)| {
        let Some(mut numbers) = numbers else { return others.next() };
        if numbers.len() > layout.body.len() {
            numbers = layout.body.iter().map(|row| numbers[row - grid.text_rows()]).collect();
        }
        let column = Column::new(layout.heading(at).unwrap_or_default(), Cells::Numbers(numbers), at + 1);
        Some(as_declared(column, &grid.typed[at], std::iter::empty()))
    };
    numbers.into_iter().enumerate().filter_map(column).collect()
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
            let (mut read, deeds) =
                reader.finish(series, cells.clone(), &name.text, grid.column_place(column));
            if let Some(typed) = grid.typed.get(column) {
                read = as_declared(read, typed, cells);
            }
            (Column { headings: name.headings, ..read }, deeds)
        };
        all.into_iter().zip(which).map(finish).collect::<Vec<_>>()
    };
    let width = which.len().div_ceil(parallel::threads()).clamp(1, STRIPE);
    reported(parallel::map(which.chunks(width), stripe).into_iter().flatten().collect(), remarks)
}

fn reported(read: Vec<(Column, Deeds)>, remarks: &mut Remarks) -> Vec<Column> {
    let mut all = Deeds::default();
    let columns = read.into_iter().map(|(column, deeds)| (column, all.add(deeds)).0).collect();
    all.report(remarks);
    columns
}

fn set_identifiers_aside(columns: &mut [Column], layout: &Layout, remarks: &mut Remarks) {
    let mut set_aside =
        |columns: &mut [Column], rule: Rule, reason: Reason, what: &str, mut found: Vec<usize>| {
            found.retain(|&at| remarks.allow(rule) && columns[at].describes.is_none());
            if !found.is_empty() {
                let name = |&at: &usize| {
                    if columns[at].name.is_empty() {
                        format!("column {}", at + 1)
                    } else {
                        columns[at].name.clone()
                    }
                };
                let deed = format!("Took {} as {what}.", listed_up_to(MOST_NAMED, found.iter().map(name)));
                remarks.tell(keepable(&rule.to_string(), rule, deed));
            }
            found.into_iter().for_each(|at| columns[at].describes = Some(reason));
        };
    let fields = identifiers::survey_fields(columns.iter().map(|column| column.name.as_str()));
    set_aside(columns, Rule::Annotation, Reason::SurveyRecord, "the survey tool's own record", fields);
    let is_identifier = |at: usize| {
        columns[at]
            .cells
            .numbers()
            .is_some_and(|values| identifiers::is_identifier(layout.heading(at), at, values))
    };
    let found = parallel::positions(columns.len(), &is_identifier);
    set_aside(columns, Rule::Identifiers, Reason::Identifier, "numbers that name the rows", found);
}

/// The variables are the file's rows.
pub(super) fn across(grid: &Grid, layout: &Layout, reader: Reader, mut remarks: Remarks) -> Table {
    let named = identifiers::naming_column(grid, layout, reader, &mut remarks);
    let rest = || (0..layout.width).filter(|&column| Some(column) != named);
    let with_values =
        |&row: &usize| rest().any(|column| reader.lexicon.may_hold_value(grid.get(row, column)));
    let sample: Vec<usize> =
        spaced(layout.body.len(), SAMPLE).map(|at| layout.body[at]).filter(with_values).collect();
    let is_sample =
        |column| Some(column) != named && holds_values(grid, reader, column, &sample, &layout.body);
    let samples = parallel::positions(layout.width, &is_sample);
    let others: Vec<usize> = rest().filter(|column| samples.binary_search(column).is_err()).collect();
    let read = |&row: &usize| {
        let name = named.map_or("", |column| grid.cell(row, column));
        reader.column(grid, samples.iter().map(|&column| (row, column)), name, grid.line(row) as usize)
    };
    let mut columns = reported(parallel::map(&layout.body, read), &mut remarks);
    for (name, values) in &grid.descriptions {
        let texts = samples.iter().map(|&column| values.get(column - 1).map_or("", String::as_str));
        let reader = Reader { decimal: Decimal::Point, ..reader };
        let mut series = reader.start(samples.len());
        texts.clone().for_each(|text| reader.push(&mut series, Cell::of(text)));
        let (mut column, _) = reader.finish(series, texts, name, 0);
        // Stages such as 1, 2, 3a and 3b are groups.
        if let Cells::Faulty(both) = &column.cells
            && both.0.levels().len() <= FEW_GROUPS
        {
            column.cells = Cells::Labels(both.0.clone());
        }
        columns.push(Column { describes: Some(Reason::Description), ..column });
    }
    let heading = |column: usize| match layout.heading(column) {
        None | Some("") => format!("column {}", grid.column_place(column)),
        Some(heading) => heading.into(),
    };
    let by = match named {
        Some(0) => ", named by its first cell".into(),
        Some(column) => format!(", named by {}", quoted(&heading(column))),
        None => String::new(),
    };
    remarks.note(format!("Transposed: each row of the file is a variable{by}."));
    if !others.is_empty() {
        remarks.record(Reason::Annotation, others.iter().copied().map(heading));
        remarks.note(format!(
            "Set aside the file's columns that hold no numbers: {}.",
            listed_up_to(MOST_NAMED, others.into_iter().map(heading))
        ));
    }
    let places = samples.iter().map(|&column| grid.column_place(column) as u32).collect();
    let mut headings = vec![String::new(); grid.column_place(layout.width - 1)];
    (0..layout.width).for_each(|column| headings[grid.column_place(column) - 1] = heading(column));
    finish(Table::new(columns, places, grid.row_word(), Origin::Columns(headings), remarks), reader)
}

/// Whether a column of a transposed file is meant to hold numbers or answers.
fn holds_values(grid: &Grid, reader: Reader, column: usize, sample: &[usize], all: &[usize]) -> bool {
    let lexicon = reader.lexicon;
    let present = |rows: &'_ [usize]| -> Vec<Cell> {
        rows.iter().map(|&row| grid.get(row, column)).filter(|&cell| !lexicon.lacks_value(cell)).collect()
    };
    let cells = Some(present(sample)).filter(|cells| !cells.is_empty()).unwrap_or_else(|| present(all));
    let (values, words): (Vec<Cell>, Vec<Cell>) =
        cells.into_iter().partition(|&cell| lexicon.may_hold_value(cell));
    // Yes and no beside numbers are a flag on the variables.
    let is_flag = || {
        let is_number = |cell: Cell| lexicon.number_in(cell).is_some() || lexicon.carries_number(cell.text);
        !values.iter().copied().any(is_number)
            && sample.iter().all(|&row| grid.cells(row).skip(1).any(is_number))
    };
    !values.is_empty() && are_meant_as_numbers(values.len(), words.iter().map(|word| word.text)) && !is_flag()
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
