//! One row of Ω, drawn as a regression.

use std::ops::Range;

use pfgraph_priors::ShrinkagePrior;

use super::{columns::Columns, part::RowPart, precision::LinkedPrecision};
use crate::{
    Error, Symmetric,
    linalg::{Aligned, vectorised},
    links::LinkPrior,
    moves::{Move, Moves},
    observed::Completion,
    regression::{Regression, Slab},
    state::State,
};

/// Work space. The candidates are the d links, of which the row's own is barred, and then the columns.
pub(super) struct LinkedRows {
    regression: Regression,
    terms: Vec<(usize, f64)>,
    /// First column j of Σ, and then Gθ.
    vector: Aligned,
    /// For each pair, the sum of the regressions' reports on its link.
    pub chances: Vec<f32>,
}

impl LinkedRows {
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
        precision: &mut LinkedPrecision,
        state: &mut State,
        completion: &Completion,
    ) -> Result<(), Error> {
        let State { links: Some(links), prior, diagonal, rng, moves, .. } = state else { return Ok(()) };
        let Self { regression, terms, vector, chances } = self;
        let (variables, mut part) =
            (links.units.len(), RowPart::new(variable, precision, completion, &links.units));
        let partners = links.partners.of(variable);
        regression.begin(|parts| part.take_out(partners.iter().map(|link| link.0), vector, terms, parts))?;
        set_link_priors(regression, variable, &links.prior);
        let columns = variables..vector.len();
        set_loading_priors(regression, variable, prior.as_ref(), (&part.precision.columns, columns.clone()));

        for &(other, value) in partners {
            regression.enter(other, value, &mut part, rng);
        }
        for &(column, value) in &*terms {
            regression.enter(variables + column, value, &mut part, rng);
        }
        if let Some(moved) = regression.relocate(&mut part, rng) {
            moves.note(Move::Relocate, moved);
        }
        regression.flip(&mut part, rng, |candidate, chance| {
            if candidate < variables {
                chances[Symmetric::position(variable, candidate)] += chance;
            }
        });
        regression.draw(terms, vector, rng)?;
        count_flips(regression, (0..variables, 1), [Move::AddLink, Move::DropLink], moves);
        if prior.has_spike() {
            count_flips(regression, (columns, 0), [Move::AddLoading, Move::DropLoading], moves);
        }
        diagonal.set(variable, part.put_back(terms, vector, rng)?);
        links.partners.replace(variable, terms.iter().copied().filter(|term| term.0 < variables));
        Ok(())
    }
}

/// Counts the scan's proposals among some candidates, of which so many are `barred`: to drop each term that was there
/// before it, and to add each other one.
pub(super) fn count_flips(
    regression: &Regression,
    (candidates, barred): (Range<usize>, usize),
    [add, drop]: [Move; 2],
    moves: &mut Moves,
) {
    let flips = |came_in: bool| {
        regression.flipped.iter().filter(|flip| flip.1 == came_in && candidates.contains(&flip.0)).count()
    };
    let (added, dropped) = (flips(true), flips(false));
    let before = regression.terms().filter(|term| candidates.contains(term)).count() + dropped - added;
    moves.count(add, candidates.len() - barred - before, added);
    moves.count(drop, before, dropped);
}

/// For the first d candidates.
pub(super) fn set_link_priors(regression: &mut Regression, variable: usize, prior: &LinkPrior) {
    let (ln_odds, mixtures) = prior.conditionals();
    regression.set_mixtures(mixtures);
    let labels = prior.groups.labels();
    let own = labels[variable];
    vectorised!(|| regression.set_mixed_priors(labels.iter().map(|&label| label == own), ln_odds));
    regression.set_prior(variable, f64::NEG_INFINITY, Slab::Mixed(false));
}

/// Inlined, the logarithm would be taken for every column, whether or not it is used.
#[cold]
#[inline(never)]
fn ln(odds: f64) -> f64 {
    odds.ln()
}

/// For the `candidates` that the `columns` are.
pub(super) fn set_loading_priors(
    regression: &mut Regression,
    variable: usize,
    prior: &dyn ShrinkagePrior,
    (columns, candidates): (&Columns, Range<usize>),
) {
    // Most priors give a whole row the same odds, so one logarithm serves.
    let (mut odds, mut ln_odds) = (1.0, 0.0);
    for (h, candidate) in candidates.enumerate() {
        let next = if columns.is_full(h) { 0.0 } else { prior.odds(variable, h) };
        if next != odds {
            (odds, ln_odds) = (next, ln(next));
        }
        regression.set_prior(candidate, ln_odds, Slab::Centred(prior.variance(variable, h)));
    }
}
