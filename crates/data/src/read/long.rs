//! Orienting a table in long format, which has a line for each value.

use std::{cmp::Reverse, collections::BinaryHeap};

use pfgraph_formats::Watch;
use pfgraph_text::{Message, Setting};

use super::{
    Long,
    cells::{Reader, number_answers},
    grid::Grid,
    layout::Layout,
    orient,
};
use crate::{
    Error, Table,
    aside::Reason,
    labels::Labels,
    listed, order, quoted,
    remarks::Remarks,
    table::{Cells, Column, Origin},
};

/// A wide table of more cells than this must have a value in one of this many. Otherwise the columns
/// were not a row and a variable.
const SMALL: usize = 1 << 20;
const SPARSEST: usize = 50;

/// The keys, the order and the value of a line take about so many bytes.
const LINE: u64 = 48;

const NO_LINE: u32 = u32::MAX;

pub(super) fn widen(
    grid: &Grid,
    layout: &Layout,
    reader: Reader,
    long: &Long,
    watch: &Watch,
    mut remarks: Remarks,
) -> Result<Table, Error> {
    let [row, variable, value] = positions(layout, long)?;
    watch.hold("the long table", LINE * layout.body.len() as u64)?;
    let keys = |column: usize, name: &str| match layout
        .body
        .iter()
        .find(|&&line| grid.cell(line, column).is_empty())
    {
        Some(&line) => Err(Error::Format(format!("{} has nothing in {}", grid.place(line), quoted(name)))),
        None => Ok(Labels::new(layout.body.iter().map(|&line| grid.cell(line, column)))),
    };
    let (rows, variables) = (keys(row, &long.row)?, keys(variable, &long.variable)?);
    let (height, width) = (rows.levels().len(), variables.levels().len());
    if height * width > SMALL.max(SPARSEST * layout.body.len()) {
        let cause =
            format!("{} values would be spread over {height} rows and {width} variables", layout.body.len());
        return Err(Message::new("long-format", cause)
            .advise("check the columns in {}", [Setting::named("long")])
            .into());
    }
    watch.hold_table("the wide table", height as u64, width as u64)?;
    let lines = lines_of_cells(grid, layout, &rows, &variables)?;
    let order = order(&rows, &variables);
    let values = values(grid, layout, reader, value, &mut remarks)?;
    let names: Vec<&str> = rows.levels().collect();
    let mut columns =
        vec![Column::new(&long.row, Cells::Labels(Labels::new(order.iter().map(|&at| names[at]))), row + 1)];
    columns[0].describes = Some(Reason::RowNames);
    for (name, lines) in variables.levels().zip(lines.chunks(height.max(1))) {
        let cells = order.iter().map(|&at| values.get(lines[at] as usize).copied().unwrap_or(f64::NAN));
        columns.push(Column::new(name, Cells::Numbers(cells.collect()), value + 1));
    }
    remarks.note(format!(
        "Read long format: {height} rows of {}, and {width} variables of {}, with the values of {}.",
        quoted(&long.row),
        quoted(&long.variable),
        quoted(&long.value)
    ));
    let others = (0..layout.width).filter(|column| ![row, variable, value].contains(column));
    columns.extend(descriptions(grid, layout, reader, others, &rows, &order, &mut remarks));
    let places = (1..=height as u32).collect();
    Ok(orient::finish(Table::new(columns, places, "wide row", Origin::Rows, remarks), reader))
}

fn name(layout: &Layout, column: usize) -> String {
    layout.heading(column).filter(|name| !name.is_empty()).map_or(format!("V{}", column + 1), String::from)
}

fn positions(layout: &Layout, long: &Long) -> Result<[usize; 3], Error> {
    let names: Vec<String> = (0..layout.width).map(|column| name(layout, column)).collect();
    let wrong = |kind, cause| Message::new(kind, cause).advise("correct {}", [Setting::named("long")]);
    let find = |wanted: &String| {
        let cause = || format!("there is no column {} (the columns are {})", quoted(wanted), listed(&names));
        names.iter().position(|name| name == wanted).ok_or_else(|| wrong("no-such-column", cause()))
    };
    match [find(&long.row)?, find(&long.variable)?, find(&long.value)?] {
        [row, variable, value] if row != variable && variable != value && row != value => {
            Ok([row, variable, value])
        }
        _ => Err(wrong("long-format", "long format needs three different columns".into()).into()),
    }
}

/// For each variable in turn, where each row's value is in the body.
fn lines_of_cells(
    grid: &Grid,
    layout: &Layout,
    rows: &Labels,
    variables: &Labels,
) -> Result<Vec<u32>, Error> {
    let mut lines = vec![NO_LINE; rows.levels().len() * variables.levels().len()];
    for at in 0..layout.body.len() {
        let cell = &mut lines[variables.codes[at] as usize * rows.levels().len() + rows.codes[at] as usize];
        if *cell != NO_LINE {
            return Err(Error::Format(format!(
                "the pair {}, {} is repeated: it is on {} and on {}; keep one value for each pair",
                quoted(rows.get(at)),
                quoted(variables.get(at)),
                grid.place(layout.body[*cell as usize]),
                grid.place(layout.body[at])
            )));
        }
        *cell = at as u32;
    }
    Ok(lines)
}

/// The rows in an order that each variable's own lines agree with, so that a series which starts early
/// is not put last. If there is none, they are as they first appear. Dates that are out of order are sorted.
fn order(rows: &Labels, variables: &Labels) -> Vec<usize> {
    let height = rows.levels().len();
    let mut last = vec![None; variables.levels().len()];
    let mut after = vec![Vec::new(); height];
    let mut waits = vec![0; height];
    for (&row, &variable) in rows.codes.iter().zip(&variables.codes) {
        if let Some(before) = last[variable as usize].replace(row as usize) {
            after[before].push(row as usize);
            waits[row as usize] += 1;
        }
    }
    let mut ready: BinaryHeap<_> = (0..height).filter(|&row| waits[row] == 0).map(Reverse).collect();
    let mut order = Vec::with_capacity(height);
    while let Some(Reverse(row)) = ready.pop() {
        order.push(row);
        for &next in &after[row] {
            waits[next] -= 1;
            ready.extend((waits[next] == 0).then_some(Reverse(next)));
        }
    }
    if order.len() < height {
        order = (0..height).collect();
    }
    let names: Vec<&str> = rows.levels().collect();
    let is_date =
        |name: &&str| matches!(name.as_bytes(), [b'1' | b'2', _, _, _, b'-' | b'/', _, b'0'..=b'9', ..]);
    if names.iter().all(is_date) && !order.is_sorted_by_key(|&row| Reverse(names[row])) {
        order::sort_by_key(&mut order, |&row| names[row]);
    }
    order
}

/// The number on each line.
fn values(
    grid: &Grid,
    layout: &Layout,
    reader: Reader,
    value: usize,
    remarks: &mut Remarks,
) -> Result<Vec<f64>, Error> {
    let mut read = orient::read_columns(grid, layout, reader, &[value], remarks);
    number_answers(&mut read, &reader.lexicon.scales, remarks);
    remarks.warnings.extend(read[0].doubt.as_deref().cloned());
    read[0].cells.numbers().map(Vec::from).ok_or_else(|| {
        let at = read[0].cells.faults().next().map_or(0, |fault| fault.0);
        let place = grid.place(layout.body[at]);
        let word = quoted(grid.cell(layout.body[at], value));
        let cause = format!(
            "{place}, column {}: {word} is not a number, in {}",
            value + 1,
            quoted(&name(layout, value))
        );
        let remedy = "correct it, declare it missing with {}, or give the order of the answers with {}";
        Message::new("not-a-number", cause).advise(remedy, ["missing", "scale"].map(Setting::named)).into()
    })
}

/// The `others` that have one value for each row, such as a subject's age. They can be covariates.
fn descriptions(
    grid: &Grid,
    layout: &Layout,
    reader: Reader,
    others: impl Iterator<Item = usize>,
    rows: &Labels,
    order: &[usize],
    remarks: &mut Remarks,
) -> Vec<Column> {
    let mut first = vec![0; order.len()];
    layout.body.iter().zip(&rows.codes).rev().for_each(|(&line, &row)| first[row as usize] = line);
    let (kept, dropped): (Vec<usize>, Vec<usize>) = others.partition(|&column| {
        layout
            .body
            .iter()
            .zip(&rows.codes)
            .all(|(&line, &row)| grid.get(line, column) == grid.get(first[row as usize], column))
    });
    if !dropped.is_empty() {
        let names: Vec<String> = dropped.into_iter().map(|column| name(layout, column)).collect();
        remarks.note(format!("Set aside, as they differ within a row: {}.", listed(&names)));
        remarks.record(Reason::Varying, names);
    }
    let describe = |column: usize| {
        let (read, _) = reader.column(
            grid,
            order.iter().map(|&row| (first[row], column)),
            &name(layout, column),
            column + 1,
        );
        Column { describes: Some(Reason::Description), ..read }
    };
    kept.into_iter().map(describe).collect()
}
