//! A symmetric matrix, stored once.

use std::sync::{Arc, OnceLock};

use crate::{Error, Result};

/// A symmetric d × d matrix: its diagonal, and one value for each pair of variables.
///
/// Pairs come in the order (0, 1), (0, 2), (1, 2), (0, 3), … One from the [`pseudo`](crate::Kernel::Pseudo) kernel
/// stores only its [`listed`](Self::listed) pairs, and the others are zero.
#[derive(Clone, Debug)]
pub struct Symmetric {
    diagonal: Vec<f64>,
    listed: Vec<f64>,
    /// The positions of the listed pairs, in order, unless all are listed.
    positions: Option<Arc<[usize]>>,
    expanded: OnceLock<Vec<f64>>,
}

/// The number of pairs among `variables`, and so the position of the pair (0, `variables`).
pub(crate) fn pair_count(variables: usize) -> usize {
    variables.saturating_mul(variables.saturating_sub(1)) / 2
}

impl Symmetric {
    /// Calls `value(i, j)` once for each i ≤ j.
    pub fn from_fn(variables: usize, mut value: impl FnMut(usize, usize) -> f64) -> Self {
        let mut pairs = Vec::with_capacity(pair_count(variables));
        (0..variables).for_each(|j| pairs.extend((0..j).map(|i| value(i, j))));
        Self::new((0..variables).map(|j| value(j, j)).collect(), pairs, None)
    }

    pub(crate) fn new(diagonal: Vec<f64>, listed: Vec<f64>, positions: Option<Arc<[usize]>>) -> Self {
        Self { diagonal, listed, positions, expanded: OnceLock::new() }
    }

    /// Replaces each entry that is stored by `change(i, j, entry)`, with i ≤ j.
    pub(crate) fn map(mut self, change: impl Fn(usize, usize, f64) -> f64) -> Self {
        self.diagonal.iter_mut().enumerate().for_each(|(j, entry)| *entry = change(j, j, *entry));
        let mut larger = 0;
        for index in 0..self.listed.len() {
            let position = self.listed_position(index);
            while pair_count(larger + 1) <= position {
                larger += 1;
            }
            self.listed[index] = change(position - pair_count(larger), larger, self.listed[index]);
        }
        Self::new(self.diagonal, self.listed, self.positions)
    }

    /// The number of rows, d.
    pub fn variables(&self) -> usize {
        self.diagonal.len()
    }

    /// One entry.
    ///
    /// # Panics
    /// If there is no such entry. [`try_get`](Self::try_get) does not.
    pub fn get(&self, i: usize, j: usize) -> f64 {
        assert!(i.max(j) < self.variables(), "there is no variable {}", i.max(j));
        match &self.positions {
            _ if i == j => self.diagonal[i],
            None => self.listed[Self::position(i, j)],
            Some(positions) => {
                positions.binary_search(&Self::position(i, j)).map_or(0.0, |at| self.listed[at])
            }
        }
    }

    /// As [`get`](Self::get), for an entry that may be out of range.
    ///
    /// # Errors
    /// If there is no such entry.
    pub fn try_get(&self, i: usize, j: usize) -> Result<f64> {
        let (variable, variables) = (i.max(j), self.variables());
        if variable < variables {
            Ok(self.get(i, j))
        } else {
            Err(Error::NoSuchVariable { variable, variables })
        }
    }

    /// The value of each pair. If only some are stored, this takes the 4d² bytes that [`listed`](Self::listed) saves.
    pub fn pairs(&self) -> &[f64] {
        let Some(positions) = &self.positions else { return &self.listed };
        self.expanded.get_or_init(|| {
            let mut pairs = vec![0.0; pair_count(self.variables())];
            positions.iter().zip(&self.listed).for_each(|(&position, &value)| pairs[position] = value);
            pairs
        })
    }

    /// The values of the pairs that are stored, in order. They include every pair that is not zero.
    pub fn listed(&self) -> &[f64] {
        &self.listed
    }

    /// The [`position`](Self::position) of the pair at `index` in [`listed`](Self::listed).
    ///
    /// # Panics
    /// It may if fewer are listed.
    pub fn listed_position(&self, index: usize) -> usize {
        self.positions.as_ref().map_or(index, |positions| positions[index])
    }

    /// The positions and values of the pairs that are not zero, in order.
    pub fn non_zero(&self) -> impl Iterator<Item = (usize, f64)> {
        let values = self.listed.iter().enumerate().filter(|(_, value)| **value != 0.0);
        values.map(|(index, &value)| (self.listed_position(index), value))
    }

    /// Where the pair of two different variables stands in [`pairs`](Self::pairs).
    pub fn position(i: usize, j: usize) -> usize {
        pair_count(i.max(j)).saturating_add(i.min(j))
    }

    /// The variables, smaller first, of the pair at `position` in [`pairs`](Self::pairs).
    pub fn pair_at(position: usize) -> (usize, usize) {
        let position = position as u128;
        let larger = (8 * position + 1).isqrt().div_ceil(2);
        ((position - larger * (larger - 1) / 2) as usize, larger as usize)
    }
}

/// The pairs, as a selection rule takes them.
impl AsRef<[f64]> for Symmetric {
    fn as_ref(&self) -> &[f64] {
        self.pairs()
    }
}

/// Matrices are equal if their entries are, whichever they store.
impl PartialEq for Symmetric {
    fn eq(&self, other: &Self) -> bool {
        self.diagonal == other.diagonal && self.non_zero().eq(other.non_zero())
    }
}

#[test]
fn a_matrix_that_lists_some_pairs_is_the_same_as_one_that_lists_all() {
    let some = Symmetric::new(vec![1.0; 4], vec![0.5, 0.0, -2.0], Some([1, 2, 5].into()));
    let all = Symmetric::new(vec![1.0; 4], vec![0.0, 0.5, 0.0, 0.0, 0.0, -2.0], None);
    assert_eq!((some.get(2, 0), some.get(1, 3), some.get(2, 3), some.get(3, 3)), (0.5, 0.0, -2.0, 1.0));
    assert_eq!((&some, some.pairs()), (&all, all.pairs()));
    let weighted = |matrix: Symmetric| matrix.map(|i, j, entry| entry * (10 * i + j) as f64);
    assert_eq!(weighted(some).pairs(), [0.0, 1.0, 0.0, 0.0, 0.0, -46.0]);
    assert_eq!(weighted(all).get(2, 3), -46.0);
}
