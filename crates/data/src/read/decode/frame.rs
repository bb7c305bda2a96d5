//! What the formats with typed columns share: turning those into a grid.

use chrono::DateTime;

use crate::{
    Error, Rule, listed,
    read::{
        cells::Lexicon,
        grid::{Declared, Grid, Source},
        limit::too_large,
    },
    remarks::Remarks,
};

/// A cell of a typed column.
pub(super) enum Value<'a> {
    Missing,
    Double(f64),
    Single(f32),
    Integer(i128),
    Text(&'a str),
    /// Seconds since 1970.
    Time(f64),
}

impl Value<'_> {
    /// The level of an ordered column that has this place, from 0.
    pub fn step(place: usize, level: &str, lexicon: &Lexicon) -> Self {
        let is_missing = lexicon.is_declared(level, lexicon.number(level));
        if is_missing { Self::Missing } else { Self::Integer(place as i128 + 1) }
    }
}

/// A grid that is filled row by row.
pub(super) struct Frame {
    grid: Grid,
    rows: u32,
    limit: u64,
}

pub(super) const SECONDS_A_DAY: f64 = 86_400.0;

impl Frame {
    /// Without names the format has none.
    pub fn new<S: AsRef<str>>(names: Option<impl IntoIterator<Item = S>>, limit: u64) -> Self {
        let mut grid = Grid::new(Source::Frame { named: false });
        if let Some(names) = names {
            names.into_iter().for_each(|name| grid.push_text(name.as_ref()));
            grid.end_row(0);
            grid.source = Source::Frame { named: grid.rows() > 0 };
        }
        Self { grid, rows: 0, limit }
    }

    /// Appends a cell to the row.
    pub fn push(&mut self, value: Value) -> Result<(), Error> {
        match value {
            Value::Double(number) if !number.is_nan() => self.grid.push_float(number),
            Value::Single(number) if !number.is_nan() => self.grid.push_float(number),
            Value::Integer(number) => self.grid.push_number(number),
            Value::Text(text) => self.grid.push_text(text),
            Value::Time(seconds) if !seconds.is_nan() => self.grid.push_text(&date(seconds)),
            // Not an empty cell, so that a row without any value stays a row.
            _ => self.grid.push_text("NA"),
        }
        if self.grid.size() > self.limit { Err(too_large("the table", self.limit)) } else { Ok(()) }
    }

    pub fn end_row(&mut self) {
        self.rows = self.rows.saturating_add(1);
        self.grid.end_row(self.rows);
    }

    pub fn finish(self) -> Grid {
        self.grid
    }
}

/// Gives a grid what is declared of each named column, and says which have an order of their own.
pub(super) fn declare_levels(
    mut grid: Grid,
    columns: Vec<(String, Option<Declared>)>,
    remarks: &mut Remarks,
) -> Grid {
    let ordered = columns.iter().filter_map(|(name, declared)| match declared {
        Some(Declared::Ordered(levels)) => Some((name, levels)),
        _ => None,
    });
    for run in ordered.collect::<Vec<_>>().chunk_by(|a, b| a.1 == b.1) {
        let (names, levels) = (listed(run.iter().map(|column| column.0)), listed(run[0].1));
        remarks
            .fired(Rule::Scales, format!("Numbered the levels of {names} from 1, in their order: {levels}."));
    }
    grid.declared = columns.into_iter().map(|column| column.1).collect();
    grid
}

/// In ISO form, which is a label and sorts by time.
fn date(seconds: f64) -> String {
    match DateTime::from_timestamp_micros((seconds * 1e6).round() as i64) {
        Some(time) if seconds % SECONDS_A_DAY == 0.0 => time.date_naive().to_string(),
        Some(time) => time.naive_utc().to_string(),
        None => format!("time {seconds}"),
    }
}
