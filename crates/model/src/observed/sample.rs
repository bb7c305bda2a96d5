//! The sample, as the likelihood needs it: rows, or only their scatter matrix S and their number.

use std::sync::OnceLock;

use faer::Mat;

use super::{
    Latent,
    cells::{Cells, Column},
    standardise::{orthonormal_basis, standardise, to_latent_scale},
};
use crate::{
    Error, Result, ensure,
    linalg::{add_scaled, dot, gram},
};

/// A search tries at most so many hidden causes.
pub(crate) const MOST_COUNTED: usize = 20;

/// A sample is described by this. The first four fields are the arguments of [`Data::with_latent`].
#[derive(Clone, Copy)]
#[expect(missing_docs)]
pub struct Observations<'a> {
    pub values: &'a [f64],
    pub variables: usize,
    pub covariates: &'a [Vec<f64>],
    pub latent: &'a Latent,
    /// A row's precision is Ω times its weight over the mean weight. Without any, the rows are alike.
    pub weights: Option<&'a [f64]>,
    /// The rows only give the covariance matrix of this many, if it is more than their own number.
    pub stand_for: Option<usize>,
}

/// This is a matrix of observations with its means and covariates removed, scaled to unit variance.
///
/// NaN marks a missing value. The sampler draws those afresh in every sweep, and with them whatever else of
/// the [latent table](Latent) is unknown. The means and the covariates' coefficients are integrated out under
/// a flat prior.
#[derive(Debug)]
pub struct Data {
    /// This is the table, N × d. A cell that the sampler draws holds its starting value.
    pub(crate) values: Mat<f64>,
    /// This is N × r and orthonormal, and spans the constant and the covariates.
    pub(crate) basis: Mat<f64>,
    /// These are the degrees of freedom, n. If n is more than N, only S is known: `values` is then a root of S,
    /// and ends in enough rows of zeros to stand for all the others, one for each hidden cause.
    pub(crate) count: usize,
    pub(crate) cells: Cells,
    /// For each block of a composition, a row's offset adds this to each variable.
    pub(crate) offsets: Vec<Vec<f64>>,
    /// This is the number of hidden causes.
    pub(crate) hidden: usize,
    pub(crate) scales: Vec<f64>,
    complete_scatter: OnceLock<Mat<f64>>,
    rotated: OnceLock<Mat<f64>>,
}

impl Data {
    /// `values` holds the observations one after another, each of `variables` numbers.
    ///
    /// # Errors
    /// It fails if the values are not 3 or more whole rows of 2 or more variables, one is infinite, or a column
    /// is empty or constant.
    pub fn new(values: &[f64], variables: usize) -> Result<Self> {
        Self::with_covariates(values, variables, &[])
    }

    /// Works as [`new`](Self::new) does, given `covariates`: each is a column with a number for every row.
    /// Each one that is not a combination of the others and the constant costs a degree of freedom.
    ///
    /// # Errors
    /// It fails as [`new`](Self::new) does, or if a covariate lacks a finite number for some row, or the covariates
    /// leave under 2 degrees of freedom or fix a column.
    pub fn with_covariates(values: &[f64], variables: usize, covariates: &[Vec<f64>]) -> Result<Self> {
        Self::with_latent(values, variables, covariates, &Latent::default())
    }

    /// Works as [`with_covariates`](Self::with_covariates) does, for a table that is not Gaussian rows.
    /// Ordinal values, counts and shares must be as they were observed, with nothing regressed out.
    ///
    /// # Errors
    /// It fails as that does, or if `latent` names a variable that there is not or has too many hidden causes, or a
    /// composition has a block of under 3 parts, a part in two, a negative value, or a part with none above zero.
    pub fn with_latent(
        values: &[f64],
        variables: usize,
        covariates: &[Vec<f64>],
        latent: &Latent,
    ) -> Result<Self> {
        Self::of(Observations { values, variables, covariates, latent, weights: None, stand_for: None })
    }

    /// Makes the sample that is described.
    ///
    /// # Errors
    /// It fails as [`with_latent`](Self::with_latent) does, or if a weight is not positive, a composition has weights,
    /// or rows that stand for more have cells to draw.
    #[doc(hidden)]
    pub fn of(observations: Observations) -> Result<Self> {
        let Observations { values, variables, covariates, latent, weights, stand_for } = observations;
        ensure!(variables >= 2, Data, "a graph needs at least 2 variables, not {variables}");
        let cells = values.len();
        let rows = values.len() / variables;
        ensure!(cells == rows * variables, Data, "{cells} values do not make whole rows of {variables}");
        if let Some(at) = values.iter().position(|x| x.is_infinite()) {
            let (row, column) = (at / variables + 1, at % variables + 1);
            return Err(Error::Data(format!("row {row}, column {column} is infinite")));
        }
        for (number, covariate) in (1..).zip(covariates) {
            let fits = covariate.len() == rows && covariate.iter().all(|x| x.is_finite());
            ensure!(fits, Data, "covariate {number} must have a finite number for each of the {rows} rows");
        }
        let roots = weights.map_or(vec![1.0; rows], |weights| {
            let mean = weights.iter().sum::<f64>() / rows as f64;
            weights.iter().map(|weight| (weight / mean.abs()).sqrt()).collect()
        });
        let are_positive = roots.len() == rows && roots.iter().all(|&root| root > 0.0);
        ensure!(are_positive, Data, "the weights must be {rows} positive numbers");
        ensure!(weights.is_none() || !latent.compositional, Data, "a composition takes no weights");
        let basis = orthonormal_basis(&roots, covariates);
        let fewest = basis.ncols().max(1) + 2;
        ensure!(rows >= fewest, Data, "{rows} rows are too few: at least {fewest} are needed");
        let kinds = latent.check(rows - basis.ncols(), variables)?;
        let mut matrix = Mat::zeros(rows, variables);
        for (i, row) in values.chunks(variables).enumerate() {
            row.iter().enumerate().for_each(|(j, &value)| matrix[(i, j)] = value);
        }
        let mut columns = to_latent_scale(&mut matrix, &kinds)?;
        let scales = standardise(&mut matrix, &roots, &basis)?;
        (0..variables).for_each(|j| columns[j].standardise(matrix.col_as_slice(j), &roots, scales[j]));
        let offset = |block: &Vec<usize>| {
            let mut effects = vec![0.0; variables];
            block.iter().for_each(|&j| effects[j] = 1.0 / scales[j]);
            effects
        };
        let offsets = kinds.blocks.iter().map(offset).collect();
        let data = Self { scales, ..Self::raw(matrix, basis, columns, offsets, latent.hidden) };
        let Some(more) = stand_for.filter(|&more| more > rows) else { return Ok(data) };
        let is_exact = data.cells.count() == 0 && !latent.compositional;
        ensure!(is_exact, Data, "a covariance matrix has no missing, ordinal or counted cells");
        Ok(data.standing_for(more))
    }

    /// Gives the sample of so many `rows` that has the covariance matrix of this one.
    fn standing_for(self, rows: usize) -> Self {
        let count = rows - self.basis.ncols();
        let root = self.rotated();
        let growth = count as f64 / self.count as f64;
        let height = count.min(self.count + self.hidden.max(MOST_COUNTED));
        let entry = |i: usize, j: usize| if i < self.count { growth.sqrt() * root[(i, j)] } else { 0.0 };
        let values = Mat::from_fn(height, self.variables(), entry);
        // The covariates take a smaller share of the degrees of freedom from more rows.
        let change = ((rows - 1) as f64 / (self.values.nrows() - 1) as f64 / growth).sqrt();
        let scales = self.scales.iter().map(|scale| scale * change).collect();
        Self {
            count,
            scales,
            ..Self::raw(values, Mat::zeros(height, 0), Vec::new(), Vec::new(), self.hidden)
        }
    }

    /// Gives the number of independent rows that it stands for and does not hold.
    pub(crate) fn unheld_rows(&self) -> usize {
        (self.count + self.basis.ncols()).saturating_sub(self.values.nrows())
    }

    /// Takes data as they are. Unless some cell is drawn, they must be orthogonal to `basis`.
    pub(crate) fn raw(
        values: Mat<f64>,
        basis: Mat<f64>,
        columns: Vec<Column>,
        offsets: Vec<Vec<f64>>,
        hidden: usize,
    ) -> Self {
        Self {
            cells: Cells::new(columns, values.nrows(), !offsets.is_empty() || hidden > 0),
            count: values.nrows() - basis.ncols(),
            scales: vec![1.0; values.ncols()],
            values,
            basis,
            offsets,
            hidden,
            complete_scatter: OnceLock::new(),
            rotated: OnceLock::new(),
        }
    }

    /// Gives the number of effects that each row has beside its own: its offsets, and the hidden causes.
    pub(crate) fn common_effects(&self) -> usize {
        self.offsets.len() + self.hidden
    }

    /// Gives the mean share of a variable's latent variance that is seen. It is 1 unless some are ordinal,
    /// and 2/π if all are cut in half.
    pub(crate) fn information(&self) -> f64 {
        1.0 - self.cells.columns.iter().map(|column| column.unseen).sum::<f64>() / self.variables() as f64
    }

    /// Says whether the table differs from Gaussian rows in more than missing values.
    pub(crate) fn is_latent(&self) -> bool {
        self.common_effects() > 0 || !self.cells.are_missing()
    }

    /// Gives the number of variables, d.
    pub fn variables(&self) -> usize {
        self.values.ncols()
    }

    /// Gives the n of the likelihood: the rows, less the rank of what was regressed out.
    pub fn degrees_of_freedom(&self) -> usize {
        self.count
    }

    /// Gives the sum of yyᵀ over the rows that no chain has a copy of.
    pub(crate) fn complete_scatter(&self) -> &Mat<f64> {
        self.complete_scatter.get_or_init(|| {
            if self.cells.rows.is_empty() {
                return gram(self.values.as_ref());
            }
            let mut complete = self.values.clone();
            self.cells.rows.iter().for_each(|&row| complete.row_mut(row).fill(0.0));
            gram(complete.as_ref())
        })
    }

    /// Gives the values as they stand, [rotated](Self::rotate).
    pub(crate) fn rotated(&self) -> &Mat<f64> {
        self.rotated.get_or_init(|| self.rotate(self.values.clone()))
    }

    /// Turns N rows into n independent ones with the residuals' scatter matrix, by the Householder
    /// reflections that take the basis to the first r axes.
    pub(crate) fn rotate(&self, mut values: Mat<f64>) -> Mat<f64> {
        let mut basis = self.basis.clone();
        let rank = basis.ncols();
        for k in 0..rank {
            let mut normal = basis.col_as_slice(k).to_vec();
            normal[k] += normal[k].signum();
            let scale = -2.0 / dot(&normal, &normal);
            for (matrix, from) in [(&mut basis, k + 1), (&mut values, 0)] {
                for j in from..matrix.ncols() {
                    let column = matrix.col_as_slice_mut(j);
                    add_scaled(column, scale * dot(&normal, column), &normal);
                }
            }
        }
        values.subrows(rank, values.nrows() - rank).to_owned()
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn cuts_at_the_median_keep_two_over_pi_of_the_information() {
        let values: Vec<f64> = (0..40).flat_map(|i| [i % 2, i / 20]).map(f64::from).collect();
        let data =
            Data::with_latent(&values, 2, &[], &Latent { ordinal: vec![0, 1], ..Latent::default() }).unwrap();
        approx::assert_relative_eq!(data.information(), std::f64::consts::FRAC_2_PI, epsilon = 1e-9);
        assert_eq!(Data::new(&values, 2).unwrap().information(), 1.0);
    }

    #[test]
    fn rotation_keeps_the_scatter_and_drops_the_covariates_rank() {
        let values: Vec<f64> = (0..30).map(|i| f64::from(i * i).sin() * 1e-12).collect();
        let trend: Vec<f64> = (0..10).map(f64::from).collect();
        let doubled = trend.iter().map(|t| 2.0 * t + 1.0).collect();
        let data = Data::with_covariates(&values, 3, &[trend, doubled]).unwrap();
        assert_eq!((data.degrees_of_freedom(), data.rotated().nrows()), (8, 8));
        assert!((gram(data.rotated().as_ref()) - data.complete_scatter()).norm_max() < 1e-12);
        approx::assert_relative_eq!(data.complete_scatter()[(1, 1)], 8.0, epsilon = 1e-12);
    }
}
