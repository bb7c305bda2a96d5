//! Heavy tails and outliers.

use pfgraph_linalg::{magnitude, unit};
use pfgraph_parallel as parallel;
use pfgraph_text::Setting;

use crate::{
    listed,
    prepare::{
        transform::{moments, weighted_mean, with_length},
        variable::Variable,
    },
    sign::{Sign, Symptom},
    spread::{gaps, spaced},
};

/// Tails are heavy if the excess kurtosis is above this, and this many standard errors above zero.
const HEAVY_KURTOSIS: f64 = 2.0;
const KURTOSIS_ERRORS: f64 = 10.0;

/// A column is skewed if its skewness is above this, and this many standard errors above zero.
const SKEWED: f64 = 0.6;
const SKEW_ERRORS: f64 = 4.5;

/// An outlier is this many standard deviations beyond the largest value that a Gaussian table would have.
const OUTLIER: f64 = 2.0;

/// The rows that show whether a logarithm would help.
const SAMPLE: usize = 1000;

/// Whether a centred column, one of so many, has tails or outliers that a Gaussian one would hardly ever show.
fn is_heavy(column: &[f64], columns: usize) -> bool {
    let count = column.iter().filter(|x| !x.is_nan()).count() as f64;
    let (values, length) = with_length(column);
    let kurtosis = count * values.iter().map(|x| x.powi(4)).sum::<f64>() / length.powi(4) - 3.0;
    let farthest = magnitude(&values) / length * count.sqrt();
    kurtosis > (KURTOSIS_ERRORS * (24.0 / count).sqrt()).max(HEAVY_KURTOSIS)
        || farthest > OUTLIER + (2.0 * (count * columns as f64).ln()).sqrt()
}

/// Whether counts have a skew that log(1 + x) would mostly remove.
pub(super) fn is_skewed(values: &[f64]) -> bool {
    let skew = |scale: fn(f64) -> f64| {
        let sample: Vec<f64> = spaced(values.len(), SAMPLE).map(|row| scale(values[row])).collect();
        let (mean, deviation) = moments(&sample);
        sample.iter().filter(|x| !x.is_nan()).map(|x| ((x - mean) / deviation).powi(3)).sum::<f64>()
    };
    skew(|x| x) > 3.0 * skew(f64::ln_1p).abs()
}

/// `few_are_named` is whether another warning has the columns with few values.
pub(super) fn warning(variables: &[Variable], few_are_named: bool) -> Option<Symptom> {
    let is_exempt = |variable: &Variable| {
        variable.observed.is_some()
            || variable.is_binary_nominal
            || (few_are_named && variable.profile.has_few_values)
    };
    let is_found = |variable: &Variable| !is_exempt(variable) && is_heavy(&variable.values, variables.len());
    let heavy = parallel::positions(variables.len(), &|at| is_found(&variables[at]));
    let names = listed(heavy.iter().map(|&at| &variables[at].name));
    // The transform goes to every column, so it must suit most.
    let counts = variables.iter().filter(|variable| variable.profile.is_skewed_count).count();
    let is_signed = |variable: &Variable| !(variable.profile.is_positive || variable.profile.is_count);
    if heavy.is_empty() {
        None
    } else if 2 * counts > variables.len() && !variables.iter().any(is_signed) {
        let cause =
            format!("The values look like counts, with long tails in {names}. That can create false edges.");
        Some(Sign::SkewedCounts.shown(cause).advise(
            "Take logarithms with {}; or, if each row is shares of a total such as its sequencing depth, use {}.",
            [Setting::word("transform", "log1p"), Setting::on("compositional")],
        ))
    } else {
        Some(needs_ranks(format!("Heavy tails or outliers in {names}.")))
    }
}

fn needs_ranks(cause: String) -> Symptom {
    Sign::HeavyTails
        .shown(cause)
        .advise("They can create false edges; use {}.", [Setting::word("transform", "rank-normal")])
}

/// Looks again once the rows have `weights` for their tails. Those undo a scale that a whole row shares, but neither a skew
/// nor a wild value in one cell. The `values` come row after row, and a column that `is_latent` has no tails.
pub(in crate::prepare) fn beside_weights(
    names: &[String],
    values: &[f64],
    is_latent: &(dyn Fn(usize) -> bool + Sync),
    weights: &[f64],
) -> Option<Symptom> {
    let variables = names.len();
    let is_left = |j: usize| {
        let column: Vec<f64> = values.iter().skip(j).step_by(variables).copied().collect();
        let mean = weighted_mean(&column, weights);
        let weighted: Vec<f64> =
            column.iter().zip(weights).map(|(x, weight)| (x - mean) * weight.sqrt()).collect();
        let count = (column.len() - gaps(&column)) as f64;
        let skew = count.sqrt() * unit(&weighted).iter().map(|x| x.powi(3)).sum::<f64>();
        is_heavy(&column, variables)
            && (is_heavy(&weighted, variables) || skew.abs() > SKEWED.max(SKEW_ERRORS * (6.0 / count).sqrt()))
    };
    let left = parallel::positions(variables, &|j| !is_latent(j) && is_left(j));
    let names = listed(left.iter().map(|&j| &names[j]));
    let cause =
        format!("Skewed or outlying values in {names}, beyond what the weights of the rows allow for.");
    (!left.is_empty()).then(|| needs_ranks(cause))
}
