//! How many links and loadings a table's draws will have, judged before any is made.
//!
//! Forward selection on a few variables, under a strict penalty and a lenient one, tells the neighbours
//! that every draw has from the weak ones that come and go. It needs no d × d matrix.

use std::collections::HashMap;

use crate::{
    Data,
    linalg::{dot, vectorised},
    start::forward::{Limits, select},
};

/// So many variables are tried, evenly spaced.
const PROBES: usize = 24;

/// At most so many neighbours are sought under the strict penalty, and under the lenient one.
const MOST_CLEAR: usize = 200;
const MOST_WEAK: usize = 30;

/// On real tables a draw has from a half to a little over one entry for each neighbour that the lenient
/// penalty finds beyond chance.
const MARGIN: f64 = 1.35;

/// This is the number of a variable's neighbours, on average.
#[derive(Clone, Copy, Debug)]
pub(super) struct Density {
    /// So many pay a penalty of log n + log d.
    pub clear: f64,
    /// These are the links and loadings to allow for in a draw, for each variable.
    pub entries: f64,
}

impl Density {
    /// This is for a table that has not been seen: it may have as many weak neighbours as are ever sought.
    pub const UNKNOWN: Self = Self { clear: 0.0, entries: MARGIN * MOST_WEAK as f64 };

    /// This is for the `pseudo` kernel, whose prior odds are capped. Its draws are too few for a look at the table to
    /// matter.
    pub const PSEUDO: Self = Self { clear: 0.0, entries: 4.0 };

    pub fn of(data: &Data) -> Self {
        let (variables, count) = (data.variables(), data.degrees_of_freedom());
        let n = count as f64;
        let d = variables as f64;
        let even = vec![1.0; variables];
        let product = |j, k| vectorised!(|| dot(data.values.col_as_slice(j), data.values.col_as_slice(k)));
        let squares: Vec<f64> = (0..variables).map(|j| product(j, j)).collect();
        let probes = PROBES.min(variables);
        let mut totals = [0; 2];
        let mut known = HashMap::new();
        for probe in 0..probes {
            if known.len() > MOST_CLEAR {
                known.clear();
            }
            let mut column = |k: usize| {
                let products = || (0..variables).map(|j| product(j, k)).collect::<Vec<_>>();
                known.entry(k).or_insert_with(products).clone()
            };
            let searches = [((n * d).ln(), MOST_CLEAR), (n.ln(), MOST_WEAK)];
            for (total, (penalty, steps)) in totals.iter_mut().zip(searches) {
                let limits = Limits { count, penalty, steps };
                *total += select(limits, &mut column, &squares, probe * variables / probes, &even).0.len();
            }
        }
        let [clear, any] = totals.map(|total| total as f64 / probes as f64);
        let by_chance = d * special::Error::compl_error((0.5 * n.ln()).sqrt());
        Self { clear, entries: (MARGIN * (any - by_chance)).max(clear).max(1.0) }
    }
}
