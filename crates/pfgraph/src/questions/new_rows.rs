//! New rows, as cells of a fit's Gaussian.

use pfgraph_data::{
    Table,
    formats::Watch,
    staged::{Deviations, Frozen, NewRows},
};
use pfgraph_parallel as parallel;
use pfgraph_text::Message;

use super::{
    gaussian::{Cell, MISSING, MOST_DENSE, Precision, Site, is_known, settle},
    law::Law,
};
use crate::{Error, Input, Observer, Record, Result, observer::Follow, plan::memory};

/// Rows that lack the same cells are taken together, up to so many.
const BATCH: usize = 64;

/// Reads an `input` as the fit of a `record` read its own, and hands it to the step that `takes` it.
pub(super) fn read<T>(
    record: &Record,
    input: Input,
    observer: &dyn Observer,
    take: impl FnOnce(Table, &Watch) -> Result<T, pfgraph_data::Error>,
) -> Result<T> {
    let name = input.name().to_string();
    let follower = Follow::new(observer);
    let watch = memory::watch(&record.settings.analysis, &follower);
    let table = input.read_like(record, &watch, observer).map_err(about_the_fit)?;
    take(table, &watch).map_err(|cause| about_the_fit(Error::of_table(&name, cause)))
}

/// Says that any settings in the remedy of an `error` are the fit's, since new rows have none of their own.
fn about_the_fit(error: Error) -> Error {
    let names_settings = |message: &Message| message.remedy.iter().any(|own| !own.settings().is_empty());
    match error {
        Error::Table { name, cause } if names_settings(&cause.message()) => {
            let message = cause.message();
            let reminder =
                message.clone().advise("(new rows are read with the fit's settings, so set that there)", []);
            Error::Table { name, cause: message.followed_by(reminder).into() }
        }
        other => other,
    }
}

/// Reads an `input` under a fit's `frozen` preparation.
pub(super) fn read_under<'a>(
    frozen: &'a Frozen,
    record: &Record,
    input: Input,
    observer: &dyn Observer,
) -> Result<NewRows<'a>> {
    read(record, input, observer, |table, watch| {
        frozen.rows_of(table, &record.settings.analysis.preparation, &record.names, watch)
    })
}

/// Each nominal variable has its indicators' deviations in every row, if they are off and if they are on.
pub(super) type Indicators = Vec<(usize, Vec<Vec<[f64; 2]>>)>;

pub(super) struct Cells {
    /// Each row has a cell for every column, and then a missing one for each hidden cause.
    pub rows: Vec<Vec<Cell>>,
    /// These turn the logarithm of each row's density into that of its values.
    pub ln_slopes: Vec<f64>,
    pub indicators: Indicators,
}

/// These rows have the same unknown cells. One that has sites is alone.
pub(super) struct Batch {
    pub rows: Vec<usize>,
    pub sites: Vec<Site>,
    /// This is the number of those cells.
    pub unknown: usize,
}

impl Cells {
    pub fn of(new: &NewRows, law: &Law) -> Self {
        let mut rows = vec![vec![MISSING; law.width() + law.effects.len()]; new.count()];
        let mut totals = vec![0.0; new.count()];
        let mut nominal = Vec::new();
        for (variable, deviations) in
            parallel::map(0..law.columns.len(), |j| new.deviations(j)).into_iter().enumerate()
        {
            match deviations {
                Deviations::Plain { bounds, ln_slopes } => {
                    rows.iter_mut().zip(bounds).for_each(|(row, cell)| row[variable] = cell);
                    totals.iter_mut().zip(ln_slopes).for_each(|(total, own)| *total += own);
                }
                Deviations::Nominal { levels, indicators } => {
                    for ((&column, own), level) in law.columns[variable].iter().zip(&indicators).zip(1..) {
                        for (at, row) in rows.iter_mut().enumerate() {
                            let deviation = levels[at].map(|has| own[at][usize::from(has == level)]);
                            row[column] =
                                deviation.filter(|own| own.is_finite()).map_or(MISSING, |own| [own; 2]);
                        }
                    }
                    nominal.push((variable, indicators));
                }
            }
        }
        Self { rows, ln_slopes: totals, indicators: nominal }
    }

    /// Sorts the rows that are `wanted` into batches, and gives them their sites under the `estimate`.
    pub fn batches(
        &self,
        wanted: Vec<usize>,
        estimate: &Precision,
        observer: &dyn Observer,
    ) -> Result<Vec<Batch>> {
        let unknown =
            |row: usize| Vec::from_iter((0..estimate.size()).filter(|&j| !is_known(self.rows[row][j])));
        let mut patterns = Vec::from_iter(wanted.into_iter().map(|row| (unknown(row), row)));
        if let Some((cells, row)) = patterns.iter().find(|own| own.0.len() > MOST_DENSE) {
            let cause = format!(
                "row {} has {} missing or ordinal cells, and a row can have {MOST_DENSE}",
                row + 1,
                cells.len()
            );
            return Err(Message::new("memory", cause).into());
        }
        patterns.sort_unstable();
        let is_plain =
            |(cells, row): &(Vec<usize>, usize)| cells.iter().all(|&j| self.rows[*row][j] == MISSING);
        let alike = patterns.chunk_by(|a, b| a.0 == b.0 && is_plain(a) && is_plain(b));
        let batch = |own: &[(Vec<usize>, usize)]| {
            observer.working("Weighing the rows", None);
            let rows = own.iter().map(|own| own.1).collect();
            (!observer.cancelled()).then(|| Batch {
                rows,
                sites: settle(estimate, &self.rows[own[0].1]),
                unknown: own[0].0.len(),
            })
        };
        let batches: Option<_> =
            parallel::map(alike.flat_map(|own| own.chunks(BATCH)), batch).into_iter().collect();
        batches.ok_or(Error::Interrupted { resumable: false })
    }
}
