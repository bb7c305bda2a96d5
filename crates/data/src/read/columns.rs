//! Naming the columns, and telling numbers from labels.

use std::collections::{HashMap, HashSet};

use pfgraph_text::{Message, Setting};
use rayon::prelude::*;

use super::{Decimal, ReadOptions, grid::Grid, layout::Layout, number};
use crate::{
    Error, Table, listed, quoted,
    table::{Cells, Column, levels},
};

struct Reader<'a> {
    grid: &'a Grid,
    layout: &'a Layout,
    missing: &'a [String],
    decimal: Decimal,
}

pub(super) fn build(
    grid: &Grid,
    layout: &Layout,
    options: &ReadOptions,
    mut notes: Vec<String>,
) -> Result<Table, Error> {
    let cells = layout.body.iter().flat_map(|&row| grid.row(row));
    let ambiguous = |cell: &str| {
        let row = layout.body.iter().find(|&&row| grid.row(row).any(|other| other == cell));
        let place = format!("{} {}", grid.row_word(), row.map_or(0, |&row| grid.lines[row]));
        let cause = format!("{place}: {} could have a decimal mark or a thousands separator", quoted(cell));
        let marks = ["point", "comma"].map(|word| Setting::word("decimal", word));
        Message::new("ambiguous-decimal", cause).advise("say which with {} or {}", marks)
    };
    let found = || number::decimal_mark(cells, grid.delimiter == Some(b';'));
    let decimal = options.decimal.map_or_else(found, Ok).map_err(ambiguous)?;
    if decimal == Decimal::Comma {
        notes.push("Numbers have a decimal comma.".into());
    }
    let reader = Reader { grid, layout, missing: &options.missing, decimal };
    let mut table = if options.transpose || grid.sample_labels.is_some() {
        reader.across(notes)
    } else {
        reader.down(notes)
    };
    name_uniquely(&mut table);
    Ok(table)
}

impl Reader<'_> {
    fn heading(&self, column: usize) -> Option<&str> {
        self.layout.names.as_ref().map(|names| names[column].as_str())
    }

    fn place(&self, row: usize, column: usize) -> String {
        format!("{} {}, column {}", self.grid.row_word(), self.grid.lines[row], column + 1)
    }

    /// A column of the file.
    fn column(&self, column: usize) -> Cells {
        let body = &self.layout.body;
        match self
            .classify(body.iter().map(|&row| self.grid.cell(row, column)), |at| self.place(body[at], column))
        {
            Cells::Numbers(values) if is_identifier(self.heading(column), column, &values) => {
                Cells::Identifiers(values)
            }
            cells => cells,
        }
    }

    /// The variables are the file's columns.
    fn down(&self, mut notes: Vec<String>) -> Table {
        let read = |column: usize| Column {
            name: self.heading(column).unwrap_or("").into(),
            cells: self.column(column),
        };
        let mut columns: Vec<Column> = (0..self.layout.width).into_par_iter().map(read).collect();
        if columns[0].name.is_empty()
            && self.layout.names.is_some()
            && !matches!(columns[0].cells, Cells::Numbers(_))
        {
            columns[0].name = "row names".into();
        }
        // Margins and spacers of a spreadsheet.
        columns.retain(|column| {
            !(column.name.is_empty()
                && matches!(&column.cells, Cells::Numbers(values) if values.iter().all(|x| x.is_nan())))
        });
        if self.layout.names.is_none() {
            notes.push("There is no header, so the columns are named V1, V2, …".into());
        }
        Table {
            columns,
            places: self.layout.body.iter().map(|&row| self.grid.lines[row]).collect(),
            place_word: self.grid.row_word(),
            notes,
        }
    }

    /// The variables are the file's rows, named by its first column if that holds names.
    fn across(&self, mut notes: Vec<String>) -> Table {
        let Layout { body, width, .. } = self.layout;
        let has_number = |column: usize| {
            body.iter().any(|&row| number::parse(self.grid.cell(row, column), self.decimal).is_some())
        };
        let whole =
            |column: usize| body.iter().all(|&row| self.grid.cell(row, column).parse::<u64>().is_ok());
        let named = self.grid.sample_labels.is_some()
            || !matches!(self.column(0), Cells::Numbers(_))
            || (whole(0) && !(1..*width).any(whole));
        let (samples, others): (Vec<usize>, Vec<usize>) =
            (usize::from(named)..*width).partition(|&column| has_number(column));
        let read = |&row: &usize| Column {
            name: if named { self.grid.cell(row, 0).into() } else { String::new() },
            cells: self.classify(samples.iter().map(|&column| self.grid.cell(row, column)), |at| {
                self.place(row, samples[at])
            }),
        };
        let mut columns: Vec<Column> = body.par_iter().map(read).collect();
        for description in self.grid.sample_labels.iter().flatten() {
            let labels =
                levels(samples.iter().map(|&column| description.get(column).map_or("", String::as_str)));
            columns.push(Column { name: description[0].clone(), cells: Cells::Labels(labels) });
        }
        notes.push(format!(
            "Transposed: each row of the file is a variable{}.",
            if named { ", named by its first cell" } else { "" }
        ));
        if !others.is_empty() {
            let names = others
                .iter()
                .map(|&column| self.heading(column).map_or(format!("column {}", column + 1), String::from));
            notes.push(format!("Set aside the file's columns without a number: {}.", listed(names)));
        }
        Table {
            columns,
            places: samples.iter().map(|&column| column as u32 + 1).collect(),
            place_word: "column",
            notes,
        }
    }

    fn classify<'c>(
        &self,
        cells: impl Iterator<Item = &'c str> + Clone,
        place: impl Fn(usize) -> String,
    ) -> Cells {
        let (mut values, mut numbers, mut words) = (Vec::with_capacity(cells.size_hint().0), 0, Vec::new());
        for (at, cell) in cells.clone().enumerate() {
            let missing = number::is_missing(cell, self.missing);
            let value = if missing { None } else { number::parse(cell, self.decimal) };
            numbers += usize::from(value.is_some());
            words.extend((!missing && value.is_none()).then_some((at, cell)));
            values.push(value.unwrap_or(f64::NAN));
        }
        let Some(&(at, word)) = words.first() else { return Cells::Numbers(values) };
        let labels = levels(cells.map(|cell| if number::is_missing(cell, self.missing) { "" } else { cell }));
        // A few numbers among many different words are labels too, as sample names like 1e5 are.
        let few_kinds = || words.iter().map(|word| word.1).collect::<HashSet<_>>().len() <= 3;
        let decorated =
            || 2 * words.iter().filter(|word| number::is_decorated_number(word.1)).count() > words.len();
        if 4 * numbers >= words.len() || (numbers > 0 && few_kinds()) || decorated() {
            let more = if words.len() > 1 {
                format!(" (nor are {} more of its cells)", words.len() - 1)
            } else {
                String::new()
            };
            return Cells::Faulty(labels, format!("{}: {} is not a number{more}", place(at), quoted(word)));
        }
        Cells::Labels(labels)
    }
}

/// Whether a column of numbers names the rows: R's and pandas' row names, running numbers, whole-number
/// identifiers and dates.
fn is_identifier(heading: Option<&str>, position: usize, values: &[f64]) -> bool {
    let name = heading.map(str::to_lowercase);
    let name = name.as_deref();
    let whole = values.iter().all(|x| x.fract() == 0.0);
    let steps = || values.windows(2).map(|pair| pair[1] - pair[0]);
    let ordered = steps().all(|step| step > 0.0) || steps().all(|step| step < 0.0);
    // A spreadsheet's dates are day numbers, and trading days are not evenly spaced.
    let timed = name.is_some_and(|name| {
        name.split(|c: char| !c.is_alphabetic())
            .any(|word| ["date", "day", "week", "month", "year", "period"].contains(&word))
    });
    let counts =
        values.len() >= 5 && whole && ordered && (timed || steps().all(|step| step == values[1] - values[0]));
    let unnamed = matches!(name, Some("" | "unnamed: 0" | "...1")) && !values.iter().any(|x| x.is_nan());
    let by_name = name.is_some_and(|name| {
        ["id", "index", "row", "rowname", "rownames", "date", "datetime", "timestamp"].contains(&name)
            || ["_id", " id", ".id", "_date", " date"].iter().any(|ending| name.ends_with(ending))
    });
    (position == 0 && (counts || unnamed)) || (by_name && whole)
}

fn name_uniquely(table: &mut Table) {
    let given: HashSet<String> = table.columns.iter().map(|column| column.name.clone()).collect();
    let (mut copies, mut renamed) = (HashMap::new(), Vec::new());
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
        table.notes.push(format!("Repeated names were numbered: {}.", listed(renamed)));
    }
}
