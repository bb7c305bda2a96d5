//! The precision matrix.

use faer::Mat;
use pfgraph_linalg::{Cholesky, dot};

/// No more variables than this are factorised together.
pub const MOST_DENSE: usize = 5000;

/// A matrix that is not positive definite has its entries off the diagonal multiplied by each of these in turn, until it is.
/// Those of the `pseudo` kernel and of separate regressions need not be.
const DAMPING: [f64; 10] = [1.0, 0.999, 0.99, 0.95, 0.9, 0.8, 0.6, 0.4, 0.2, 0.0];

/// Conjugate gradients stop when the squared residual has fallen to this share, or after so many steps.
const TOLERANCE: f64 = 1e-18;
const MOST_STEPS: usize = 2000;

#[derive(Clone, Debug)]
pub struct Precision {
    pub(super) diagonal: Vec<f64>,
    /// Each variable has its other entries that are not zero, with their columns.
    pub(super) neighbours: Vec<Vec<(usize, f64)>>,
}

impl Precision {
    pub fn of_diagonal(diagonal: Vec<f64>) -> Self {
        Self { neighbours: vec![Vec::new(); diagonal.len()], diagonal }
    }

    pub fn size(&self) -> usize {
        self.diagonal.len()
    }

    /// Gives a pair its entry. It must have none yet.
    pub fn join(&mut self, i: usize, k: usize, entry: f64) {
        self.neighbours[i].push((k, entry));
        self.neighbours[k].push((i, entry));
    }

    /// Gives a pair the entry that has this partial correlation.
    pub fn correlate(&mut self, i: usize, k: usize, rho: f64) {
        self.join(i, k, -rho * self.diagonal[i].sqrt() * self.diagonal[k].sqrt());
    }

    /// Gives the j-th entry of its product with a vector.
    pub fn pull(&self, j: usize, vector: &[f64]) -> f64 {
        self.diagonal[j] * vector[j]
            + self.neighbours[j].iter().map(|&(k, entry)| entry * vector[k]).sum::<f64>()
    }

    pub fn times(&self, vector: &[f64]) -> Vec<f64> {
        (0..self.size()).map(|j| self.pull(j, vector)).collect()
    }

    /// Gives the precision of its variables, to which independent standard normal causes add these `effects`, and then of
    /// those causes. It has the same determinant.
    pub fn with_causes(mut self, effects: &[Vec<f64>]) -> Self {
        let size = self.size();
        let pulls = Vec::from_iter(effects.iter().map(|effect| self.times(effect)));
        for (cause, pull) in pulls.iter().enumerate() {
            self.diagonal.push(1.0 + dot(pull, &effects[cause]));
            self.neighbours.push(Vec::new());
            (0..size).for_each(|j| self.join(size + cause, j, -pull[j]));
            (0..cause)
                .for_each(|earlier| self.join(size + cause, size + earlier, dot(pull, &effects[earlier])));
        }
        self
    }

    /// Gives each variable's place among the `chosen`, or `usize::MAX`.
    pub(super) fn places(&self, chosen: &[usize]) -> Vec<usize> {
        let mut places = vec![usize::MAX; self.size()];
        chosen.iter().enumerate().for_each(|(place, &j)| places[j] = place);
        places
    }

    /// Gives the block of the `chosen`, with its entries off the diagonal multiplied by `damping`.
    pub(super) fn block(&self, chosen: &[usize], places: &[usize], damping: f64) -> Mat<f64> {
        let mut block = Mat::zeros(chosen.len(), chosen.len());
        for (place, &j) in chosen.iter().enumerate() {
            let column = block.col_as_slice_mut(place);
            column[place] = self.diagonal[j];
            for &(k, entry) in &self.neighbours[j] {
                column.get_mut(places[k]).into_iter().for_each(|cell| *cell = damping * entry);
            }
        }
        block
    }

    /// Factorises the block of the `chosen`, after it has `added` something to each one's diagonal. It gives the damping
    /// that this took. Only a diagonal that is no positive number has no factor.
    pub fn factor(&self, chosen: &[usize], added: &dyn Fn(usize) -> f64) -> Option<(Cholesky, f64)> {
        let places = self.places(chosen);
        DAMPING.into_iter().find_map(|damping| {
            let mut block = self.block(chosen, &places, damping);
            chosen.iter().enumerate().for_each(|(place, &j)| block[(place, place)] += added(j));
            Some((Cholesky::new(block)?, damping))
        })
    }

    /// Gives one variable's covariance with each, by conjugate gradients.
    pub fn covariances(&self, variable: usize) -> Vec<f64> {
        let scaled = |residual: &[f64]| {
            Vec::from_iter(residual.iter().zip(&self.diagonal).map(|(r, omega)| r / omega))
        };
        let mut solution = vec![0.0; self.size()];
        let mut residual = Vec::from_iter((0..self.size()).map(|j| f64::from(j == variable)));
        let mut direction = scaled(&residual);
        let mut square = dot(&residual, &direction);
        let enough = TOLERANCE * square;
        for _ in 0..MOST_STEPS {
            let pulls = self.times(&direction);
            let step = square / dot(&direction, &pulls);
            if !(square > enough && step > 0.0) {
                break;
            }
            solution.iter_mut().zip(&direction).for_each(|(x, along)| *x += step * along);
            residual.iter_mut().zip(&pulls).for_each(|(r, pull)| *r -= step * pull);
            let next = scaled(&residual);
            let before = std::mem::replace(&mut square, dot(&residual, &next));
            direction.iter_mut().zip(next).for_each(|(along, own)| *along = own + square / before * *along);
        }
        solution
    }
}
