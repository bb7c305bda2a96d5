//! The exact kernel for one sample. It keeps Σ = Ω⁻¹, and costs O(d³) a sweep whatever n.

use pfgraph_priors::Generator;

use super::{
    part::RowPart,
    precision::LinkedPrecision,
    shortlist::{Listed, Shortlist},
};
use crate::{
    Completion, Move, Moves, Result, State, Symmetric,
    chain::Transition,
    linalg::Aligned,
    linked::row::{LoadingPriors, count_flips, set_link_priors},
    links::{LinkState, for_each_product},
    regression::{Gram, Regression},
};

/// The candidates of a row's regression are the d links, of which the row's own is barred, and then the columns.
pub(super) struct Linked {
    precision: LinkedPrecision,
    regression: Regression,
    shortlist: Shortlist,
    terms: Vec<(usize, f64)>,
    /// These are the reports of a regression that has a shortlist, by their places in it.
    reports: Vec<(usize, f32)>,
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
            shortlist: Shortlist::new(candidates),
            terms: Vec::new(),
            reports: Vec::new(),
            vector: Aligned::zeros(candidates),
            chances: vec![0.0; Symmetric::position(0, variables)],
        })
    }

    /// Draws one row of Ω as a regression.
    fn update(&mut self, variable: usize, state: &mut State, completion: &Completion) -> Result<()> {
        let State { links: Some(links), prior, diagonal, rng, moves, .. } = state else { return Ok(()) };
        let Self { precision, regression, shortlist, terms, reports, vector, chances } = self;
        let variables = links.units.len();
        let mut part = RowPart::new(variable, precision, completion, &links.units);
        let partners = links.partners.of(variable);
        let rates = links.pair_rates.of(variable, variables);
        if rates.is_none() {
            part.look_ahead(partners.iter().map(|link| link.0));
        }
        regression.begin(|parts| part.take_out(!partners.is_empty(), vector, terms, parts))?;
        set_link_priors(regression, variable, &links.prior);
        links.nominal.iter().for_each(|nominal| nominal.set_priors(regression, variable, &links.partners));
        let loadings =
            LoadingPriors { prior: prior.as_ref(), known: &links.prior.beliefs.known, present: terms };
        loadings.set(regression, &part, variables..vector.len());
        terms.iter_mut().for_each(|loading| loading.0 += variables);
        terms.splice(..0, partners.iter().copied());
        let is_listed = rates.is_some();
        if let Some(rates) = rates {
            shortlist.choose(&part, rates, terms.iter().map(|term| term.0), rng);
        }

        let is_plain = |column: usize| links.nominal.as_ref().is_none_or(|own| !own.indicators.has(column));
        let mut report = |other: usize, chance: f32| {
            if other < variables && is_plain(variable) && is_plain(other) {
                let position = Symmetric::position(variable, other);
                chances[position] += chance;
                links.pair_rates.note(position, chance);
            }
        };
        if is_listed {
            regression.narrow(shortlist.boosted());
            terms
                .iter_mut()
                .for_each(|term| term.0 = shortlist.candidates.partition_point(|&other| other < term.0));
            reports.clear();
            make_moves(regression, terms, &mut Listed(shortlist, &part), moves, rng, |place, chance| {
                reports.push((place, chance))
            });
            reports.iter().for_each(|&(place, chance)| report(shortlist.candidates[place], chance));
            regression.draw(terms, &mut [], rng)?;
            terms.iter_mut().for_each(|term| term.0 = shortlist.candidates[term.0]);
            shortlist.fit(&mut part, terms, vector);
        } else {
            make_moves(regression, terms, &mut part, moves, rng, report);
            regression.draw(terms, vector, rng)?;
        }
        let (first_column, end) =
            if is_listed { (shortlist.links, shortlist.candidates.len()) } else { (variables, vector.len()) };
        count_flips(regression, 0..first_column, 1, [Move::AddLink, Move::DropLink], moves);
        if prior.has_spike() {
            count_flips(regression, first_column..end, 0, [Move::AddLoading, Move::DropLoading], moves);
        }
        diagonal.set(variable, part.put_back(terms, vector, rng)?);
        links.partners.replace(variable, terms.iter().copied().filter(|term| term.0 < variables));
        Ok(())
    }
}

/// Enters the `terms`, relocates one, and flips every candidate.
fn make_moves(
    regression: &mut Regression,
    terms: &[(usize, f64)],
    gram: &mut impl Gram,
    moves: &mut Moves,
    rng: &mut Generator,
    report: impl FnMut(usize, f32),
) {
    terms.iter().for_each(|&(candidate, value)| regression.enter(candidate, value, gram, rng));
    if let Some(moved) = regression.relocate(gram, rng) {
        moves.note(Move::Relocate, moved);
    }
    regression.flip(gram, rng, report);
}

impl Transition for Linked {
    fn sweep(&mut self, state: &mut State, completion: &Completion) -> Result<()> {
        self.precision.begin_sweep(state)?;
        let variables = state.loadings.variables();
        let links = state.links.as_ref().map_or(0, |links| links.partners.iter().count());
        self.precision.covariance.expect_reads(1 + 2 * links / variables);
        (0..variables).try_for_each(|variable| self.update(variable, state, completion))?;
        state.loadings = self.precision.columns.to_loadings();
        if let Some(LinkState { pair_rates, .. }) = state.links.as_mut().filter(|_| state.prior.has_spike()) {
            for_each_product(&state.loadings, |i, k, _| pair_rates.note(Symmetric::position(i, k), 2.0));
            pair_rates.end_sweep(variables);
        }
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
