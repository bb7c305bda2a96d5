//! The estimate of Ω to predict with.
//!
//! The posterior mean of Ω is too large when the draws have many links: by about a quarter on the tumour tables of
//! the applications, where that spoils the prediction of new rows. So with links, `precision.csv` holds the mean with
//! its rows and columns scaled so that its inverse has the variances of the data, as the maximum likelihood estimate
//! and Glasso's do. That keeps its zeros and its partial correlations. With a latent table it is the precision of E:
//! given the causes, and on the scale of Φ⁻¹ for ordinal variables and of natural logarithms for parts. Under the
//! `pseudo` kernel it is the plain mean, which need not be positive definite. In Rust it is `Posterior::precision`,
//! and `Posterior::means` has the plain mean.

use faer::Mat;

use super::Posterior;
use crate::{Symmetric, linalg::invert};

impl Posterior {
    /// Gives an estimate of Ω, in the units of the data as they were given.
    ///
    /// Without links it is the [mean](Self::means). With many links the mean is too large, and predicts
    /// new rows badly. So its rows and columns are scaled until its inverse has the variances of the
    /// data, which keeps its zeros and its partial correlations. Under the [`pseudo`](crate::Kernel::Pseudo) kernel it is
    /// the mean, which is put together from separate regressions and need not be positive definite.
    pub fn precision(&self) -> Symmetric {
        self.matrices().0
    }

    /// Gives the [`precision`](Self::precision) and the mean partial correlations, from one pass over the draws.
    pub fn matrices(&self) -> (Symmetric, Symmetric) {
        let means = self.means();
        let of_columns =
            self.columns.as_ref().map(|columns| self.without_nominal(columns.posterior.precision()));
        (of_columns.unwrap_or_else(|| self.rescaled(means.precision)), means.partial_correlations)
    }

    fn rescaled(&self, mean: Symmetric) -> Symmetric {
        let variables = self.variables();
        if !self.has_links() || self.is_pseudo() {
            return mean;
        }
        let mut covariance =
            Mat::from_fn(variables, variables, |i, j| mean.get(i, j) * self.scales[i] * self.scales[j]);
        // The draws are rounded to single precision, which can leave an almost singular mean indefinite.
        if invert(covariance.as_mut()).is_err() {
            return mean;
        }
        Symmetric::from_fn(variables, |i, j| {
            mean.get(i, j) * (covariance[(i, i)] * covariance[(j, j)]).sqrt()
        })
    }
}
