//! Proposing the columns that might determine another, by forward selection on a sample of the rows.

use pfgraph_linalg::{dot, unit};
use pfgraph_parallel as parallel;

use super::scaled::Scaled;
use crate::{prepare::transform::moments, spread::spaced};

/// The sample has so many rows.
const ROWS: usize = 256;

/// A column is determined by at most so many.
const MOST_OTHERS: usize = 16;

/// A step must explain this much of what is left, over the number of rows. Less is what any column explains.
const LEAST_GAIN: f64 = 6.0;

/// The others are tried once they leave less than this share of the variance, beside what the gaps leave.
const CLOSE: f64 = 0.05;

/// A column with less than this share of its variance left adds nothing.
const NOTHING: f64 = 1e-9;

pub(super) struct Correlations {
    /// This has each column's correlations with those before it, and with itself. A gap counts as the mean.
    triangle: Vec<Vec<f64>>,
    /// This has each column's share of gaps.
    gaps: Vec<f64>,
    rows: usize,
}

impl Correlations {
    pub fn of(columns: &[Scaled]) -> Self {
        let rows: Vec<usize> = spaced(columns.first().map_or(0, Scaled::rows), ROWS).collect();
        let sample = |column: &Scaled| {
            let values: Vec<f64> = rows.iter().map(|&row| column.value(row)).collect();
            let mean = moments(&values).0;
            let gaps = values.iter().filter(|x| x.is_nan()).count() as f64 / rows.len() as f64;
            (unit(&Vec::from_iter(values.iter().map(|x| x - mean))), gaps)
        };
        let (samples, gaps): (Vec<Vec<f64>>, Vec<f64>) = parallel::map(columns, sample).into_iter().unzip();
        let with_earlier = |at: usize| samples[..=at].iter().map(|other| dot(other, &samples[at])).collect();
        Self { triangle: parallel::map(0..samples.len(), with_earlier), gaps, rows: rows.len() }
    }

    fn with(&self, column: usize) -> Vec<f64> {
        let later = self.triangle[column + 1..].iter().map(|row| row[column]);
        self.triangle[column].iter().copied().chain(later).collect()
    }

    /// Adds the open column that explains most of the `target`, again and again, until those that it has `suffice`.
    pub fn pursue(
        &self,
        target: usize,
        is_open: &[bool],
        suffice: impl Fn(&[usize]) -> bool,
    ) -> Option<Vec<usize>> {
        // These are each column's covariance with the target and its variance, both given the others so far.
        let mut covariances = self.with(target);
        let mut variances = vec![1.0; is_open.len()];
        let mut directions: Vec<Vec<f64>> = Vec::new();
        let mut others = Vec::new();
        let mut gaps = self.gaps[target];
        while others.len() < MOST_OTHERS {
            let usable =
                (0..is_open.len()).filter(|&at| is_open[at] && at != target && variances[at] > NOTHING);
            let gains = usable.map(|at| (at, covariances[at].powi(2) / variances[at]));
            let (best, gain) = gains.max_by(|a, b| a.1.total_cmp(&b.1).then(b.0.cmp(&a.0)))?;
            if gain * (self.rows as f64) < LEAST_GAIN * variances[target] || variances[target] < NOTHING {
                return None;
            }
            let mut direction = self.with(best);
            for earlier in &directions {
                direction.iter_mut().zip(earlier).for_each(|(x, y)| *x -= earlier[best] * y);
            }
            let length = variances[best].sqrt();
            direction.iter_mut().for_each(|x| *x /= length);
            for at in 0..direction.len() {
                covariances[at] -= direction[target] * direction[at];
                variances[at] -= direction[at] * direction[at];
            }
            directions.push(direction);
            others.push(best);
            gaps += self.gaps[best];
            if variances[target] < CLOSE + 2.0 * gaps && suffice(&others) {
                return Some(others);
            }
        }
        None
    }
}
