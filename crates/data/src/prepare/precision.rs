//! How finely a column's numbers were written.

use crate::spread::spaced;

/// So many rows show it.
const SAMPLE: usize = 64;

/// Even unrounded numbers may be off by this share, as one in single precision is.
const SINGLE: f64 = 1e-7;

/// A program keeps either so many decimals or so many digits, and this covers both.
#[derive(Clone, Copy)]
pub(super) struct Precision {
    /// This is the step of the last decimal that any number has.
    finest: f64,
    /// No number has more significant digits.
    digits: i32,
}

impl Precision {
    /// This is the precision of numbers that nobody rounded.
    pub const EXACT: Self = Self { finest: 0.0, digits: 17 };

    pub fn of(values: &[f64]) -> Self {
        let mut found = Self { finest: 1.0, digits: 0 };
        let telling = || values.iter().filter(|x| x.is_normal());
        let step = spaced(telling().count(), SAMPLE).nth(1).unwrap_or(1);
        for value in telling().step_by(step) {
            // Twelve digits leave out what arithmetic adds to a short number.
            let written = format!("{:.11e}", value.abs());
            let (mantissa, exponent) = written.split_once('e').expect("the format has an exponent");
            let digits = mantissa.trim_end_matches('0').len() as i32 - 1;
            let exponent: i32 = exponent.parse().expect("an exponent is a whole number");
            found = Self {
                finest: found.finest.min(10f64.powi(exponent + 1 - digits)),
                digits: found.digits.max(digits),
            };
        }
        found
    }

    /// Gives the most that rounding can have moved a value.
    pub fn error(self, value: f64) -> f64 {
        let of_digits = 10f64.powf(value.abs().log10().floor() + f64::from(1 - self.digits));
        self.finest.max(of_digits) / 2.0 + SINGLE * value.abs()
    }
}

#[test]
fn the_error_follows_the_decimals_or_the_digits_that_were_kept() {
    let errors =
        |values: &[f64]| [0.5, 5000.0].map(|value| Precision::of(values).error(value) - SINGLE * value);
    let are_near =
        |found: [f64; 2], right: [f64; 2]| (0..2).all(|at| (found[at] / right[at] - 1.0).abs() < 1e-9);
    assert!(are_near(errors(&[0.51, 0.1 + 0.2, f64::NAN, 0.0, -4321.98]), [0.005, 0.005]));
    assert!(are_near(errors(&[0.512, 12.3, 4320.0]), [0.0005, 5.0]));
}
