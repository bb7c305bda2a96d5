//! Where each term of two samples' rows stands in their one regression.

use std::ops::Range;

use crate::{
    linalg::{Aligned, vectorised},
    random::LANES,
};

/// This is the order of the candidates: the shared links, some barred ones that fill their last block, each
/// sample's own links, and the columns of Λ.
#[derive(Clone, Copy)]
pub(super) struct Layout {
    pub variables: usize,
    pub factors: usize,
}

impl Layout {
    pub fn shared(self) -> Range<usize> {
        0..self.variables
    }

    pub fn own(self, sample: usize) -> Range<usize> {
        let first = self.variables.next_multiple_of(LANES) + sample * self.variables;
        first..first + self.variables
    }

    pub fn both_own(self) -> Range<usize> {
        self.own(0).start..self.own(1).end
    }

    pub fn columns(self) -> Range<usize> {
        self.own(1).end..self.own(1).end + self.factors
    }

    /// Gives a candidate's number in one sample's part of the row, unless it is the other sample's alone.
    pub fn within(self, sample: usize, candidate: usize) -> Option<usize> {
        let column = place(self.columns(), candidate).map(|column| self.variables + column);
        place(self.shared(), candidate).or(place(self.own(sample), candidate)).or(column)
    }

    /// Sets a vector over the candidates from each sample's over its own numbers.
    pub fn spread(self, [first, second]: &[Aligned; 2], out: &mut [f64]) {
        let d = self.variables;
        out[self.own(0)].copy_from_slice(&first[..d]);
        out[self.own(1)].copy_from_slice(&second[..d]);
        vectorised!(|| {
            for (candidates, from) in [(self.shared(), 0), (self.columns(), d)] {
                let pairs = first[from..].iter().zip(&second[from..]);
                out[candidates].iter_mut().zip(pairs).for_each(|(sum, (a, b))| *sum = a + b);
            }
        });
    }
}

pub(super) fn place(candidates: Range<usize>, candidate: usize) -> Option<usize> {
    candidates.contains(&candidate).then(|| candidate - candidates.start)
}

/// Gives the terms among some candidates, each by its place there.
pub(super) fn among<T: Copy>(
    candidates: Range<usize>,
    terms: &[(usize, T)],
) -> impl Iterator<Item = (usize, T)> {
    terms.iter().filter_map(move |&(candidate, value)| Some((place(candidates.clone(), candidate)?, value)))
}
