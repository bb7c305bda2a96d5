//! The levels that a nominal variable's rows have.

use super::{levels, variable::Variable};
use crate::{
    Rule, order,
    remarks::Remarks,
    table::{Column, Naming},
};

/// This is a nominal variable between the steps.
#[derive(Clone)]
pub(super) struct Categories {
    /// Its values are places among the `labels`.
    pub variable: Variable,
    pub labels: Vec<String>,
    pub naming: Naming,
}

/// Gives a nominal column's levels. Its gaps are missing values, and never what merged cells have left.
pub(super) fn levels_of(column: &Column) -> Vec<levels::Level> {
    levels::of(column, &mut Remarks::new(&[Rule::MergedCells]))
}

impl Categories {
    /// The `column` is at this `place` in its table.
    pub fn of(column: Column, naming: Naming, place: usize, rows: usize) -> Self {
        let levels = levels_of(&column);
        let values =
            levels::by_row(&levels, rows).into_iter().map(|level| level.map_or(f64::NAN, |at| at as f64));
        let labels = levels.into_iter().map(|level| level.label).collect();
        Self { variable: Variable::new(&column, place, values.collect()), labels, naming }
    }

    /// Gives a column for each level but the first.
    pub fn indicators(&self) -> impl Iterator<Item = Vec<f64>> {
        let values = &self.variable.values;
        (1..self.labels.len()).map(move |level| {
            values
                .iter()
                .map(|&value| if value.is_nan() { value } else { f64::from(value == level as f64) })
                .collect()
        })
    }

    /// Leaves the levels that some row has, the commonest first, and gives their numbers of rows. Among equals the one that a row
    /// has first comes first, so no order depends on the labels.
    pub fn put_in_order(&mut self) -> Vec<usize> {
        let values = &mut self.variable.values;
        let mut seen = vec![(0, 0); self.labels.len()];
        for (row, &value) in values.iter().enumerate().rev().filter(|cell| !cell.1.is_nan()) {
            seen[value as usize] = (seen[value as usize].0 + 1, row);
        }
        let mut order =
            order::positions(seen.len(), &|a, b| seen[b].0.cmp(&seen[a].0).then(seen[a].1.cmp(&seen[b].1)));
        order.retain(|&level| seen[level].0 > 0);
        let mut places = vec![0.0; seen.len()];
        order.iter().enumerate().for_each(|(place, &level)| places[level] = place as f64);
        values.iter_mut().filter(|value| !value.is_nan()).for_each(|value| *value = places[*value as usize]);
        self.labels = order.iter().map(|&level| self.labels[level].clone()).collect();
        order.iter().map(|&level| seen[level].0).collect()
    }
}
