//! Standardised observations and their correlation matrix.

use faer::{Accum, Mat, MatRef, Par, linalg::matmul::matmul};

use crate::Error;

/// A column whose standard deviation is this small beside its values is constant.
const ROUNDING: f64 = 1e-14;

/// A complete data matrix, centred and scaled.
#[derive(Clone, Debug)]
pub struct Sample {
    /// Each column has mean 0 and mean square 1.
    pub(crate) values: Mat<f64>,
    pub(crate) correlation: Mat<f64>,
    pub(crate) scales: Vec<f64>,
    /// The n of information criteria and of Bagus's likelihood.
    pub(crate) count: f64,
    /// The rows are this many, or only give the correlations of this many.
    pub(crate) observations: usize,
}

impl Sample {
    /// `values` holds the observations one after another, each of `variables` numbers.
    ///
    /// # Errors
    /// If the values are not 3 or more whole rows of 2 or more variables, one is missing or infinite,
    /// or a column is constant.
    pub fn new(values: &[f64], variables: usize) -> Result<Self, Error> {
        if variables < 2 || !values.len().is_multiple_of(variables) || values.len() / variables < 3 {
            return Err(Error::Data(format!(
                "{} values do not make 3 or more whole rows of 2 or more ({variables}) variables",
                values.len()
            )));
        }
        if let Some(at) = values.iter().position(|x| !x.is_finite()) {
            let row = at / variables + 1;
            let column = at % variables + 1;
            let infinite = Error::Data(format!("row {row}, column {column} is infinite"));
            return Err(if values[at].is_nan() { Error::Missing { row, column } } else { infinite });
        }
        let sample = Self::standardised(
            MatRef::from_row_major_slice(values, values.len() / variables, variables).to_owned(),
        );
        match sample.scales.iter().position(|&scale| scale == 0.0) {
            Some(column) => Err(Error::Data(format!("column {} is constant", column + 1))),
            None => Ok(sample),
        }
    }

    /// Says that the values are residuals with this many degrees of freedom, not one per row.
    pub fn with_degrees_of_freedom(self, count: usize) -> Self {
        Self { count: count.max(2) as f64, ..self }
    }

    /// Says that the rows only give the covariance matrix of so many `observations`, if those are more.
    #[doc(hidden)]
    pub fn standing_for(self, observations: usize) -> Self {
        let observations = observations.max(self.observations);
        // A mean square divides by the rows, and a covariance by one fewer.
        let [own, all] = [self.observations, observations].map(|rows| 1.0 - 1.0 / rows as f64);
        let scales = self.scales.iter().map(|scale| scale * (all / own).sqrt()).collect();
        Self { observations, scales, ..self }
    }

    pub(crate) fn has_every_row(&self) -> bool {
        self.observations == self.values.nrows()
    }

    /// The number of variables, d.
    pub fn variables(&self) -> usize {
        self.scales.len()
    }

    /// The smallest penalty at which the graph is empty: the largest correlation.
    pub fn largest_penalty(&self) -> f64 {
        largest_off_diagonal(&self.correlation)
    }

    /// A column that is constant here gets scale 0, and no correlation with any other.
    fn standardised(mut values: Mat<f64>) -> Self {
        let (count, variables) = (values.nrows() as f64, values.ncols());
        let standardise = |j: usize| {
            let column = values.col_as_slice_mut(j);
            let size = pfgraph_linalg::magnitude(column);
            let mean = column.iter().map(|x| x / size).sum::<f64>() / count;
            let deviation = (column.iter().map(|x| (x / size - mean).powi(2)).sum::<f64>() / count).sqrt();
            let varies = deviation > ROUNDING;
            column.iter_mut().for_each(|x| *x = if varies { (*x / size - mean) / deviation } else { 0.0 });
            if varies { size * deviation } else { 0.0 }
        };
        let scales: Vec<f64> = (0..variables).map(standardise).collect();
        let mut correlation = mean_products(values.as_ref(), values.as_ref());
        for j in 0..scales.len() {
            correlation[(j, j)] = 1.0;
            (0..j).for_each(|i| correlation[(i, j)] = correlation[(j, i)]);
        }
        Self { observations: values.nrows(), values, correlation, scales, count }
    }

    pub(crate) fn rows(&self, rows: &[usize]) -> Mat<f64> {
        Mat::from_fn(rows.len(), self.variables(), |i, j| self.values[(rows[i], j)])
    }

    /// The correlation matrix of some rows.
    pub(crate) fn correlation_of(&self, rows: &[usize]) -> Mat<f64> {
        Self::standardised(self.rows(rows)).correlation
    }
}

/// AᵀB over the number of rows.
pub(crate) fn mean_products(left: MatRef<f64>, right: MatRef<f64>) -> Mat<f64> {
    let mut out = Mat::zeros(left.ncols(), right.ncols());
    write_mean_products(&mut out, left, right);
    out
}

/// As [`mean_products`], into a matrix that is there already.
pub(crate) fn write_mean_products(out: &mut Mat<f64>, left: MatRef<f64>, right: MatRef<f64>) {
    matmul(out.as_mut(), Accum::Replace, left.transpose(), right, 1.0 / left.nrows() as f64, Par::Seq);
}

pub(crate) fn largest_off_diagonal(matrix: &Mat<f64>) -> f64 {
    let column = |j: usize| {
        matrix.col_as_slice(j).iter().enumerate().filter(move |&(i, _)| i != j).map(|(_, x)| x.abs())
    };
    (0..matrix.ncols()).flat_map(column).fold(0.0, f64::max)
}
