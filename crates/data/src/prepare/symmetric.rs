//! Recognising a correlation matrix among the variables of a table.

use crate::spread::are_alike;

/// A symmetric matrix may have this many other rows and columns, such as means, but must then be of this size.
const MATRIX_MARGIN: usize = 6;
const MATRIX_SIZE: usize = 4;

/// Whether the columns make a symmetric matrix or one triangle of one, perhaps with a few rows and columns
/// beside it.
pub(super) fn holds_matrix(columns: &[&[f64]]) -> bool {
    let (height, width) = (columns.first().map_or(0, |first| first.len()), columns.len());
    let is_matrix = |top: usize, left: usize, size: usize| {
        let at = |row: usize, column: usize| columns[left + column][top + row];
        let pairs = || (0..size).flat_map(|i| (0..i).map(move |j| (at(i, j), at(j, i), at(i, i) * at(j, j))));
        let is_symmetric = pairs().all(|(a, b, _)| a.is_nan() || b.is_nan() || are_alike(a, b));
        // Part of a small table of counts or gaps can be symmetric by chance.
        let is_telling = || {
            pairs().all(|(a, b, bound)| (a.max(b).powi(2) <= bound || bound.is_nan()) && !a.max(b).is_nan())
                && pairs().filter(|(a, b, _)| a.max(*b).fract() != 0.0).count() >= size
        };
        is_symmetric && ((size, size) == (height, width) || (size >= MATRIX_SIZE && is_telling()))
    };
    let sizes = height.max(width).saturating_sub(MATRIX_MARGIN).max(2)..=height.min(width);
    sizes
        .into_iter()
        .any(|size| (0..=height - size).any(|top| (0..=width - size).any(|left| is_matrix(top, left, size))))
}
