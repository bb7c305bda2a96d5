//! What the rows add up to. A constant sum makes every pair negative, and unequal depth every pair positive.

use std::ops::Range;

use pfgraph_linalg::{dot, unit};
use pfgraph_text::Setting;

use crate::{
    order,
    prepare::transform::moments,
    quoted,
    remarks::with_names,
    sign::{Sign, Symptom},
    spread::{are_whole, quantile, sorted, spaced},
};

/// The rows that are looked at, and the fewest that say anything.
const SAMPLE: usize = 200;
const FEWEST_ROWS: usize = 5;
const FEWEST_COLUMNS: usize = 3;

/// Other variables may stand beside the shares: this many on each side.
const BESIDE: usize = 8;

/// A sum is constant if it varies by less than this share of what independent columns would give it. With
/// few rows it takes the second.
const CONSTANT: f64 = 0.1;
const CONSTANT_IN_FEW: f64 = 0.02;
const MANY_ROWS: usize = 12;

/// Counts go beyond this, as the answers on a scale do not.
const LARGEST_ANSWER: f64 = 20.0;

/// Totals are very unequal if the ninth decile is this many times the first.
const UNEQUAL: f64 = 2.5;

/// The most abundant columns that show whether all rise together.
const ABUNDANT: usize = 40;

/// Under a sparse graph a column goes with about this many others, so a quarter of the pairs have a
/// correlation below this over the number of columns.
const NEIGHBOURS: f64 = 3.0;

/// What proportions, percentages and counts per million add up to.
const WHOLES: [f64; 3] = [1.0, 100.0, 1e6];

/// Scores on a standard scale have equal totals too, but their deviations are within this factor of each other.
const SAME_SCALE: f64 = 1.1;

pub(crate) fn warning(columns: &[&[f64]], names: &[&str]) -> Option<Symptom> {
    if columns.len() < FEWEST_COLUMNS || columns[0].len() < FEWEST_ROWS {
        return None;
    }
    // A table of abundances leaves its zeros blank.
    let sample = |column: &&[f64]| {
        spaced(column.len(), SAMPLE).map(|row| if column[row].is_nan() { 0.0 } else { column[row] }).collect()
    };
    let columns: Vec<Vec<f64>> = columns.iter().map(sample).collect();
    constant_sum(&columns, names).or_else(|| unequal_totals(&columns))
}

/// The sign of shares that have a column for each sample: there the columns add up to one whole.
pub(crate) fn sideways(columns: &[&[f64]]) -> Option<Symptom> {
    let total = |column: &[f64]| column.iter().filter(|x| !x.is_nan()).sum::<f64>();
    let first = total(columns.first()?);
    let whole = WHOLES.into_iter().find(|whole| (first / whole - 1.0).abs() < 0.01)?;
    let is_whole = |column: &&[f64]| {
        let expected = moments(column).1 * (column.len() as f64).sqrt();
        (total(column) - whole).abs() < CONSTANT_IN_FEW * expected && !column.iter().any(|&x| x < 0.0)
    };
    if columns.len() < FEWEST_ROWS || !columns.iter().all(is_whole) {
        return None;
    }
    let deviations = sorted(columns.iter().map(|column| moments(column).1));
    (deviations[columns.len() - 1] > SAME_SCALE * deviations[0]).then(|| {
        let cause = format!(
            "Every column adds up to {whole}, as each sample does in a table of shares, so the samples may have been \
             taken for the variables."
        );
        Sign::Sideways.shown(cause)
            .advise("If each row is a taxon, a gene or another part, use {}.", [Setting::on("transpose")])
    })
}

fn totals<'a>(columns: impl IntoIterator<Item = &'a Vec<f64>>, rows: usize) -> Vec<f64> {
    let mut totals = vec![0.0; rows];
    columns.into_iter().for_each(|column| totals.iter_mut().zip(column).for_each(|(total, x)| *total += x));
    totals
}

fn constant_sum(columns: &[Vec<f64>], names: &[&str]) -> Option<Symptom> {
    let (rows, width) = (columns.first()?.len(), columns.len());
    let variances: Vec<f64> = columns.iter().map(|column| moments(column).1.powi(2)).collect();
    // The columns that no choice leaves out are added up once.
    let core = BESIDE.min(width)..width.saturating_sub(BESIDE).max(BESIDE.min(width));
    let core_totals = totals(&columns[core.clone()], rows);
    let core_variance = variances[core.clone()].iter().sum::<f64>();
    let choices =
        (0..=BESIDE).flat_map(|left| (0..=BESIDE).map(move |right| left..width.saturating_sub(right)));
    let spans_core = |run: &Range<usize>| core.is_empty() || (run.start <= core.start && run.end >= core.end);
    // The mean of the sum, and its share of the deviation that it would have, if that is small enough.
    let steadiness = |run: Range<usize>| {
        let ends = || run.clone().take(BESIDE).chain(run.clone().skip(BESIDE).rev().take(BESIDE));
        let rim = || ends().filter(|at| !core.contains(at));
        let (mean, deviation) = moments(&totals(rim().map(|at| &columns[at]).chain([&core_totals]), rows));
        let expected = (core_variance + rim().map(|at| variances[at]).sum::<f64>()).sqrt();
        let share = if rows >= MANY_ROWS && run.len() == width { CONSTANT } else { CONSTANT_IN_FEW };
        // Two large columns that mirror each other do not make the small ones shares.
        let of_the_rest =
            || sorted(variances[run.clone()].iter().copied())[..run.len() - 2].iter().sum::<f64>().sqrt();
        let is_constant = deviation < share * expected && deviation < of_the_rest() / 2.0;
        is_constant
            .then(|| (deviation / expected, if mean.abs() < 1e-3 * expected { 0.0 } else { mean }, run))
    };
    let choices = choices.filter(|run| run.len() >= FEWEST_COLUMNS && spans_core(run));
    let (_, sum, run) = choices.filter_map(steadiness).min_by(|a, b| a.0.total_cmp(&b.0))?;
    let which = match run.len() == width {
        true => "the variables".into(),
        false => format!("{} to {}", quoted(names[run.start]), quoted(names[run.end - 1])),
    };
    let cause = format!(
        "In every observation {which} have a constant sum, of about {}, as relative abundances and other shares do. \
         That ties them to each other, and can create false edges.",
        format!("{sum:.2e}").parse().unwrap_or(sum)
    );
    let message = Sign::ConstantSum.shown(cause);
    let range = format!("{}:{}", names[run.start], names[run.end - 1]);
    let remedy =
        [if run.len() == width { Setting::on("compositional") } else { with_names("parts", &range) }];
    let has_negative = columns[run.clone()].iter().flatten().any(|&x| x < 0.0);
    Some(match has_negative {
        true if sum == 0.0 => {
            message.advise("If these are centred log-ratios, or centred within each row, use {}.", remedy)
        }
        true => {
            message.advise("If these are log-ratios, give the counts or shares themselves, with {}.", remedy)
        }
        false => message.advise("Use {}.", remedy),
    })
}

fn unequal_totals(columns: &[Vec<f64>]) -> Option<Symptom> {
    let rows = columns[0].len();
    let counts: Vec<&Vec<f64>> =
        columns.iter().filter(|column| are_whole(column) && column.iter().all(|&x| x >= 0.0)).collect();
    let greatest = sorted(counts.iter().map(|column| column.iter().copied().fold(0.0, f64::max)));
    // Sliders share their upper end.
    let is_scale = || {
        greatest[greatest.len() - 1] <= LARGEST_ANSWER
            || quantile(&greatest, 0.5) == greatest[greatest.len() - 1]
    };
    if rows < MANY_ROWS || 5 * counts.len() < 4 * columns.len() || is_scale() {
        return None;
    }
    let sums = sorted(totals(counts.iter().copied(), rows).into_iter());
    if quantile(&sums, 0.9) < UNEQUAL * quantile(&sums, 0.1) {
        return None;
    }
    // One abundant column can make the totals unequal too, but then the others do not follow it.
    let abundances: Vec<u64> =
        counts.iter().map(|column| column.iter().map(|x| x.ln_1p()).sum::<f64>() as u64).collect();
    let most_first = order::positions(counts.len(), &|a, b| abundances[b].cmp(&abundances[a]));
    let standardise = |column: &Vec<f64>| {
        let logs: Vec<f64> = column.iter().map(|x| x.ln_1p()).collect();
        let mean = moments(&logs).0;
        unit(&logs.iter().map(|x| x - mean).collect::<Vec<_>>())
    };
    let logs: Vec<Vec<f64>> =
        most_first.into_iter().take(ABUNDANT).map(|at| standardise(counts[at])).collect();
    let correlations = sorted(
        (0..logs.len()).flat_map(|i| (0..i).map(move |j| (i, j))).map(|(i, j)| dot(&logs[i], &logs[j])),
    );
    let bound = (NEIGHBOURS / logs.len() as f64).max(1.0 / (rows as f64).sqrt());
    (quantile(&correlations, 0.25) > bound).then(|| {
        let words = "Use {}, or among hundreds of variables the quicker {}, in place of any logarithm.";
        let cause = format!(
            "The values look like counts with very unequal totals, as at unequal sequencing depth: a tenth of the \
             observations total {} or less, and a tenth {} or more. That makes the variables rise together, and can \
             create false edges.",
            quantile(&sums, 0.1),
            quantile(&sums, 0.9)
        );
        Sign::UnequalTotals.shown(cause).advise(words, [Setting::on("compositional"), Setting::word("transform", "depth")])
    })
}
