//! Links: single entries of Ω, beside those that the factors make.
//!
//! Off the diagonal Ω = ΛΛᵀ + B, with B sparse and symmetric. Each ω_jj is a parameter of its own,
//! which the state keeps in the place of δ_j. The joint prior is cut off to positive definite Ω as a
//! whole, so every hyperparameter keeps its conjugate conditional. All of this is in units
//! that make each variable's residual variance about 1, so that a link is about −ρ.
//!
//! Four choices in their prior, which `docs/method.md` gives, need a reason:
//!
//! - **The rate of 3.5** offsets overfitting. Under a flat prior, a variable with k links has ω_jj too large by
//!   about (k + 2)/n, and with few rows that makes false edges too probable.
//! - **Groups** add power where edges come in bands, hubs or modules, and cost none where they do not. The bound of
//!   ½ keeps a pair from being selected on its group alone.
//! - **Weak links ignore the groups.** The data say little about each one, so they would follow the groups and hold
//!   them in place, and chains would disagree on real tables.
//! - **Visibility** discounts links too small for the data to show. They can otherwise multiply on no evidence, and
//!   raise every pair's probability.

mod balance;
mod equality;
mod groups;
mod listed;
mod nominal;
mod own;
mod pair_rates;
mod partners;
mod patterns;
mod prior;
mod rates;

use faer::{Mat, MatMut};
use pfgraph_priors::{Diagonal, DiagonalPrior, Generator, Loadings};
use serde::{Deserialize, Serialize};

pub use self::equality::EqualityPrior;
pub(crate) use self::{
    balance::Balance,
    nominal::NominalPrior,
    own::{OwnPrior, draw_weights},
    pair_rates::{ALWAYS, PairRates},
    partners::Partners,
    patterns::Patterns,
    prior::{LinkDesign, LinkPrior},
};

/// Each ω_jj is exponential with this rate. Under a flatter prior a variable with k links has its ω_jj
/// overestimated by about (k + 2)/n, and with few rows that makes false edges too probable. The rate
/// takes back 7/n.
const DIAGONAL_RATE: f64 = 3.5;

/// This is the rate for a binary variable. Two that nearly always agree bound their residual variances only from above, so
/// their units can be far too small. The usual rate would then keep them apart, and share out their neighbours.
const BINARY_RATE: f64 = 0.5;

/// Gives the rate of one ω_jj's prior, unless its sample has one of its `own`.
pub(crate) fn diagonal_rate(is_binary: bool, own: Option<f64>) -> f64 {
    own.unwrap_or(if is_binary { BINARY_RATE } else { DIAGONAL_RATE })
}

/// A column of a sparse Λ has at most so many entries. On real tables a larger one stands in for many weak
/// links, and a chain that finds it stays there. Larger cliques take several columns, or links.
pub(crate) const LARGEST_COLUMN: usize = 10;

/// Gives the prior on the diagonal of Ω, for variables that are not binary.
pub(crate) fn diagonal_prior() -> DiagonalPrior {
    DiagonalPrior::independent(1.0, DIAGONAL_RATE).expect("both parameters are positive")
}

/// Calls `visit(i, k, value)` with k < i for terms that sum to the entries of ΛΛᵀ off its diagonal.
pub(crate) fn for_each_product(loadings: &Loadings, mut visit: impl FnMut(usize, usize, f64)) {
    if let Some(values) = loadings.as_dense() {
        let rows = values.chunks(loadings.factors()).enumerate();
        for (i, row) in rows.clone() {
            rows.clone().take(i).for_each(|(k, other)| visit(i, k, crate::linalg::dot(row, other)));
        }
        return;
    }
    let mut columns = vec![Vec::new(); loadings.factors()];
    for (i, h, x) in loadings.entries() {
        columns[h].iter().for_each(|&(k, y)| visit(i, k, x * y));
        columns[h].push((i, x));
    }
}

/// This is the links' part of a chain's state.
#[derive(Clone, Debug, Serialize, Deserialize)]
pub(crate) struct LinkState {
    /// This is what each standardised variable is multiplied by.
    pub units: Vec<f64>,
    pub partners: Partners,
    pub prior: LinkPrior,
    /// If some variables are nominal, `prior` takes the pairs that have an indicator for absent, and this rules on them.
    pub nominal: Option<NominalPrior>,
    pub pair_rates: PairRates,
}

impl LinkState {
    /// Makes one attempt at a draw from the prior before it is cut off, in the data's own units.
    pub fn draw(design: LinkDesign, rng: &mut Generator) -> Option<Self> {
        let (prior, partners) = LinkPrior::draw(design, rng)?;
        Some(Self {
            units: vec![1.0; partners.variables()],
            partners,
            prior,
            nominal: None,
            pair_rates: PairRates::default(),
        })
    }

    /// Calls `visit(i, k, value)` with k < i for terms that sum to the entries of Ω off its diagonal.
    fn for_each_term(&self, loadings: &Loadings, mut visit: impl FnMut(usize, usize, f64)) {
        self.partners.iter().for_each(|(i, k, value)| visit(i, k, value));
        for_each_product(loadings, visit);
    }

    /// Gives tr SΩ, for an S that is not in the units.
    pub fn trace(&self, loadings: &Loadings, diagonal: &Diagonal, scatter: &Mat<f64>) -> f64 {
        let product = |i: usize, k: usize| scatter[(k, i)] * self.units[i] * self.units[k];
        let mut trace: f64 = (0..self.units.len()).map(|j| product(j, j) * diagonal.get(j)).sum();
        self.for_each_term(loadings, |i, k, value| trace += 2.0 * value * product(i, k));
        trace
    }

    /// Adds Ω to the lower triangle of `out`.
    pub fn add_precision(&self, loadings: &Loadings, diagonal: &Diagonal, mut out: MatMut<f64>) {
        (0..out.nrows()).for_each(|j| out[(j, j)] += diagonal.get(j));
        self.for_each_term(loadings, |i, k, value| out[(i, k)] += value);
    }
}
