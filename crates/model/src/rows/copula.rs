//! Made-up tables of independent rows, with the margins, the dependence and the gaps of the real one.

use std::{f64::consts::SQRT_2, ops::Range};

use faer::Mat;
use pfgraph_linalg::Cholesky;
use pfgraph_parallel as parallel;
use pfgraph_priors::Generator;

use super::{
    centred::Centring,
    quantile,
    residuals::Residuals,
    spread,
    table::{Table, columns_mut},
    whitening::{Regression, Whitening, regressions},
};
use crate::{
    linalg::{add_scaled, dot},
    random::normals,
};

/// So many rows give the margins.
const SAMPLE: usize = 4000;

/// Latent correlations that no table could have are moved back towards the observed ones in so many steps.
const RETREATS: usize = 10;

/// This is how the real table became its residuals.
#[derive(Clone, Copy)]
pub(super) struct Steps<'a> {
    pub table: &'a Table<'a>,
    /// The rows have these declared weights.
    pub declared: &'a [f64],
    pub centring: &'a Centring<'a>,
    pub whitening: &'a Whitening,
    /// Each column of residuals was multiplied by one of these.
    pub scales: &'a [f64],
}

impl Steps<'_> {
    /// Gives a sample of the centred rows, without their declared weights.
    fn sample(&self) -> Mat<f64> {
        let chosen = spread(self.table.rows, SAMPLE);
        let mut sample = Mat::zeros(chosen.len(), self.table.variables());
        for rows in self.table.bands(0..self.table.rows) {
            let band = self.centring.band(self.table, rows.clone());
            for (at, &row) in chosen.iter().enumerate().filter(|own| rows.contains(own.1)) {
                (0..band.ncols())
                    .for_each(|j| sample[(at, j)] = band[(row - rows.start, j)] / self.declared[row].sqrt());
            }
        }
        sample
    }
}

/// This is a Gaussian copula.
pub(super) struct Copula<'a> {
    /// Each column is a sorted sample of the real one.
    margins: Mat<f64>,
    latent: Vec<Regression>,
    steps: Steps<'a>,
}

impl<'a> Copula<'a> {
    /// Fits the real table, which is worth `count` independent rows.
    pub fn new(steps: Steps<'a>, count: usize) -> Self {
        let correlations = &steps.centring.correlations;
        let mut margins = steps.sample();
        let size = margins.nrows();
        let scores: Vec<f64> = (0..size).map(|at| quantile((at as f64 + 0.5) / size as f64)).collect();
        // To first order, a margin multiplies each correlation by its own with the Gaussian behind it.
        let fidelities = parallel::map(columns_mut(&mut margins), |column| {
            column.sort_unstable_by(f64::total_cmp);
            (dot(column, &scores) / (dot(column, column) * dot(&scores, &scores)).sqrt()).max(0.3)
        });
        let variables = fidelities.len();
        let latent = |step: usize| {
            let power = step as f64 / RETREATS as f64;
            let gains: Vec<f64> = fidelities.iter().map(|fidelity| fidelity.powf(-power)).collect();
            Mat::from_fn(variables, variables, |i, j| {
                if i == j { 1.0 } else { correlations[(i, j)] * gains[i] * gains[j] }
            })
        };
        let is_valid = |matrix: &Mat<f64>| Cholesky::new(matrix.clone()).is_some();
        // With more columns than rows no step is valid, and chance look-alikes are then no concern.
        let steps_tried = if count > variables { RETREATS } else { 0 };
        let latent = (1..=steps_tried).rev().map(latent).find(is_valid).unwrap_or_else(|| latent(0));
        Self { margins, latent: regressions(&latent, count), steps }
    }

    /// Draws the residuals of these `rows` of a made-up table.
    pub fn draw(&self, rows: Range<usize>, rng: &mut Generator) -> Residuals {
        let Steps { table: real, declared, whitening, scales, .. } = self.steps;
        let mut table = normals(rows.len(), self.latent.len(), rng);
        let mut columns = columns_mut(&mut table);
        for (j, own) in self.latent.iter().enumerate() {
            let (earlier, rest) = columns.split_at_mut(j);
            rest[0].iter_mut().for_each(|x| *x *= own.deviation);
            own.terms.iter().for_each(|&(k, slope)| add_scaled(rest[0], slope, earlier[k]));
        }
        parallel::for_each(columns.into_iter().enumerate(), |(j, column)| {
            let sorted = self.margins.col_as_slice(j);
            for (x, weight) in column.iter_mut().zip(&declared[rows.clone()]) {
                let share = 0.5 * special::Error::compl_error(-*x / SQRT_2);
                *x = weight.sqrt() * sorted[((share * sorted.len() as f64) as usize).min(sorted.len() - 1)];
            }
        });
        whitening.apply(&mut table, &real.gaps_in(rows));
        for (column, scale) in columns_mut(&mut table).into_iter().zip(scales) {
            column.iter_mut().for_each(|x| *x *= scale);
        }
        Residuals::new(&table)
    }
}
