//! Whether one column is the sum or the mean of others, as far as their rounding can show.

use pfgraph_parallel as parallel;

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
    /// It is one of the two parts of a sum, but its name says that it was worked out from the others.
    Difference,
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

impl Profile<'_> {
    /// Gives about minus the logarithm of the chance to come within the `tolerance` of this `value` of it.
    fn evidence(&self, value: f64, tolerance: f64) -> f64 {
        ((value - self.median).abs() / tolerance).ln_1p()
    }
}

/// The sum of some columns' squared rounding steps, and of the steps themselves.
#[derive(Clone, Copy, Default)]
pub(super) struct Rounding(f64, f64);

impl Rounding {
    #[inline]
    pub fn add(&mut self, part: &Profile) {
        let step = if part.unit == 1.0 && part.deviation < EXACT_SPREAD { 0.0 } else { part.unit };
        (self.0, self.1) = (self.0 + step * step, self.1 + step);
    }

    /// How far `total` may be from `scale` times the sum of the parts.
    #[inline]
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
    parallel::map(columns, profile)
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

/// Gives the two totals that programs make of `count` parts out of `all` that add up to `sum`: with the missing parts as
/// zeros, and as the mean of the others.
#[inline]
fn conventions(is_mean: bool, (sum, count): (f64, usize), all: usize) -> [f64; 2] {
    let mean = sum / count as f64;
    if is_mean { [sum / all as f64, mean] } else { [sum, mean * all as f64] }
}

/// Whether `value` is one of those.
#[inline]
pub(super) fn agrees(value: f64, is_mean: bool, present: (f64, usize), all: usize, tolerance: f64) -> bool {
    conventions(is_mean, present, all).iter().any(|total| (value - total).abs() <= tolerance)
}

impl Total {
    /// Gives the weighted sum of the parts that a row has, and their number.
    fn present(&self, profiles: &[Profile], row: usize) -> (f64, usize) {
        let terms = self.parts.iter().map(|&(part, weight)| weight * profiles[part].values[row]);
        terms.filter(|x| !x.is_nan()).fold((0.0, 0), |(sum, count), x| (sum + x, count + 1))
    }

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
            Kind::Sum | Kind::Mean | Kind::Difference => rounding.tolerance(total, scale),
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
        let mut evidence = 0.0;
        let mut differences = [f64::INFINITY, f64::NEG_INFINITY];
        let mut incomplete = Vec::new();
        for (row, &value) in total.values.iter().enumerate().filter(|cell| !cell.1.is_nan()) {
            let (sum, count) = self.present(profiles, row);
            if count < all {
                incomplete.push(row);
                continue;
            }
            let difference = value - scale * sum;
            differences = [differences[0].min(difference), differences[1].max(difference)];
            let fits = if has_constant {
                differences[1] - differences[0] <= widest
            } else {
                difference.abs() <= tolerance
            };
            if !fits {
                return false;
            }
            evidence += total.evidence(value, tolerance);
        }
        // Nothing says what a program made of a missing item that it was to reverse or to weight.
        evidence > ENOUGH
            || (!has_constant
                && evidence + self.under_one_convention(profiles, &incomplete, tolerance) > ENOUGH)
    }

    /// Gives the evidence of the incomplete `rows`, if one convention for missing parts makes the totals of them all. Some
    /// rows of any table fit one by chance.
    fn under_one_convention(&self, profiles: &[Profile], rows: &[usize], tolerance: f64) -> f64 {
        let total = &profiles[self.column];
        let fits = |convention: usize, row: usize| {
            let present = self.present(profiles, row);
            let made = conventions(self.kind == Kind::Mean, present, self.parts.len())[convention];
            (total.values[row] - made).abs() <= tolerance
        };
        let speaking = || rows.iter().filter(|&&row| self.present(profiles, row).1 > 0);
        let is_consistent = (0..2).any(|convention| speaking().all(|&row| fits(convention, row)));
        if is_consistent {
            speaking().map(|&row| total.evidence(total.values[row], tolerance)).sum()
        } else {
            0.0
        }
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
