//! Moves that write the same Ω with another Λ. The likelihood has no say in them, so they are cheap.

use rand::RngExt;

use crate::{
    Move, State,
    chain::SparseLoadings,
    moves::accept,
    random::{normal, two_of},
};

/// This is the standard deviation of the log of the factor that two entries trade.
const TRADE: f64 = 0.4;

/// Trades size between the two entries of each two-entry column. Δ absorbs the difference.
pub(super) fn rebalance_pairs(table: &mut SparseLoadings, state: &mut State) {
    for h in 0..table.factors() {
        if table.size(h) != 2 {
            continue;
        }
        let factor = (TRADE * normal(&mut state.rng)).exp();
        let factors = [factor, 1.0 / factor];
        let mut ln_ratio = 0.0;
        let mut deltas = [(0, 0.0); 2];
        for (nth, (j, x)) in table.column(h).enumerate() {
            let growth = x * x * (factors[nth].powi(2) - 1.0);
            let delta = state.diagonal.get(j);
            ln_ratio += state.diagonal.prior().ln_ratio(delta - growth, delta)
                - 0.5 * growth / state.prior.variance(j, h);
            deltas[nth] = (j, delta - growth);
        }
        if state.moves.note(Move::Rebalance, accept(ln_ratio, &mut state.rng)) {
            for (nth, (j, delta)) in deltas.into_iter().enumerate() {
                table.scale(h, nth, factors[nth]);
                state.diagonal.set(j, delta);
            }
        }
    }
}

/// Rotates pairs of columns that hold the same variables but for one, so that the zero moves to
/// another variable.
///
/// A column {i, j, k} whose false edge i–k is cancelled by a column {i, k} is a trap for every move
/// that changes Ω. Rotated, it is {j, i} and {j, k, i} with a tiny last entry, which soon dies.
pub(super) fn rotate_columns(table: &mut SparseLoadings, variables: usize, state: &mut State) {
    let mut shared = Vec::new();
    let mut rows = Vec::new();
    for pivot in 0..variables {
        shared.clear();
        shared.extend(table.shared_columns(pivot));
        // A rotation leaves the pivot in the same columns, so the number of tries cannot change.
        for _ in 1..shared.len() {
            let mut columns = two_of(&shared, &mut state.rng);
            columns.sort_unstable_by_key(|&h| std::cmp::Reverse(table.size(h)));
            if table.size(columns[0]) != table.size(columns[1]) + 1 {
                continue;
            }
            rows.clear();
            rows.extend(table.column(columns[0]).map(|(i, x)| (i, [x, 0.0])));
            let mut place = |(i, y)| rows.iter_mut().find(|row| row.0 == i).map(|row| row.1[1] = y).is_some();
            if table.column(columns[1]).all(&mut place) {
                rotate(table, columns, &rows, pivot, state);
            }
        }
    }
}

/// `rows` holds each variable's loadings in the two columns, exactly one of which is zero.
fn rotate(
    table: &mut SparseLoadings,
    columns: [usize; 2],
    rows: &[(usize, [f64; 2])],
    pivot: usize,
    state: &mut State,
) {
    let mut candidates = rows.iter().filter(|(i, [_, y])| *i != pivot && *y != 0.0);
    let Some(&(target, [x, y])) = candidates.nth(state.rng.random_range(0..rows.len() - 2)) else { return };
    let radius = x.hypot(y);
    // The target turns onto one of the four half-axes.
    let axis = usize::from(state.rng.random::<bool>());
    let sign = if state.rng.random() { 1.0 } else { -1.0 };
    let [cosine, sine] = if axis == 0 { [x, y] } else { [y, -x] }.map(|side| sign * side / radius);
    let turned = |&(i, [a, b]): &(usize, [f64; 2])| {
        let mut values = [cosine * a + sine * b, cosine * b - sine * a];
        if i == target {
            values[1 - axis] = 0.0;
        }
        (i, values)
    };
    let ln_prior = |(i, values): (usize, [f64; 2])| -> f64 {
        let present = columns.into_iter().zip(values).filter(|&(_, value)| value != 0.0);
        let term = |(h, value): (usize, f64)| {
            let variance = state.prior.variance(i, h);
            (state.prior.odds(i, h) / variance.sqrt()).ln() - 0.5 * value * value / variance
        };
        present.map(term).sum()
    };
    // In polar coordinates a row off the axes has a factor of its radius, and the row on one has not.
    let freed = rows.iter().find(|row| row.1[1] == 0.0).map_or(0.0, |row| row.1[0].abs());
    let ln_ratio =
        rows.iter().map(|row| ln_prior(turned(row)) - ln_prior(*row)).sum::<f64>() + (freed / radius).ln();
    if state.moves.note(Move::Rotate, accept(ln_ratio, &mut state.rng)) {
        columns.iter().for_each(|&h| table.clear_column(h));
        for (i, values) in rows.iter().map(turned) {
            let present = columns.into_iter().zip(values).filter(|&(_, value)| value != 0.0);
            present.for_each(|(h, value)| table.insert(i, h, value));
        }
    }
}
