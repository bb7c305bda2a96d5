//! Two samples on one footing: units that can be compared, and their rows pooled.

use faer::Mat;
use rayon::prelude::*;

use super::forward::{self, Limits, MOST_STEPS};
use crate::{Data, observed::Completion};

/// Each sample's units, as for one table, but from regressions on the same neighbours: those that either sample selects,
/// or both together. By itself the smaller sample would select fewer. Its residuals would be larger, its links too, and
/// equal graphs would seem to differ in strength.
pub(super) fn units(completion: &[Completion; 2]) -> [Vec<f64>; 2] {
    let [first, second] = completion.each_ref().map(|own| (own.scatter(), own.count()));
    let (both, variables) = (first.0 + second.0, first.0.nrows());
    let tables = [first, second, (&both, first.1 + second.1)]
        .map(|(scatter, count)| (scatter, forward::squares(scatter), count));
    let (even, steps) = (vec![1.0; variables], MOST_STEPS.min(first.1.min(second.1) / 4));
    let units = |variable: usize| {
        let mut favours = vec![0.0; variables];
        for (scatter, squares, count) in &tables {
            let penalty = forward::usual_penalty(*count, variables);
            let (chosen, _) = forward::select(scatter, squares, (*count, penalty), variable, &even);
            chosen.into_iter().for_each(|neighbour| favours[neighbour] = 1.0);
        }
        let unit = |(scatter, squares, count): &(&Mat<f64>, Vec<f64>, usize)| {
            let (limits, column) =
                (Limits { count: *count, penalty: 0.0, steps }, |k| scatter.col_as_slice(k).to_vec());
            let (chosen, residual) = forward::select_within(limits, column, squares, variable, &favours);
            ((count - chosen.len()) as f64 / residual).sqrt()
        };
        (unit(&tables[0]), unit(&tables[1]))
    };
    (0..variables).into_par_iter().map(units).unzip().into()
}

/// The rows of both samples, each in its own units.
pub(super) fn table(completion: &[Completion; 2], units: &[Vec<f64>; 2]) -> Data {
    let [first, second] = completion.each_ref().map(Completion::rows);
    let rows = first.nrows() + second.nrows();
    let values = Mat::from_fn(rows, first.ncols(), |row, j| match row.checked_sub(first.nrows()) {
        None => first[(row, j)] * units[0][j],
        Some(row) => second[(row, j)] * units[1][j],
    });
    Data::raw(values, Mat::zeros(rows, 0), Vec::new(), None, 0)
}
