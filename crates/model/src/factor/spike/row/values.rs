//! The move of γ and of the loadings that are not zero, by slice steps.

use pfgraph_priors::slice_step;

use super::{diagonal::Absorber, regression::RowOut};

/// This is the width of a slice step, in standard deviations of the regression.
const WIDTH: f64 = 6.0;

#[derive(Default)]
pub(super) struct Values {
    /// These are the entries of the row's columns, end to end, and where each column's begin.
    members: Vec<(usize, f64)>,
    bounds: Vec<usize>,
    gram: Vec<f64>,
    /// These are the loadings before the move.
    before: Vec<f64>,
}

impl Values {
    /// It needs only those columns' small Gram matrix under Σ'.
    pub fn step(&mut self, RowOut { regression, row, precision, state }: &mut RowOut) {
        regression.active.sort_unstable();
        self.members.clear();
        self.bounds.clear();
        self.bounds.push(0);
        for &h in &regression.active {
            self.members.extend(precision.table.column(h));
            self.bounds.push(self.members.len());
        }
        let columns = self.bounds.windows(2).map(|ends| &self.members[ends[0]..ends[1]]);
        precision.covariance.gram(columns, &mut self.gram);
        self.before.clear();
        self.before.extend(regression.active.iter().map(|&h| regression.values[h]));
        let count = regression.active.len();
        for absorber in [Absorber::Gamma, Absorber::Delta] {
            for a in 0..count {
                let h = regression.active[a];
                let conditional = regression.conditional(h, row, state);
                let x = regression.values[h];
                let gain = |z: f64| conditional.gain(z) - conditional.gain(x);
                let ln_density = |z: f64| {
                    row.ln_ratio(gain(z), absorber)
                        - 0.5 * conditional.precision * (z - conditional.mean).powi(2)
                };
                let z = slice_step(x, WIDTH / conditional.precision.sqrt(), ln_density, &mut state.rng);
                row.absorb(gain(z), absorber);
                regression.values[h] = z;
                (0..count).for_each(|b| {
                    regression.fitted[regression.active[b]] += (z - x) * self.gram[a * count + b]
                });
            }
            row.shift(&mut state.rng);
        }
        for a in 0..count {
            let h = regression.active[a];
            regression.owe(h, regression.values[h] - self.before[a], precision);
        }
    }
}
