//! The d × d results: whole, or for many variables as the entries that are not zero.

use pfgraph_model::Symmetric;

use super::Value;
use crate::{
    Network,
    findings::{
        point::{EstimatedPair, Point},
        record::MOST_IN_MATRICES,
    },
};

/// Gives Ω, the partial correlations and the edges' probabilities.
pub fn of(fit: &Network) -> [Value; 3] {
    let Some(Point { diagonal, entries, background }) = fit.point() else {
        let (precision, partial_correlations) = fit.matrices();
        return [
            symmetric(&precision),
            symmetric(&partial_correlations),
            fit.graph().map(|graph| symmetric(&graph.probabilities)).into(),
        ];
    };
    let each =
        |value: fn(&EstimatedPair) -> f64| entries.iter().map(move |entry| (entry.position, value(entry)));
    let ones = vec![1.0; diagonal.len()];
    [
        matrix(diagonal, each(|entry| entry.precision), 0.0),
        matrix(&ones, each(|entry| entry.partial_correlation), 0.0),
        background
            .map(|rest| matrix(&ones, each(|entry| entry.probability.unwrap_or(f64::NAN)), rest))
            .into(),
    ]
}

pub fn without_diagonal(values: &Symmetric) -> Value {
    matrix(&vec![0.0; values.variables()], values.non_zero(), 0.0)
}

pub fn symmetric(values: &Symmetric) -> Value {
    let diagonal: Vec<f64> = (0..values.variables()).map(|j| values.get(j, j)).collect();
    matrix(&diagonal, values.non_zero(), 0.0)
}

/// Gives a map with all the `values`, or with the `rows`, `columns` and `values` of the upper triangle's
/// entries. The pairs that are not given are `rest`, which only the whole matrix has room for.
fn matrix(diagonal: &[f64], pairs: impl Iterator<Item = (usize, f64)>, rest: f64) -> Value {
    let size = diagonal.len();
    let entries = pairs.map(|(position, value)| (Symmetric::pair_at(position), value));
    let entries = entries.chain(diagonal.iter().enumerate().map(|(j, &value)| ((j, j), value)));
    if size > MOST_IN_MATRICES {
        let ((rows, columns), values) = entries.filter(|entry| entry.1 != 0.0).unzip();
        let places = [("rows", Value::Counts(rows)), ("columns", Value::Counts(columns))];
        return Value::map(places.into_iter().chain([("values", Value::Numbers(values))]));
    }
    let mut values = vec![rest; size * size];
    entries.for_each(|((i, j), value)| (values[i * size + j], values[j * size + i]) = (value, value));
    Value::map([("values", Value::Numbers(values))])
}
