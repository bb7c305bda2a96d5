//! The pairs that summaries have a place for: all of them, or those that are linked in some draw.

use std::{
    ops::Range,
    sync::{Arc, OnceLock},
};

use pfgraph_parallel as parallel;

use super::Draw;
use crate::{Symmetric, symmetric::pair_count};

/// One thread collects the links of so many rows at a time.
const BAND: usize = 256;

#[derive(Clone, Debug)]
pub(super) enum Pairs {
    All(usize),
    /// These are their positions in order, and where those of each larger variable start.
    Listed {
        positions: Arc<[usize]>,
        starts: Vec<usize>,
    },
}

/// These are the pairs of a posterior, once they have been worked out. They follow from its draws, so any two are equal.
#[derive(Clone, Debug, Default)]
pub(super) struct PairCache(pub OnceLock<Pairs>);

impl PartialEq for PairCache {
    fn eq(&self, _: &Self) -> bool {
        true
    }
}

impl Pairs {
    pub fn linked(variables: usize, draws: &[&Draw]) -> Self {
        let band = |first: usize| {
            let mut rows = vec![Vec::new(); BAND.min(variables - first)];
            for draw in draws {
                for (i, row) in (first..).zip(&mut rows) {
                    for position in draw.links.row(i).iter().map(|link| pair_count(i) + link.0 as usize) {
                        if let Err(at) = row.binary_search(&position) {
                            row.insert(at, position);
                        }
                    }
                }
            }
            rows
        };
        let rows: Vec<Vec<usize>> =
            parallel::map((0..variables).step_by(BAND), band).into_iter().flatten().collect();
        let mut starts = vec![0];
        rows.iter().for_each(|row| starts.push(starts[starts.len() - 1] + row.len()));
        Self::Listed { positions: rows.concat().into(), starts }
    }

    /// Gives the number of pairs among the first `variables`.
    #[inline(always)]
    pub fn among(&self, variables: usize) -> usize {
        match self {
            Self::All(_) => pair_count(variables),
            Self::Listed { starts, .. } => starts[variables],
        }
    }

    pub fn count(&self) -> usize {
        match self {
            Self::All(variables) => pair_count(*variables),
            Self::Listed { positions, .. } => positions.len(),
        }
    }

    /// Gives the place of a pair that has one, with k < i.
    #[inline(always)]
    pub fn index(&self, i: usize, k: usize) -> usize {
        let position = pair_count(i) + k;
        match self {
            Self::All(_) => position,
            Self::Listed { positions, starts } => {
                starts[i] + positions[starts[i]..starts[i + 1]].partition_point(|&other| other < position)
            }
        }
    }

    /// Gives the places of positions that are asked for in rising order, if they have any.
    pub fn finder(&self) -> impl FnMut(usize) -> Option<usize> {
        let mut next = 0;
        move |position| {
            let Self::Listed { positions, .. } = self else { return Some(position) };
            while *positions.get(next)? < position {
                next += 1;
            }
            (positions[next] == position).then_some(next)
        }
    }

    /// Cuts one value for each pair into the parts that belong to consecutive bands of rows.
    pub fn in_bands<'a, T>(
        &self,
        mut values: &'a mut [T],
        bands: Vec<Range<usize>>,
    ) -> Vec<(Range<usize>, &'a mut [T])> {
        let cut = |rows: Range<usize>| {
            let (head, band) = std::mem::take(&mut values).split_at_mut(self.among(rows.start));
            values = head;
            (rows, band)
        };
        bands.into_iter().rev().map(cut).collect()
    }

    /// Gives the matrix with one of the `values` for each pair.
    pub fn matrix(&self, diagonal: Vec<f64>, values: Vec<f64>) -> Symmetric {
        let positions =
            if let Self::Listed { positions, .. } = self { Some(positions.clone()) } else { None };
        Symmetric::new(diagonal, values, positions)
    }
}
