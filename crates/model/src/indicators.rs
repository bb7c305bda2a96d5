//! The columns that stand for nominal variables.

use std::ops::Range;

use serde::{Deserialize, Serialize};

use crate::{KnownPairs, Result, ensure};

/// A nominal variable has a column of 0s and 1s for each level but its first. The first such *indicator* is at the variable's
/// own position, and the others follow the last variable. So a *plain* variable, which is any other, has one number as a
/// variable and as a column.
#[derive(Clone, Debug, PartialEq, Serialize, Deserialize)]
pub struct Indicators {
    /// Each variable has these columns beside its first, unless it is plain.
    further: Vec<Option<Range<usize>>>,
    /// Each column is of this variable.
    owners: Vec<usize>,
    nominal: Vec<usize>,
}

impl Indicators {
    /// Lays out so many `variables`, among which each `nominal` one has its position and its number of levels.
    ///
    /// # Errors
    /// It fails unless those positions rise and are in range, and each has two levels or more.
    pub fn new(variables: usize, nominal: &[(usize, usize)]) -> Result<Self> {
        let are_valid = nominal.is_sorted_by(|a, b| a.0 < b.0)
            && nominal.iter().all(|&(variable, levels)| variable < variables && levels >= 2);
        ensure!(are_valid, Data, "{nominal:?} are no nominal variables among {variables}");
        let mut further = vec![None; variables];
        let mut owners = Vec::from_iter(0..variables);
        for &(variable, levels) in nominal {
            further[variable] = Some(owners.len()..owners.len() + levels - 2);
            owners.extend(vec![variable; levels - 2]);
        }
        Ok(Self { further, owners, nominal: nominal.iter().map(|own| own.0).collect() })
    }

    /// Gives the number of variables.
    pub fn variables(&self) -> usize {
        self.further.len()
    }

    /// Gives the number of columns.
    pub fn columns(&self) -> usize {
        self.owners.len()
    }

    /// Gives the variable that a column is of.
    pub fn owner(&self, column: usize) -> usize {
        self.owners[column]
    }

    /// Gives a variable's columns, in the order of its levels.
    pub fn of(&self, variable: usize) -> impl Iterator<Item = usize> + Clone {
        [variable].into_iter().chain(self.further[variable].clone().unwrap_or_default())
    }

    /// Says whether a column is an indicator, and so whether a variable is nominal.
    #[inline]
    pub fn has(&self, column: usize) -> bool {
        self.further.get(column).is_none_or(Option::is_some)
    }

    /// Gives the nominal variables.
    pub(crate) fn nominal(&self) -> &[usize] {
        &self.nominal
    }

    /// Gives a column's place among those of its variable.
    pub(crate) fn place(&self, column: usize) -> usize {
        self.of(self.owner(column)).position(|own| own == column).unwrap_or(0)
    }

    /// Gives the two variables that a link between these columns joins, the later first, if either is nominal and they differ.
    pub(crate) fn joined(&self, i: usize, k: usize) -> Option<(usize, usize)> {
        let (one, other) = (self.owner(i), self.owner(k));
        (one != other && (self.has(i) || self.has(k))).then_some((one.max(other), one.min(other)))
    }

    /// Adds every pair with an indicator to those that are `known` to be absent. That keeps the factors and the ordinary
    /// links away from them.
    pub(crate) fn withhold_from(&self, known: &KnownPairs) -> KnownPairs {
        let pairs = (0..self.columns()).flat_map(|i| (0..i).map(move |k| (i, k)));
        known.with_absent(pairs.filter(|&(i, k)| self.has(i) || self.has(k)))
    }
}

#[test]
fn further_indicators_follow_the_last_variable() {
    let indicators = Indicators::new(4, &[(1, 4), (2, 3)]).unwrap();
    assert_eq!(
        [0, 1, 2].map(|variable| Vec::from_iter(indicators.of(variable))),
        [&[0][..], &[1, 4, 5], &[2, 6]]
    );
    assert_eq!(
        [3, 5, 6].map(|column| (indicators.has(column), indicators.place(column))),
        [(false, 0), (true, 2), (true, 1)]
    );
    assert_eq!([(6, 4), (5, 1), (3, 0)].map(|(i, k)| indicators.joined(i, k)), [Some((2, 1)), None, None]);
    assert!(Indicators::new(4, &[(4, 3)]).is_err() && Indicators::new(4, &[(1, 1)]).is_err());
}
