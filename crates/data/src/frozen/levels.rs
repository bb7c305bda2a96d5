//! The levels of an ordinal variable, as intervals of a standard normal.

use pfgraph_distributions::TruncatedNormal;
use serde::{Deserialize, Serialize};

use crate::spread::normal_quantile;

/// Among more distinct values than this, neighbours are joined until each level has one such part of the rows.
const MOST: usize = 200;

/// A row counts for at least this share of the mean weight, as it does for the sampler.
const LEAST_WEIGHT: f64 = 1e-3;

#[derive(Clone, Debug, Serialize, Deserialize)]
pub(crate) struct Levels {
    /// These rise, and there is at least one.
    levels: Vec<Level>,
    /// The variable has no values but these, so any other is a mistake.
    is_closed: bool,
}

#[derive(Clone, Debug, Serialize, Deserialize)]
struct Level {
    /// This is its middle value, and its largest.
    value: f64,
    top: f64,
    /// Its interval ends here.
    cut: f64,
}

impl Levels {
    /// Takes a column's values, with any weights of their rows. It is closed if it has at most `most_closed` distinct ones.
    pub fn new(values: &[f64], weights: Option<&[f64]>, most_closed: usize) -> Self {
        let mean = weights.map_or(1.0, |all| all.iter().map(|weight| weight / all.len() as f64).sum());
        let weight = |row: usize| weights.map_or(1.0, |all| (all[row] / mean).max(LEAST_WEIGHT));
        let seen = (0..values.len()).filter(|&row| !values[row].is_nan());
        let mut cells = Vec::from_iter(seen.map(|row| (values[row], weight(row))));
        cells.sort_unstable_by(|a, b| a.0.total_cmp(&b.0));
        let ties = Vec::from_iter(cells.chunk_by(|a, b| a.0 == b.0).map(<[_]>::len));
        let least_rows = if ties.len() > MOST { cells.len() / MOST } else { 1 };
        let total: f64 = cells.iter().map(|cell| cell.1).sum();
        let mut levels = Vec::new();
        let mut below = 0.0;
        let mut rows = 0..0;
        for (at, count) in ties.iter().enumerate() {
            rows.end += count;
            let next = ties.get(at + 1);
            if rows.len() >= least_rows || next.is_none_or(|&next| next >= least_rows) {
                let own = &cells[rows.clone()];
                below += own.iter().map(|cell| cell.1).sum::<f64>();
                let cut = if next.is_some() { normal_quantile(below / total) } else { f64::INFINITY };
                levels.push(Level { value: own[own.len() / 2].0, top: own[own.len() - 1].0, cut });
                rows.start = rows.end;
            }
        }
        Self { levels, is_closed: ties.len() <= most_closed.min(MOST) }
    }

    pub fn is_valid(&self) -> bool {
        !self.levels.is_empty()
    }

    fn place(&self, value: f64) -> usize {
        self.levels.partition_point(|level| level.top < value).min(self.levels.len() - 1)
    }

    pub fn allows(&self, value: f64) -> bool {
        !self.is_closed || self.levels[self.place(value)].top == value
    }

    /// Gives the interval of a value's level.
    pub fn bounds(&self, value: f64) -> [f64; 2] {
        let place = self.place(value);
        [
            place.checked_sub(1).map_or(f64::NEG_INFINITY, |below| self.levels[below].cut),
            self.levels[place].cut,
        ]
    }

    /// Gives the mean, within that interval, of a normal that has this `mean` and standard `deviation`.
    pub fn latent(&self, value: f64, mean: f64, deviation: f64) -> f64 {
        let [lower, upper] = self.bounds(value).map(|bound| (bound - mean) / deviation);
        mean + deviation * TruncatedNormal::new(lower, upper).map_or(0.0, |law| law.moments().1)
    }

    /// Gives the value of the level in which a latent one lies.
    pub fn value(&self, latent: f64) -> f64 {
        self.levels[self.levels.partition_point(|level| level.cut < latent).min(self.levels.len() - 1)].value
    }
}

#[test]
fn a_pile_stays_one_level_when_many_values_are_joined() {
    let values = Vec::from_iter((0..2000).map(|row| f64::from((row - 999).max(0))));
    let levels = Levels::new(&values, None, 10);
    assert_eq!(levels.bounds(0.0), [f64::NEG_INFINITY, 0.0]);
    assert_eq!((levels.levels.len(), levels.value(-0.01), levels.value(0.001)), (101, 0.0, 6.0));
    assert!(levels.allows(0.5) && !Levels::new(&[1.0, 2.0, 4.0], None, 10).allows(3.0));
}
