//! Proposing a split or a merge, and the part of its ratio that is not the likelihood's or Δ's.
//!
//! Take the merged state, in which the pivot shares m columns, E columns are empty, and the column has k
//! leaves. Each direction is tried half the time.
//!
//! - A split picks the column (1/m), a size i for the first half (1/(k − 1)), its leaves (1/C(k, i)), θ
//!   uniform on (−π/2, π/2) (1/π), and an empty column (1/E).
//! - The merge that undoes it picks an ordered pair of the m + 1 columns (1/((m + 1)m)), and draws nothing.
//!
//! So the ratio of the proposals, back over forth, is π(k − 1)C(k, i)E/(m + 1). The map from (λ, θ, the
//! leaves) is triangular once the new leaves are taken as coordinates, so its Jacobian is
//! |∂(halves)/∂(λ, θ)| = |λ + c·e₁′ − s·e₀′| over the product of the leaves' |c| or |s|. Δ is only shifted.
//! The prior gives each loading that appears a factor odds · N(x; 0, v), and takes one for each that goes.
//! A merge has the reciprocal of all this (Green 1995).

use std::f64::consts::{PI, TAU};

use pfgraph_priors::Generator;
use rand::RngExt;

use super::correction::{Correction, Leaf};
use crate::{State, chain::SparseLoadings, factor::spike::precision::SpikePrecision, random::two_of};

/// Columns with more leaves than this are neither split nor made: such moves are all but never
/// accepted, and cost the cube of their size.
const MOST_LEAVES: usize = 8;

/// A merge has found its way back to a split if cos θ and sin θ differ by less than this in all.
const SAME_ANGLE: f64 = 1e-9;

#[derive(Clone, Copy, PartialEq)]
pub(super) enum Direction {
    Split,
    Merge,
}

impl Direction {
    /// Gives the change that this move makes in something that a split changes by `change`.
    #[inline]
    pub fn of(self, change: f64) -> f64 {
        match self {
            Self::Split => change,
            Self::Merge => -change,
        }
    }
}

pub(super) struct Proposal {
    pub pivot: usize,
    /// This is the merged column, which is also the first half; and the second half.
    pub columns: [usize; 2],
    /// This is the pivot's loading when merged, and its loadings in the halves.
    pub merged: f64,
    pub halves: [f64; 2],
    /// These are cos θ and sin θ.
    pub shares: [f64; 2],
    /// This is |∂(halves)/∂(merged, θ)|.
    jacobian: f64,
    pub direction: Direction,
}

/// A move turns on this variable.
#[derive(Clone, Copy)]
pub(super) struct Pivot<'a> {
    pub variable: usize,
    /// This is its column of S.
    pub scatter: &'a [f64],
    pub table: &'a SparseLoadings,
}

/// This is work space. It describes a merged column and its two halves, whichever of them exists.
#[derive(Default)]
pub(super) struct Proposer {
    /// The pivot shares these columns with others.
    shared: Vec<usize>,
    pub leaves: Vec<Leaf>,
}

impl Proposer {
    /// Gives a split or a merge, or `None` if no such move is open.
    pub fn propose(&mut self, pivot: Pivot, rng: &mut Generator) -> Option<Proposal> {
        self.shared.clear();
        self.shared.extend(pivot.table.shared_columns(pivot.variable));
        if rng.random() { self.split(pivot, rng) } else { self.merge(pivot, rng) }
    }

    /// Appends a column's leaves to `half`, and returns the pivot's loading there.
    fn gather(&mut self, pivot: Pivot, column: usize, half: usize) -> f64 {
        let mut loading = 0.0;
        for (variable, value) in pivot.table.column(column) {
            if variable == pivot.variable {
                loading = value;
            } else {
                let slope = pivot.scatter[variable] / pivot.scatter[pivot.variable];
                self.leaves.push(Leaf { variable, half, value, slope });
            }
        }
        loading
    }

    fn split(&mut self, pivot: Pivot, rng: &mut Generator) -> Option<Proposal> {
        let table = pivot.table;
        let column = *self.shared.get(rng.random_range(0..self.shared.len().max(1)))?;
        let count = table.size(column) - 1;
        if !(2..=MOST_LEAVES).contains(&count) || table.empty_columns() == 0 {
            return None;
        }
        self.leaves.clear();
        let merged = self.gather(pivot, column, 1);
        for i in 0..rng.random_range(1..count) {
            self.leaves.swap(i, rng.random_range(i..count));
            self.leaves[i].half = 0;
        }
        let (sine, cosine) = (PI * (rng.random::<f64>() - 0.5)).sin_cos();
        let shares = [cosine, sine];
        self.leaves.iter_mut().for_each(|leaf| leaf.value /= shares[leaf.half]);
        let correction = Correction::new(&self.leaves);
        let (halves, jacobian) = correction.split(merged, shares);
        // The move is reversible only if a merge would find its way back here.
        let (_, back) = correction.merge(halves)?;
        ((back[1] - sine).abs() + (back[0] - cosine).abs() < SAME_ANGLE).then_some(())?;
        let mut tries = std::iter::repeat_with(|| rng.random_range(0..table.factors()));
        let columns = [column, tries.find(|&h| table.size(h) == 0)?];
        let direction = Direction::Split;
        Some(Proposal {
            pivot: pivot.variable,
            columns,
            merged,
            halves,
            shares,
            jacobian: jacobian.abs(),
            direction,
        })
    }

    fn merge(&mut self, pivot: Pivot, rng: &mut Generator) -> Option<Proposal> {
        let count = self.shared.len();
        if count < 2 {
            return None;
        }
        let columns = two_of(&self.shared, rng);
        let sizes = columns.map(|h| pivot.table.size(h) - 1);
        if sizes[0] + sizes[1] > MOST_LEAVES {
            return None;
        }
        self.leaves.clear();
        let halves = [0, 1].map(|half| self.gather(pivot, columns[half], half));
        let (left, right) = self.leaves.split_at(sizes[0]);
        if left.iter().any(|a| right.iter().any(|b| a.variable == b.variable)) {
            return None;
        }
        let correction = Correction::new(&self.leaves);
        let (merged, shares) = correction.merge(halves)?;
        let jacobian = correction.split(merged, shares).1.abs();
        let direction = Direction::Merge;
        Some(Proposal { pivot: pivot.variable, columns, merged, halves, shares, jacobian, direction })
    }

    /// Gives the log of the product of the loadings' prior ratio, the proposal ratio and the Jacobian, for a split.
    pub fn ln_split_ratio(&self, proposal: &Proposal, precision: &SpikePrecision, state: &State) -> f64 {
        let Proposal { pivot, columns, merged, halves, shares, mut jacobian, direction } = *proposal;
        let (mut factor, mut exponent) = (PI, 0.0);
        let mut weigh = |row: usize, column: usize, value: f64, present: bool| {
            let variance = state.prior.variance(row, column);
            let height = state.prior.odds(row, column) / (TAU * variance).sqrt();
            let energy = 0.5 * value * value / variance;
            factor = if present { factor * height } else { factor / height };
            exponent += if present { -energy } else { energy };
        };
        for &Leaf { variable, half, value, .. } in &self.leaves {
            weigh(variable, columns[half], value, true);
            weigh(variable, columns[0], value * shares[half], false);
            jacobian /= shares[half].abs();
        }
        weigh(pivot, columns[0], halves[0], true);
        weigh(pivot, columns[1], halves[1], true);
        weigh(pivot, columns[0], merged, false);
        // Both counts are those of the merged state.
        let merging = usize::from(direction == Direction::Merge);
        let (shared, empty) = (self.shared.len() - merging, precision.table.empty_columns() + merging);
        let count = self.leaves.len();
        let kept = self.leaves.iter().filter(|leaf| leaf.half == 0).count();
        let deals =
            (0..kept).map(|i| (count - i) as f64 / (i + 1) as f64).product::<f64>() * (count - 1) as f64;
        (factor * jacobian * deals * empty as f64 / (shared + 1) as f64).ln() + exponent
    }

    /// Writes the new columns into Λ.
    pub fn apply(&self, proposal: &Proposal, precision: &mut SpikePrecision) {
        let Proposal { pivot, columns, merged, halves, shares, direction, .. } = *proposal;
        let table = &mut precision.table;
        columns.iter().for_each(|&h| table.clear_column(h));
        if direction == Direction::Split {
            (0..2).for_each(|half| table.insert(pivot, columns[half], halves[half]));
            self.leaves.iter().for_each(|leaf| table.insert(leaf.variable, columns[leaf.half], leaf.value));
        } else {
            table.insert(pivot, columns[0], merged);
            for leaf in &self.leaves {
                table.insert(leaf.variable, columns[0], leaf.value * shares[leaf.half]);
            }
        }
    }
}
