//! The links themselves.

use serde::{Deserialize, Serialize};

/// B, as each variable's partners and values.
#[derive(Clone, Debug, Serialize, Deserialize)]
pub(crate) struct Partners(Vec<Vec<(usize, f64)>>);

impl Partners {
    pub fn new(variables: usize) -> Self {
        Self(vec![Vec::new(); variables])
    }

    pub fn variables(&self) -> usize {
        self.0.len()
    }

    pub fn of(&self, variable: usize) -> &[(usize, f64)] {
        &self.0[variable]
    }

    /// Gives the value of a pair's link, if it has one.
    pub fn get(&self, i: usize, k: usize) -> Option<f64> {
        self.0[i].iter().find(|link| link.0 == k).map(|link| link.1)
    }

    /// Each link once, as (i, k, value) with k < i, in order of i.
    pub fn iter(&self) -> impl Iterator<Item = (usize, usize, f64)> {
        let rows = self.0.iter().enumerate();
        rows.flat_map(|(i, row)| {
            row.iter().filter(move |link| link.0 < i).map(move |&(k, value)| (i, k, value))
        })
    }

    /// The sum of two sets of links.
    pub fn plus(&self, other: &Self) -> Self {
        let mut sum = self.clone();
        for (row, more) in sum.0.iter_mut().zip(&other.0) {
            for &(k, value) in more {
                match row.iter_mut().find(|link| link.0 == k) {
                    Some(link) => link.1 += value,
                    None => row.push((k, value)),
                }
            }
        }
        sum
    }

    /// The pair must have no link.
    pub fn insert(&mut self, i: usize, k: usize, value: f64) {
        self.0[i].push((k, value));
        self.0[k].push((i, value));
    }

    /// Gives a variable these links in the place of those that it has.
    pub fn replace(&mut self, variable: usize, links: impl Iterator<Item = (usize, f64)>) {
        while let Some((other, _)) = self.0[variable].pop() {
            let row = &mut self.0[other];
            row.swap_remove(row.iter().position(|link| link.0 == variable).expect("both ends list a link"));
        }
        links.for_each(|(other, value)| self.insert(variable, other, value));
    }
}
