//! The priors and the moves of the regression that draws one row of Ω, in one sample or in several.

use std::ops::Range;

use pfgraph_priors::ShrinkagePrior;

use super::part::RowPart;
use crate::{
    KnownPairs, Move, Moves,
    linalg::vectorised,
    links::LinkPrior,
    regression::{CERTAIN, Regression, Slab},
};

/// A loading is *slight* while its variance is below this. The data hardly feel it, so it would come and go at every visit.
const SLIGHT: f64 = 0.05;

/// A row's slight loadings are free to come and go in one sweep of so many.
const SLIGHT_PERIOD: usize = 4;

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

/// This is what decides which of a row's loadings may come and go.
pub(super) struct LoadingPriors<'a> {
    pub prior: &'a dyn ShrinkagePrior,
    pub known: &'a KnownPairs,
    /// The row has these loadings now, each with its column.
    pub present: &'a [(usize, f64)],
}

impl LoadingPriors<'_> {
    /// Gives their priors to the `candidates` that are the columns of Λ. A column is barred if it is full, or holds a variable
    /// that is known to have no edge to this one.
    ///
    /// Behind a gate many loadings are slight, and to flip them would take half of a sweep's time. So they mostly stay in or out
    /// as they are. That choice goes by the variances alone, which the row's moves are conditional on.
    pub fn set(&self, regression: &mut Regression, part: &RowPart, candidates: Range<usize>) {
        let Self { prior, known, present } = *self;
        let variable = part.variable;
        let columns = &part.precision.columns;
        let holds = prior.has_spike() && !(part.precision.age + variable).is_multiple_of(SLIGHT_PERIOD);
        let held_below = if holds { SLIGHT } else { 0.0 };
        // Most priors give a whole row the same odds, so one logarithm serves.
        let (mut odds, mut ln_odds) = (1.0, 0.0);
        for (h, candidate) in candidates.clone().enumerate() {
            let variance = prior.variance(variable, h);
            let next = prior.odds(variable, h);
            if next != odds {
                (odds, ln_odds) = (next, ln(next));
            }
            // No processor could foresee a branch on this.
            let is_barred = (variance < held_below) | columns.is_full(h);
            regression.set_prior(
                candidate,
                [ln_odds, f64::NEG_INFINITY][usize::from(is_barred)],
                Slab::Centred(variance),
            );
        }
        let held =
            present.iter().map(|loading| loading.0).filter(|&h| prior.variance(variable, h) < held_below);
        let excluded = known.absent_from(variable).flat_map(|other| columns.holding(other));
        for (h, ln_odds) in held.map(|h| (h, CERTAIN)).chain(excluded.map(|h| (h, f64::NEG_INFINITY))) {
            regression.set_prior(candidates.start + h, ln_odds, Slab::Centred(prior.variance(variable, h)));
        }
    }
}
