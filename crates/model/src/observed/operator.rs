//! Products with Ω that need no d × d matrix.

use faer::Mat;
use pfgraph_priors::{Diagonal, Loadings};

use crate::{
    linalg::{add_scaled, product, vectorised},
    links::{LinkState, for_each_product},
};

/// This is Ω on the scale of the standardised data, as a sparse matrix plus DDᵀ.
pub(crate) struct Operator {
    /// These are the sparse part's rows. An entry may come in several terms.
    sparse: Vec<Vec<(usize, f64)>>,
    /// This is D, d × q. It has no columns if Λ is sparse.
    dense: Mat<f64>,
    /// This has each ω_jj.
    pub diagonal: Vec<f64>,
}

impl Operator {
    pub fn new(loadings: &Loadings, own: &Diagonal, links: Option<&LinkState>) -> Self {
        let (variables, factors) = (loadings.variables(), loadings.factors());
        let unit = |j: usize| links.map_or(1.0, |links| links.units[j]);
        let square = |j: usize| loadings.row(j).map(|(_, x)| x * x).sum::<f64>();
        let omega = |j: usize| unit(j).powi(2) * (own.get(j) + if links.is_some() { 0.0 } else { square(j) });
        let mut operator = Self::independent((0..variables).map(omega).collect());
        let mut join = |i: usize, k: usize, value: f64| operator.join(i, k, value * unit(i) * unit(k));
        links.iter().flat_map(|links| links.partners.iter()).for_each(|(i, k, value)| join(i, k, value));
        if let Some(values) = loadings.as_dense() {
            operator.dense = Mat::from_fn(variables, factors, |j, h| unit(j) * values[j * factors + h]);
            (0..variables).for_each(|j| operator.sparse[j][0].1 -= unit(j).powi(2) * square(j));
        } else {
            for_each_product(loadings, join);
        }
        operator
    }

    /// Makes a diagonal Ω.
    pub fn independent(diagonal: Vec<f64>) -> Self {
        let sparse = diagonal.iter().enumerate().map(|(j, &omega)| vec![(j, omega)]).collect();
        Self { sparse, dense: Mat::zeros(diagonal.len(), 0), diagonal }
    }

    /// Adds to ω_ik and ω_ki, for two different variables.
    pub fn join(&mut self, i: usize, k: usize, value: f64) {
        self.sparse[i].push((k, value));
        self.sparse[k].push((i, value));
    }

    /// Begins to go through the columns of `table` · Ω, while those of `table` change.
    pub fn scan(&self, table: &Mat<f64>) -> ColumnScan<'_> {
        ColumnScan { operator: self, scores: product(table.as_ref(), self.dense.as_ref()) }
    }

    /// Gives `table` · Ω.
    pub fn after(&self, table: &Mat<f64>) -> Mat<f64> {
        let scan = self.scan(table);
        let mut out = Mat::zeros(table.nrows(), table.ncols());
        (0..table.ncols()).for_each(|j| scan.column(table, j, out.col_as_slice_mut(j)));
        out
    }
}

pub(crate) struct ColumnScan<'a> {
    operator: &'a Operator,
    /// This is the table times D.
    scores: Mat<f64>,
}

impl ColumnScan<'_> {
    /// Sets `out` to column j of `table` · Ω.
    pub fn column(&self, table: &Mat<f64>, j: usize, out: &mut [f64]) {
        let Operator { sparse, dense, .. } = self.operator;
        out.fill(0.0);
        vectorised!(|| {
            let (fours, rest) = sparse[j].as_chunks::<4>();
            for terms in fours {
                let columns = terms.map(|term| &table.col_as_slice(term.0)[..out.len()]);
                for i in 0..out.len() {
                    let term = |k: usize| terms[k].1 * columns[k][i];
                    out[i] += (term(0) + term(1)) + (term(2) + term(3));
                }
            }
            for &(k, value) in rest {
                add_scaled(out, value, table.col_as_slice(k));
            }
            for h in 0..dense.ncols() {
                add_scaled(out, dense[(j, h)], self.scores.col_as_slice(h));
            }
        });
    }

    /// Adds `change` to column j of `table`.
    pub fn change(&mut self, table: &mut Mat<f64>, j: usize, change: &[f64]) {
        vectorised!(|| {
            add_scaled(table.col_as_slice_mut(j), 1.0, change);
            for h in 0..self.scores.ncols() {
                add_scaled(self.scores.col_as_slice_mut(h), self.operator.dense[(j, h)], change);
            }
        });
    }
}
