//! Columns with few values, or with a pile at one end. Taken as numbers, such a variable only partly stands
//! between its neighbours, and they are joined to each other.

use pfgraph_text::Setting;

use crate::{
    listed,
    prepare::{Ordinal, Recipe, Transform, variable::Variable},
    sign::{Sign, Symptom},
};

/// A column with at most this many distinct values has few.
pub(crate) const FEW_VALUES: usize = 10;

/// A pile has this share of a column, and this many cells.
const PILE: f64 = 0.15;
const LEAST_PILE: usize = 8;

/// The number of distinct values, counted to one more than are few, and whether the least or the largest is a pile.
pub(super) fn levels_and_pile(values: &[f64]) -> (usize, bool) {
    let seen = || values.iter().copied().filter(|x| !x.is_nan());
    let mut levels = Vec::new();
    for x in seen() {
        if levels.len() > FEW_VALUES {
            break;
        }
        levels.extend((!levels.contains(&x)).then_some(x));
    }
    let widen =
        |[low, high]: [f64; 2], &x: &f64| [if x < low { x } else { low }, if x > high { x } else { high }];
    let ends = values.iter().fold([f64::INFINITY, f64::NEG_INFINITY], widen);
    let pile = ends.map(|end| values.iter().filter(|&&x| x == end).count()).into_iter().max().unwrap_or(0);
    (levels.len(), pile >= LEAST_PILE && pile as f64 >= PILE * seen().count() as f64)
}

/// In a very short column every value may differ, and then they are not few.
pub(super) fn are_few(levels: usize, values: &[f64]) -> bool {
    levels <= FEW_VALUES && levels < values.iter().filter(|x| !x.is_nan()).count()
}

fn names(variables: &[Variable], test: impl Fn(&Variable) -> bool) -> Option<String> {
    let found: Vec<_> = variables
        .iter()
        .filter(|variable| variable.observed.is_none() && !variable.is_binary_nominal && test(variable))
        .collect();
    (!found.is_empty()).then(|| listed(found.iter().map(|variable| &variable.name)))
}

/// It is silent if the recipe leaves the choice of ordinal columns open.
pub(super) fn few_values(variables: &[Variable], recipe: &Recipe) -> Option<Symptom> {
    let choice = recipe.ordinal.as_ref()?;
    let names = names(variables, |variable| variable.profile.has_few_values)?;
    let cause = format!(
        "There are at most {FEW_VALUES} distinct values in {names}. Taken as numbers, they can create false edges."
    );
    let message = Sign::FewValues.shown(cause);
    Some(match choice {
        _ if recipe.wants(Transform::Prewhiten) => message
            .advise("Prewhitening loses their order, so trust only the strong edges that they have.", []),
        Ordinal::Columns(_) => message.advise("Add them to {}.", [Setting::named("ordinal")]),
        _ => message.advise("Use only their order, with {}.", [Setting::word("ordinal", "auto")]),
    })
}

pub(super) fn piles(variables: &[Variable], recipe: &Recipe) -> Option<Symptom> {
    let names = names(variables, |variable| variable.profile.is_piled && !variable.profile.has_few_values)?;
    let cause = format!(
        "Many values are tied at one end of {names}, as zeros are, or values at a limit of detection. That can create \
         false edges, and no transform undoes it."
    );
    let remedy = |message: Symptom| {
        message.advise("Use only their order, with {}.", [Setting::word("ordinal", "all")])
    };
    (!recipe.wants(Transform::Prewhiten)).then(|| remedy(Sign::TiedValues.shown(cause)))
}
