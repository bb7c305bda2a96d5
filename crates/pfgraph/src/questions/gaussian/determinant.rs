//! The determinant of a sparse precision matrix.

use std::collections::BTreeMap;

use pfgraph_linalg::cholesky_in_place;

use super::precision::Precision;

/// A variable is eliminated by itself while it has at most this many neighbours.
const MOST_NEIGHBOURS: usize = 32;

/// What is left is factorised as a whole, if it has at most so many variables.
const MOST_LEFT: usize = 20_000;

impl Precision {
    /// Gives the logarithm of its determinant, which is minus infinity unless it is positive definite. It gives none if the
    /// graph is too large and tangled.
    pub fn ln_determinant(&self) -> Option<f64> {
        let mut diagonal = self.diagonal.clone();
        let mut rows =
            Vec::from_iter(self.neighbours.iter().map(|own| BTreeMap::from_iter(own.iter().copied())));
        let mut left = Vec::from_iter(0..self.size());
        let mut total = 0.0;
        for most in (1..=MOST_NEIGHBOURS).flat_map(|most| [most; 2]) {
            left.retain(|&j| {
                if rows[j].len() > most {
                    return true;
                }
                let pivot = diagonal[j];
                let near = std::mem::take(&mut rows[j]);
                for (&a, &one) in &near {
                    rows[a].remove(&j);
                    diagonal[a] -= one * one / pivot;
                    for (&b, &other) in near.iter().filter(|entry| *entry.0 != a) {
                        *rows[a].entry(b).or_insert(0.0) -= one * other / pivot;
                    }
                }
                total += pivot.ln();
                false
            });
        }
        (left.len() <= MOST_LEFT).then_some(())?;
        let rest = Self { diagonal, neighbours: rows.into_iter().map(Vec::from_iter).collect() };
        let whole =
            cholesky_in_place(rest.block(&left, &rest.places(&left), 1.0).as_mut()).map(|own| own + total);
        Some(whole.filter(|own| !own.is_nan()).unwrap_or(f64::NEG_INFINITY))
    }
}

#[test]
fn it_is_that_of_the_whole_matrix_at_any_density() {
    for reach in [1, 5, 70] {
        let mut precision = Precision::of_diagonal(vec![2.0; 80]);
        for (i, k) in (0..80usize).flat_map(|i| (i.saturating_sub(reach)..i).map(move |k| (i, k))) {
            precision.correlate(i, k, 0.3 * ((i * k) as f64).sin() / (reach as f64).sqrt());
        }
        let all = Vec::from_iter(0..80);
        let whole = cholesky_in_place(precision.block(&all, &all, 1.0).as_mut()).unwrap();
        assert!((precision.ln_determinant().unwrap() - whole).abs() < 1e-9);
        precision.correlate(0, 79, 1.5);
        assert_eq!(precision.ln_determinant(), Some(f64::NEG_INFINITY));
    }
}
