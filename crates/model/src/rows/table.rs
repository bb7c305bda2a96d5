//! The columns that the rows are judged by.

use std::{f64::consts::TAU, ops::Range};

use faer::Mat;
use pfgraph_parallel as parallel;

use super::{median, quantile, spread};
use crate::{
    Result,
    observed::{Kinds, Observations, layers::Composition},
};

/// Any set of the columns shows the rows' scales and relations, and this many show them closely.
pub(super) const MOST_COLUMNS: usize = 512;

/// A column with no more distinct values than this has no tails.
const FEW_VALUES: usize = 10;

/// So many rows give a column's median.
const SAMPLE: usize = 2000;

/// A band of rows has about so many cells, which stay in the cache, and at least so many rows.
const BAND_CELLS: usize = 20_000;
const BAND_ROWS: usize = 128;

/// Threads share out at most so many pieces of the rows.
pub(super) const PIECES: usize = 8;

/// These are the columns on their latent scales, less their medians. Those without tails come first.
pub(super) struct Table<'a> {
    observations: Observations<'a>,
    columns: Vec<Column>,
    pub rows: usize,
    /// These are the rows in which each column is missing, in order.
    pub gaps: Vec<Vec<u32>>,
    /// This is the first column that is measured finely enough to have tails.
    pub first_measured: usize,
    /// This is the mean share of a variable's latent variance that is seen, and so is not drawn by the sampler.
    pub seen: f64,
    /// This is the same if no cell were missing, and beside any units' means.
    pub fineness: f64,
}

enum Column {
    /// It is this variable of the observations, times a `scale` and less its `middle`.
    Observed { variable: usize, scale: f64, middle: f64 },
    /// It has values of its own, of which some may stand in for missing ones.
    Own(Vec<f64>),
}

/// This is one column, with what was found in it.
struct Scored {
    column: Column,
    gaps: Vec<u32>,
    is_measured: bool,
    seen: f64,
    fineness: f64,
}

impl Scored {
    /// Takes a `variable` that is complete and needs no change of scale, and has no value beyond this `size`.
    fn observed(observations: Observations, variable: usize, size: f64) -> Self {
        let value = |row: usize| observations.values[row * observations.variables + variable];
        let rows = observations.rows();
        let scale = size.recip();
        let column = Column::Observed { variable, scale, middle: scale * middle(rows, &value) };
        Self {
            column,
            gaps: Vec::new(),
            is_measured: !has_few_values(rows, &value),
            seen: 1.0,
            fineness: 1.0,
        }
    }

    /// Takes the `values` of any other, which may be a part of a `composition`.
    fn own(
        mut values: Vec<f64>,
        is_ordinal: bool,
        composition: Option<&Composition>,
        units: Option<&[u32]>,
    ) -> Self {
        let rows = values.len();
        let mut is_measured = !is_ordinal && !has_few_values(rows, &|row| values[row]);
        let mut seen = values.iter().filter(|x| !x.is_nan()).count() as f64 / rows as f64;
        let mut fineness = 1.0;
        if is_ordinal {
            fineness = to_latent_means(&mut values);
            seen *= fineness;
            fineness *= units.map_or(1.0, |units| share_bounded(&values, units));
        }
        if let Some(composition) = composition {
            // The noise of small counts is the business of their layer.
            let zeros = values.iter().filter(|&&x| x == 0.0).count();
            is_measured &= zeros == 0;
            seen -= zeros as f64 / rows as f64;
            composition.take_logarithms(&mut values);
        }
        let scale = pfgraph_linalg::magnitude(&values).recip();
        let middle = scale * middle(rows, &|row| values[row]);
        let gaps: Vec<u32> = (0..rows as u32).filter(|&row| values[row as usize].is_nan()).collect();
        values.iter_mut().for_each(|x| *x = if x.is_nan() { 0.0 } else { *x * scale - middle });
        Self { column: Column::Own(values), gaps, is_measured, seen, fineness }
    }
}

impl<'a> Table<'a> {
    pub fn new(observations: Observations<'a>, kinds: &Kinds) -> Result<Self> {
        let Observations { values, variables, .. } = observations;
        let rows = observations.rows();
        let column = |j: usize| values.iter().skip(j).step_by(variables).copied().collect::<Vec<f64>>();
        let mut compositions = Vec::new();
        for block in &kinds.blocks {
            let parts: Vec<Vec<f64>> = block.iter().map(|&j| column(j)).collect();
            let parts: Vec<_> = block.iter().copied().zip(parts.iter().map(Vec::as_slice)).collect();
            compositions.push((block, Composition::new(&parts, rows)?));
        }
        let variables_taken = spread(variables, MOST_COLUMNS);
        let sizes = sizes(values, variables, &variables_taken);
        let scored = |(&j, size): (&usize, f64)| {
            let composition = compositions.iter().find(|own| own.0.contains(&j)).map(|own| &own.1);
            match kinds.is_ordinal[j] || composition.is_some() || size.is_nan() {
                true => Scored::own(column(j), kinds.is_ordinal[j], composition, observations.design.units),
                false => Scored::observed(observations, j, size),
            }
        };
        let (mut all, measured): (Vec<_>, Vec<_>) = parallel::map(variables_taken.iter().zip(sizes), scored)
            .into_iter()
            .partition(|own| !own.is_measured);
        let first_measured = all.len();
        all.extend(measured);
        let seen = all.iter().map(|own| own.seen).sum::<f64>() / all.len() as f64;
        let fineness = all.iter().map(|own| own.fineness).sum::<f64>() / all.len() as f64;
        let (columns, gaps) = all.into_iter().map(|own| (own.column, own.gaps)).unzip();
        Ok(Self { observations, columns, rows, gaps, first_measured, seen, fineness })
    }

    pub fn variables(&self) -> usize {
        self.columns.len()
    }

    pub fn has_gaps(&self) -> bool {
        self.gaps.iter().any(|gaps| !gaps.is_empty())
    }

    /// Gives each column's gaps among some `rows`, counted from the first of those.
    pub fn gaps_in(&self, rows: Range<usize>) -> Vec<Vec<u32>> {
        let within = |all: &Vec<u32>| {
            let [first, end] =
                [rows.start, rows.end].map(|row| all.partition_point(|&gap| (gap as usize) < row));
            all[first..end].iter().map(|gap| gap - rows.start as u32).collect()
        };
        self.gaps.iter().map(within).collect()
    }

    /// Adds a `step` to the value that stands in for a missing cell.
    pub fn shift(&mut self, row: usize, column: usize, step: f64) {
        if let Column::Own(values) = &mut self.columns[column] {
            values[row] += step;
        }
    }

    /// Cuts the rows into pieces for the threads, whose lengths do not depend on how many those are.
    pub fn pieces(&self) -> Vec<Range<usize>> {
        cut(0..self.rows, self.rows.div_ceil(PIECES).max(2 * BAND_ROWS)).collect()
    }

    /// Cuts some `rows` into bands.
    pub fn bands(&self, rows: Range<usize>) -> impl Iterator<Item = Range<usize>> + use<> {
        cut(rows, BAND_ROWS.max(BAND_CELLS / self.variables()))
    }

    /// Gives the values of some `rows`.
    pub fn band(&self, rows: Range<usize>) -> Mat<f64> {
        let Observations { values, variables, .. } = self.observations;
        let mut band = Mat::zeros(rows.len(), self.variables());
        for (out, column) in columns_mut(&mut band).into_iter().zip(&self.columns) {
            match *column {
                Column::Own(ref own) => out.copy_from_slice(&own[rows.clone()]),
                Column::Observed { variable, scale, middle } => {
                    let lines = values[rows.start * variables..].chunks_exact(variables);
                    out.iter_mut().zip(lines).for_each(|(x, line)| *x = line[variable] * scale - middle);
                }
            }
        }
        band
    }
}

fn cut(rows: Range<usize>, length: usize) -> impl Iterator<Item = Range<usize>> {
    rows.clone().step_by(length).map(move |first| first..rows.end.min(first + length))
}

/// Gives a matrix's columns, to be shared out among threads.
pub(super) fn columns_mut(matrix: &mut Mat<f64>) -> Vec<&mut [f64]> {
    let columns = matrix.col_iter_mut().map(|column| column.try_as_col_major_mut());
    columns.map(|column| column.expect("an owned column is contiguous").as_slice_mut()).collect()
}

/// Gives the largest size in each of the `taken` columns of a table with so many `variables`. It is NaN if one has a gap.
fn sizes(values: &[f64], variables: usize, taken: &[usize]) -> Vec<f64> {
    let mut sizes = vec![f64::MIN_POSITIVE; taken.len()];
    for row in values.chunks_exact(variables) {
        for (size, &j) in sizes.iter_mut().zip(taken) {
            *size = if row[j].abs() > *size || row[j].is_nan() { row[j].abs() } else { *size };
        }
    }
    sizes
}

/// Gives about the median of a column, which has a `value` in each of so many `rows`.
fn middle(rows: usize, value: &dyn Fn(usize) -> f64) -> f64 {
    let sample = spread(rows, SAMPLE).into_iter().map(value).filter(|x| !x.is_nan());
    Some(median(sample.collect())).filter(|x| x.is_finite()).unwrap_or(0.0)
}

fn has_few_values(rows: usize, value: &dyn Fn(usize) -> f64) -> bool {
    let mut seen = Vec::new();
    (0..rows).map(value).filter(|x| !x.is_nan()).all(|x| {
        seen.extend((!seen.contains(&x)).then_some(x));
        seen.len() <= FEW_VALUES
    })
}

/// Replaces each ordinal value by the mean of the latent Gaussian within its level. Returns the variance of those.
fn to_latent_means(values: &mut [f64]) -> f64 {
    let mut order: Vec<(f64, usize)> =
        values.iter().copied().zip(0..).filter(|cell| !cell.0.is_nan()).collect();
    order.sort_by(|a, b| a.0.total_cmp(&b.0));
    let count = order.len() as f64;
    let density = |below: usize| (-0.5 * quantile(below as f64 / count).powi(2)).exp() / TAU.sqrt();
    let mut below = 0;
    let mut variance = 0.0;
    for ties in order.chunk_by(|a, b| a.0 == b.0) {
        let share = ties.len() as f64 / count;
        let mean = (density(below) - density(below + ties.len())) / share;
        ties.iter().for_each(|&(_, row)| values[row] = mean);
        below += ties.len();
        variance += share * mean * mean;
    }
    variance
}

/// Gives the share of an ordinal column's values whose unit is not wholly at its lowest or its highest level. The mean of such a
/// unit has no bound, so its values say nothing.
fn share_bounded(values: &[f64], units: &[u32]) -> f64 {
    const EMPTY: [f64; 2] = [f64::INFINITY, f64::NEG_INFINITY];
    let widened = |[least, most]: [f64; 2], x: f64| [least.min(x), most.max(x)];
    let [lowest, highest] = values.iter().fold(EMPTY, |range, &x| widened(range, x));
    let mut ranges = vec![EMPTY; units.iter().max().map_or(0, |&last| last as usize + 1)];
    units
        .iter()
        .zip(values)
        .for_each(|(&unit, &x)| ranges[unit as usize] = widened(ranges[unit as usize], x));
    let is_bounded = |&&unit: &&u32| ranges[unit as usize][1] > lowest && ranges[unit as usize][0] < highest;
    units.iter().filter(is_bounded).count() as f64 / units.len() as f64
}
