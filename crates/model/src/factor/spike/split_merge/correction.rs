//! The pivot's loadings in the two halves, and the way back.
//!
//! Write c, s for cos θ, sin θ, and u_a for leaf a's loading in its half. A split changes ω_ab by
//! u_a u_b times s² if both are in the first half, c² if both are in the second, and −cs otherwise.
//! That is D. If the pivot gets λc + e₀ in the first half, the edge to a leaf a there changes by u_a e₀.
//! For that to be −(Db)_a, e₀ = cs·t₁ − s²(t₀ − u_a b_a), where t_k sums u·b over half k. One e₀ must
//! serve every leaf, so u_a b_a gives way to its mean with weights u_a², which is least squares. The
//! second half is alike. Any e would leave the move exact: it only decides how often it is accepted.

/// Newton's method ends at a step in θ under this, or fails after this many.
const CONVERGED: f64 = 1e-13;
const MOST_STEPS: usize = 12;

/// This is an entry of the merged column, other than the pivot's.
#[derive(Clone, Copy)]
pub(super) struct Leaf {
    pub variable: usize,
    pub half: usize,
    /// This is its loading in its half. In the merged column it is this times the half's share.
    pub value: f64,
    /// This is its slope on the pivot, b.
    pub slope: f64,
}

/// This is the map from (λ, θ) to the pivot's two loadings, for given leaves.
pub(super) struct Correction {
    /// This is Σ value · slope over each half.
    totals: [f64; 2],
    /// This is the same without a typical leaf's own term: zero for a lone leaf.
    others: [f64; 2],
}

impl Correction {
    pub fn new(leaves: &[Leaf]) -> Self {
        let mut totals = [0.0; 2];
        let mut own = [0.0; 2];
        let mut squares = [0.0; 2];
        for &Leaf { half, value, slope, .. } in leaves {
            totals[half] += value * slope;
            own[half] += value.powi(3) * slope;
            squares[half] += value * value;
        }
        Self { totals, others: [0, 1].map(|half| totals[half] - own[half] / squares[half]) }
    }

    /// Gives what is added to λ cos θ and λ sin θ, and its derivative in θ.
    fn at(&self, [c, s]: [f64; 2]) -> ([f64; 2], [f64; 2]) {
        let [t0, t1] = self.totals;
        let [o0, o1] = self.others;
        let (product, turn) = (c * s, c * c - s * s);
        (
            [product * t1 - s * s * o0, product * t0 - c * c * o1],
            [turn * t1 - 2.0 * product * o0, turn * t0 + 2.0 * product * o1],
        )
    }

    /// Gives the pivot's loadings in the halves, and the signed Jacobian.
    pub fn split(&self, merged: f64, [c, s]: [f64; 2]) -> ([f64; 2], f64) {
        let (shift, slope) = self.at([c, s]);
        ([merged * c + shift[0], merged * s + shift[1]], merged + c * slope[1] - s * slope[0])
    }

    /// Inverts [`Self::split`] by Newton's method from the uncorrected answer, with cos θ > 0.
    pub fn merge(&self, halves: [f64; 2]) -> Option<(f64, [f64; 2])> {
        let unit = |[x, y]: [f64; 2]| {
            let scale = 1.0 / (x * x + y * y).sqrt().copysign(x);
            [x * scale, y * scale]
        };
        let [mut c, mut s] = unit(halves);
        for _ in 0..MOST_STEPS {
            let (shift, slope) = self.at([c, s]);
            let (x, y) = (halves[0] - shift[0], halves[1] - shift[1]);
            let merged = c * x + s * y;
            let step = (c * y - s * x) / (merged + c * slope[1] - s * slope[0]);
            if step.abs() < CONVERGED {
                return Some((merged, [c, s]));
            }
            [c, s] = unit([c - step * s, s + step * c]);
        }
        None
    }
}
