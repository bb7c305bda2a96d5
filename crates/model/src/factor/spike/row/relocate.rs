//! The move of one loading to another column.

use rand::RngExt;

use super::{promising::Promising, regression::RowOut};
use crate::Move;

/// A column whose log evidence is this far below the best has a weight that rounding would lose.
const NEGLIGIBLE: f64 = 40.0;

pub(super) struct Relocate {
    promising: Promising,
    /// This is the running sum of the promising columns' odds.
    weights: Vec<f64>,
}

impl Relocate {
    pub fn new(factors: usize) -> Self {
        Self { promising: Promising::new(factors), weights: Vec::new() }
    }

    /// Lifts one loading out of a shared column, and sets it down in a promising one chosen by its
    /// posterior odds. An edge too strong to be dropped can so change column, or change partner.
    pub fn step(&mut self, RowOut { regression, row, precision, state }: &mut RowOut) {
        let shared = || regression.active.iter().copied().filter(|&h| precision.table.size(h) > 0);
        let Some(from) = shared().nth((state.rng.random::<f64>() * shared().count() as f64) as usize) else {
            return;
        };
        let x = regression.values[from];
        let lost = regression.conditional(from, row, state).gain(x);
        regression.set(from, 0.0, precision);
        regression.catch_up(precision);
        self.promising.find(regression, 0, row.square);
        self.promising.columns.retain(|&h| regression.values[h] == 0.0);
        let mut landing = (from, x);
        // The way back must be open: the list does not depend on where the loading came from.
        if self.promising.columns.contains(&from) {
            let conditionals =
                self.promising.columns.iter().map(|&h| (h, regression.conditional(h, row, state)));
            let best = conditionals.clone().map(|(_, c)| c.ln_fit()).fold(0.0, f64::max);
            let mut total = 0.0;
            self.weights.clear();
            for (h, c) in conditionals {
                if c.ln_fit() > best - NEGLIGIBLE {
                    total += state.prior.odds(row.variable, h) * c.occam() * (c.ln_fit() - best).exp();
                }
                self.weights.push(total);
            }
            let position = total * state.rng.random::<f64>();
            let chosen = self.weights.partition_point(|&sum| sum <= position);
            let to = self.promising.columns.get(chosen).copied().unwrap_or(from);
            let conditional = regression.conditional(to, row, state);
            let z = conditional.draw(state);
            if row.try_gain(conditional.gain(z) - lost, &mut state.rng) {
                landing = (to, z);
            }
        }
        state.moves.note(Move::Relocate, landing.0 != from);
        regression.set(landing.0, landing.1, precision);
    }
}
