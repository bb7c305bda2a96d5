//! What a split or a merge does to Δ, to Ω and to Σ.

use faer::Mat;
use pfgraph_priors::Diagonal;

use super::{correction::Leaf, proposal::Proposal};
use crate::{factor::spike::precision::SpikePrecision, linalg::add_scaled};

/// A change is over the leaves and then the pivot.
#[derive(Default)]
pub(super) struct Change {
    /// This has each one's variable, with a weight.
    units: Vec<(usize, f64)>,
    /// These are the changes in δ, and in Ω.
    deltas: Vec<f64>,
    entries: Vec<f64>,
    /// This is work space.
    block: Vec<f64>,
    system: Vec<f64>,
    image: Vec<f64>,
}

impl Change {
    /// Works out `units`, `entries` and `deltas`.
    pub fn describe(&mut self, proposal: &Proposal, leaves: &[Leaf]) {
        let Proposal { pivot, merged, halves, shares, direction, .. } = *proposal;
        let last = leaves.len();
        let size = leaves.len() + 1;
        self.units.clear();
        self.units.extend(leaves.iter().map(|leaf| leaf.variable).chain([pivot]).map(|i| (i, 1.0)));
        self.entries.clear();
        self.entries.resize(size * size, 0.0);
        self.deltas.clear();
        let mut corner = 0.0;
        for (a, leaf) in leaves.iter().enumerate() {
            let value = direction.of(leaf.value);
            let share = shares[leaf.half];
            for (b, other) in leaves.iter().enumerate().filter(|&(b, _)| b != a) {
                self.entries[a * size + b] =
                    value * other.value * (f64::from(leaf.half == other.half) - share * shares[other.half]);
                corner += leaf.slope * self.entries[a * size + b] * other.slope;
            }
            let edge = value * (halves[leaf.half] - share * merged);
            (self.entries[a * size + last], self.entries[last * size + a]) = (edge, edge);
            self.deltas.push(value * leaf.value * (share * share - 1.0));
        }
        self.entries[last * size + last] = corner;
        self.deltas
            .push(corner + direction.of(merged * merged - halves[0] * halves[0] - halves[1] * halves[1]));
    }

    /// Gives the log of the ratio of Δ's prior; −∞ if a δ would leave its range.
    pub fn ln_diagonal_ratio(&self, diagonal: &Diagonal) -> f64 {
        let olds = self.units.iter().map(|&(i, _)| diagonal.get(i));
        olds.zip(&self.deltas).map(|(old, change)| diagonal.prior().ln_ratio(old + change, old)).sum()
    }

    pub fn update_diagonal(&self, diagonal: &mut Diagonal) {
        for (&(i, _), change) in self.units.iter().zip(&self.deltas) {
            diagonal.set(i, diagonal.get(i) + change);
        }
    }

    /// Gives log det(I + Σ · change) and tr(S · change).
    pub fn likelihood_terms(&mut self, precision: &mut SpikePrecision, scatter: &Mat<f64>) -> (f64, f64) {
        let size = self.units.len();
        precision.covariance.gram(self.units.chunks(1), &mut self.block);
        self.system.clear();
        self.system.resize(size * size, 0.0);
        let mut trace = 0.0;
        for (a, row) in self.system.chunks_mut(size).enumerate() {
            row[a] = 1.0;
            for (b, change) in self.entries[a * size..][..size].iter().enumerate() {
                trace += change * scatter[(self.units[a].0, self.units[b].0)];
                add_scaled(row, *change, &self.block[b * size..]);
            }
        }
        (determinant(&mut self.system, size).ln(), trace)
    }

    /// Adds the change to Ω one rank at a time, positive terms first so that it stays positive definite.
    pub fn update_covariance(&mut self, leaves: &[Leaf], precision: &mut SpikePrecision, variables: usize) {
        let size = self.units.len();
        let mut terms: Vec<(f64, Vec<f64>)> = if let [one, other] = leaves[..] {
            // With lone leaves the correction is exact, and the change has rank two.
            [1.0, -1.0]
                .map(|sign| (0.5 * sign * self.entries[1], vec![1.0, sign, -one.slope - sign * other.slope]))
                .into()
        } else {
            let change = Mat::from_fn(size, size, |a, b| self.entries[a * size + b]);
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
}

/// Gives the determinant of a small matrix, by elimination in place. At these sizes a library call's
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
