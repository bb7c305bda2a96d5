//! Rows that are not independent Gaussian draws, made from ones that are. Each function keeps the graph.

use pfgraph_model::priors::Generator;
use rand::{RngExt, seq::SliceRandom};
use rand_distr::{ChiSquared, StandardNormal};

use crate::Dataset;

/// A unit has so many rows, with this correlation.
const UNIT: usize = 15;
const IN_UNIT: f64 = 0.3;

/// The chance of being sampled follows the sum of so many variables.
const SAMPLED_BY: usize = 5;

fn normal(rng: &mut Generator) -> f64 {
    rng.sample(StandardNormal)
}

impl Dataset {
    fn rows(&self) -> usize {
        self.values.len() / self.variables()
    }

    fn each_row(&mut self) -> impl Iterator<Item = &mut [f64]> {
        let variables = self.variables();
        self.values.chunks_mut(variables)
    }

    /// Leaves these of the rows, in this order.
    fn take_rows(&mut self, rows: &[usize]) {
        let variables = self.variables();
        self.values =
            rows.iter().flat_map(|row| &self.values[row * variables..][..variables]).copied().collect();
        self.units = self.units.take().map(|units| rows.iter().map(|&row| units[row]).collect());
    }

    pub(crate) fn with_heavy_tails(&mut self, rng: &mut Generator) {
        let law = ChiSquared::new(4.0f64).expect("4 is positive");
        for row in self.each_row() {
            let scale = (rng.sample(law) / 4.0).sqrt();
            row.iter_mut().for_each(|x| *x /= scale);
        }
    }

    pub(crate) fn with_outliers(&mut self, rng: &mut Generator) {
        for row in self.each_row().skip(25).step_by(50) {
            row.iter_mut().for_each(|x| *x = 3.0 * normal(rng));
        }
    }

    /// Passes the rows through a Gaussian filter with a width of 1.2 rows. The last ones lead on to the first.
    pub(crate) fn smoothed(&mut self) {
        let taps: Vec<f64> = (-5..=5).map(|lag| (-0.5 * (f64::from(lag) / 1.2).powi(2)).exp()).collect();
        let length = taps.iter().map(|tap| tap * tap).sum::<f64>().sqrt();
        let variables = self.variables();
        let cells = self.values.len();
        let filtered = |at: usize| {
            taps.iter()
                .zip(0..)
                .map(|(tap, lag)| tap * self.values[(at + lag * variables) % cells])
                .sum::<f64>()
                / length
        };
        self.values = (0..cells).map(filtered).collect();
    }

    /// Puts the rows in shuffled families of this `size`, whose members have this `correlation`.
    pub(crate) fn in_families(&mut self, size: usize, correlation: f64, rng: &mut Generator) {
        let variables = self.variables();
        let common = self.more_rows(self.rows().div_ceil(size), rng);
        for (at, x) in self.values.iter_mut().enumerate() {
            let shared = common[at / variables / size * variables + at % variables];
            *x = correlation.sqrt() * shared + (1.0 - correlation).sqrt() * *x;
        }
        self.units = Some((0..self.rows()).map(|row| (row / size) as u32).collect());
        let mut order: Vec<usize> = (0..self.rows()).collect();
        order.shuffle(rng);
        self.take_rows(&order);
    }

    pub(crate) fn in_units(&mut self, rng: &mut Generator) {
        self.in_families(UNIT, IN_UNIT, rng);
    }

    pub(crate) fn resampled(&mut self, rng: &mut Generator) {
        let rows = self.rows();
        self.take_rows(&Vec::from_iter((0..rows).map(|_| rng.random_range(0..rows))));
    }

    pub(crate) fn with_unrelated_weights(&mut self, rng: &mut Generator) {
        self.weights = Some((0..self.rows()).map(|_| (0.7 * normal(rng)).exp()).collect());
    }

    /// Replaces the rows by a survey that favours those with an extreme sum of a few variables, and weights them to undo that.
    pub(crate) fn sampled_by_values(&mut self, rng: &mut Generator) {
        let variables = self.variables();
        let rows = self.rows();
        let sum = |row: &[f64]| row.iter().step_by(variables.div_ceil(SAMPLED_BY)).sum::<f64>();
        let deviation =
            (self.values.chunks(variables).map(|row| sum(row).powi(2)).sum::<f64>() / rows as f64).sqrt();
        let mut weights = Vec::new();
        self.values.clear();
        while weights.len() < rows {
            for row in self.more_rows(rows, rng).chunks(variables) {
                let chance = 0.12 + 0.88 / (1.0 + (7.0 - 6.0 * sum(row).abs() / deviation).exp());
                if weights.len() < rows && rng.random::<f64>() < chance {
                    self.values.extend(row);
                    weights.push(chance.recip());
                }
            }
        }
        self.weights = Some(weights);
    }
}
