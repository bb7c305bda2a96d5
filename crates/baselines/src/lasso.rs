//! The lasso in covariance form, by coordinate descent on an active set.

use faer::Mat;

/// Non-zero coefficients, by position.
pub(crate) type Sparse = Vec<(usize, f64)>;

const MOST_CYCLES: usize = 5000;

/// An active block is large if it has more than one in this many of the variables.
const LARGE_BLOCK: usize = 6;

/// Cycles to try before a large block is gathered after all.
const DIRECT_CYCLES: usize = 12;

/// Minimises ½βᵀGβ − sᵀβ + Σ penalty_k |β_k|, with β held at zero in one position.
#[derive(Default)]
pub(crate) struct Lasso {
    /// Gβ at the solution.
    pub fitted: Vec<f64>,
    active: Vec<bool>,
    block: Vec<f64>,
    slopes: Vec<f64>,
}

#[inline(always)]
fn add_scaled(target: &mut [f64], scale: f64, source: &[f64]) {
    for (t, s) in target.iter_mut().zip(source) {
        *t += scale * s;
    }
}

/// The step that takes a coefficient to its best value, given the slope s − Gβ.
#[inline(always)]
fn step(value: f64, slope: f64, curvature: f64, penalty: f64) -> f64 {
    let pull = slope + curvature * value;
    (pull - pull.clamp(-penalty, penalty)) / curvature - value
}

impl Lasso {
    /// Improves `beta` until no optimality condition is off by more than `tolerance`, and returns
    /// whether it got there.
    pub fn solve(
        &mut self,
        gram: &Mat<f64>,
        target: &[f64],
        skip: usize,
        penalty: &[f64],
        beta: &mut Sparse,
        tolerance: f64,
    ) -> bool {
        pulp::Arch::new().dispatch(
            #[inline(always)]
            || {
                let size = target.len();
                self.refit(gram, beta);
                let mut cycles = 0;
                let converged = loop {
                    self.active.clear();
                    self.active.resize(size, false);
                    self.active[skip] = true;
                    beta.retain(|&(_, value)| value != 0.0);
                    let mut worst = 0.0f64;
                    for &(k, value) in beta.iter() {
                        self.active[k] = true;
                        worst = worst.max((target[k] - self.fitted[k] - penalty[k].copysign(value)).abs());
                    }
                    for k in 0..size {
                        let excess = (target[k] - self.fitted[k]).abs() - penalty[k];
                        if excess > 0.0 && !self.active[k] {
                            worst = worst.max(excess);
                            beta.push((k, 0.0));
                        }
                    }
                    if worst <= tolerance || cycles >= MOST_CYCLES {
                        break worst <= tolerance;
                    }
                    // A few cycles over whole columns cost less than gathering a large active block.
                    if LARGE_BLOCK * beta.len() > size && cycles < DIRECT_CYCLES {
                        cycles += 1;
                        for (k, value) in beta.iter_mut() {
                            let change =
                                step(*value, target[*k] - self.fitted[*k], gram[(*k, *k)], penalty[*k]);
                            if change != 0.0 {
                                *value += change;
                                add_scaled(&mut self.fitted, change, gram.col_as_slice(*k));
                            }
                        }
                    } else {
                        cycles += self.descend_block(gram, target, penalty, beta, 0.3 * tolerance);
                        self.refit(gram, beta);
                    }
                };
                beta.retain(|&(_, value)| value != 0.0);
                converged
            },
        )
    }

    #[inline(always)]
    fn refit(&mut self, gram: &Mat<f64>, beta: &Sparse) {
        self.fitted.clear();
        self.fitted.resize(gram.nrows(), 0.0);
        for &(k, value) in beta.iter().filter(|entry| entry.1 != 0.0) {
            add_scaled(&mut self.fitted, value, gram.col_as_slice(k));
        }
    }

    /// Cycles over the active coefficients alone, and returns the number of cycles.
    #[inline(always)]
    fn descend_block(
        &mut self,
        gram: &Mat<f64>,
        target: &[f64],
        penalty: &[f64],
        beta: &mut Sparse,
        tolerance: f64,
    ) -> usize {
        let size = beta.len();
        self.block.clear();
        for &(k, _) in beta.iter() {
            let column = gram.col_as_slice(k);
            self.block.extend(beta.iter().map(|&(i, _)| column[i]));
        }
        self.slopes.clear();
        self.slopes.extend(beta.iter().map(|&(k, _)| target[k] - self.fitted[k]));
        for cycle in 1..MOST_CYCLES {
            let mut largest = 0.0f64;
            for (a, ((k, value), column)) in beta.iter_mut().zip(self.block.chunks(size)).enumerate() {
                let change = step(*value, self.slopes[a], column[a], penalty[*k]);
                if change != 0.0 {
                    *value += change;
                    add_scaled(&mut self.slopes, -change, column);
                    largest = largest.max(change.abs());
                }
            }
            if largest <= tolerance {
                return cycle;
            }
        }
        MOST_CYCLES
    }
}
