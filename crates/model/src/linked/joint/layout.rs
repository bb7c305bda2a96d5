//! Where each term of the samples' rows stands in their one regression.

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
    pub samples: usize,
}

impl Layout {
    pub fn shared(self) -> Range<usize> {
        0..self.variables
    }

    pub fn own(self, sample: usize) -> Range<usize> {
        let first = self.variables.next_multiple_of(LANES) + sample * self.variables;
        first..first + self.variables
    }

    pub fn all_own(self) -> Range<usize> {
        self.own(0).start..self.own(self.samples).start
    }

    pub fn columns(self) -> Range<usize> {
        self.all_own().end..self.all_own().end + self.factors
    }

    /// Gives a candidate's number in one sample's part of the row, unless it is in another sample's own place.
    pub fn within(self, sample: usize, candidate: usize) -> Option<usize> {
        let column = place(self.columns(), candidate).map(|column| self.variables + column);
        place(self.shared(), candidate).or(place(self.own(sample), candidate)).or(column)
    }

    /// Sets a vector over the candidates from each sample's over its own numbers.
    pub fn spread(self, samples: &[Aligned], out: &mut [f64]) {
        let d = self.variables;
        vectorised!(|| {
            for (at, values) in samples.iter().enumerate() {
                out[self.own(at)].copy_from_slice(&values[..d]);
                for (candidates, values) in [(self.shared(), &values[..d]), (self.columns(), &values[d..])] {
                    let sums = out[candidates].iter_mut().zip(values);
                    match at {
                        0 => sums.for_each(|(sum, value)| *sum = *value),
                        _ => sums.for_each(|(sum, value)| *sum += value),
                    }
                }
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
