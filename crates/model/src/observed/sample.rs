//! The sample, as the likelihood needs it: rows, or only their scatter matrix S and their number.

use std::sync::OnceLock;

use faer::Mat;

use super::{
    Correction, Latent, Observations, Regressors, Weighting,
    cells::{Cells, Column},
    standardise::{standardise, to_latent_scale, variance_ratio},
};
use crate::{Indicators, Result, ensure, linalg::gram};

/// A search tries at most one hidden cause for so many variables. Beyond that the causes could stand for any graph.
pub(crate) const VARIABLES_PER_CAUSE: usize = 3;

/// Rows are worth at least so many degrees of freedom beyond their hidden causes, if they have that many.
const FEWEST_WORTH: usize = 5;

/// This is a matrix of observations with its means and covariates removed, scaled to unit variance.
///
/// NaN marks a missing value. The sampler draws those afresh in every sweep, and with them whatever else of
/// the [latent table](Latent) is unknown. The means and the covariates' coefficients are integrated out under
/// a flat prior.
#[derive(Debug)]
pub struct Data {
    /// This is the table, N × d. A cell that the sampler draws holds its starting value.
    pub(crate) values: Mat<f64>,
    /// This spans the means and the covariates.
    pub(crate) basis: Regressors,
    /// Without this, every row counts once.
    pub(crate) weighting: Option<Weighting>,
    /// These are the degrees of freedom that the rows are worth, n. If n is more than N, only S is known: `values` is then a root of S,
    /// and ends in enough rows of zeros to stand for all the others, one for each hidden cause.
    pub(crate) count: usize,
    pub(crate) cells: Cells,
    /// For each block of a composition, a row's offset adds this to each variable.
    pub(crate) offsets: Vec<Vec<f64>>,
    /// This is the number of hidden causes.
    pub(crate) hidden: usize,
    pub(crate) scales: Vec<f64>,
    /// In the model with links, this replaces the usual rate of the prior on the diagonal of Ω.
    pub(crate) diagonal_rate: Option<f64>,
    /// It has these if some of its columns stand for nominal variables.
    pub(crate) indicators: Option<Indicators>,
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
        Self::of(Observations { covariates, ..Observations::new(values, variables, latent) }, None)
    }

    /// Makes the sample that is described, with a `correction` if its rows have been examined.
    ///
    /// # Errors
    /// It fails as [`with_latent`](Self::with_latent) does, or if a weight is not positive, or rows that stand for more
    /// have cells to draw.
    #[doc(hidden)]
    pub fn of(observations: Observations, correction: Option<Correction>) -> Result<Self> {
        observations.check()?;
        let Observations { values, variables, latent, design, stand_for, .. } = observations;
        let rows = observations.rows();
        let tails = correction.and_then(|correction| correction.tails);
        let weights = observations.weights(tails);
        let mut roots: Vec<f64> = weights.iter().map(|weight| weight.sqrt()).collect();
        let basis = observations.regressors(&roots)?;
        let freedom = rows - basis.rank();
        let kinds = latent.check(freedom, variables)?;
        let mut matrix = Mat::zeros(rows, variables);
        for (i, row) in values.chunks(variables).enumerate() {
            row.iter().enumerate().for_each(|(j, &value)| matrix[(i, j)] = value);
        }
        let mut columns = to_latent_scale(&mut matrix, &kinds, &weights)?;
        let mut scales = standardise(&mut matrix, &roots, &basis)?;
        let count =
            correction.map_or(freedom, |own| own.count.max(latent.hidden + FEWEST_WORTH).min(freedom));
        let typical = (count as f64 / freedom as f64).sqrt();
        if count < freedom {
            matrix
                .col_iter_mut()
                .flat_map(|column| column.iter_mut())
                .chain(&mut roots)
                .for_each(|x| *x *= typical);
        }
        (0..variables).for_each(|j| columns[j].standardise(matrix.col_as_slice(j), &roots, scales[j]));
        let offset = |block: &Vec<usize>| {
            let mut effects = vec![0.0; variables];
            block.iter().for_each(|&j| effects[j] = 1.0 / scales[j]);
            effects
        };
        let offsets = kinds.blocks.iter().map(offset).collect();
        let weighting = (count < freedom || tails.or(design.weights).is_some()).then(|| {
            let gaussian_roots = observations.weights(None).iter().map(|own| typical * own.sqrt()).collect();
            Weighting { roots, gaussian_roots, typical }
        });
        // The weights for heavy tails leave a narrower table than the real one, whose variances the results must have.
        if let Some(weighting) = weighting.as_ref().filter(|_| tails.is_some()) {
            let unweighted = observations.regressors(&weighting.gaussian_roots)?;
            for j in (0..variables).filter(|&j| !kinds.is_ordinal[j]) {
                let gaps = |row: usize| values[row * variables + j].is_nan();
                scales[j] *= variance_ratio(matrix.col_as_slice(j), &gaps, weighting, &unweighted).sqrt();
            }
        }
        let indicators = observations.indicators.cloned();
        let data = Self {
            scales,
            count,
            weighting,
            indicators,
            ..Self::raw(matrix, basis, columns, offsets, latent.hidden)
        };
        let Some(more) = stand_for.filter(|&more| more > rows) else { return Ok(data) };
        let is_exact = data.cells.count() == 0 && !latent.compositional;
        ensure!(is_exact, Data, "a covariance matrix has no missing, ordinal or counted cells");
        Ok(data.standing_for(more))
    }

    /// Gives the sample of so many `rows` that has the covariance matrix of this one.
    fn standing_for(self, rows: usize) -> Self {
        let count = rows - self.basis.rank();
        let root = self.rotated();
        let growth = count as f64 / self.count as f64;
        let height = count.min(self.count + self.hidden.max(self.variables() / VARIABLES_PER_CAUSE));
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
        (self.count + self.basis.rank()).saturating_sub(self.values.nrows())
    }

    /// Takes data as they are. Unless some cell is drawn, they must be orthogonal to `basis`.
    pub(crate) fn raw(
        values: Mat<f64>,
        basis: impl Into<Regressors>,
        columns: Vec<Column>,
        offsets: Vec<Vec<f64>>,
        hidden: usize,
    ) -> Self {
        let basis = basis.into();
        Self {
            weighting: None,
            diagonal_rate: None,
            indicators: None,
            cells: Cells::new(columns, values.nrows(), !offsets.is_empty() || hidden > 0),
            count: values.nrows() - basis.rank(),
            scales: vec![1.0; values.ncols()],
            values,
            basis,
            offsets,
            hidden,
            complete_scatter: OnceLock::new(),
            rotated: OnceLock::new(),
        }
    }

    /// Gives a table with other `values`, whose rows have the regressors and the worth of this one's.
    pub(crate) fn with_values(&self, values: Mat<f64>, columns: Vec<Column>, hidden: usize) -> Self {
        Self {
            count: self.count,
            weighting: self.weighting.clone(),
            ..Self::raw(values, self.basis.clone(), columns, self.offsets.clone(), hidden)
        }
    }

    /// Gives what a row has been multiplied by.
    pub(crate) fn root(&self, row: usize) -> f64 {
        self.weighting.as_ref().map_or(1.0, |weighting| weighting.roots[row])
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

    /// Gives the n of the likelihood: the rows less the rank of what was regressed out, or what those are worth.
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

    /// Gives the values as they stand, [rotated](Regressors::rotate).
    pub(crate) fn rotated(&self) -> &Mat<f64> {
        self.rotated.get_or_init(|| self.basis.rotate(self.values.clone()))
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
