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

use std::f64::consts::{PI, TAU};

use faer::Mat;
use rand::RngExt;

use super::precision::Precision;
use crate::{evidence::Evidence, moves::accept, state::State};

/// Columns with more leaves than this are neither split nor made: such moves are all but never
/// accepted, and cost the cube of their size.
const MOST_LEAVES: usize = 8;

/// Work space. It describes a merged column and its two halves, whichever of them exists.
#[derive(Default)]
pub(super) struct SplitMerge {
    shared: Vec<usize>,
    leaves: Vec<Leaf>,
    /// The changes in δ and in Ω, over the leaves and then the pivot.
    deltas: Vec<f64>,
    change: Vec<f64>,
    units: Vec<(usize, f64)>,
    block: Vec<f64>,
    system: Vec<f64>,
    image: Vec<f64>,
}

#[derive(Clone, Copy)]
struct Leaf {
    variable: usize,
    half: usize,
    /// Its loading in its half. In the merged column it is this times the half's share.
    value: f64,
    /// b.
    slope: f64,
}

struct Proposal {
    pivot: usize,
    /// The merged column, which is also the first half; and the second half.
    columns: [usize; 2],
    /// The pivot's loading when merged, and its loadings in the halves.
    merged: f64,
    halves: [f64; 2],
    /// cos θ and sin θ.
    shares: [f64; 2],
    /// |∂(halves)/∂(merged, θ)|.
    jacobian: f64,
    /// 1 for a split and −1 for a merge.
    direction: f64,
}

/// The map from (λ, θ) to the pivot's two loadings, for given leaves.
struct Correction {
    /// Σ value · slope over each half.
    totals: [f64; 2],
    /// The same without a typical leaf's own term: zero for a lone leaf.
    others: [f64; 2],
}

impl Correction {
    fn new(leaves: &[Leaf]) -> Self {
        let (mut totals, mut own, mut squares) = ([0.0; 2], [0.0; 2], [0.0; 2]);
        for &Leaf { half, value, slope, .. } in leaves {
            totals[half] += value * slope;
            own[half] += value.powi(3) * slope;
            squares[half] += value * value;
        }
        Self { totals, others: [0, 1].map(|half| totals[half] - own[half] / squares[half]) }
    }

    /// What is added to λ cos θ and λ sin θ, and its derivative in θ.
    fn at(&self, [c, s]: [f64; 2]) -> ([f64; 2], [f64; 2]) {
        let ([t0, t1], [o0, o1]) = (self.totals, self.others);
        let (product, turn) = (c * s, c * c - s * s);
        (
            [product * t1 - s * s * o0, product * t0 - c * c * o1],
            [turn * t1 - 2.0 * product * o0, turn * t0 + 2.0 * product * o1],
        )
    }

    /// The pivot's loadings in the halves, and the signed Jacobian.
    fn split(&self, merged: f64, [c, s]: [f64; 2]) -> ([f64; 2], f64) {
        let (shift, slope) = self.at([c, s]);
        ([merged * c + shift[0], merged * s + shift[1]], merged + c * slope[1] - s * slope[0])
    }

    /// Inverts [`Self::split`] by Newton's method from the uncorrected answer, with cos θ > 0.
    fn merge(&self, halves: [f64; 2]) -> Option<(f64, [f64; 2])> {
        let unit = |[x, y]: [f64; 2]| {
            let scale = 1.0 / (x * x + y * y).sqrt().copysign(x);
            [x * scale, y * scale]
        };
        let [mut c, mut s] = unit(halves);
        for _ in 0..12 {
            let (shift, slope) = self.at([c, s]);
            let (x, y) = (halves[0] - shift[0], halves[1] - shift[1]);
            let merged = c * x + s * y;
            let step = (c * y - s * x) / (merged + c * slope[1] - s * slope[0]);
            if step.abs() < 1e-13 {
                return Some((merged, [c, s]));
            }
            [c, s] = unit([c - step * s, s + step * c]);
        }
        None
    }
}

impl SplitMerge {
    pub fn sweep(&mut self, precision: &mut Precision, state: &mut State, evidence: &Evidence) {
        let (scatter, count) = (evidence.scatter(), evidence.count() as f64);
        for pivot in (0..scatter.nrows()).flat_map(|pivot| [pivot; 2]) {
            self.shared.clear();
            self.shared
                .extend(precision.table.row(pivot).map(|(h, _)| h).filter(|&h| precision.table.size(h) > 1));
            let column = scatter.col_as_slice(pivot);
            let proposal = if state.rng.random() {
                self.split(pivot, column, precision, state)
            } else {
                self.merge(pivot, column, precision, state)
            };
            let Some(proposal) = proposal else { continue };
            self.describe(&proposal);
            let olds = self.units.iter().map(|&(i, _)| state.diagonal.get(i));
            let ln_diagonal: f64 = olds
                .zip(&self.deltas)
                .map(|(old, change)| state.diagonal.prior().ln_ratio(old + change, old))
                .sum();
            if ln_diagonal == f64::NEG_INFINITY {
                continue;
            }
            let (ln_determinant, trace) = self.likelihood_terms(precision, scatter);
            let ln_loadings = proposal.direction * self.ln_split_ratio(&proposal, precision, state);
            if accept(ln_diagonal + ln_loadings + 0.5 * (count * ln_determinant - trace), &mut state.rng) {
                precision.ln_determinant += ln_determinant;
                self.update_covariance(precision, scatter.nrows());
                self.apply(&proposal, precision, state);
            }
        }
    }

    /// Appends a column's leaves to `half`, and returns the pivot's loading there.
    fn gather(
        &mut self,
        pivot: usize,
        column: usize,
        half: usize,
        scatter: &[f64],
        precision: &Precision,
    ) -> f64 {
        let mut loading = 0.0;
        for (variable, value) in precision.table.column(column) {
            if variable == pivot {
                loading = value;
            } else {
                self.leaves.push(Leaf { variable, half, value, slope: scatter[variable] / scatter[pivot] });
            }
        }
        loading
    }

    fn split(
        &mut self,
        pivot: usize,
        scatter: &[f64],
        precision: &Precision,
        state: &mut State,
    ) -> Option<Proposal> {
        let (table, rng) = (&precision.table, &mut state.rng);
        let column = *self.shared.get(rng.random_range(0..self.shared.len().max(1)))?;
        let count = table.size(column) - 1;
        if !(2..=MOST_LEAVES).contains(&count) || table.empty_columns() == 0 {
            return None;
        }
        self.leaves.clear();
        let merged = self.gather(pivot, column, 1, scatter, precision);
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
        correction
            .merge(halves)
            .filter(|(_, back)| (back[1] - sine).abs() + (back[0] - cosine).abs() < 1e-9)?;
        let empty =
            std::iter::repeat_with(|| rng.random_range(0..table.factors())).find(|&h| table.size(h) == 0)?;
        Some(Proposal {
            pivot,
            columns: [column, empty],
            merged,
            halves,
            shares,
            jacobian: jacobian.abs(),
            direction: 1.0,
        })
    }

    fn merge(
        &mut self,
        pivot: usize,
        scatter: &[f64],
        precision: &Precision,
        state: &mut State,
    ) -> Option<Proposal> {
        let count = self.shared.len();
        if count < 2 {
            return None;
        }
        let first = state.rng.random_range(0..count);
        let columns = [self.shared[first], self.shared[(first + state.rng.random_range(1..count)) % count]];
        let sizes = columns.map(|h| precision.table.size(h) - 1);
        if sizes[0] + sizes[1] > MOST_LEAVES {
            return None;
        }
        self.leaves.clear();
        let halves = [0, 1].map(|half| self.gather(pivot, columns[half], half, scatter, precision));
        let (left, right) = self.leaves.split_at(sizes[0]);
        if left.iter().any(|a| right.iter().any(|b| a.variable == b.variable)) {
            return None;
        }
        let correction = Correction::new(&self.leaves);
        let (merged, shares) = correction.merge(halves)?;
        let jacobian = correction.split(merged, shares).1.abs();
        Some(Proposal { pivot, columns, merged, halves, shares, jacobian, direction: -1.0 })
    }

    /// Works out `units`, `change` and `deltas`.
    fn describe(&mut self, proposal: &Proposal) {
        let Proposal { pivot, merged, halves, shares, direction, .. } = *proposal;
        let (last, size) = (self.leaves.len(), self.leaves.len() + 1);
        self.units.clear();
        self.units.extend(self.leaves.iter().map(|leaf| leaf.variable).chain([pivot]).map(|i| (i, 1.0)));
        self.change.clear();
        self.change.resize(size * size, 0.0);
        self.deltas.clear();
        let mut corner = 0.0;
        for (a, leaf) in self.leaves.iter().enumerate() {
            let (value, share) = (direction * leaf.value, shares[leaf.half]);
            for (b, other) in self.leaves.iter().enumerate().filter(|&(b, _)| b != a) {
                self.change[a * size + b] =
                    value * other.value * (f64::from(leaf.half == other.half) - share * shares[other.half]);
                corner += leaf.slope * self.change[a * size + b] * other.slope;
            }
            let edge = value * (halves[leaf.half] - share * merged);
            (self.change[a * size + last], self.change[last * size + a]) = (edge, edge);
            self.deltas.push(value * leaf.value * (share * share - 1.0));
        }
        self.change[last * size + last] = corner;
        self.deltas
            .push(corner + direction * (merged * merged - halves[0] * halves[0] - halves[1] * halves[1]));
    }

    /// The log of: the loadings' prior ratio, the proposal ratio and the Jacobian, for a split.
    fn ln_split_ratio(&self, proposal: &Proposal, precision: &Precision, state: &State) -> f64 {
        let Proposal { pivot, columns, merged, halves, shares, mut jacobian, direction } = *proposal;
        let (mut factor, mut exponent) = (PI, 0.0);
        let mut weigh = |row: usize, column: usize, value: f64, present: bool| {
            let variance = state.prior.variance(row, column);
            let (height, energy) =
                (state.prior.odds(row, column) / (TAU * variance).sqrt(), 0.5 * value * value / variance);
            (factor, exponent) = if present {
                (factor * height, exponent - energy)
            } else {
                (factor / height, exponent + energy)
            };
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
        let merging = usize::from(direction < 0.0);
        let (shared, empty) = (self.shared.len() - merging, precision.table.empty_columns() + merging);
        let (count, kept) = (self.leaves.len(), self.leaves.iter().filter(|leaf| leaf.half == 0).count());
        let deals =
            (0..kept).map(|i| (count - i) as f64 / (i + 1) as f64).product::<f64>() * (count - 1) as f64;
        (factor * jacobian * deals * empty as f64 / (shared + 1) as f64).ln() + exponent
    }

    /// log det(I + Σ · change) and tr(S · change).
    fn likelihood_terms(&mut self, precision: &mut Precision, scatter: &Mat<f64>) -> (f64, f64) {
        let size = self.units.len();
        precision.covariance.gram(self.units.chunks(1), &mut self.block);
        self.system.clear();
        self.system.resize(size * size, 0.0);
        let mut trace = 0.0;
        for (a, row) in self.system.chunks_mut(size).enumerate() {
            row[a] = 1.0;
            for (b, change) in self.change[a * size..][..size].iter().enumerate() {
                trace += change * scatter[(self.units[a].0, self.units[b].0)];
                crate::linalg::add_scaled(row, *change, &self.block[b * size..]);
            }
        }
        (determinant(&mut self.system, size).ln(), trace)
    }

    /// Adds the change to Ω one rank at a time, positive terms first so that it stays positive definite.
    fn update_covariance(&mut self, precision: &mut Precision, variables: usize) {
        let size = self.units.len();
        let mut terms: Vec<(f64, Vec<f64>)> = if let [one, other] = self.leaves[..] {
            // With lone leaves the correction is exact, and the change has rank two.
            [1.0, -1.0]
                .map(|sign| (0.5 * sign * self.change[1], vec![1.0, sign, -one.slope - sign * other.slope]))
                .into()
        } else {
            let change = Mat::from_fn(size, size, |a, b| self.change[a * size + b]);
            let (values, vectors) =
                pfgraph_linalg::eigen(change.as_ref()).expect("an accepted change is finite");
            (0..size).map(|k| (values[k], vectors.col_as_slice(k).to_vec())).collect()
        };
        terms.sort_by(|a, b| b.0.total_cmp(&a.0));
        for (value, vector) in terms {
            self.units.iter_mut().zip(vector).for_each(|(unit, x)| unit.1 = x);
            self.image.clear();
            self.image.resize(variables, 0.0);
            precision.covariance.add_product(&self.units, &mut self.image);
            let quadratic: f64 = self.units.iter().map(|&(i, x)| x * self.image[i]).sum();
            precision.covariance.add(-value / (1.0 + value * quadratic), &self.image);
        }
    }

    fn apply(&self, proposal: &Proposal, precision: &mut Precision, state: &mut State) {
        let Proposal { pivot, columns, merged, halves, shares, direction, .. } = *proposal;
        let table = &mut precision.table;
        columns.iter().for_each(|&h| table.clear_column(h));
        if direction > 0.0 {
            (0..2).for_each(|half| table.insert(pivot, columns[half], halves[half]));
            self.leaves.iter().for_each(|leaf| table.insert(leaf.variable, columns[leaf.half], leaf.value));
        } else {
            table.insert(pivot, columns[0], merged);
            self.leaves
                .iter()
                .for_each(|leaf| table.insert(leaf.variable, columns[0], leaf.value * shares[leaf.half]));
        }
        for (&(i, _), change) in self.units.iter().zip(&self.deltas) {
            state.diagonal.set(i, state.diagonal.get(i) + change);
        }
    }
}

/// The determinant of a small matrix, by elimination in place. At these sizes a library call's
/// allocations would cost more than the arithmetic.
fn determinant(matrix: &mut [f64], size: usize) -> f64 {
    let mut product = 1.0;
    for k in 0..size {
        let best = (k..size)
            .max_by(|&a, &b| matrix[a * size + k].abs().total_cmp(&matrix[b * size + k].abs()))
            .unwrap_or(k);
        if best != k {
            (k..size).for_each(|c| matrix.swap(k * size + c, best * size + c));
            product = -product;
        }
        product *= matrix[k * size + k];
        for row in k + 1..size {
            let factor = matrix[row * size + k] / matrix[k * size + k];
            (k + 1..size).for_each(|c| matrix[row * size + c] -= factor * matrix[k * size + c]);
        }
    }
    product
}
