//! From rows of numbers to a fit.

use anyhow::Result;
use pfgraph::{Analysis, Results, Silent, data::Table};

pub fn table(values: &[f64], variables: usize) -> Result<Table> {
    Ok(Table::from_rows((1..=variables).map(|j| format!("V{j}")), values)?)
}

/// Fits them by the default analysis.
pub fn fit(values: &[f64], variables: usize, seed: u64) -> Result<Results> {
    let mut analysis = Analysis::default();
    analysis.seed = seed;
    Ok(analysis.run(table(values, variables)?, &Silent)?)
}

/// Gives the share of some answers that are true.
pub fn share(answers: impl Iterator<Item = bool>) -> f64 {
    let (count, right) =
        answers.fold((0.0, 0.0), |(count, right), answer| (count + 1.0, right + f64::from(answer)));
    right / count
}
