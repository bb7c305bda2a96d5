//! A column on the scale on which a relation would be linear.

use crate::{
    prepare::{precision::Precision, transform::moments},
    spread::{are_whole, spaced},
};

/// So many rows describe a column.
const SAMPLE: usize = 500;

/// Whole numbers that vary less than this are counts or answers, which nobody rounded.
const EXACT_SPREAD: f64 = 5.0;

/// A column with more than this share of zeros is not tried on the scale of logarithms.
const MOST_ZEROS: f64 = 0.2;

/// A rounding error counts as at most this share of its value, so that it has a logarithm.
const LARGEST_ERROR: f64 = 0.9;

#[derive(Clone, Copy, PartialEq)]
pub(crate) enum Scale {
    Linear,
    /// Products and ratios are linear here. A zero is missing.
    Logarithmic,
}

pub(super) struct Scaled<'a> {
    values: &'a [f64],
    scale: Scale,
    precision: Precision,
    mean: f64,
    deviation: f64,
}

impl<'a> Scaled<'a> {
    /// Gives none for a column that is constant, or has too few values on this scale.
    pub fn new(values: &'a [f64], scale: Scale) -> Option<Self> {
        let sample: Vec<f64> = spaced(values.len(), SAMPLE).map(|row| values[row]).collect();
        let zeros = sample.iter().filter(|&&x| x == 0.0).count() as f64;
        let has_logarithms = || zeros <= MOST_ZEROS * sample.len() as f64 && !values.iter().any(|&x| x < 0.0);
        if scale == Scale::Logarithmic && !has_logarithms() {
            return None;
        }
        let is_exact = are_whole(&sample) && moments(&sample).1 < EXACT_SPREAD;
        let precision = if is_exact { Precision::EXACT } else { Precision::of(&sample) };
        let (mean, deviation) = moments(&Vec::from_iter(sample.iter().map(|&x| scale.of(x))));
        deviation.is_normal().then_some(Self { values, scale, precision, mean, deviation })
    }

    pub fn rows(&self) -> usize {
        self.values.len()
    }

    /// Gives a row's value in standard units, or NaN.
    pub fn value(&self, row: usize) -> f64 {
        (self.scale.of(self.values[row]) - self.mean) / self.deviation
    }

    /// Gives the most that rounding can have moved that.
    pub fn error(&self, row: usize) -> f64 {
        let value = self.values[row];
        let error = self.precision.error(value);
        let error = match self.scale {
            Scale::Linear => error,
            Scale::Logarithmic => -(-(error / value).min(LARGEST_ERROR)).ln_1p(),
        };
        error / self.deviation
    }
}

impl Scale {
    fn of(self, value: f64) -> f64 {
        match self {
            Self::Linear => value,
            Self::Logarithmic if value > 0.0 => value.ln(),
            Self::Logarithmic => f64::NAN,
        }
    }
}
