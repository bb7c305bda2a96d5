//! A variable on a sample of the rows of all the groups.

use crate::{
    order,
    prepare::{transform::moments, work::Work},
    spread::{are_whole, spaced},
};

/// With fewer parts, the unknown total could stand for any dependence between them.
pub(super) const FEWEST_PARTS: usize = 3;

/// Each group gives so many rows.
const ROWS: usize = 400;

/// The statistics of depth go by at most so many columns.
const MOST_ABUNDANT: usize = 200;

pub(super) struct Sampled {
    /// This is its position among the variables.
    pub position: usize,
    pub name: String,
    /// A gap is a zero, as a table of abundances means it.
    pub values: Vec<f64>,
    /// This share of its values, not counting the gaps, are zeros.
    pub zeros: f64,
}

impl Sampled {
    pub fn new(groups: &[&mut Work], position: usize) -> Self {
        let columns = groups.iter().map(|group| &group.variables[position].values);
        let mut values: Vec<f64> =
            columns.flat_map(|all| spaced(all.len(), ROWS).map(|row| all[row])).collect();
        let zeros = values.iter().filter(|&&x| x == 0.0).count() as f64
            / values.iter().filter(|x| !x.is_nan()).count().max(1) as f64;
        values.iter_mut().filter(|x| x.is_nan()).for_each(|x| *x = 0.0);
        Self { position, name: groups[0].variables[position].name.clone(), values, zeros }
    }

    pub fn is_count(&self) -> bool {
        are_whole(&self.values) && !self.has_negative()
    }

    pub fn has_negative(&self) -> bool {
        self.values.iter().any(|&x| x < 0.0)
    }

    /// Gives what its name shares with the others of a series: the part before a mark such as `_`, or before a last number.
    pub fn family(&self) -> &str {
        let head = self.name.split(['_', ':', '|', '.', ' ', '-']).next().unwrap_or_default();
        if head.len() < self.name.len() { head } else { head.trim_end_matches(|c: char| c.is_ascii_digit()) }
    }

    /// Gives its logarithms less their mean. A value that has none is missing.
    pub fn logarithms(&self) -> Vec<f64> {
        let logarithms: Vec<f64> =
            self.values.iter().map(|&x| if x > 0.0 { x.ln() } else { f64::NAN }).collect();
        let mean = moments(&logarithms).0;
        logarithms.into_iter().map(|x| x - mean).collect()
    }
}

/// Gives the columns with the fewest zeros, in their order.
pub(super) fn abundant<'a>(columns: &[&'a Sampled]) -> Vec<&'a Sampled> {
    let mut abundant = columns.to_vec();
    order::sort_by(&mut abundant, |a, b| a.zeros.total_cmp(&b.zeros));
    abundant.truncate(MOST_ABUNDANT);
    order::sort_by_key(&mut abundant, |column| column.position);
    abundant
}
