//! The priors and the moves of the regression that draws one row of Ω, in one sample or in several.

use std::ops::Range;

use pfgraph_priors::ShrinkagePrior;

use super::part::RowPart;
use crate::{
    Move, Moves,
    linalg::vectorised,
    links::LinkPrior,
    regression::{Regression, Slab},
};

/// Counts the scan's proposals among some candidates, of which so many are `barred`: to drop each term that was there
/// before it, and to add each other one.
pub(super) fn count_flips(
    regression: &Regression,
    candidates: Range<usize>,
    barred: usize,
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

/// Gives their priors to the first d candidates, which are the links.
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

/// Gives their priors to the `candidates` that are the columns of Λ.
pub(super) fn set_loading_priors(
    regression: &mut Regression,
    part: &RowPart,
    prior: &dyn ShrinkagePrior,
    candidates: Range<usize>,
) {
    let variable = part.variable;
    // Most priors give a whole row the same odds, so one logarithm serves.
    let (mut odds, mut ln_odds) = (1.0, 0.0);
    for (h, candidate) in candidates.enumerate() {
        let next = if part.precision.columns.is_full(h) { 0.0 } else { prior.odds(variable, h) };
        if next != odds {
            (odds, ln_odds) = (next, ln(next));
        }
        regression.set_prior(candidate, ln_odds, Slab::Centred(prior.variance(variable, h)));
    }
}
