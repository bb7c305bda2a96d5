//! Each row's person, day and time, from the columns that hold them.

use pfgraph_text::{Message, Setting};

use super::{
    Timing,
    dates::{self, DAY, Moment, Unreadable},
};
use crate::{
    Error, Table,
    design::count,
    order,
    prepare::{Recipe, levels, roles},
    quoted,
    table::{Cells, Column},
};

/// Some columns sort the rows into groups, which are numbered in an order that does not depend on that of the rows.
#[derive(Clone)]
pub(super) struct Sorting {
    /// Each row has its group, unless one of the columns is empty there.
    pub groups: Vec<Option<u32>>,
    pub labels: Vec<String>,
}

/// This is what the rows of a diary are ordered by.
pub(in crate::prepare) struct Keys {
    pub(super) persons: Sorting,
    pub(super) days: Sorting,
    /// Each row has a time, or NaN. Without a column of them it is the row's position.
    pub(super) times: Vec<f64>,
    /// The times are seconds.
    pub(super) are_moments: bool,
    pub(super) timing: Timing,
    pub(super) unit: Vec<String>,
}

impl Sorting {
    fn single(rows: usize) -> Self {
        Self { groups: vec![Some(0); rows], labels: vec![String::new()] }
    }

    /// Sorts rows by their `keys`, and gives each group the `label` of its first row.
    fn by<K: PartialOrd>(keys: &[Option<K>], label: impl Fn(usize) -> String) -> Self {
        let compare = |a: usize, b: usize| keys[a].partial_cmp(&keys[b]).unwrap_or(std::cmp::Ordering::Equal);
        let rows = order::positions(keys.len(), &compare);
        let mut sorting = Self { groups: vec![None; keys.len()], labels: Vec::new() };
        for group in rows.chunk_by(|&a, &b| keys[a] == keys[b]).filter(|group| keys[group[0]].is_some()) {
            group.iter().for_each(|&row| sorting.groups[row] = Some(sorting.labels.len() as u32));
            sorting.labels.push(label(group[0]));
        }
        sorting
    }

    /// Splits each of its groups by those of another.
    fn crossed(self, inner: Self) -> Self {
        let keys = Vec::from_iter(self.groups.iter().zip(&inner.groups).map(|(&one, &other)| one.zip(other)));
        let label =
            |(outer, own): (u32, u32)| [&*self.labels[outer as usize], &inner.labels[own as usize]].join("/");
        Self::by(&keys, |row| keys[row].map(label).unwrap_or_default())
    }

    /// Sorts by one column: numbers by their size, and text as [`text_key`] has it. Days may be dates, and any time of
    /// day after them is then passed over.
    fn of_column(table: &mut Table, name: &str, are_days: bool) -> Self {
        let Table { columns, remarks, .. } = table;
        let column = column(columns, name);
        let (codes, is_gap) = levels::groups_of(column, remarks);
        // The rows under a merged cell have the value of its first.
        let mut firsts = vec![0; count(&codes)];
        (0..codes.len()).rev().for_each(|row| firsts[codes[row] as usize] = row);
        let sources =
            Vec::from_iter((0..codes.len()).map(|row| (!is_gap[row]).then(|| firsts[codes[row] as usize])));
        let label = |row: usize| sources[row].map(|source| text(column, source)).unwrap_or_default();
        let dates = are_days.then(|| moments(column).ok()).flatten();
        let dates = dates.map(|all| Vec::from_iter(all.iter().map(|own| (own.local / DAY).floor())));
        match column.cells.numbers().or(dates.as_deref()) {
            Some(numbers) => Self::by(&Vec::from_iter(sources.iter().map(|&row| Some(numbers[row?]))), label),
            None => Self::by(
                &Vec::from_iter(sources.iter().map(|&row| Some(text_key(text(column, row?))))),
                label,
            ),
        }
    }

    fn of_columns(table: &mut Table, names: &[String], are_days: bool) -> Self {
        let each = names.iter().map(|name| Self::of_column(table, name, are_days));
        each.reduce(Self::crossed).unwrap_or_else(|| Self::single(table.rows()))
    }
}

/// Gives what text is sorted by, so that "day 9" comes before "day 10".
fn text_key(text: String) -> (String, usize, String) {
    (text.trim_end_matches(|c: char| c.is_ascii_digit()).into(), text.len(), text)
}

fn column<'a>(columns: &'a [Column], name: &str) -> &'a Column {
    columns.iter().find(|column| column.name == name).expect("the keys' columns were looked for, and kept")
}

fn text(column: &Column, row: usize) -> String {
    match &column.cells {
        Cells::Labels(labels) => labels.get(row).into(),
        Cells::Faulty(both) => both.0.get(row).into(),
        cells => {
            let number = cells.numbers().map_or(f64::NAN, |numbers| numbers[row]);
            let word = column.words.iter().find(|word| word.0 == number);
            word.map_or_else(|| number.to_string(), |word| word.1.clone())
        }
    }
}

/// Gives each row's moment, which is NaN in an empty cell. If a text is none, it gives the first row that has it.
fn moments(column: &Column) -> Result<Vec<Moment>, Unreadable> {
    let Cells::Labels(labels) = &column.cells else { return Err(Unreadable::At(0)) };
    let (codes, texts): (Vec<u32>, Vec<&str>) =
        (0..).zip(labels.levels()).filter(|level| !level.1.is_empty()).unzip();
    let moments = dates::read(&texts).map_err(|fault| match fault {
        Unreadable::At(at) => {
            Unreadable::At(labels.codes.iter().position(|&code| code == codes[at]).unwrap_or(0))
        }
        other => other,
    })?;
    let empty = Moment { local: f64::NAN, offset: 0.0 };
    Ok(labels.codes.iter().map(|code| codes.binary_search(code).map_or(empty, |at| moments[at])).collect())
}

/// Gives each row's time, and whether those are seconds.
fn times(table: &Table, name: &str) -> Result<(Vec<f64>, bool), Error> {
    let column = column(&table.columns, name);
    if !matches!(column.cells, Cells::Labels(_)) {
        return Ok((roles::numbers(table, &mut column.clone())?, false));
    }
    let cause = match moments(column) {
        Ok(moments) => return Ok((moments.iter().map(|own| own.local - own.offset).collect(), true)),
        Err(Unreadable::Ambiguous) => {
            format!("the dates in {} may have the day first, or the month", quoted(name))
        }
        Err(Unreadable::At(row)) => {
            format!("{} on {} is no time, in {}", quoted(&text(column, row)), table.place(row), quoted(name))
        }
    };
    let remedy = "{} takes numbers, dates such as 2024-03-31, and timestamps such as 2024-03-31 14:30";
    Err(Message::new("times", cause).advise(remedy, [Setting::named("time")]).into())
}

impl Keys {
    /// Reads them, and takes their columns out of the table unless they are covariates too.
    pub fn take(table: &mut Table, recipe: &Recipe, timing: &Timing) -> Result<Self, Error> {
        let positions = || Ok(((0..table.rows()).map(|row| row as f64).collect(), false));
        let (times, are_moments) = timing.time.as_ref().map_or_else(positions, |name| times(table, name))?;
        let persons = Sorting::of_columns(table, &recipe.unit, false);
        let days = Sorting::of_columns(table, &timing.day, true);
        let is_key =
            |name: &String| recipe.unit.iter().chain(&timing.day).chain(&timing.time).any(|key| key == name);
        table.columns.retain(|column| !is_key(&column.name) || recipe.is_covariate(&column.name));
        Ok(Self { persons, days, times, are_moments, timing: timing.clone(), unit: recipe.unit.clone() })
    }

    /// Gives a row's person and day, which make its series, if it has them and a time.
    pub(super) fn series(&self, row: usize) -> Option<(u32, u32)> {
        self.persons.groups[row].zip(self.days.groups[row]).filter(|_| !self.times[row].is_nan())
    }
}
