//! A symmetric matrix, stored once.

use crate::Error;

/// A symmetric d × d matrix: its diagonal, and one value for each pair of variables.
///
/// Pairs come in the order (0, 1), (0, 2), (1, 2), (0, 3), …
#[derive(Clone, Debug, PartialEq)]
pub struct Symmetric {
    pub(crate) diagonal: Vec<f64>,
    pub(crate) pairs: Vec<f64>,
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
        Self { diagonal: (0..variables).map(|j| value(j, j)).collect(), pairs }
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
        if i == j { self.diagonal[i] } else { self.pairs[Self::position(i, j)] }
    }

    /// As [`get`](Self::get), for an entry that may be out of range.
    ///
    /// # Errors
    /// If there is no such entry.
    pub fn try_get(&self, i: usize, j: usize) -> Result<f64, Error> {
        let (variable, variables) = (i.max(j), self.variables());
        if variable < variables {
            Ok(self.get(i, j))
        } else {
            Err(Error::NoSuchVariable { variable, variables })
        }
    }

    /// The value of each pair.
    pub fn pairs(&self) -> &[f64] {
        &self.pairs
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
        &self.pairs
    }
}
