//! How likely new rows are, and how far out they lie.

use pfgraph_parallel as parallel;
use pfgraph_text::Message;

use super::{
    gaussian::{Cell, MISSING, Precision, Site, Split, is_known},
    law::{self, Law},
    levels,
    new_rows::{Batch, Cells, read, read_under},
};
use crate::{Input, Network, Observer, Result};

/// This says how well a fit's estimate describes new rows. Each counts the cells that it has.
#[derive(Clone, Debug, PartialEq)]
#[non_exhaustive]
pub struct Scores {
    /// These are the places of the rows in the table, from 0. Returns and prewhitening use up the first of a series.
    pub rows: Vec<usize>,
    /// These name those rows, if the table has a column that does.
    pub labels: Vec<String>,
    /// These are the logarithms of their densities in the data's own units, so fits under different transforms can be
    /// compared. An ordinal or a nominal variable counts by the probability of its level.
    pub log_densities: Vec<f64>,
    /// These are their squared Mahalanobis distances. For a typical row it is about the number of its cells.
    pub distances: Vec<f64>,
}

impl Scores {
    /// Gives the mean of the log densities.
    pub fn mean(&self) -> f64 {
        self.log_densities.iter().sum::<f64>() / self.log_densities.len() as f64
    }
}

/// These are the cells of a table, the rows that count, and the labels of all.
type Taken = (Cells, Vec<usize>, Vec<String>);

fn take(law: &Law, input: Input, observer: &dyn Observer) -> Result<Taken> {
    let record = &law.fit.record;
    law::require_rows(record)?;
    match law::frozen(record) {
        Ok(frozen) => {
            let rows = read_under(&frozen, record, input, observer)?;
            Ok((Cells::of(&rows, law), rows.remaining(), rows.labels))
        }
        Err(lack) => of_older_fit(law, lack, input, observer),
    }
}

/// A fit that has its margins, but has some other `lack`, scores rows as its own version did.
fn of_older_fit(law: &Law, mut lack: Message, input: Input, observer: &dyn Observer) -> Result<Taken> {
    let record = &law.fit.record;
    let Some(mut margins) = record.margins.clone().filter(|_| record.nominal.is_empty()) else {
        return Err(lack.into());
    };
    // Earlier releases kept the ordinal margins of variables that the `pseudo` kernel took as numbers.
    margins.ordinal.retain(|own| !record.is_pseudo() && own.0 < record.names.len());
    let recipe = &record.settings.analysis.preparation;
    let values = read(record, input, observer, |table, _| table.deviations(recipe, &record.names, &margins))?;
    lack.cause += " So any such step was fitted to these rows, and the score is of the transformed values.";
    observer.warning(&lack);
    let rows = || values.chunks(record.names.len());
    let cells = |row: &[f64]| {
        let own = row.iter().map(|&value| if value.is_nan() { MISSING } else { [value; 2] });
        own.chain(law.effects.iter().map(|_| MISSING)).collect()
    };
    let ln_slope =
        |row: &[f64]| margins.ordinal.iter().filter(|own| !row[own.0].is_nan()).map(|own| -own.1.ln()).sum();
    let cells = Cells {
        rows: rows().map(cells).collect(),
        ln_slopes: rows().map(ln_slope).collect(),
        indicators: Vec::new(),
    };
    Ok((cells, (0..rows().count()).collect(), Vec::new()))
}

/// Gives the log density and the distance of each of some `rows` that lack the same cells.
fn measure(precision: &Precision, ln_determinant: f64, rows: &[&[Cell]], sites: &[Site]) -> Vec<[f64; 2]> {
    let Some(split) = Split::new(precision, rows[0], sites) else {
        return vec![[f64::NEG_INFINITY, f64::NAN]; rows.len()];
    };
    let of_row = |cells: &&[Cell]| {
        let filled = split.fill(cells, sites);
        [split.ln_density(cells, &filled, sites, ln_determinant), split.distance(cells, &filled, sites)]
    };
    rows.iter().map(of_row).collect()
}

pub(crate) fn score(fit: &Network, input: Input, observer: &dyn Observer) -> Result<Scores> {
    score_under(fit, input, observer, &|precision| ln_determinant(precision, observer))
}

/// Gives the distances alone, which need no determinant.
#[cfg(feature = "bridge")]
pub(crate) fn distances(fit: &Network, input: Input, observer: &dyn Observer) -> Result<Vec<f64>> {
    score_under(fit, input, observer, &|_| f64::NAN).map(|scores| scores.distances)
}

/// Gives the logarithm of an estimate's determinant, and warns if that is no number.
fn ln_determinant(precision: &Precision, observer: &dyn Observer) -> f64 {
    observer.working("Working out the density", None);
    let found = precision.ln_determinant();
    if found.is_none() {
        let cause = "The graph is too large and tangled for a density to be worked out, so the rows have only their distances.";
        observer.warning(&Message::new("memory", cause));
    } else if found == Some(f64::NEG_INFINITY) {
        let cause = "The estimate is put together from separate regressions, and is no distribution's. So no row has a density.";
        observer.warning(&law::without_distribution(cause));
    }
    found.unwrap_or(f64::NAN)
}

fn score_under(
    fit: &Network,
    input: Input,
    observer: &dyn Observer,
    ln_determinant: &dyn Fn(&Precision) -> f64,
) -> Result<Scores> {
    let law = Law::new(fit)?;
    let (cells, rows, labels) = take(&law, input, observer)?;
    if rows.is_empty() {
        return Err(Message::new(
            "table-content",
            "the fit sets each row against those before it, which leaves none to score",
        )
        .into());
    }
    let given_causes = law.estimate();
    let ln_determinant = ln_determinant(&given_causes);
    let estimate = given_causes.with_causes(&law.effects);
    let batches = cells.batches(rows.clone(), &estimate, observer)?;
    let of_batch = |Batch { rows, sites, .. }: &Batch| {
        measure(
            &estimate,
            ln_determinant,
            &Vec::from_iter(rows.iter().map(|&row| &cells.rows[row][..])),
            sites,
        )
    };
    let mut scores = vec![[0.0; 2]; cells.rows.len()];
    for (batch, each) in batches.iter().zip(parallel::map(&batches, of_batch)) {
        batch.rows.iter().zip(each).for_each(|(&row, own)| scores[row] = own);
    }
    count_levels(&law, &estimate, &cells, &mut scores);
    Ok(Scores {
        labels: rows.iter().filter_map(|&row| labels.get(row).cloned()).collect(),
        log_densities: rows.iter().map(|&row| scores[row][0] + cells.ln_slopes[row]).collect(),
        distances: rows.iter().map(|&row| scores[row][1]).collect(),
        rows,
    })
}

/// Takes the indicators' own density and distance out of the `scores`, and puts in the shares of the rows' levels.
fn count_levels(law: &Law, estimate: &Precision, cells: &Cells, scores: &mut [[f64; 2]]) {
    let columns = Vec::from_iter(cells.indicators.iter().flat_map(|own| law.columns[own.0].iter().copied()));
    let Some(marginal) = levels::marginal(estimate, &columns).filter(|_| !columns.is_empty()) else { return };
    let ln_determinant = marginal.ln_determinant().unwrap_or(f64::NAN);
    for (row, (score, all)) in scores.iter_mut().zip(&cells.rows).enumerate() {
        let own = measure(
            &marginal,
            ln_determinant,
            &[&Vec::from_iter(columns.iter().map(|&column| all[column]))],
            &[],
        )[0];
        *score = [score[0] - own[0], score[1] - own[1]];
        for (variable, indicators) in cells.indicators.iter().filter(|own| is_known(all[own.0])) {
            let own = Vec::from_iter(indicators.iter().map(|indicator| indicator[row]));
            let is_on = |(&column, [_, on]): (&usize, &[f64; 2])| all[column][0] == *on;
            let level = law.columns[*variable].iter().zip(&own).position(is_on).map_or(0, |at| at + 1);
            score[0] += levels::shares(&own, &|_| 0.0)[level].ln();
        }
    }
}
