//! Splitting a column in two at a shared variable, and merging two back.
//!
//! A path i–j–k can settle in one column, which then carries a false edge i–k. Row moves cannot undo
//! that: j's loading has used up its diagonal, and the true edges have bent to make up for the false
//! one. A split at the *pivot* j deals the column's other entries (the *leaves*) between two halves,
//! and divides them by cos θ or sin θ. That changes Ω among the leaves by some D.
//!
//! The pivot's loading λ becomes λ cos θ and λ sin θ, plus a correction that straightens the true
//! edges. With b the leaves' slopes on the pivot in the data, it aims to change ω_Lj by −Db and ω_jj
//! by bᵀDb, which leaves the fitted regression of the leaves on the pivot as it was. Δ absorbs the
//! rest of the diagonal. Without the correction, almost no split is accepted at large n.
//!
//! If Ω changes by C, the log-likelihood changes by ½(n log det(I + ΣC) − tr SC), which needs only the
//! block of the leaves and the pivot. [`correction`] and [`proposal`] derive the rest of the ratio.

mod change;
mod correction;
mod proposal;

use self::{
    change::Change,
    proposal::{Direction, Pivot, Proposer},
};
use super::precision::SpikePrecision;
use crate::{Completion, Move, State, moves::accept};

/// So many moves are proposed at each pivot in a sweep.
const TRIES: usize = 2;

#[derive(Default)]
pub(super) struct SplitMerge {
    proposer: Proposer,
    change: Change,
}

impl SplitMerge {
    pub fn sweep(&mut self, precision: &mut SpikePrecision, state: &mut State, completion: &Completion) {
        let scatter = completion.scatter();
        let count = completion.count() as f64;
        let Self { proposer, change } = self;
        for variable in (0..scatter.nrows()).flat_map(|variable| [variable; TRIES]) {
            let pivot = Pivot { variable, scatter: scatter.col_as_slice(variable), table: &precision.table };
            let Some(proposal) = proposer.propose(pivot, &mut state.rng) else { continue };
            let kind = if proposal.direction == Direction::Split { Move::Split } else { Move::Merge };
            change.describe(&proposal, &proposer.leaves);
            let ln_diagonal = change.ln_diagonal_ratio(&state.diagonal);
            if ln_diagonal == f64::NEG_INFINITY {
                state.moves.note(kind, false);
                continue;
            }
            let (ln_determinant, trace) = change.likelihood_terms(precision, scatter);
            let ln_loadings = proposal.direction.of(proposer.ln_split_ratio(&proposal, precision, state));
            let ln_ratio = ln_diagonal + ln_loadings + 0.5 * (count * ln_determinant - trace);
            if state.moves.note(kind, accept(ln_ratio, &mut state.rng)) {
                precision.ln_determinant += ln_determinant;
                change.update_covariance(&proposer.leaves, precision, scatter.nrows());
                change.update_diagonal(&mut state.diagonal);
                proposer.apply(&proposal, precision);
            }
        }
    }
}
