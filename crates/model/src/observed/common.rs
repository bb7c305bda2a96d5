//! The effects that act on a whole row: its offsets, and the hidden causes.
//!
//! They add GA to the table. G has a column of scores for each effect, and A the matching row of loadings: first
//! the offsets', which are fixed, and then W. The offsets have a flat prior, the causes' scores are N(0, 1), and
//! so are their loadings, since the variables are standardised. Whatever of G lies along the basis cannot be told
//! from the means and the covariates, so it is integrated out with them.

use faer::{Mat, MatRef};
use pfgraph_linalg::{Cholesky, eigen};
use pfgraph_priors::Generator;

use super::operator::Operator;
use crate::{
    Data, Error, Result,
    linalg::{accumulate, accumulate_lower, gram, multiply, product},
    random::{condensed_normals, normal, normals},
};

/// A sweep makes so many Gibbs passes over W. They cost nothing that grows with n.
const PASSES: usize = 6;

#[derive(Clone)]
pub(crate) struct Common {
    /// These are the scores G, N × m.
    pub scores: Mat<f64>,
    /// These are the loadings A, m × d.
    pub loadings: Mat<f64>,
    /// This is the number of effects before the causes, which are the offsets.
    fixed: usize,
}

impl Common {
    /// Makes them with scores of zero, which leave the table as it is.
    pub fn new(data: &Data) -> Self {
        let effects = data.common_effects();
        let fixed = data.offsets.len();
        let offset = |h: usize, j: usize| data.offsets.get(h).map_or(0.0, |offset| offset[j]);
        Self {
            scores: Mat::zeros(data.values.nrows(), effects),
            loadings: Mat::from_fn(effects, data.variables(), offset),
            fixed,
        }
    }

    /// Gives the causes' scores and loadings.
    pub fn causes(&self) -> (MatRef<'_, f64>, MatRef<'_, f64>) {
        let hidden = self.scores.ncols() - self.fixed;
        (self.scores.subcols(self.fixed, hidden), self.loadings.subrows(self.fixed, hidden))
    }

    /// Gives AΩ, and the precision of a row's scores given the row: AΩAᵀ, plus 1 for each cause.
    pub fn conditional(&self, omega: &Operator) -> Result<(Mat<f64>, Cholesky)> {
        let pulls = omega.after(&self.loadings);
        let mut precision = product(pulls.as_ref(), self.loadings.transpose());
        (self.fixed..precision.nrows()).for_each(|h| precision[(h, h)] += 1.0);
        Ok((pulls, Cholesky::new(precision).ok_or(Error::Numerical)?))
    }

    /// Draws G given the N × d `table`, and then W.
    pub fn draw(
        &mut self,
        table: MatRef<f64>,
        data: &Data,
        omega: &Operator,
        rng: &mut Generator,
    ) -> Result<()> {
        let (rows, effects) = self.scores.shape();
        let (pulls, precision) = self.conditional(omega)?;
        let mut noise = normals(rows, effects, rng);
        if let unheld @ 1.. = data.unheld_rows() {
            // The last rows of such a table are zeros, whose scores matter only through their cross-products.
            let condensed = condensed_normals(unheld + effects, effects, rng);
            noise.subrows_mut(rows - effects, effects).copy_from(condensed);
        }
        if let Some(weighting) = &data.weighting {
            for h in 0..effects {
                noise
                    .col_as_slice_mut(h)
                    .iter_mut()
                    .zip(&weighting.gaussian_roots)
                    .for_each(|(x, root)| *x *= root);
            }
        }
        let mut linear = product(noise.as_ref(), precision.lower().transpose());
        accumulate(linear.as_mut(), table, pulls.transpose(), 1.0);
        self.scores = product(linear.as_ref(), precision.inverse().as_ref());
        data.basis.remove_from(&mut self.scores);
        if effects > self.fixed { self.draw_loadings(table, omega, rng) } else { Ok(()) }
    }

    /// Turned to the eigenvectors of FᵀF, the rows of W are independent. One with eigenvalue λ has precision
    /// λΩ + I, and the slope of its log density is rΩ − w, where r is its row of FᵀE.
    fn draw_loadings(&mut self, table: MatRef<f64>, omega: &Operator, rng: &mut Generator) -> Result<()> {
        let (scores, loadings) = self.causes();
        let (sizes, axes) = eigen(gram(scores).as_ref()).ok_or(Error::Numerical)?;
        let mut overlaps = product(scores.transpose(), table);
        let between = product(scores.transpose(), self.scores.as_ref());
        accumulate(overlaps.as_mut(), between.as_ref(), self.loadings.as_ref(), -1.0);
        let [mut overlaps, mut turned] =
            [overlaps.as_ref(), loadings].map(|rows| product(axes.transpose(), rows));
        let mut scan = omega.scan(&overlaps);
        let mut work = vec![0.0; sizes.len()];
        for j in (0..PASSES).flat_map(|_| 0..table.ncols()) {
            scan.column(&overlaps, j, &mut work);
            for ((entry, w), size) in work.iter_mut().zip(turned.col_as_slice_mut(j)).zip(&sizes) {
                let precision = size * omega.diagonal[j] + 1.0;
                let step = (*entry - *w + precision.sqrt() * normal(rng)) / precision;
                (*w, *entry) = (*w + step, -size * step);
            }
            scan.change(&mut overlaps, j, &work);
        }
        let rows = self.loadings.subrows_mut(self.fixed, sizes.len());
        multiply(rows, axes.as_ref(), turned.as_ref());
        Ok(())
    }

    /// Turns the lower triangle of the `table`'s scatter matrix into that of the table less GA.
    pub fn remove_from(&self, table: MatRef<f64>, scatter: &mut Mat<f64>) {
        let mut half = product(self.scores.transpose(), table);
        accumulate(half.as_mut(), gram(self.scores.as_ref()).as_ref(), self.loadings.as_ref(), -0.5);
        for (left, right) in [(&half, &self.loadings), (&self.loadings, &half)] {
            accumulate_lower(scatter.as_mut(), left.transpose(), right.as_ref(), -1.0);
        }
    }
}
