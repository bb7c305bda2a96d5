//! Residuals that are nearly uncorrelated: each column's, on some of the columns before it.
//!
//! That is a sparse Cholesky factor of Ω. Unlike regressions on all neighbours it is always a valid model, so a row's
//! squared residuals add up to its distance, and new rows can be drawn from it.

use faer::Mat;
use pfgraph_linalg::Cholesky;
use pfgraph_parallel as parallel;
use pfgraph_priors::Generator;

use super::{
    centred::Centring,
    components::leading,
    table::{Table, columns_mut},
};
use crate::{
    linalg::{accumulate, add_scaled, product, vectorised},
    random::normal,
    start::forward::{self, Limits},
};

/// A column with less than this share of its variance left is fixed by the others, and its residuals are taken as zero.
const LEAST_RESIDUAL: f64 = 1e-9;

/// At most so many eigenvalues of the residuals' correlations are flattened, …
const MOST_FLATTENED: usize = 12;

/// … down to this many times the largest that independent columns would have.
const CEILING: f64 = 1.25;

/// So many sweeps take the missing cells towards their conditional means.
const SWEEPS: usize = 3;

/// This is one column's regression, for columns of length 1.
#[derive(Clone, Default)]
pub(super) struct Regression {
    /// These are the earlier columns, each with its slope.
    pub terms: Vec<(usize, f64)>,
    /// This is the length of the residuals.
    pub deviation: f64,
}

impl Regression {
    /// Gives what brings the residuals to length 1, or to zero if there are none.
    pub fn scale(&self) -> f64 {
        if self.deviation > 0.0 { self.deviation.recip() } else { 0.0 }
    }
}

/// Gives each column's regression, by forward selection in these `correlations` from `count` independent rows.
pub(super) fn regressions(correlations: &Mat<f64>, count: usize) -> Vec<Regression> {
    let variables = correlations.nrows();
    let limits = Limits::new(count, (count as f64 * variables as f64).ln());
    let squares = forward::squares(correlations);
    parallel::map(0..variables, |j| {
        let column = |k: usize| correlations.col_as_slice(k)[..=j].to_vec();
        let (chosen, _) = forward::select(limits, column, &squares[..=j], j, &vec![1.0; j + 1]);
        let size = chosen.len();
        let among = Cholesky::new(Mat::from_fn(size, size, |a, b| correlations[(chosen[a], chosen[b])]));
        let slopes =
            among.map(|factor| factor.solve(Mat::from_fn(size, 1, |a, _| correlations[(chosen[a], j)])));
        let terms: Vec<(usize, f64)> = slopes
            .iter()
            .flat_map(|own| chosen.iter().copied().zip(own.col_as_slice(0).iter().copied()))
            .collect();
        let left = squares[j] - terms.iter().map(|&(k, slope)| slope * correlations[(k, j)]).sum::<f64>();
        Regression { terms, deviation: if left > LEAST_RESIDUAL { left.sqrt() } else { 0.0 } }
    })
}

/// This takes centred columns to their residuals.
pub(super) struct Whitening {
    pub regressions: Vec<Regression>,
    /// A common cause leaves large eigenvalues behind. Adding (residuals · `axes`) · `changes` flattens them.
    axes: Mat<f64>,
    changes: Mat<f64>,
}

impl Whitening {
    /// Fits columns with these `correlations`, whose rows are worth `count` independent ones.
    pub fn new(correlations: &Mat<f64>, count: usize) -> Self {
        let variables = correlations.nrows();
        let regressions = regressions(correlations, count);
        let mut left = correlations.clone();
        regress(&regressions, &mut left);
        left = left.transpose().to_owned();
        regress(&regressions, &mut left);
        let ceiling = CEILING * (1.0 + (variables as f64 / count as f64).sqrt()).powi(2);
        let large = leading(&left, MOST_FLATTENED.min(variables / 3)).unwrap_or_default();
        let large: Vec<_> = large.into_iter().filter(|own| own.0 > ceiling).collect();
        let change = |h: usize, j: usize| ((ceiling / large[h].0).sqrt() - 1.0) * large[h].1[j];
        Self {
            regressions,
            axes: Mat::from_fn(variables, large.len(), |j, h| large[h].1[j]),
            changes: Mat::from_fn(large.len(), variables, change),
        }
    }

    /// Replaces the columns by their residuals, of about the same length. The cells in each column's `gaps`, if any are given,
    /// move to about their means given the rest, since noise in them would hide what rows share.
    pub fn apply(&self, columns: &mut Mat<f64>, gaps: &[Vec<u32>]) {
        regress(&self.regressions, columns);
        (0..SWEEPS).for_each(|_| self.sweep(columns, gaps, &mut |_, _, to_mean, _| to_mean));
        if self.axes.ncols() > 0 {
            let scores = product(columns.as_ref(), self.axes.as_ref());
            accumulate(columns.as_mut(), scores.as_ref(), self.changes.as_ref(), 1.0);
        }
    }

    /// Draws each missing cell of a `table` given the rest of its row, which has one of the `declared` weights.
    pub fn refill(&self, table: &mut Table, centring: &Centring, declared: &[f64], rng: &mut Generator) {
        for rows in table.bands(0..table.rows) {
            let mut band = centring.band(table, rows.clone());
            regress(&self.regressions, &mut band);
            self.sweep(&mut band, &table.gaps_in(rows.clone()), &mut |place, j, to_mean, deviation| {
                let row = rows.start + place;
                let step = to_mean + deviation * (declared[row] / declared.len() as f64).sqrt() * normal(rng);
                table.shift(row, j, step / centring.scales[j] / centring.weighed.roots[row]);
                step
            });
        }
    }

    /// Moves each cell in the `gaps`, and the `residuals` with it. `step` says how far, from the cell's row and column, the
    /// way to its conditional mean, and its conditional standard deviation.
    fn sweep(
        &self,
        residuals: &mut Mat<f64>,
        gaps: &[Vec<u32>],
        step: &mut dyn FnMut(usize, usize, f64, f64) -> f64,
    ) {
        if gaps.iter().all(Vec::is_empty) {
            return;
        }
        // These are the residuals that each column moves, and by how much.
        let mut effects = vec![Vec::new(); self.regressions.len()];
        for (j, own) in self.regressions.iter().enumerate().filter(|own| own.1.deviation > 0.0) {
            effects[j].push((j, own.scale()));
            own.terms.iter().for_each(|&(k, slope)| effects[k].push((j, -slope * own.scale())));
        }
        for (j, gaps) in gaps.iter().enumerate().filter(|&(j, _)| !effects[j].is_empty()) {
            let precision: f64 = effects[j].iter().map(|(_, effect)| effect * effect).sum();
            for row in gaps.iter().map(|&row| row as usize) {
                let pull: f64 = effects[j].iter().map(|&(k, effect)| effect * residuals[(row, k)]).sum();
                let step = step(row, j, -pull / precision, precision.sqrt().recip());
                effects[j].iter().for_each(|&(k, effect)| residuals[(row, k)] += effect * step);
            }
        }
    }
}

/// Replaces each column by its residuals, brought to length 1.
fn regress(regressions: &[Regression], matrix: &mut Mat<f64>) {
    let mut columns = columns_mut(matrix);
    while let Some(column) = columns.pop() {
        let own = &regressions[columns.len()];
        let scale = own.scale();
        vectorised!(|| {
            own.terms.iter().for_each(|&(k, slope)| add_scaled(column, -slope, columns[k]));
            column.iter_mut().for_each(|x| *x *= scale);
        });
    }
}
