//! A table's columns under some weights, without their regressors. They are made a band of rows at a time, and never held whole.

use std::ops::Range;

use faer::Mat;
use pfgraph_parallel as parallel;

use super::{
    components::leading,
    table::{Table, columns_mut},
};
use crate::{
    Result,
    linalg::{accumulate, accumulate_lower, dot, mirror, product},
    observed::{Observations, Regressors},
};

/// A centred column with less than this share of its length left is fixed by the regressors.
const ROUNDING: f64 = 1e-12;

/// These weights of the rows have these roots and regressors.
pub(super) struct Weighed {
    pub weights: Vec<f64>,
    pub roots: Vec<f64>,
    pub regressors: Regressors,
}

impl Weighed {
    /// Takes the declared weights, times any for heavy `tails`.
    pub fn new(observations: &Observations, tails: Option<&[f64]>) -> Result<Self> {
        let weights = observations.weights(tails);
        let roots: Vec<f64> = weights.iter().map(|weight| weight.sqrt()).collect();
        Ok(Self { regressors: observations.regressors(&roots)?, weights, roots })
    }

    fn band(&self, table: &Table, rows: Range<usize>) -> (Mat<f64>, Regressors) {
        let mut band = table.band(rows.clone());
        for column in columns_mut(&mut band) {
            column.iter_mut().zip(&self.roots[rows.clone()]).for_each(|(x, root)| *x *= root);
        }
        (band, self.regressors.on_rows(&Vec::from_iter(rows)))
    }
}

/// This takes a table's columns to their weighted residuals, each with length 1.
pub(super) struct Centring<'a> {
    pub weighed: &'a Weighed,
    coefficients: Mat<f64>,
    /// This is what each column is multiplied by, once it is centred.
    pub scales: Vec<f64>,
    /// Multiplying by this then takes out the hidden causes, if there are any.
    without_causes: Option<Mat<f64>>,
    pub correlations: Mat<f64>,
}

impl<'a> Centring<'a> {
    pub fn new(table: &Table, weighed: &'a Weighed) -> Self {
        let variables = table.variables();
        let mut coefficients = Mat::zeros(weighed.regressors.width(), variables);
        let mut squares = vec![0.0; variables];
        for rows in table.bands(0..table.rows) {
            let (band, regressors) = weighed.band(table, rows);
            regressors.add_coefficients(&band, &mut coefficients);
            (0..variables).for_each(|j| squares[j] += dot(band.col_as_slice(j), band.col_as_slice(j)));
        }
        let scales = vec![1.0; variables];
        let mut centring =
            Self { weighed, coefficients, scales, without_causes: None, correlations: Mat::new() };
        let scatter = sum_of_products(table, &|rows| centring.band(table, rows));
        let scale = |j: usize| {
            if scatter[(j, j)] > ROUNDING * ROUNDING * squares[j] {
                scatter[(j, j)].sqrt().recip()
            } else {
                0.0
            }
        };
        let scales: Vec<f64> = (0..variables).map(scale).collect();
        centring.correlations =
            Mat::from_fn(variables, variables, |i, j| scatter[(i, j)] * scales[i] * scales[j]);
        Self { scales, ..centring }
    }

    /// Also takes out so many principal components. Rows that are alike only through causes that the model has are not related.
    pub fn beside_causes(self, hidden: usize) -> Self {
        let variables = self.scales.len();
        let Some(components) = leading(&self.correlations, hidden.min(variables - 2)) else { return self };
        let axes = Mat::from_fn(variables, components.len(), |j, h| components[h].1[j]);
        let mut projection = Mat::identity(variables, variables);
        accumulate(projection.as_mut(), axes.as_ref(), axes.transpose(), -1.0);
        let left =
            product(projection.as_ref(), product(self.correlations.as_ref(), projection.as_ref()).as_ref());
        let scale = |j: usize| if left[(j, j)] > ROUNDING { left[(j, j)].sqrt().recip() } else { 0.0 };
        Self {
            without_causes: Some(Mat::from_fn(variables, variables, |i, j| projection[(i, j)] * scale(j))),
            correlations: Mat::from_fn(variables, variables, |i, j| left[(i, j)] * scale(i) * scale(j)),
            ..self
        }
    }

    /// Gives some `rows` of the centred table.
    pub fn band(&self, table: &Table, rows: Range<usize>) -> Mat<f64> {
        let (mut band, regressors) = self.weighed.band(table, rows);
        for (j, column) in columns_mut(&mut band).into_iter().enumerate() {
            regressors.subtract(self.coefficients.col_as_slice(j), column);
            column.iter_mut().for_each(|x| *x *= self.scales[j]);
        }
        match &self.without_causes {
            Some(projection) => product(band.as_ref(), projection.as_ref()),
            None => band,
        }
    }
}

/// Gives XᵀX for the matrix X whose rows, as many as the table's, come a `band` at a time.
fn sum_of_products(table: &Table, band: &(dyn Fn(Range<usize>) -> Mat<f64> + Sync)) -> Mat<f64> {
    let of_piece = |piece: Range<usize>| {
        let mut sum = Mat::zeros(table.variables(), table.variables());
        table
            .bands(piece)
            .map(band)
            .for_each(|band| accumulate_lower(sum.as_mut(), band.transpose(), band.as_ref(), 1.0));
        sum
    };
    let sums = parallel::map(table.pieces(), of_piece).into_iter();
    let mut total = sums.reduce(|total, next| total + next).expect("a table has rows");
    mirror(&mut total);
    total
}
