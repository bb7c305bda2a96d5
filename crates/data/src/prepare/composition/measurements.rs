//! Telling measurements, such as pH, from the parts beside them. A part rises in step with its row's depth.

use std::collections::HashMap;

use pfgraph_text::{Message, Setting};

use super::sample::{FEWEST_PARTS, Sampled, abundant};
use crate::{
    listed,
    prepare::transform::moments,
    spread::{quantile, sorted},
};

/// A part's logarithm has a slope of 1 on that of the depth. One that is surely below this does not follow the depth.
const FOLLOWS: f64 = 0.6;

/// A slope is surely below a bound if it is so many standard errors below.
const SURELY: f64 = 3.0;

/// A column with more than this share of zeros may be a rare part, whose slope they flatten.
const FEW_ZEROS: f64 = 0.1;

/// A name stands out if more than this share of the columns are named in series, and it is not.
const IN_SERIES: f64 = 0.5;

/// Counts go beyond this, as the answers on a scale do not.
const LARGEST_ANSWER: f64 = 20.0;

fn exceeds_any_scale(column: &Sampled) -> bool {
    column.values.iter().any(|&x| x > LARGEST_ANSWER)
}

/// This has each row's median logarithm over the columns, each measured from its mean.
struct Depths(Vec<f64>);

impl Depths {
    fn of(columns: &[&Sampled]) -> Self {
        let logarithms: Vec<Vec<f64>> = abundant(columns).into_iter().map(Sampled::logarithms).collect();
        let median = |row: usize| {
            Some(sorted(logarithms.iter().map(|own| own[row])))
                .filter(|all| !all.is_empty())
                .map(|all| quantile(&all, 0.5))
        };
        Self((0..columns[0].values.len()).map(|row| median(row).unwrap_or(f64::NAN)).collect())
    }

    /// Gives a column's slope on them, and its standard error.
    fn slope(&self, column: &Sampled) -> (f64, f64) {
        let pairs = self.0.iter().zip(column.logarithms()).filter(|(depth, own)| !(*depth + own).is_nan());
        let (depths, own): (Vec<f64>, Vec<f64>) = pairs.unzip();
        let freedom = depths.len() as f64 - 1.0;
        let [(mean, deviation), (own_mean, own_deviation)] = [&depths, &own].map(|values| moments(values));
        let covariance =
            depths.iter().zip(&own).map(|(x, y)| (x - mean) * (y - own_mean)).sum::<f64>() / freedom;
        let slope = covariance / deviation.powi(2);
        (slope, (((own_deviation / deviation).powi(2) - slope * slope).max(0.0) / (freedom - 1.0)).sqrt())
    }

    fn are_followed_by(&self, column: &Sampled) -> bool {
        !column.has_negative() && column.zeros <= FEW_ZEROS && self.slope(column).0 > FOLLOWS
    }

    fn are_ignored_by(&self, column: &Sampled) -> bool {
        let (slope, error) = self.slope(column);
        column.zeros <= FEW_ZEROS && slope + SURELY * error < FOLLOWS
    }
}

/// Gives the parts among columns that are mostly parts. It warns of those that may be measurements.
pub(super) fn without<'a>(columns: Vec<&'a Sampled>, warnings: &mut Vec<Message>) -> Vec<&'a Sampled> {
    let mut sizes = HashMap::<&str, usize>::new();
    columns.iter().for_each(|column| *sizes.entry(column.family()).or_default() += 1);
    let is_in_series = |column: &Sampled| sizes[column.family()] >= FEWEST_PARTS;
    let series: Vec<&Sampled> = columns.iter().copied().filter(|column| is_in_series(column)).collect();
    let has_series = series.len() as f64 > IN_SERIES * columns.len() as f64;
    let (counts, fractional): (Vec<&Sampled>, Vec<&Sampled>) =
        columns.iter().partition(|column| column.is_count());
    let has_counts = counts.iter().filter(|column| exceeds_any_scale(column)).count() >= FEWEST_PARTS;
    let surest = if has_counts {
        &counts
    } else if has_series {
        &series
    } else {
        &columns
    };
    if surest.len() < FEWEST_PARTS {
        return columns;
    }
    let depths = Depths::of(surest);
    // Estimated counts have fractions too, but then they follow the depth.
    let fractions_stand_out = has_counts
        && 2 * fractional.iter().filter(|column| depths.are_followed_by(column)).count() < fractional.len()
        && 2 * fractional.iter().filter(|column| column.zeros > FEW_ZEROS).count() < fractional.len();
    let names_stand_out = |column: &Sampled| has_series && !is_in_series(column);
    let is_measurement = |column: &&Sampled| match column.is_count() {
        false if fractions_stand_out => !counts.iter().any(|count| count.family() == column.family()),
        // A negative whole number is rather a code for missing.
        _ => names_stand_out(column) && !column.has_negative() && depths.are_ignored_by(column),
    };
    let parts: Vec<&Sampled> = columns.iter().copied().filter(|column| !is_measurement(column)).collect();
    let is_steadier = |column: &Sampled| moments(&column.logarithms()).1 < FOLLOWS * moments(&depths.0).1;
    let is_doubtful = |column: &&&Sampled| {
        let is_unlike = names_stand_out(column) && has_counts && !exceeds_any_scale(column);
        is_unlike
            || (!is_in_series(column)
                && column.zeros == 0.0
                && depths.are_ignored_by(column)
                && is_steadier(column))
    };
    let doubtful: Vec<&String> = parts.iter().filter(is_doubtful).map(|column| &column.name).collect();
    if !doubtful.is_empty() {
        let cause = format!(
            "Taken as parts, but unlike the others, and perhaps measurements: {}. A measurement among the parts gets false edges.",
            listed(doubtful)
        );
        warnings
            .push(Message::new("parts", cause).advise("Name the parts with {}.", [Setting::named("parts")]));
    }
    parts
}

/// Gives the parts among the columns beside blocks of shares. There are none, unless counts rise and fall together.
pub(super) fn counts_among<'a>(columns: Vec<&'a Sampled>, warnings: &mut Vec<Message>) -> Vec<&'a Sampled> {
    let counts: Vec<&Sampled> = columns.iter().copied().filter(|column| column.is_count()).collect();
    let large: Vec<&Sampled> = counts.iter().copied().filter(|column| exceeds_any_scale(column)).collect();
    let large = abundant(&large);
    if large.len() <= FEWEST_PARTS {
        return Vec::new();
    }
    // A column would follow a depth that it is part of.
    let [evens, odds] = [0, 1].map(|first| Vec::from_iter(large.iter().copied().skip(first).step_by(2)));
    let depths = Depths::of(&evens);
    let rise_together =
        2 * odds.iter().filter(|column| depths.slope(column).0 > FOLLOWS / 2.0).count() > odds.len();
    if rise_together { without(counts, warnings) } else { Vec::new() }
}
