//! A column that was regressed out.

use serde::{Deserialize, Serialize};

use super::words::Words;

#[derive(Clone, Debug, Serialize, Deserialize)]
pub(crate) struct Covariate {
    pub name: String,
    pub entry: Entry,
    pub words: Words,
    /// These are its values or codes in some of the fitted rows, which are the same for every covariate.
    pub examples: Vec<f64>,
}

/// This says how a covariate enters the regression.
#[derive(Clone, Debug, Serialize, Deserialize)]
pub(crate) enum Entry {
    /// It enters as a number. If it had gaps, those rows had a mean of their own.
    Linear { mean: f64, had_gaps: bool },
    /// It has so many groups, with codes from 0. The rows that lacked one were the group `gap`.
    Groups { count: u32, gap: Option<u32> },
}

impl Entry {
    /// Gives the number of its regressors.
    pub fn width(&self) -> usize {
        match *self {
            Self::Linear { had_gaps, .. } => 1 + usize::from(had_gaps),
            Self::Groups { count, .. } => count.saturating_sub(1) as usize,
        }
    }

    /// Gives the regressors of some values or codes, in which NaN is a gap.
    pub fn regressors(&self, values: &[f64]) -> Vec<Vec<f64>> {
        let column = |cell: &dyn Fn(f64) -> f64| values.iter().map(|&value| cell(value)).collect();
        match *self {
            Self::Linear { mean, had_gaps } => {
                let filled = column(&|value| if value.is_nan() { 0.0 } else { value - mean });
                [filled].into_iter().chain(had_gaps.then(|| column(&|value| value.is_nan().into()))).collect()
            }
            Self::Groups { count, gap } => {
                let is_in = |value: f64, group: u32| {
                    value == f64::from(group) || (value.is_nan() && gap == Some(group))
                };
                (1..count).map(|group| column(&|value| is_in(value, group).into())).collect()
            }
        }
    }
}

/// Gives the regressors of the rows' depths: the square of the logarithm, and the logarithm.
pub(crate) fn of_depths(depths: &[f64]) -> [Vec<f64>; 2] {
    let logarithms = Vec::from_iter(depths.iter().map(|&depth| if depth > 0.0 { depth.ln() } else { 0.0 }));
    [logarithms.iter().map(|x| x * x).collect(), logarithms]
}
