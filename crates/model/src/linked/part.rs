//! One table's part in the draw of a row of Ω.
//!
//! Let Σ' be the inverse of Ω without variable j. Row j of Ω, less its diagonal, is Xθ: X holds the
//! unit vectors and the columns of Λ without row j, and θ holds j's links and loadings. With
//! a = S_jj + 2r for the rate r of the diagonal's prior, and γ = ω_jj − θᵀXᵀΣ'Xθ, the posterior splits:
//!
//! ```text
//! γ ~ Ga(n/2 + 1, a/2)    and    exp(−½θᵀGθ + lᵀθ) · prior(θ),    G = a·XᵀΣ'X,  l = −XᵀS_·j.
//! ```
//!
//! Ω is positive definite exactly when γ > 0, so no constraint is left on θ. The terms of θ are numbered with the d
//! links first, and then the columns.

use pfgraph_priors::Generator;
use rand::RngExt;
use rand_distr::Gamma;

use super::precision::LinkedPrecision;
use crate::{Completion, Error, Result, linalg::vectorised, links::diagonal_rate, regression::Gram};

/// This is a row that is [taken out](Self::take_out) of Ω, and then [put back](Self::put_back). In between it gives G.
pub(super) struct RowPart<'a> {
    pub precision: &'a mut LinkedPrecision,
    pub variable: usize,
    /// This is column j of S before it is in the `units`, and n.
    scatter: &'a [f64],
    units: &'a [f64],
    count: usize,
    /// This is a = S_jj + 2r.
    pub scale: f64,
    /// This is γ as it was when the row was taken out.
    gamma: f64,
}

impl Gram for RowPart<'_> {
    fn row(&mut self, candidate: usize, out: &mut [f64]) {
        let LinkedPrecision { columns, covariance, variances, .. } = &mut *self.precision;
        let (links, loadings) = out.split_at_mut(variances.len());
        links.fill(0.0);
        match candidate.checked_sub(links.len()) {
            None => covariance.add_product(&[(candidate, self.scale)], links),
            Some(column) => columns.add_image(column, self.scale, covariance, links),
        }
        links[self.variable] = 0.0;
        columns.project(links, loadings);
    }
}

impl<'a> RowPart<'a> {
    pub fn new(
        variable: usize,
        precision: &'a mut LinkedPrecision,
        completion: &'a Completion,
        units: &'a [f64],
    ) -> Self {
        let scatter = completion.scatter().col_as_slice(variable);
        let scale = scatter[variable] * units[variable].powi(2)
            + 2.0 * diagonal_rate(completion.is_binary(variable), completion.data.diagonal_rate);
        Self { precision, variable, scatter, units, count: completion.count(), scale, gamma: f64::NAN }
    }

    /// Gets ready for the whole rows of G that belong to the row's `partners`. It comes before the row is taken out.
    pub fn look_ahead(&mut self, partners: impl Iterator<Item = usize>) {
        self.precision.covariance.look_ahead(partners.chain([self.variable]));
    }

    /// Turns Σ into Σ', moves the row's `loadings` out of Λ, and fills in the diagonal of G, and l. `work` has room for d numbers.
    pub fn take_out(
        &mut self,
        has_links: bool,
        work: &mut [f64],
        loadings: &mut Vec<(usize, f64)>,
        [squares, linear]: [&mut [f64]; 2],
    ) -> Result<()> {
        let LinkedPrecision { columns, covariance, variances, .. } = &mut *self.precision;
        let variable = self.variable;
        let scale = self.scale;
        let units = self.units;
        let scatter = self.scatter;
        let sigma = &mut work[..units.len()];
        sigma.fill(0.0);
        covariance.add_product(&[(variable, 1.0)], sigma);
        let gamma = 1.0 / sigma[variable];
        if !(gamma > 0.0 && gamma.is_finite()) {
            return Err(Error::Numerical);
        }
        let (link_squares, column_squares) = squares.split_at_mut(units.len());
        let (link_linear, column_linear) = linear.split_at_mut(units.len());
        columns.take_out(variable, sigma, loadings, column_squares);
        vectorised!(|| {
            column_squares.iter_mut().for_each(|square| *square *= scale);
            for ((square, variance), s) in link_squares.iter_mut().zip(variances.iter_mut()).zip(&*sigma) {
                *variance -= gamma * s * s;
                *square = scale * *variance;
            }
            let own = -units[variable];
            link_linear.iter_mut().zip(scatter).zip(units).for_each(|((l, s), unit)| *l = own * s * unit);
        });
        link_linear[variable] = 0.0;
        columns.project(link_linear, column_linear);
        if loadings.is_empty() && !has_links {
            covariance.add_to_variance(variable, -sigma[variable]);
        } else {
            covariance.add(-gamma, sigma);
        }
        self.gamma = gamma;
        Ok(())
    }

    /// Gives G_kk and l_k for the link to another variable, while the row is out.
    pub fn likelihood_of(&self, other: usize) -> (f64, f64) {
        let linear = -self.units[self.variable] * self.scatter[other] * self.units[other];
        (self.scale * self.precision.variances[other].max(0.0), linear)
    }

    /// Draws γ given the `terms` of θ, and returns ω_jj. `fitted` comes as Gθ. Then Σ = Σ' + wwᵀ/γ, where w = Σ'Xθ but
    /// for w_j = −1.
    pub fn put_back(
        &mut self,
        terms: &[(usize, f64)],
        fitted: &mut [f64],
        rng: &mut Generator,
    ) -> Result<f64> {
        let LinkedPrecision { columns, covariance, variances, ln_determinant, .. } = &mut *self.precision;
        let variable = self.variable;
        let scale = self.scale;
        vectorised!(|| fitted.iter_mut().for_each(|x| *x *= 1.0 / scale));
        let law = Gamma::new(0.5 * self.count as f64 + 1.0, 2.0 / scale).map_err(|_| Error::Numerical)?;
        let gamma = rng.sample(law);
        let explained: f64 = terms.iter().map(|&(candidate, value)| value * fitted[candidate]).sum();
        *ln_determinant += (gamma / self.gamma).ln();

        let (w, overlaps) = fitted.split_at_mut(variances.len());
        w[variable] = -1.0;
        let loadings = terms.iter().filter_map(|&(c, value)| Some((c.checked_sub(w.len())?, value)));
        columns.put_back(variable, loadings, w, gamma, overlaps);
        let spread = 1.0 / gamma;
        if terms.is_empty() {
            covariance.add_to_variance(variable, spread);
        } else {
            covariance.add(spread, w);
        }
        vectorised!(|| variances.iter_mut().zip(&*w).for_each(|(variance, w)| *variance += spread * w * w));
        Ok(gamma + explained)
    }
}
