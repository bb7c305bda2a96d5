//! A sample as its caller describes it.

use super::{Design, Latent, Regressors};
use crate::{Error, Indicators, Result, ensure};

/// A sample is described by this. The first four fields are the arguments of [`Data::with_latent`](super::Data::with_latent).
#[derive(Clone, Copy)]
#[expect(missing_docs)]
pub struct Observations<'a> {
    pub values: &'a [f64],
    pub variables: usize,
    pub covariates: &'a [Vec<f64>],
    pub latent: &'a Latent,
    pub design: Design<'a>,
    /// The rows only give the covariance matrix of this many, if it is more than their own number.
    pub stand_for: Option<usize>,
    /// Some columns stand for nominal variables, and `variables` counts the columns.
    pub indicators: Option<&'a Indicators>,
}

impl<'a> Observations<'a> {
    /// Describes rows of which nothing else is known.
    pub fn new(values: &'a [f64], variables: usize, latent: &'a Latent) -> Self {
        Self {
            values,
            variables,
            covariates: &[],
            latent,
            design: Design::default(),
            stand_for: None,
            indicators: None,
        }
    }

    pub(crate) fn rows(&self) -> usize {
        self.values.len() / self.variables
    }

    /// Refuses lists of the wrong length, and numbers that cannot be used.
    pub(crate) fn check(&self) -> Result<()> {
        let Self { values, variables, covariates, design, .. } = *self;
        ensure!(variables >= 2, Data, "a graph needs at least 2 variables, not {variables}");
        let cells = values.len();
        let rows = self.rows();
        ensure!(cells == rows * variables, Data, "{cells} values do not make whole rows of {variables}");
        let are_its = self.indicators.is_none_or(|own| own.columns() == variables);
        ensure!(are_its, Data, "the indicators are not those of {variables} columns");
        if let Some(at) = values.iter().position(|x| x.is_infinite()) {
            let (row, column) = (at / variables + 1, at % variables + 1);
            return Err(Error::Data(format!("row {row}, column {column} is infinite")));
        }
        for (number, covariate) in (1..).zip(covariates.iter().map(Vec::as_slice).chain(design.trend)) {
            let fits = covariate.len() == rows && covariate.iter().all(|x| x.is_finite());
            ensure!(fits, Data, "covariate {number} must have a finite number for each of the {rows} rows");
        }
        let are_positive =
            |list: &[f64]| list.len() == rows && list.iter().all(|&x| x > 0.0 && x.is_finite());
        ensure!(design.weights.is_none_or(are_positive), Data, "the weights must be {rows} positive numbers");
        let are_codes = |list: &[u32]| list.len() == rows && list.iter().all(|&code| (code as usize) < rows);
        let have_codes = [design.units, design.sampling_units].into_iter().flatten().all(are_codes);
        ensure!(have_codes, Data, "the units must be {rows} numbers below {rows}");
        Ok(())
    }

    /// Gives each row's declared weight times any weight for its `tails`, with a mean of 1.
    pub(crate) fn weights(&self, tails: Option<&[f64]>) -> Vec<f64> {
        let mut weights = vec![1.0; self.rows()];
        for factors in [self.design.weights, tails].into_iter().flatten() {
            let size = pfgraph_linalg::magnitude(factors);
            weights.iter_mut().zip(factors).for_each(|(weight, factor)| *weight *= factor / size);
        }
        let mean = weights.iter().sum::<f64>() / weights.len() as f64;
        weights.into_iter().map(|weight| (weight / mean).max(f64::MIN_POSITIVE)).collect()
    }

    /// Gives the regressors of rows that are multiplied by these `roots`, if they leave enough degrees of freedom.
    pub(crate) fn regressors(&self, roots: &[f64]) -> Result<Regressors> {
        let regressors = Regressors::new(roots, self.covariates, self.design);
        let rows = self.rows();
        let fewest = regressors.rank().max(1) + 2;
        ensure!(rows >= fewest, Data, "{rows} rows are too few: at least {fewest} are needed");
        Ok(regressors)
    }
}
