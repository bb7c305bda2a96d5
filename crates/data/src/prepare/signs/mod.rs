//! Signs that a table is not independent Gaussian rows. Each has its own remedy.
//!
//! One fault often shows the sign of another: reads are skewed and have piles of zeros. So a sign is held back
//! while one that would explain it stands.

pub(super) mod categories;
pub(super) mod counts;
pub(super) mod diary;
mod rhythms;
pub(super) mod selection;
mod serial;
pub(super) mod sums;
pub(super) mod tails;
pub(super) mod ties;
mod units;

use pfgraph_parallel as parallel;
use pfgraph_text::Setting;

use super::{
    Recipe, Transform,
    variable::{Profile, Variable},
    work::Work,
};
use crate::{sign::Symptom, spread::are_whole};

/// What the values show before anything is regressed out.
pub(super) fn profile(variables: &mut [Variable]) {
    parallel::for_each(variables, |variable| {
        let values = &variable.values;
        let (levels, is_piled) = ties::levels_and_pile(values);
        let is_count = are_whole(values) && !values.iter().any(|&x| x < 0.0);
        variable.profile = Profile {
            has_few_values: ties::are_few(levels, values),
            is_piled,
            is_positive: !values.iter().any(|&x| x <= 0.0),
            is_count,
            is_skewed_count: is_count && tails::is_skewed(values),
        };
    });
}

/// The signs in the residuals and the [profiles](profile). `has_total` is whether the [sums] gave one, and `are_low` whether the [counts] did. If the method
/// `examines_rows`, a series that it can allow for gets only a note.
pub(super) fn read(
    work: &mut Work,
    recipe: &Recipe,
    [has_total, are_low]: [bool; 2],
    examines_rows: bool,
) -> Vec<Symptom> {
    let serial = related_rows(work, recipe, examines_rows);
    let variables = &work.variables;
    let few = ties::few_values(variables, recipe);
    if has_total || (are_low && recipe.takes_logarithms()) {
        return serial;
    }
    let piles = ties::piles(variables, recipe);
    let is_explained = !serial.is_empty() || piles.is_some() || recipe.wants(Transform::RankNormal);
    let tails = (!is_explained).then(|| tails::warning(variables, few.is_some())).flatten();
    // The usual remedies would reach the parts of a composition too.
    let [piles, tails] = [piles, tails].map(|sign| match recipe.is_compositional() {
        true => sign.map(|sign| {
            sign.advise("Use only their order, by naming them in {}.", [Setting::named("ordinal")])
        }),
        false => sign,
    });
    serial.into_iter().chain([few, piles, tails].into_iter().flatten()).collect()
}

/// Gives the signs that rows are related in a way that the model lacks. A table that looks like a diary is told so.
fn related_rows(work: &mut Work, recipe: &Recipe, examines_rows: bool) -> Vec<Symptom> {
    if let Some(occasions) = &work.design.occasions {
        return rhythms::warnings(work, occasions, recipe);
    }
    let mut symptom = units::warning(work, recipe).or_else(|| serial::warning(work, recipe, examines_rows));
    match (work.design.diary_advice.take(), &mut symptom) {
        (Some(advice), Some(symptom)) => symptom.message = symptom.message.clone().followed_by(advice),
        (Some(advice), None) => work.remarks.tell(advice),
        (None, _) => {}
    }
    Vec::from_iter(symptom)
}
