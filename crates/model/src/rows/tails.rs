//! Weights for heavy tails.
//!
//! In a multivariate t each row has a scale of its own, and the zeros of Ω still mean no partial correlation. A row at
//! the squared distance q, over d cells, has the weight (ν + d)/(ν + q/s), for ν degrees of freedom and the scale s.

use super::{median, residuals::Residuals, spread, table::Table};

/// These are the degrees of freedom that are tried.
const FREEDOMS: [f64; 10] = [2.0, 3.0, 4.0, 6.0, 9.0, 14.0, 22.0, 35.0, 60.0, 120.0];

/// So many rows choose among them, in so many steps towards the scale of each.
const SAMPLE: usize = 4000;
const SCALE_STEPS: usize = 6;

/// Rows have scales of their own if that widens the noise of a correlation by this share of its variance, …
const HARMFUL: f64 = 0.03;

/// … and by this many standard errors.
const ERRORS: f64 = 4.0;

/// A row with less than this share of its variance left by the regressors says nothing of its scale.
const LEAST_LEFT: f64 = 1e-3;

/// The rows have heavy tails, and these weights undo them.
#[derive(Clone, Debug)]
pub struct Tails {
    /// These are the degrees of freedom of the t distribution, ν.
    pub freedom: f64,
    /// Each row has one. Their mean is 1.
    pub weights: Vec<f64>,
    /// Weights that follow the values widen the noise of a correlation by this factor of its variance.
    pub(super) inflation: f64,
}

/// This is how far each row lies from the middle, in the columns that have tails.
pub(super) struct Distances {
    /// This is each row's sum of squares. Every column has a mean square of 1.
    squares: Vec<f64>,
    /// This is the sum of the squares of its terms.
    fourths: Vec<f64>,
    /// This is the number of its terms.
    cells: Vec<f64>,
}

impl Distances {
    /// Measures the `residuals` of a `table`, which are zero in its gaps, once each row's squares are multiplied by its factor
    /// among the `factors`. A row whose factor is zero has no cells. A column's mean square is taken under the `weights`.
    pub fn new(table: &Table, residuals: &Residuals, factors: &[f64], weights: &[f64]) -> Self {
        let measured = table.first_measured..table.variables();
        let squares = |row: usize| {
            residuals.row(row)[measured.clone()].iter().map(move |&x| factors[row] * f64::from(x).powi(2))
        };
        let weight = |row: usize| if factors[row] > 0.0 { weights[row] } else { 0.0 };
        let mut totals = vec![0.0; measured.len()];
        for row in 0..table.rows {
            totals.iter_mut().zip(squares(row)).for_each(|(total, square)| *total += weights[row] * square);
        }
        let whole: f64 = (0..table.rows).map(weight).sum();
        let gaps = &table.gaps[measured.clone()];
        let scale = |(gaps, total): (&Vec<u32>, f64)| {
            (whole - gaps.iter().map(|&row| weight(row as usize)).sum::<f64>()) / total
        };
        let scales: Vec<f64> =
            gaps.iter().zip(totals).map(scale).map(|own| if own.is_normal() { own } else { 0.0 }).collect();
        let mut cells = vec![scales.iter().filter(|&&scale| scale > 0.0).count() as f64; table.rows];
        gaps.iter()
            .zip(&scales)
            .filter(|own| *own.1 > 0.0)
            .flat_map(|own| own.0)
            .for_each(|&row| cells[row as usize] -= 1.0);
        cells.iter_mut().zip(factors).filter(|own| *own.1 == 0.0).for_each(|own| *own.0 = 0.0);
        let sums = |row: usize| {
            let terms = squares(row).zip(&scales).map(|(square, scale)| square * scale);
            terms.fold((0.0, 0.0), |(sum, of_squares), term| (sum + term, of_squares + term * term))
        };
        let (squares, fourths) = (0..table.rows).map(sums).unzip();
        Self { squares, fourths, cells }
    }

    /// Gives the factor that undoes a row's `weight`, and what the regressors took from it by their `leverage`.
    pub fn factor(weight: f64, leverage: f64) -> f64 {
        if 1.0 - leverage > LEAST_LEFT { (weight * (1.0 - leverage)).recip() } else { 0.0 }
    }

    /// Gives the size of each row's cells, over that of the median row's. It is NaN for a row that has none.
    pub fn relative(&self) -> Vec<f64> {
        let sizes: Vec<f64> =
            self.squares.iter().zip(&self.cells).map(|(square, cells)| (square / cells).sqrt()).collect();
        let typical = median(sizes.iter().copied().filter(|&size| size > 0.0).collect());
        sizes.into_iter().map(|size| size / typical).collect()
    }

    /// Says whether large cells come together in rows, which have these declared `weights`. Columns that are each heavy-tailed
    /// by themselves hardly widen the noise, and weights would join them if they were skewed.
    pub fn share_a_scale(&self, weights: &[f64]) -> bool {
        let [mut across, mut within, mut pairs, mut weight_squares] = [0.0; 4];
        for (row, &weight) in weights.iter().enumerate() {
            let cells = self.cells[row];
            let alone = self.fourths[row] - 2.0 * self.squares[row] + cells;
            across += weight * ((self.squares[row] - cells).powi(2) - alone);
            within += weight * alone;
            pairs += weight * cells * (cells - 1.0);
            weight_squares += weight * weight;
        }
        let error = (2.0 * weight_squares).sqrt() / weights.len() as f64;
        pairs > 0.0 && across > HARMFUL * pairs && across > ERRORS * error * within
    }

    /// Gives the weights of the t distribution that fits best, for rows with these `declared` weights.
    pub fn tails(&self, declared: &[f64]) -> Tails {
        let sample: Vec<usize> =
            spread(self.cells.len(), SAMPLE).into_iter().filter(|&row| self.cells[row] > 0.0).collect();
        let start = median(sample.iter().map(|&row| self.squares[row] / self.cells[row]).collect());
        let start = if start.is_normal() { start } else { 1.0 };
        let fits = FREEDOMS.map(|freedom| self.fit(freedom, start, &sample, declared));
        let best = fits.into_iter().max_by(|a, b| a.ln_likelihood.total_cmp(&b.ln_likelihood));
        let best = best.expect("some degrees of freedom are tried");
        let mut weights: Vec<f64> = (0..self.cells.len()).map(|row| self.weight(best, row)).collect();
        let inflation = self.inflation(best, &weights);
        let mean = weights.iter().sum::<f64>() / weights.len() as f64;
        weights.iter_mut().for_each(|weight| *weight /= mean);
        Tails { freedom: best.freedom, weights, inflation }
    }

    fn weight(&self, Fit { freedom, scale, .. }: Fit, row: usize) -> f64 {
        (freedom + self.cells[row]) / (freedom + self.squares[row] / scale)
    }

    /// Fits the scale from a `start`, by the steps of Kent, Tyler and Vardi (1994).
    fn fit(&self, freedom: f64, start: f64, sample: &[usize], declared: &[f64]) -> Fit {
        let mut fit = Fit { freedom, scale: start, ln_likelihood: 0.0 };
        let sum =
            |term: &dyn Fn(usize) -> f64| sample.iter().map(|&row| declared[row] * term(row)).sum::<f64>();
        for _ in 0..SCALE_STEPS {
            let scale = sum(&|row| self.weight(fit, row) * self.squares[row])
                / sum(&|row| self.weight(fit, row) * self.cells[row]);
            fit.scale = if scale.is_normal() { scale } else { fit.scale };
        }
        let ln_gamma = |x: f64| special::Gamma::ln_gamma(x).0;
        let most = sample.iter().map(|&row| self.cells[row] as usize).max().unwrap_or(0);
        let constant = |cells: f64| {
            ln_gamma(0.5 * (freedom + cells))
                - ln_gamma(0.5 * freedom)
                - 0.5 * cells * (freedom * fit.scale).ln()
        };
        let constants: Vec<f64> = (0..=most).map(|cells| constant(cells as f64)).collect();
        fit.ln_likelihood = sum(&|row| {
            let cells = self.cells[row];
            constants[cells as usize]
                - 0.5 * (freedom + cells) * (self.squares[row] / (freedom * fit.scale)).ln_1p()
        });
        fit
    }

    /// Gives the sandwich variance of a weighted correlation, over that of a Gaussian one. Under a true t it is
    /// (ν + d + 2)/(ν + d).
    fn inflation(&self, fit: Fit, weights: &[f64]) -> f64 {
        let [mut squares, mut cells, mut products, mut pairs, mut slopes] = [0.0; 5];
        for (row, &weight) in weights.iter().enumerate() {
            let square = self.squares[row];
            squares += weight * square;
            cells += self.cells[row];
            products += weight * weight * (square * square - self.fourths[row]);
            pairs += self.cells[row] * (self.cells[row] - 1.0);
            slopes +=
                2.0 * weight * square * square / (fit.freedom * fit.scale + square) / (self.cells[row] + 2.0);
        }
        (products / pairs / ((squares - slopes) / cells).powi(2)).max(1.0)
    }
}

#[derive(Clone, Copy)]
struct Fit {
    freedom: f64,
    scale: f64,
    ln_likelihood: f64,
}
