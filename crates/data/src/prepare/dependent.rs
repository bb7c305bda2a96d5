//! Finding columns that others determine exactly. A sketch of the table proposes a relation, and every row that has all
//! its columns decides.

use std::collections::BTreeSet;

use pfgraph_formats::Watch;
use pfgraph_linalg::{Basis, dot, unit};
use pfgraph_parallel as parallel;

use super::{regress::weights_of_columns, transform::with_length};
use crate::{
    Error, order,
    spread::{has_gaps, quantile, sorted, spaced},
};

/// A column is determined by others if they leave less than this share of its length.
const TOLERANCE: f64 = 1e-5;

/// A column with less than this share of its length left has no direction of its own.
const NOTHING: f64 = 1e-10;

/// A tall table's sketch has this many rows to spare, and a wide one's this many in all.
const SPARE_ROWS: usize = 20;
const WIDE_ROWS: usize = 128;

/// The greedy search needs these degrees of freedom, or it would find relations by chance. With more
/// columns than this it would take too long.
const GREEDY_FREEDOM: usize = 8;
const GREEDY_COLUMNS: usize = 5000;

/// A usual row must miss a relation by less than this share of the column's usual deviation. One huge row would
/// otherwise make all columns alike.
const USUAL_MISS: f64 = 1e-3;

/// So many rows say what is usual.
const SAMPLE: usize = 2000;

/// Minus the logarithm of the chance that a relation holds by accident must be above this, beside what the search tried.
const ENOUGH: f64 = 15.0;

/// A column is compared in full with at most so many that look like it.
const TRIED: usize = 8;

const STEP: &str = "Looking for collinear columns";

/// A column is a linear combination of others, which come before it.
#[derive(PartialEq, Eq, PartialOrd, Ord)]
pub(super) struct Relation {
    pub column: usize,
    pub others: Vec<usize>,
}

impl Relation {
    /// Says whether it holds in every row that has all its columns. It must also be too telling for an accident if most
    /// rows lack one of them, or if it `was_picked` from more relations than the rows can tell apart.
    fn is_proved(&self, columns: &[&[f64]], covariates: &[Vec<f64>], was_picked: bool) -> bool {
        let column = columns[self.column];
        let has_all =
            |&row: &usize| !column[row].is_nan() && self.others.iter().all(|&at| !columns[at][row].is_nan());
        let rows: Vec<usize> = (0..column.len()).filter(has_all).collect();
        let on_rows = |column: &[f64]| Vec::from_iter(rows.iter().map(|&row| column[row]));
        let mut basis = Basis::default().spanning(covariates, &rows);
        self.others.iter().for_each(|&at| _ = basis.extend(&on_rows(columns[at]), NOTHING));
        let values = unit(&on_rows(column));
        let mut misses = values.clone();
        (0..2).for_each(|_| _ = basis.remove_from(&mut misses));
        if rows.is_empty() || dot(&misses, &misses).sqrt() > 10.0 * TOLERANCE {
            return false;
        }
        let usual_miss = quantile(&sorted(spaced(rows.len(), SAMPLE).map(|at| misses[at].abs())), 0.5);
        let needs_evidence = was_picked || 2 * rows.len() < column.len();
        let tried = (self.others.len() + 1) as f64 * (columns.len() as f64).ln();
        usual_miss <= USUAL_MISS * usual_deviation(&values)
            && (!needs_evidence || surprise(column, &rows, basis.rank()) > ENOUGH + tried)
    }
}

/// Gives the median distance from the median, among the values that are not at it.
fn usual_deviation(values: &[f64]) -> f64 {
    let sample = sorted(spaced(values.len(), SAMPLE).map(|at| values[at]));
    let median = quantile(&sample, 0.5);
    let distances = sorted(sample.iter().map(|x| (x - median).abs()).filter(|&distance| distance > 0.0));
    if distances.is_empty() { f64::INFINITY } else { quantile(&distances, 0.5) }
}

/// Gives minus the logarithm of the chance to guess the column in these `rows`. The `free` weights of a relation can meet
/// as many rows, whatever they hold.
fn surprise(column: &[f64], rows: &[usize], free: usize) -> f64 {
    let all = sorted(column.iter().copied());
    let chance = |&row: &usize| match all.partition_point(|&x| x <= column[row])
        - all.partition_point(|&x| x < column[row])
    {
        1 => TOLERANCE,
        ties => ties as f64 / all.len() as f64,
    };
    sorted(rows.iter().map(chance)).iter().skip(free).map(|chance| -chance.ln()).sum()
}

/// A fixed number in (−1, 1) that looks random.
fn jitter(index: usize) -> f64 {
    let mixed = (index as u64 + 1).wrapping_mul(0x9e37_79b9_7f4a_7c15);
    ((mixed ^ (mixed >> 31)).wrapping_mul(0xbf58_476d_1ce4_e5b9) as i64) as f64 / i64::MAX as f64
}

/// Finds the centred columns that are multiples of earlier ones.
pub(super) fn duplicates(columns: &[&[f64]]) -> Vec<Relation> {
    // Multiples have the same projection on any direction, so one finds the few that may be, and another thins them out.
    let rows = columns.first().map_or(0, |column| column.len());
    let directions = [0..rows, rows..2 * rows].map(|indices| unit(&Vec::from_iter(indices.map(jitter))));
    let project = |column: &&[f64]| {
        let (column, length) = with_length(column);
        directions.each_ref().map(|direction| dot(&column, direction).abs() / length)
    };
    let projections: Vec<[f64; 2]> = parallel::map(columns, project);
    // The bits of numbers that are not negative sort as the numbers do.
    let mut distinct = BTreeSet::<(u64, usize)>::new();
    let mut found = Vec::new();
    for (column, &[first, second]) in projections.iter().enumerate() {
        let near =
            distinct.range(((first - TOLERANCE).max(0.0).to_bits(), 0)..((first + TOLERANCE).to_bits(), 0));
        let alike = near
            .map(|earlier| earlier.1)
            .filter(|&earlier| (projections[earlier][1] - second).abs() <= TOLERANCE);
        let is_parallel = |&earlier: &usize| {
            1.0 - dot(&unit(columns[earlier]), &unit(columns[column])).powi(2) < TOLERANCE * TOLERANCE
        };
        let mut relations =
            alike.take(TRIED).filter(is_parallel).map(|earlier| Relation { column, others: vec![earlier] });
        match relations.find(|relation| relation.is_proved(columns, &[], false)) {
            Some(relation) => found.push(relation),
            None => _ = distinct.insert((first.to_bits(), column)),
        }
    }
    found
}

/// Finds the residuals that are linear combinations of earlier ones. The complete rows propose them.
///
/// With fewer rows than columns every column is such a combination, so only those of two or three
/// columns are looked for, greedily.
pub(super) fn collinear(
    columns: &[&[f64]],
    covariates: &[Vec<f64>],
    watch: &Watch,
) -> Result<Vec<Relation>, Error> {
    if columns.is_empty() {
        return Ok(Vec::new());
    }
    let gappy = parallel::positions(columns.len(), &|at| has_gaps(columns[at]));
    let complete =
        parallel::positions(columns[0].len(), &|row| gappy.iter().all(|&at| !columns[at][row].is_nan()));
    let basis = Basis::default().spanning(covariates, &complete);
    let freedom = complete.len() - basis.rank();
    let tall = columns.len() + 2 <= freedom;
    // Adding rows into fewer with arbitrary weights keeps every exact relation, and makes no new one.
    let height = complete.len().min(if tall { columns.len() + basis.rank() + SPARE_ROWS } else { WIDE_ROWS });
    let weights: Vec<f64> = (0..complete.len()).map(|row| 1.0 + 0.5 * jitter(row)).collect();
    let sketch = |column: &&[f64]| {
        // On all the rows, the covariates have been taken out already.
        let (values, length) = if gappy.is_empty() {
            with_length(column)
        } else {
            let mut values = unit(&Vec::from_iter(complete.iter().map(|&row| column[row])));
            basis.remove_from(&mut values);
            (values.into(), 1.0)
        };
        let mut sketch = vec![0.0; height];
        for (values, weights) in values.chunks(height.max(1)).zip(weights.chunks(height.max(1))) {
            sketch.iter_mut().zip(values).zip(weights).for_each(|((sum, x), weight)| *sum += x * weight);
        }
        (dot(&values, &values).sqrt() > NOTHING * length).then(|| unit(&sketch))
    };
    let sketches: Vec<(usize, Vec<f64>)> =
        parallel::map(columns.iter().enumerate(), |(j, column)| Some((j, sketch(column)?)))
            .into_iter()
            .flatten()
            .collect();
    let found = if tall {
        exhaustive(&sketches, watch)?
    } else if freedom >= GREEDY_FREEDOM && columns.len() <= GREEDY_COLUMNS {
        greedy(&sketches, watch)?
    } else {
        Vec::new()
    };
    Ok(found.into_iter().filter(|relation| relation.is_proved(columns, covariates, !tall)).collect())
}

fn exhaustive(sketches: &[(usize, Vec<f64>)], watch: &Watch) -> Result<Vec<Relation>, Error> {
    let (mut basis, mut kept, mut found) = (Basis::default(), Vec::<&(usize, Vec<f64>)>::new(), Vec::new());
    // The coordinates of each kept column, worked out only once they are needed.
    let mut triangle: Vec<Vec<f64>> = Vec::new();
    for (done, entry) in sketches.iter().enumerate() {
        watch.report(STEP, Some((done as f64 / sketches.len() as f64).powi(2)))?;
        if basis.extend(&entry.1, TOLERANCE) {
            kept.push(entry);
            continue;
        }
        triangle
            .extend(kept[triangle.len()..].iter().map(|earlier| basis.remove_from(&mut earlier.1.clone())));
        let weights = weights_of_columns(basis.remove_from(&mut entry.1.clone()), &triangle);
        let others = kept.iter().zip(weights).filter(|(_, weight)| weight.abs() > 10.0 * TOLERANCE);
        found.push(Relation { column: entry.0, others: others.map(|(earlier, _)| earlier.0).collect() });
    }
    Ok(found)
}

fn greedy(sketches: &[(usize, Vec<f64>)], watch: &Watch) -> Result<Vec<Relation>, Error> {
    let pursue = |(j, target): &(usize, Vec<f64>)| {
        let (mut basis, mut residual, mut used) = (Basis::default(), target.clone(), vec![*j]);
        watch.report(STEP, None).ok()?;
        for _ in 0..3 {
            let unused = sketches.iter().filter(|(k, _)| !used.contains(k));
            let (_, (k, best)) = unused
                .map(|other| (dot(&other.1, &residual).abs(), other))
                .max_by(|a, b| a.0.total_cmp(&b.0))?;
            used.push(*k);
            basis.extend(best, NOTHING);
            basis.remove_from(&mut residual);
            if dot(&residual, &residual) < TOLERANCE * TOLERANCE {
                order::sort(&mut used);
                return Some(Relation { column: used.pop()?, others: used });
            }
        }
        None
    };
    let mut found: Vec<_> = parallel::map(sketches, pursue).into_iter().flatten().collect();
    order::sort(&mut found);
    found.dedup_by_key(|relation| relation.column);
    watch.report(STEP, None)?;
    Ok(found)
}
