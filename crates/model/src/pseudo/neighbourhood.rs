//! One variable's regression on its neighbours. Adding or dropping one is a rank-one step.

use super::{
    signal::Signal,
    table::{UnitTable, VARIANCE},
};
use crate::linalg::{add_scaled, prefetch};

/// Rounding must not take a variance to zero. The table's ridge keeps true ones above this.
const LEAST: f64 = 1e-9;

#[derive(Default)]
pub(super) struct Neighbourhood {
    variable: usize,
    neighbours: Vec<usize>,
    slopes: Vec<f64>,
    /// This is K, the inverse of the neighbours' correlations, row after row.
    inverse: Vec<f64>,
    /// This is the share of the variable's variance that they leave.
    unexplained: f64,
}

/// This is another variable, set beside a regression. It is work space too.
#[derive(Default)]
pub(super) struct Newcomer {
    variable: usize,
    /// These are its correlations with the neighbours, and its slopes on them. Both may have more numbers after those.
    correlations: Vec<f64>,
    slopes: Vec<f64>,
    /// This is its variance, and its covariance with the regression's variable, given the neighbours.
    variance: f64,
    covariance: f64,
}

/// The vectors here are too short for lanes to pay.
#[inline(always)]
fn dot(a: &[f64], b: &[f64]) -> f64 {
    a.iter().zip(b).map(|(a, b)| a * b).sum()
}

impl Neighbourhood {
    /// Makes one without neighbours.
    pub fn new(variable: usize) -> Self {
        Self { variable, unexplained: VARIANCE, ..Self::default() }
    }

    pub fn degree(&self) -> usize {
        self.neighbours.len()
    }

    pub fn unexplained(&self) -> f64 {
        self.unexplained.max(LEAST)
    }

    /// Gives the same, corrected for the degrees of freedom that the neighbours take from the `count` n.
    pub fn residual_variance(&self, count: usize) -> f64 {
        self.unexplained() * count as f64 / (count - self.degree()) as f64
    }

    /// Gives each neighbour and its slope.
    pub fn terms(&self) -> impl Iterator<Item = (usize, f64)> + Clone {
        self.neighbours.iter().copied().zip(self.slopes.iter().copied())
    }

    /// Begins to load its lists.
    #[inline(always)]
    pub fn prefetch_terms(&self) {
        prefetch(self.neighbours.as_ptr());
        prefetch(self.slopes.as_ptr());
        self.inverse.iter().step_by(8).take(8).for_each(|entry| prefetch(entry));
    }

    /// Begins to load the columns that another variable would be set beside.
    #[inline(always)]
    pub fn prefetch_columns(&self, table: &UnitTable) {
        table.prefetch(self.variable);
        self.neighbours.iter().for_each(|&neighbour| table.prefetch(neighbour));
    }

    pub fn place(&self, other: usize) -> Option<usize> {
        self.neighbours.iter().position(|&neighbour| neighbour == other)
    }

    /// Gives the slope of the neighbour at a place, and its entry on the diagonal of K.
    pub fn term(&self, place: usize) -> (f64, f64) {
        (self.slopes[place], self.inverse[place * (self.degree() + 1)].max(LEAST))
    }

    /// Gives the signal of the neighbour at a place.
    #[inline(always)]
    pub fn signal(&self, place: usize, count: usize) -> Signal {
        let (slope, inverse) = self.term(place);
        let without = self.unexplained() + slope * slope / inverse;
        let variances = [without, 1.0 / inverse];
        Signal { freedom: count - self.degree(), covariance: slope / inverse, variances }
    }

    /// Sets a variable that is no neighbour beside the regression. `correlation` is theirs.
    #[inline(always)]
    pub fn consider(
        &self,
        table: &UnitTable,
        other: usize,
        correlation: f64,
        newcomer: &mut Newcomer,
    ) -> Signal {
        let Newcomer { correlations, slopes, .. } = newcomer;
        let size = self.degree();
        if slopes.len() < size {
            [&mut *correlations, slopes].into_iter().for_each(|list| list.resize(size, 0.0));
        }
        let (correlations, slopes) = (&mut correlations[..size], &mut slopes[..size]);
        table.correlate(other, &self.neighbours, correlations);
        for (at, slope) in slopes.iter_mut().enumerate() {
            *slope = dot(&self.inverse[at * size..][..size], correlations);
        }
        newcomer.variable = other;
        newcomer.variance = (VARIANCE - dot(correlations, slopes)).max(LEAST);
        newcomer.covariance = correlation - dot(correlations, &self.slopes);
        let variances = [self.unexplained(), newcomer.variance];
        Signal { freedom: table.count - size - 1, covariance: newcomer.covariance, variances }
    }

    /// Takes in the variable that was last [considered](Self::consider).
    pub fn add(&mut self, &Newcomer { variable, ref slopes, variance, covariance, .. }: &Newcomer) {
        let size = self.degree();
        let slope = covariance / variance;
        self.inverse.resize((size + 1) * (size + 1), 0.0);
        for i in (0..size).rev() {
            let weight = slopes[i] / variance;
            for k in (0..size).rev() {
                self.inverse[i * (size + 1) + k] = self.inverse[i * size + k] + weight * slopes[k];
            }
            self.inverse[i * (size + 1) + size] = -weight;
            self.inverse[size * (size + 1) + i] = -weight;
            self.slopes[i] -= slope * slopes[i];
        }
        self.inverse[size * (size + 2)] = 1.0 / variance;
        self.neighbours.push(variable);
        self.slopes.push(slope);
        self.unexplained -= slope * covariance;
    }

    /// Drops the neighbour at a place. `row` is work space.
    pub fn remove(&mut self, place: usize, row: &mut Vec<f64>) {
        let size = self.degree();
        let (slope, inverse) = self.term(place);
        row.clear();
        row.extend_from_slice(&self.inverse[place * size..][..size]);
        let others = (0..size).filter(|&other| other != place);
        let mut next = 0;
        for i in others.clone() {
            let weight = row[i] / inverse;
            for k in others.clone() {
                self.inverse[next] = self.inverse[i * size + k] - weight * row[k];
                next += 1;
            }
            self.slopes[i] -= weight * slope;
        }
        self.inverse.truncate(next);
        self.neighbours.remove(place);
        self.slopes.remove(place);
        self.unexplained += slope * slope / inverse;
    }

    /// Sets `out` to what the slopes leave of the variable while the hidden causes are still in the table. The part that is not
    /// theirs has length 1, unless the whole would then be longer than `longest`.
    pub fn residual_with_causes(&self, table: &UnitTable, longest: f64, out: &mut Vec<f64>) {
        self.residual(table, out);
        for cause in 0..table.scores.ncols() {
            let fitted: f64 =
                self.terms().map(|(neighbour, slope)| slope * table.loading(cause, neighbour)).sum();
            add_scaled(out, table.loading(cause, self.variable) - fitted, table.scores.col_as_slice(cause));
        }
        let scale = 1.0 / self.unexplained().sqrt().max(dot(out, out).sqrt() / longest);
        out.iter_mut().for_each(|x| *x *= scale);
    }

    /// Sets `out` to the variable less its fitted values.
    pub fn residual(&self, table: &UnitTable, out: &mut Vec<f64>) {
        out.clear();
        out.extend(table.column(self.variable).iter().map(|&x| f64::from(x)));
        for (neighbour, slope) in self.terms() {
            out.iter_mut().zip(table.column(neighbour)).for_each(|(out, &x)| *out -= slope * f64::from(x));
        }
    }
}
