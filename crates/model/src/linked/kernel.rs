//! The exact kernel for one sample. It keeps Σ = Ω⁻¹, and costs O(d³) a sweep whatever n.

use super::{part::RowPart, precision::LinkedPrecision};
use crate::{
    Completion, Move, Result, State, Symmetric,
    chain::Transition,
    linalg::Aligned,
    linked::row::{LoadingPriors, count_flips, set_link_priors},
    links::LinkState,
    regression::Regression,
};

/// The candidates of a row's regression are the d links, of which the row's own is barred, and then the columns.
pub(super) struct Linked {
    precision: LinkedPrecision,
    regression: Regression,
    terms: Vec<(usize, f64)>,
    /// This is first column j of Σ, and then Gθ.
    vector: Aligned,
    /// Each pair has the sum of the regressions' reports on its link. At the position of a pair of variables of which either
    /// is nominal, it is 2 for each sweep that left them joined.
    chances: Vec<f32>,
}

impl Linked {
    pub fn new(state: &State, threaded: bool) -> Result<Self> {
        let variables = state.loadings.variables();
        let candidates = variables + state.loadings.factors();
        let optional = if state.prior.has_spike() { candidates } else { variables };
        Ok(Self {
            precision: LinkedPrecision::new(state, threaded)?,
            regression: Regression::new(candidates, optional),
            terms: Vec::new(),
            vector: Aligned::zeros(candidates),
            chances: vec![0.0; Symmetric::position(0, variables)],
        })
    }

    /// Draws one row of Ω as a regression.
    fn update(&mut self, variable: usize, state: &mut State, completion: &Completion) -> Result<()> {
        let State { links: Some(links), prior, diagonal, rng, moves, .. } = state else { return Ok(()) };
        let Self { precision, regression, terms, vector, chances } = self;
        let variables = links.units.len();
        let mut part = RowPart::new(variable, precision, completion, &links.units);
        let partners = links.partners.of(variable);
        regression.begin(|parts| part.take_out(partners.iter().map(|link| link.0), vector, terms, parts))?;
        set_link_priors(regression, variable, &links.prior);
        links.nominal.iter().for_each(|nominal| nominal.set_priors(regression, variable, &links.partners));
        let columns = variables..vector.len();
        let loadings =
            LoadingPriors { prior: prior.as_ref(), known: &links.prior.beliefs.known, present: terms };
        loadings.set(regression, &part, columns.clone());

        for &(other, value) in partners {
            regression.enter(other, value, &mut part, rng);
        }
        for &(column, value) in &*terms {
            regression.enter(variables + column, value, &mut part, rng);
        }
        if let Some(moved) = regression.relocate(&mut part, rng) {
            moves.note(Move::Relocate, moved);
        }
        let is_plain = |column: usize| links.nominal.as_ref().is_none_or(|own| !own.indicators.has(column));
        regression.flip(&mut part, rng, |candidate, chance| {
            if candidate < variables && is_plain(variable) && is_plain(candidate) {
                chances[Symmetric::position(variable, candidate)] += chance;
            }
        });
        regression.draw(terms, vector, rng)?;
        count_flips(regression, 0..variables, 1, [Move::AddLink, Move::DropLink], moves);
        if prior.has_spike() {
            count_flips(regression, columns, 0, [Move::AddLoading, Move::DropLoading], moves);
        }
        diagonal.set(variable, part.put_back(terms, vector, rng)?);
        links.partners.replace(variable, terms.iter().copied().filter(|term| term.0 < variables));
        Ok(())
    }
}

impl Transition for Linked {
    fn sweep(&mut self, state: &mut State, completion: &Completion) -> Result<()> {
        self.precision.begin_sweep(state)?;
        (0..state.loadings.variables()).try_for_each(|variable| self.update(variable, state, completion))?;
        state.loadings = self.precision.columns.to_loadings();
        if let Some(LinkState { nominal: Some(nominal), partners, .. }) = &state.links {
            nominal
                .joined(partners)
                .into_iter()
                .for_each(|(i, k)| self.chances[Symmetric::position(i, k)] += 2.0);
        }
        Ok(())
    }

    fn ln_likelihood(&self, state: &State, completion: &Completion) -> Result<f64> {
        Ok(self.precision.ln_likelihood(state, completion))
    }

    fn chances(&mut self) -> Option<&mut [f32]> {
        Some(&mut self.chances)
    }
}
