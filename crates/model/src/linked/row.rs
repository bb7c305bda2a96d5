//! The priors and the moves of the regression that draws one row of Ω, in one sample or in several.

use std::ops::Range;

use pfgraph_priors::ShrinkagePrior;

use super::part::RowPart;
use crate::{
    KnownPairs, Move, Moves,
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
    let [between, within] = [false, true].map(|within| prior.conditional(None, within));
    regression.set_mixtures([between.1, within.1]);
    let labels = prior.groups.labels();
    let own = labels[variable];
    vectorised!(
        || regression.set_mixed_priors(labels.iter().map(|&label| label == own), [between.0, within.0])
    );
    regression.set_prior(variable, f64::NEG_INFINITY, Slab::Mixed(0));
    // Known pairs mostly have the standing of the one before, so each side of the group keeps its latest prior.
    let mut latest = [None; 2];
    for (other, standing) in prior.beliefs.known.of(variable) {
        let is_within = labels[other] == own;
        let latest = &mut latest[usize::from(is_within)];
        latest.take_if(|(earlier, _, _)| *earlier != standing);
        let &mut (_, ln_odds, number) = latest.get_or_insert_with(|| {
            let (ln_odds, mixture) = prior.conditional(Some(standing), is_within);
            (standing, ln_odds, regression.add_mixture(mixture))
        });
        regression.set_prior(other, ln_odds, Slab::Mixed(number));
    }
}

/// Inlined, the logarithm would be taken for every column, whether or not it is used.
#[cold]
#[inline(never)]
fn ln(odds: f64) -> f64 {
    odds.ln()
}

/// Gives their priors to the `candidates` that are the columns of Λ. A column that holds a variable which is `known` to
/// have no edge to this one is barred.
pub(super) fn set_loading_priors(
    regression: &mut Regression,
    part: &RowPart,
    prior: &dyn ShrinkagePrior,
    known: &KnownPairs,
    candidates: Range<usize>,
) {
    let variable = part.variable;
    // Most priors give a whole row the same odds, so one logarithm serves.
    let (mut odds, mut ln_odds) = (1.0, 0.0);
    for (h, candidate) in candidates.clone().enumerate() {
        let next = if part.precision.columns.is_full(h) { 0.0 } else { prior.odds(variable, h) };
        if next != odds {
            (odds, ln_odds) = (next, ln(next));
        }
        regression.set_prior(candidate, ln_odds, Slab::Centred(prior.variance(variable, h)));
    }
    for h in known.absent_from(variable).flat_map(|other| part.precision.columns.holding(other)) {
        regression.set_prior(
            candidates.start + h,
            f64::NEG_INFINITY,
            Slab::Centred(prior.variance(variable, h)),
        );
    }
}
