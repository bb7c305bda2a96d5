//! One row of Ω, drawn as a regression.
//!
//! Let Σ' be the inverse of Ω without variable j. Row j of Ω, less its diagonal, is Xθ: X holds the
//! unit vectors and the columns of Λ without row j, and θ holds j's links and loadings. With
//! a = S_jj + 2r for the rate r of the diagonal's prior, and γ = ω_jj − θᵀXᵀΣ'Xθ, the posterior splits:
//!
//! ```text
//! γ ~ Ga(n/2 + 1, a/2)    and    exp(−½θᵀGθ + lᵀθ) · prior(θ),    G = a·XᵀΣ'X,  l = −XᵀS_·j.
//! ```
//!
//! Ω is positive definite exactly when γ > 0, so no constraint is left on θ.

use pfgraph_priors::ShrinkagePrior;
use rand::RngExt;
use rand_distr::Gamma;

use super::{columns::Columns, precision::Precision};
use crate::{
    Error, Symmetric,
    evidence::Evidence,
    linalg::{Aligned, vectorised},
    links::{Links, diagonal_rate},
    moves::{Move, Moves},
    regression::{Gram, Regression, Slab},
    state::State,
};

/// Work space. The candidates are the d links, of which the row's own is barred, and then the columns.
pub(super) struct RowUpdate {
    regression: Regression,
    terms: Vec<(usize, f64)>,
    /// First column j of Σ, and then XᵀΣ'Xθ.
    vector: Aligned,
    /// For each pair, the sum of the regressions' reports on its link.
    pub chances: Vec<f32>,
}

/// G, for one row.
struct Design<'a> {
    precision: &'a mut Precision,
    variable: usize,
    /// a.
    scale: f64,
}

impl Gram for Design<'_> {
    fn row(&mut self, candidate: usize, out: &mut [f64]) {
        let Precision { columns, covariance, variances, .. } = &mut *self.precision;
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

/// Inlined, the logarithm would be taken for every column, whether or not it is used.
#[cold]
#[inline(never)]
fn ln(odds: f64) -> f64 {
    odds.ln()
}

impl RowUpdate {
    pub fn new(state: &State) -> Self {
        let variables = state.loadings.variables();
        let candidates = variables + state.loadings.factors();
        Self {
            regression: Regression::new(
                candidates,
                if state.prior.has_spike() { candidates } else { variables },
            ),
            terms: Vec::new(),
            vector: Aligned::zeros(candidates),
            chances: vec![0.0; Symmetric::position(0, variables)],
        }
    }

    pub fn update(
        &mut self,
        variable: usize,
        precision: &mut Precision,
        state: &mut State,
        evidence: &Evidence,
    ) -> Result<(), Error> {
        let State { links: Some(links), prior, diagonal, rng, moves, .. } = state else { return Ok(()) };
        let (variables, scatter) = (links.units.len(), evidence.scatter().col_as_slice(variable));
        let scale = scatter[variable] * links.units[variable].powi(2)
            + 2.0 * diagonal_rate(evidence.is_binary(variable));
        precision
            .covariance
            .look_ahead(links.partners.of(variable).iter().map(|link| link.0).chain([variable]));
        let old_gamma = self.take_out(variable, precision, scale, scatter, links)?;
        self.set_priors(variable, links, prior.as_ref(), &precision.columns);

        let (regression, mut design) = (&mut self.regression, Design { precision, variable, scale });
        for &(other, value) in links.partners.of(variable) {
            regression.enter(other, value, &mut design, rng);
        }
        for &(column, value) in &self.terms {
            regression.enter(variables + column, value, &mut design, rng);
        }
        if let Some(moved) = regression.relocate(&mut design, rng) {
            moves.note(Move::Relocate, moved);
        }
        regression.flip(&mut design, rng, |candidate, chance| {
            if candidate < variables {
                self.chances[Symmetric::position(variable, candidate)] += chance;
            }
        });
        regression.draw(&mut self.terms, &mut self.vector, rng)?;
        self.count_flips(variables, prior.has_spike(), moves);
        vectorised(
            #[inline(always)]
            || self.vector.iter_mut().for_each(|x| *x *= 1.0 / scale),
        );
        let law =
            Gamma::new(0.5 * evidence.count() as f64 + 1.0, 2.0 / scale).map_err(|_| Error::Numerical)?;
        let gamma = rng.sample(law);

        let explained: f64 =
            self.terms.iter().map(|&(candidate, value)| value * self.vector[candidate]).sum();
        diagonal.set(variable, gamma + explained);
        links.partners.clear(variable);
        for &(other, value) in self.terms.iter().filter(|term| term.0 < variables) {
            links.partners.insert(variable, other, value);
        }
        precision.ln_determinant += (gamma / old_gamma).ln();
        self.put_back(variable, precision, gamma);
        Ok(())
    }

    /// The scan proposed to drop each term that was there before it, and to add each other one.
    fn count_flips(&self, variables: usize, has_spike: bool, moves: &mut Moves) {
        // For links and then loadings: the terms now, and those that went out and came in.
        let mut counts = [[0; 3]; 2];
        self.terms.iter().for_each(|term| counts[usize::from(term.0 >= variables)][0] += 1);
        for &(candidate, came_in) in &self.regression.flipped {
            counts[usize::from(candidate >= variables)][1 + usize::from(came_in)] += 1;
        }
        let mut count = |[now, dropped, added]: [usize; 3], candidates: usize, add: Move, drop: Move| {
            let before = now + dropped - added;
            moves.count(add, candidates - before, added);
            moves.count(drop, before, dropped);
        };
        count(counts[0], variables - 1, Move::AddLink, Move::DropLink);
        if has_spike {
            count(counts[1], self.vector.len() - variables, Move::AddLoading, Move::DropLoading);
        }
    }

    /// Turns Σ into Σ', moves the row's loadings into `terms`, and begins the regression. Returns γ.
    fn take_out(
        &mut self,
        variable: usize,
        Precision { columns, covariance, variances, .. }: &mut Precision,
        scale: f64,
        scatter: &[f64],
        Links { units, partners, .. }: &Links,
    ) -> Result<f64, Error> {
        let sigma = &mut self.vector[..units.len()];
        sigma.fill(0.0);
        covariance.add_product(&[(variable, 1.0)], sigma);
        let gamma = 1.0 / sigma[variable];
        if !(gamma > 0.0 && gamma.is_finite()) {
            return Err(Error::Numerical);
        }
        self.regression.begin(|squares, linear| {
            let (link_squares, column_squares) = squares.split_at_mut(units.len());
            let (link_linear, column_linear) = linear.split_at_mut(units.len());
            columns.take_out(variable, sigma, &mut self.terms, column_squares);
            vectorised(
                #[inline(always)]
                || {
                    column_squares.iter_mut().for_each(|square| *square *= scale);
                    for ((square, variance), s) in
                        link_squares.iter_mut().zip(variances.iter_mut()).zip(&*sigma)
                    {
                        *variance -= gamma * s * s;
                        *square = scale * *variance;
                    }
                    let own = -units[variable];
                    link_linear
                        .iter_mut()
                        .zip(scatter)
                        .zip(units)
                        .for_each(|((l, s), unit)| *l = own * s * unit);
                },
            );
            link_linear[variable] = 0.0;
            columns.project(link_linear, column_linear);
        });
        if self.terms.is_empty() && partners.of(variable).is_empty() {
            covariance.add_to_variance(variable, -sigma[variable]);
        } else {
            covariance.add(-gamma, sigma);
        }
        Ok(gamma)
    }

    fn set_priors(&mut self, variable: usize, links: &Links, prior: &dyn ShrinkagePrior, columns: &Columns) {
        let (regression, variables) = (&mut self.regression, links.units.len());
        let (ln_odds, mixtures) = links.prior.conditionals();
        regression.set_mixtures(mixtures);
        let labels = links.prior.groups.labels();
        let own = labels[variable];
        vectorised(
            #[inline(always)]
            || regression.set_mixed_priors(labels.iter().map(|&label| label == own), ln_odds),
        );
        regression.set_prior(variable, f64::NEG_INFINITY, Slab::Mixed(false));
        // Most priors give a whole row the same odds, so one logarithm serves.
        let (mut odds, mut ln_odds) = (1.0, 0.0);
        for h in 0..self.vector.len() - variables {
            let next = if columns.is_full(h) { 0.0 } else { prior.odds(variable, h) };
            if next != odds {
                (odds, ln_odds) = (next, ln(next));
            }
            regression.set_prior(variables + h, ln_odds, Slab::Centred(prior.variance(variable, h)));
        }
    }

    /// Σ = Σ' + wwᵀ/γ, where w = Σ'Xθ but for w_j = −1.
    fn put_back(&mut self, variable: usize, precision: &mut Precision, gamma: f64) {
        let Precision { columns, covariance, variances, .. } = precision;
        let (w, overlaps) = self.vector.split_at_mut(variances.len());
        w[variable] = -1.0;
        let loadings = self.terms.iter().filter_map(|&(c, value)| Some((c.checked_sub(w.len())?, value)));
        columns.put_back(variable, loadings, (w, gamma), overlaps);
        if self.terms.is_empty() {
            covariance.add_to_variance(variable, 1.0 / gamma);
        } else {
            covariance.add(1.0 / gamma, w);
        }
        let spread = 1.0 / gamma;
        vectorised(
            #[inline(always)]
            || variances.iter_mut().zip(&*w).for_each(|(variance, w)| *variance += spread * w * w),
        );
    }
}
