//! Ω through the q × q matrix P = I + ΛᵀΔ⁻¹Λ, for dense loadings.

use faer::{Mat, MatRef};
use pfgraph_priors::Loadings;

use crate::{
    Completion, Result, State,
    linalg::{accumulate_lower, cholesky},
};

/// Gives Λᵀ, q × d.
pub(super) fn transposed(loadings: &Loadings) -> MatRef<'_, f64> {
    let values = loadings.as_dense().expect("a continuous prior's loadings are dense");
    MatRef::from_column_major_slice(values, loadings.factors(), loadings.variables())
}

/// Gives Λᵀ diag(`weight`).
pub(super) fn weighted(transposed: MatRef<f64>, weight: impl Fn(usize) -> f64) -> Mat<f64> {
    let mut out = transposed.to_owned();
    for j in 0..out.ncols() {
        let weight = weight(j);
        out.col_as_slice_mut(j).iter_mut().for_each(|x| *x *= weight);
    }
    out
}

/// Gives the lower triangle of I + `weighted` · Λ.
pub(super) fn capacitance(weighted: &Mat<f64>, transposed: MatRef<f64>) -> Mat<f64> {
    let mut out = Mat::identity(weighted.nrows(), weighted.nrows());
    accumulate_lower(out.as_mut(), weighted.as_ref(), transposed.transpose(), 1.0);
    out
}

/// Gives ½ (n log det Ω − tr SΩ).
pub(super) fn ln_likelihood(state: &State, completion: &Completion) -> Result<f64> {
    let count = completion.count();
    let statistic = completion.statistic();
    let transposed = transposed(&state.loadings);
    let deltas = state.diagonal.values();
    let mut inner = capacitance(&weighted(transposed, |j| 1.0 / deltas[j]), transposed);
    let ln_determinant = cholesky(inner.as_mut())? + deltas.iter().map(|delta| delta.ln()).sum::<f64>();
    let residual: f64 = deltas.iter().enumerate().map(|(j, delta)| delta * statistic.square(j)).sum();
    Ok(0.5 * (count as f64 * ln_determinant - residual - statistic.quadratic(transposed)))
}
