//! The library, used as a program uses it. None of this needs the `cli` feature.

mod advice;
mod central;
mod comparing;
mod diaries;
mod kinds;
mod manual;
mod messages;
mod misuse;
mod new_rows;
mod questions;
mod rows;
mod saving;
mod workflow;

use pfgraph::{Analysis, data::Table};
use pfgraph_simstudy::{Dataset, Standard};

/// Rows of columns x0, x1, …, each of which depends on the one before.
fn values(rows: usize, variables: usize) -> Vec<f64> {
    let mut values = Dataset::simulate(&Standard::Empty, variables, rows, 1).unwrap().values;
    (0..values.len()).filter(|at| at % variables > 0).for_each(|at| values[at] += 0.7 * values[at - 1]);
    values
}

fn table_of(values: &[f64], variables: usize) -> Table {
    Table::from_rows((0..variables).map(|j| format!("x{j}")), values).unwrap()
}

fn table() -> Table {
    table_of(&values(200, 6), 6)
}

fn analysis(json: &str) -> Analysis {
    serde_json::from_str(json).unwrap()
}

/// The default, at a fixed short length.
fn short() -> Analysis {
    analysis(r#"{"model": {"iterations": 120}}"#)
}
