//! The birth and death of single loadings.

use rand::RngExt;
use rand_distr::Exp1;

use super::{
    promising::{PROMISING, Promising},
    regression::RowOut,
};
use crate::{Move, State};

/// Goes through the columns in order, proposing to switch each loading on or off.
pub(super) fn step(RowOut { regression, row, precision, state }: &mut RowOut, promising: &mut Promising) {
    let factors = regression.values.len();
    // Unpromising columns are visited with this probability, which bounds their odds.
    let visit = (state.prior.largest_odds(row.variable, factors) * (0.5 * PROMISING).exp()).min(1.0);
    let mean_gap = -1.0 / (-visit).ln_1p();
    let gap = |state: &mut State| (mean_gap * state.rng.sample::<f64, _>(Exp1)).min(factors as f64) as usize;
    let mut random = gap(state);
    promising.find(regression, 0, row.square);
    let mut listed = 0;
    loop {
        let next_listed = promising.columns.get(listed).copied().unwrap_or(factors);
        let h = next_listed.min(random);
        if h >= factors {
            return;
        }
        listed += usize::from(h == next_listed);
        if h == random {
            random += 1 + gap(state);
        }
        let conditional = regression.conditional(h, row, state);
        let x = regression.values[h];
        let scale = state.prior.odds(row.variable, h) * conditional.occam();
        // The ratio for switching on is odds × δ's prior ratio. Accepting by the two factors in
        // turn keeps detailed balance, and the first nearly always settles the matter.
        let uniform = state.rng.random::<f64>();
        let (passed, z) = if x == 0.0 {
            let threshold = if h == next_listed { uniform } else { uniform * visit };
            let passed = threshold < scale * conditional.ln_fit().exp();
            (passed, if passed { conditional.draw(state) } else { 0.0 })
        } else {
            (uniform * scale * conditional.ln_fit().exp() < 1.0, 0.0)
        };
        let accepted = passed && row.try_gain(conditional.gain(z) - conditional.gain(x), &mut state.rng);
        if state.moves.note(if x == 0.0 { Move::AddLoading } else { Move::DropLoading }, accepted) {
            regression.set(h, z, precision);
            if regression.catch_up(precision) {
                promising.find(regression, h + 1, row.square);
                listed = 0;
            }
        }
    }
}
