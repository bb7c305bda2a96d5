//! The move of one loading to another column.

use rand::RngExt;

use super::{promising::Promising, regression::RowOut};
use crate::Move;

/// A column whose log evidence is this far below the best has a weight that rounding would lose.
const NEGLIGIBLE: f64 = 40.0;

/// Lifts one loading out of a shared column, and sets it down in a promising one chosen by its
/// posterior odds. An edge too strong to be dropped can so change column, or change partner.
pub(super) fn step(RowOut { regression, row, precision, state }: &mut RowOut, promising: &mut Promising) {
    let shared = || regression.active.iter().copied().filter(|&h| precision.table.size(h) > 0);
    let Some(from) = shared().nth((state.rng.random::<f64>() * shared().count() as f64) as usize) else {
        return;
    };
    let x = regression.values[from];
    let lost = regression.conditional(from, row, state).gain(x);
    regression.set(from, 0.0, precision);
    regression.catch_up(precision);
    promising.find(regression, 0, row.square);
    promising.columns.retain(|&h| regression.values[h] == 0.0);
    let mut landing = (from, x);
    // The way back must be open: the list does not depend on where the loading came from.
    if promising.columns.contains(&from) {
        let conditionals = promising.columns.iter().map(|&h| (h, regression.conditional(h, row, state)));
        let best = conditionals.clone().map(|(_, c)| c.ln_fit()).fold(0.0, f64::max);
        let mut total = 0.0;
        promising.weights.clear();
        for (h, c) in conditionals {
            if c.ln_fit() > best - NEGLIGIBLE {
                total += state.prior.odds(row.variable, h) * c.occam() * (c.ln_fit() - best).exp();
            }
            promising.weights.push(total);
        }
        let position = total * state.rng.random::<f64>();
        let chosen = promising.weights.partition_point(|&sum| sum <= position);
        let to = promising.columns.get(chosen).copied().unwrap_or(from);
        let conditional = regression.conditional(to, row, state);
        let z = conditional.draw(state);
        if row.try_gain(conditional.gain(z) - lost, &mut state.rng) {
            landing = (to, z);
        }
    }
    state.moves.note(Move::Relocate, landing.0 != from);
    regression.set(landing.0, landing.1, precision);
}
