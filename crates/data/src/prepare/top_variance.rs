//! Choosing the variables that vary most.

use pfgraph_text::{Message, Setting};

use super::{Recipe, TopVariance};
use crate::{order, remarks::Remarks};

/// Standard deviations are the same, but for rounding, if the least is more than this share of the largest.
const SAME_SPREAD: f64 = 0.995;

/// Gives each variable's standard deviation within the groups, from each group's rows and its own `spreads`.
pub(super) fn pooled(groups: &[(usize, Vec<f64>)]) -> Vec<f64> {
    let mut pooled = vec![0.0; groups[0].1.len()];
    let all: usize = groups.iter().map(|group| group.0).sum();
    for (rows, spreads) in groups {
        let weight = (*rows as f64 / all.max(1) as f64).sqrt();
        pooled.iter_mut().zip(spreads).for_each(|(sum, own)| *sum = f64::hypot(*sum, weight * own));
    }
    pooled
}

/// Says which variables stay, from their `spreads`. Those that the user keeps come first, and always stay.
pub(super) fn choose(
    top: TopVariance,
    spreads: &[f64],
    is_kept: &[bool],
    recipe: &Recipe,
    remarks: &mut Remarks,
) -> Vec<bool> {
    let all = spreads.len();
    let count = top.of(all);
    let least = spreads.iter().copied().fold(f64::INFINITY, f64::min);
    if count < all && spreads.iter().all(|spread| least > SAME_SPREAD * spread) {
        let cause = "All the variables have the same variance, so rounding chose the most variable.";
        let remedy = "Give the values before they were standardised, or name the variables with {}.";
        remarks.warn(Message::new("equal-variances", cause).advise(remedy, [Setting::named("columns")]));
    }
    let order =
        order::positions(all, &|a, b| is_kept[b].cmp(&is_kept[a]).then(spreads[b].total_cmp(&spreads[a])));
    let mut stays = is_kept.to_vec();
    order.into_iter().take(count).for_each(|at| stays[at] = true);
    let staying = stays.iter().filter(|&&stays| stays).count();
    let scale = if recipe.takes_logarithms() { ", once transformed" } else { "" };
    let asked = if is_kept.contains(&true) { " Those that you keep by name came first." } else { "" };
    remarks.note(format!("Kept the {staying} most variable of {all} variables{scale}.{asked}"));
    stays
}
