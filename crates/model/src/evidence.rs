//! One chain's view of the data: the observations, completed by its draws of the missing cells.

use std::cell::OnceCell;

use faer::{Accum, Mat};
use pfgraph_priors::{Diagonal, Generator, Loadings};
use rand::RngExt;
use rand_distr::StandardNormal;

use crate::{
    Data,
    linalg::{add_scaled, dot, mirror, multiply_lower, product, vectorised},
    links::Links,
};

/// A row whose leverage is this close to 1 has no residual.
const FITTED_EXACTLY: f64 = 1e-9;

pub(crate) struct Evidence<'a> {
    data: &'a Data,
    /// The incomplete rows as they are now completed, one per column.
    incomplete: Mat<f64>,
    /// d × r: the least-squares coefficients of the completed data on the basis.
    coefficients: Mat<f64>,
    scatter: OnceCell<Mat<f64>>,
    rows: OnceCell<Mat<f64>>,
}

impl<'a> Evidence<'a> {
    /// `imputed` is what [`imputed`](Self::imputed) gave, or empty for the starting values.
    pub fn new(data: &'a Data, imputed: &[f64]) -> Self {
        let mut incomplete =
            Mat::from_fn(data.variables(), data.missing.len(), |j, m| data.values[(data.missing[m].0, j)]);
        let mut coefficients = Mat::new();
        if !data.missing.is_empty() {
            coefficients = product(data.values.transpose(), data.basis.as_ref());
        }
        for ((m, row, j), &value) in cells(data).zip(imputed) {
            for k in 0..data.basis.ncols() {
                coefficients[(j, k)] += (value - incomplete[(j, m)]) * data.basis[(row, k)];
            }
            incomplete[(j, m)] = value;
        }
        Self { data, incomplete, coefficients, scatter: OnceCell::new(), rows: OnceCell::new() }
    }

    pub fn imputed(&self) -> Vec<f64> {
        cells(self.data).map(|(m, _, j)| self.incomplete[(j, m)]).collect()
    }

    pub fn is_complete(&self) -> bool {
        self.data.missing.is_empty()
    }

    /// n.
    pub fn count(&self) -> usize {
        self.data.degrees_of_freedom()
    }

    /// S, both triangles.
    pub fn scatter(&self) -> &Mat<f64> {
        if self.is_complete() {
            return self.data.complete_scatter();
        }
        self.scatter.get_or_init(|| {
            let mut scatter = self.data.complete_scatter().clone();
            for (part, sign) in [(&self.incomplete, 1.0), (&self.coefficients, -1.0)] {
                multiply_lower(scatter.as_mut(), Accum::Add, part.as_ref(), part.transpose(), sign);
            }
            mirror(&mut scatter);
            scatter
        })
    }

    /// An n × d matrix Y with YᵀY = S.
    pub fn rows(&self) -> &Mat<f64> {
        if self.is_complete() {
            return self.data.rotated();
        }
        self.rows.get_or_init(|| {
            let mut values = self.data.values.clone();
            cells(self.data).for_each(|(m, row, j)| values[(row, j)] = self.incomplete[(j, m)]);
            self.data.rotate(values)
        })
    }

    /// Draws each missing cell from its full conditional.
    ///
    /// With the coefficients integrated out the density is exp(−½ tr ΩYᵀ(I − H)Y). So cell (i, j) is
    /// Gaussian with precision (1 − H_ii) ω_jj, and the slope of its log density is −(Ωr)_j, where r
    /// is row i's residual. With links, all of that is in their units.
    pub fn impute(
        &mut self,
        loadings: &Loadings,
        diagonal: &Diagonal,
        links: Option<&Links>,
        rng: &mut Generator,
    ) {
        if self.is_complete() {
            return;
        }
        (self.scatter, self.rows) = (OnceCell::new(), OnceCell::new());
        let entries: Vec<_> =
            if loadings.as_dense().is_some() { Vec::new() } else { loadings.entries().collect() };
        let mut residual = vec![0.0; loadings.variables()];
        let mut scores = vec![0.0; loadings.factors()];
        for (m, (row, lacking)) in self.data.missing.iter().enumerate() {
            let basis: Vec<f64> = self.data.basis.row(*row).iter().copied().collect();
            let freedom = 1.0 - dot(&basis, &basis);
            if freedom < FITTED_EXACTLY {
                continue; // The covariates fit this row exactly, so it does not enter the likelihood.
            }
            residual.copy_from_slice(self.incomplete.col_as_slice(m));
            scores.fill(0.0);
            vectorised(
                #[inline(always)]
                || {
                    for (k, &weight) in basis.iter().enumerate() {
                        add_scaled(&mut residual, -weight, self.coefficients.col_as_slice(k));
                    }
                    if let Some(links) = links {
                        residual.iter_mut().zip(&links.units).for_each(|(r, unit)| *r *= unit);
                    }
                    for (values, &r) in
                        loadings.as_dense().unwrap_or_default().chunks(scores.len()).zip(&residual)
                    {
                        add_scaled(&mut scores, r, values);
                    }
                },
            );
            entries.iter().for_each(|&(j, h, value)| scores[h] += value * residual[j]);
            for &j in lacking {
                let own = diagonal.get(j);
                let (omega, slope) = match links {
                    None => loadings.row(j).fold((own, own * residual[j]), |(omega, slope), (h, x)| {
                        (omega + x * x, slope + x * scores[h])
                    }),
                    Some(links) => {
                        let shared: f64 =
                            loadings.row(j).map(|(h, x)| x * (scores[h] - x * residual[j])).sum();
                        let linked: f64 = links.partners.of(j).iter().map(|&(k, b)| b * residual[k]).sum();
                        (own, own * residual[j] + shared + linked)
                    }
                };
                let precision = freedom * omega;
                let change = -slope / precision + rng.sample::<f64, _>(StandardNormal) / precision.sqrt();
                loadings.row(j).for_each(|(h, x)| scores[h] += x * freedom * change);
                residual[j] += freedom * change;
                let change = change / links.map_or(1.0, |links| links.units[j]);
                self.incomplete[(j, m)] += change;
                basis.iter().enumerate().for_each(|(k, weight)| self.coefficients[(j, k)] += weight * change);
            }
        }
    }
}

/// Each missing cell: its place among the incomplete rows, its row, and its variable.
fn cells(data: &Data) -> impl Iterator<Item = (usize, usize, usize)> {
    data.missing.iter().enumerate().flat_map(|(m, (row, lacking))| lacking.iter().map(move |&j| (m, *row, j)))
}

#[cfg(test)]
mod tests {
    use pfgraph_priors::DiagonalPrior;
    use rand::SeedableRng;

    use super::*;
    use crate::{data::orthonormal_basis, linalg::gram};

    #[test]
    fn a_missing_cell_follows_its_predictive_distribution() {
        // Ω = [[2, 1], [1, 2]], so y₀ + y₁/2 has variance ½ about an unknown mean. The complete rows
        // give it the values 2 and 3, and the last row has y₁ = 4.
        let values = faer::mat![[1.0, 2.0], [3.0, 0.0], [0.0, 4.0]];
        let data = Data::raw(values, orthonormal_basis(3, &[]), vec![(2, vec![0])]);
        let (loadings, diagonal) =
            (Loadings::from_fn(2, 1, false, |_, _| 1.0), DiagonalPrior::EXPONENTIAL.start(2, 1.0));
        let (mut evidence, mut rng) = (Evidence::new(&data, &[]), Generator::seed_from_u64(1));
        let (mut sum, mut squares) = (0.0, 0.0);
        for _ in 0..40_000 {
            evidence.impute(&loadings, &diagonal, None, &mut rng);
            sum += evidence.imputed()[0];
            squares += (evidence.imputed()[0] - 0.5).powi(2);
        }
        approx::assert_abs_diff_eq!(sum / 4e4, 0.5, epsilon = 0.02);
        approx::assert_abs_diff_eq!(squares / 4e4, 0.75, epsilon = 0.02);
        let restored = Evidence::new(&data, &evidence.imputed());
        assert!((gram(evidence.rows().as_ref()) - restored.scatter()).norm_max() < 1e-9);
    }
}
