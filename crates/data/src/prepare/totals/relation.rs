//! Whether one column is the sum or the mean of others, as far as their rounding can show.

use rayon::prelude::*;

use crate::{
    prepare::transform::moments,
    spread::{quantile, sorted, spaced},
};

/// The rows that say how a column was rounded, and its largest values that do.
const SAMPLE: usize = 500;
const LARGEST: usize = 12;

/// Whole numbers that vary less than this are counts or answers, which nobody rounded.
const EXACT_SPREAD: f64 = 20.0;

/// Even unrounded numbers are off by this share, as a float of 32 bits is.
const PRECISION: f64 = 2e-7;

/// Rounding errors that add up to more than this many of their standard deviations are no accident.
const ERRORS: f64 = 5.0;

/// Weights that are estimated widen the range of the errors by less than this factor.
const ESTIMATED: f64 = 1.5;

/// A weighted sum must be rounded to less than this share of its standard deviation.
const FINE: f64 = 0.2;

/// Minus the logarithm of the chance that a relation holds by accident must be above this.
const ENOUGH: f64 = 30.0;

pub(crate) struct Total {
    pub column: usize,
    /// Each with its weight. In a sum or a mean that is 1, or −1 for an item that was reversed.
    pub parts: Vec<(usize, f64)>,
    pub kind: Kind,
}

#[derive(Clone, Copy, PartialEq)]
pub(crate) enum Kind {
    Sum,
    Mean,
    /// Such as a standardised score, or a percentage of the highest.
    Weighted,
}

pub(super) struct Profile<'a> {
    pub values: &'a [f64],
    /// The step that it was rounded to.
    unit: f64,
    median: f64,
    pub deviation: f64,
    /// The rows of its least and greatest value, where a wrong relation shows soonest.
    pub extremes: [usize; 2],
}

/// The sum of some columns' squared rounding steps, and of the steps themselves.
#[derive(Clone, Copy, Default)]
pub(super) struct Rounding(f64, f64);

impl Rounding {
    pub fn add(&mut self, part: &Profile) {
        let step = if part.unit == 1.0 && part.deviation < EXACT_SPREAD { 0.0 } else { part.unit };
        (self.0, self.1) = (self.0 + step * step, self.1 + step);
    }

    /// How far `total` may be from `scale` times the sum of the parts.
    pub fn tolerance(self, total: &Profile, scale: f64) -> f64 {
        let of_parts = (self.1 / 2.0).min(ERRORS * (self.0 / 12.0).sqrt());
        (total.unit / 2.0 + scale * of_parts) * (1.0 + 1e-9)
    }
}

pub(super) fn profiles<'a>(columns: &[&'a [f64]]) -> Vec<Profile<'a>> {
    let profile = |&values: &&'a [f64]| {
        let rows = || spaced(values.len(), SAMPLE).filter(|&row| !values[row].is_nan());
        let sample = sorted(rows().map(|row| values[row]));
        let row_of = |value: Option<&f64>| rows().find(|&row| Some(&values[row]) == value).unwrap_or(0);
        let median = if sample.is_empty() { 0.0 } else { quantile(&sample, 0.5) };
        let extremes = [row_of(sample.first()), row_of(sample.last())];
        Profile { values, unit: unit(&sample), median, deviation: moments(&sample).1, extremes }
    };
    columns.par_iter().map(profile).collect()
}

/// The largest power of ten, up to 1, that the largest values are multiples of. They have the fewest
/// decimals where a program keeps so many digits.
fn unit(sample: &[f64]) -> f64 {
    let mut sizes: Vec<f64> = sample.iter().map(|value| value.abs()).collect();
    // This sort merges the two runs that there are.
    sizes.sort_by(f64::total_cmp);
    sizes.dedup();
    let largest = &sizes[sizes.len().saturating_sub(LARGEST)..];
    let finest = (PRECISION * largest.last().unwrap_or(&0.0)).max(f64::MIN_POSITIVE);
    let divides = |unit: &f64| largest.iter().all(|size| (size / unit - (size / unit).round()).abs() < 1e-6);
    let units = (0..300).map(|decimals| 10f64.powi(-decimals)).take_while(|&unit| unit >= finest);
    units.into_iter().find(divides).unwrap_or(finest)
}

/// Whether `value` is what a program makes of `count` parts out of `all` that add up to `sum`.
pub(super) fn agrees(
    value: f64,
    is_mean: bool,
    (sum, count): (f64, usize),
    all: usize,
    tolerance: f64,
) -> bool {
    let (of_present, of_all) = (sum / count as f64, all as f64);
    let ways = if is_mean { [of_present, sum / of_all] } else { [sum, of_present * of_all] };
    ways.iter().any(|way| (value - way).abs() <= tolerance)
}

impl Total {
    /// Whether it holds in every complete row, and in so many rows that this is no accident.
    pub(super) fn holds(&self, profiles: &[Profile]) -> bool {
        let (total, all, is_mean) = (&profiles[self.column], self.parts.len(), self.kind == Kind::Mean);
        let parts = || self.parts.iter().map(|&(part, weight)| (&profiles[part], weight));
        let (mut rounding, scale) = (Rounding::default(), if is_mean { 1.0 / all as f64 } else { 1.0 });
        parts().for_each(|(part, _)| rounding.add(part));
        // With free weights, the rounding of the parts would let any smooth curve pass for a total.
        let tolerance = match self.kind {
            Kind::Weighted if total.unit > FINE * total.deviation => return false,
            Kind::Weighted => ESTIMATED * total.unit / 2.0,
            Kind::Sum | Kind::Mean => rounding.tolerance(total, scale),
        };
        if self.main_parts(profiles, tolerance).count() < 2
            || parts().any(|(part, _)| part.values == total.values)
        {
            return false;
        }
        // A reversed item adds a constant, so only the range of the differences is known.
        let has_constant = parts().any(|part| part.1 != 1.0);
        // Whole numbers that are off by one are no rounded sum.
        let widest = 2.0 * tolerance * if is_mean { 1.0 } else { 0.999 };
        let (mut evidence, mut least, mut most) = (0.0, f64::INFINITY, f64::NEG_INFINITY);
        for (row, &value) in total.values.iter().enumerate().filter(|cell| !cell.1.is_nan()) {
            let present = parts().map(|(part, weight)| weight * part.values[row]).filter(|x| !x.is_nan());
            let (sum, count) = present.fold((0.0, 0), |(sum, count), x| (sum + x, count + 1));
            if has_constant && count == all {
                (least, most) = (least.min(value - scale * sum), most.max(value - scale * sum));
            }
            let fits = if has_constant {
                count == all && most - least <= widest
            } else {
                agrees(value, is_mean, (sum, count), all, tolerance)
            };
            if fits {
                evidence += ((value - total.median).abs() / tolerance).ln_1p();
            } else if count == all {
                return false;
            }
        }
        evidence > ENOUGH
    }

    /// The parts that move it by more than the `tolerance`. Each part of a mean counts.
    fn main_parts(&self, profiles: &[Profile], tolerance: f64) -> impl Iterator<Item = &(usize, f64)> {
        let least = if self.kind == Kind::Mean { 0.0 } else { tolerance };
        self.parts.iter().filter(move |&&(part, weight)| weight.abs() * profiles[part].deviation > least)
    }

    /// Without the parts whose weights are only the noise of their estimates.
    pub(super) fn trimmed(self, profiles: &[Profile]) -> Self {
        Self { parts: self.main_parts(profiles, profiles[self.column].unit / 4.0).copied().collect(), ..self }
    }
}
