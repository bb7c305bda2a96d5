//! The steps from a variable's value to its deviation, which is what a model has of it. Each rises with the value.

use serde::{Deserialize, Serialize};

use super::{levels::Levels, ranks::Ranks};

#[derive(Clone, Debug, Serialize, Deserialize)]
pub(crate) enum Step {
    Log,
    Log2,
    Log1p,
    /// It divides by the row's depth, and takes log(1 + x).
    Depth,
    Lags(Lags),
    Regression(Regression),
    Ranks(Ranks),
    Levels(Levels),
}

/// This takes out of a value what it owes to those before it in its series.
#[derive(Clone, Debug, Serialize, Deserialize)]
pub(crate) struct Lags {
    pub intercept: f64,
    /// A value with 1, 2, … others before it has these slopes on them, nearest first, and its residual is multiplied by
    /// the number beside them.
    pub orders: Vec<(Vec<f64>, f64)>,
    /// Rows that go on from the fitted ones come after this value.
    pub last: f64,
}

/// This takes out the mean and the covariates.
#[derive(Clone, Debug, Default, Serialize, Deserialize)]
pub(crate) struct Regression {
    pub intercept: f64,
    pub slopes: Vec<f64>,
}

impl Lags {
    /// Makes the step to the differences of a series whose `last` value is this.
    pub fn differences(last: f64) -> Self {
        Self { intercept: 0.0, orders: vec![(vec![1.0], 1.0)], last }
    }
}

impl Regression {
    /// Gives what it expects of a row.
    pub fn at(&self, covariates: &[Vec<f64>], row: usize) -> f64 {
        self.intercept + self.slopes.iter().zip(covariates).map(|(slope, own)| slope * own[row]).sum::<f64>()
    }
}

impl Step {
    pub fn is_valid(&self) -> bool {
        match self {
            Self::Ranks(ranks) => ranks.is_valid(),
            Self::Levels(levels) => levels.is_valid(),
            _ => true,
        }
    }

    /// Says whether it is a logarithm that a value does not have.
    pub fn has_no_logarithm_of(&self, value: f64) -> bool {
        match self {
            Self::Log | Self::Log2 => value <= 0.0,
            Self::Log1p => value <= -1.0,
            Self::Depth => value < 0.0,
            _ => false,
        }
    }
}
