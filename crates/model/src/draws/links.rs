//! The links of one stored draw.

use pfgraph_priors::Diagonal;
use serde::{Deserialize, Serialize};

use crate::links::Partners;

/// These are the links below the diagonal, in compressed rows with sorted columns. All are empty in a model
/// without links.
///
/// The fields and their order are the stored format of a fit. Changing them needs a new version.
#[derive(Clone, Debug, Default, PartialEq, Serialize, Deserialize)]
pub(super) struct DrawLinks {
    row_starts: Vec<u32>,
    entries: Vec<(u32, f32)>,
}

impl DrawLinks {
    pub fn new(partners: &Partners, diagonal: &Diagonal) -> Self {
        let scales: Vec<f64> = diagonal.values().iter().map(|omega| 1.0 / omega.sqrt()).collect();
        let (mut row_starts, mut entries) =
            (Vec::with_capacity(scales.len() + 1), Vec::with_capacity(partners.iter().count()));
        row_starts.push(0);
        for i in 0..scales.len() {
            let start = entries.len();
            let earlier = partners.of(i).iter().filter(|link| link.0 < i);
            entries.extend(earlier.map(|&(k, value)| (k as u32, (value * scales[i] * scales[k]) as f32)));
            entries[start..].sort_unstable_by_key(|entry| entry.0);
            row_starts.push(entries.len() as u32);
        }
        Self { row_starts, entries }
    }

    /// Makes them from (i, k, value) with k < i, in order.
    pub fn from_entries(variables: usize, links: impl Iterator<Item = (usize, usize, f64)>) -> Self {
        let (mut row_starts, mut entries) = (Vec::with_capacity(variables + 1), Vec::new());
        for (i, k, value) in links {
            row_starts.resize(i + 1, entries.len() as u32);
            entries.push((k as u32, value as f32));
        }
        row_starts.resize(variables + 1, entries.len() as u32);
        entries.shrink_to_fit();
        Self { row_starts, entries }
    }

    pub fn bytes(&self) -> usize {
        size_of_val(&self.row_starts[..]) + size_of_val(&self.entries[..])
    }

    pub fn is_in_model(&self) -> bool {
        !self.row_starts.is_empty()
    }

    /// Gives each k < i that has a link to i, and that link over √(ω_ii ω_kk).
    #[inline(always)]
    pub fn row(&self, i: usize) -> &[(u32, f32)] {
        match self.row_starts.get(i..i + 2) {
            Some(&[start, end]) => &self.entries[start as usize..end as usize],
            _ => &[],
        }
    }

    pub fn is_valid(&self, variables: usize) -> bool {
        let below = |i: usize| self.row(i).iter().all(|&(k, value)| (k as usize) < i && value.is_finite());
        *self == Self::default()
            || (are_row_starts(&self.row_starts, variables, self.entries.len()) && (0..variables).all(below))
    }
}

pub(super) fn are_row_starts(starts: &[u32], rows: usize, entries: usize) -> bool {
    starts.len() == rows + 1 && starts[0] == 0 && starts.is_sorted() && starts[rows] as usize == entries
}
