//! Conditional probabilities of the links, summed over stretches of sweeps.
//!
//! The kernel works out a link's probability given everything else, twice in every sweep. The mean of
//! those numbers estimates the posterior probability far better than a count of the stored draws.

use std::ops::Range;

use serde::{Deserialize, Serialize};

use super::pairs::Pairs;

/// These are the sums over one stretch of one chain.
///
/// The fields and their order are the stored format of a fit. Changing them needs a new version.
#[derive(Clone, Debug, PartialEq, Serialize, Deserialize)]
pub(crate) struct Tally {
    /// The stretch runs from the sweep after this one.
    pub after: usize,
    pub sweeps: usize,
    /// These are the sums that are not zero, in order of position.
    sums: Vec<Entry>,
}

/// This is a pair's position, and its sum. A position is stored in as many bytes as it needs, whatever its type, so fits from when
/// it had 32 bits read the same.
#[derive(Clone, Copy, Debug, PartialEq, Serialize, Deserialize)]
#[repr(Rust, packed(4))]
struct Entry(u64, f32);

impl Tally {
    /// Takes the sums over the sweeps in `after + 1..=last`, and leaves zeros. `position` gives each one's pair, and
    /// rises.
    pub fn take(after: usize, last: usize, sums: &mut [f32], position: impl Fn(usize) -> usize) -> Self {
        let listed = sums.iter_mut().enumerate().filter(|(_, sum)| **sum != 0.0);
        let mut sums: Vec<_> =
            listed.map(|(at, sum)| Entry(position(at) as u64, std::mem::take(sum))).collect();
        sums.shrink_to_fit();
        Self { after, sweeps: last - after, sums }
    }

    /// Joins on the stretch that follows.
    pub fn absorb(&mut self, next: &mut Self) {
        self.sweeps += next.sweeps;
        self.sums.append(&mut next.sums);
        self.sums.sort_by_key(|entry| entry.0);
        self.sums.dedup_by(|later, earlier| {
            let same = later.0 == earlier.0;
            earlier.1 += if same { later.1 } else { 0.0 };
            same
        });
        self.sums.shrink_to_fit();
    }

    /// Gives the sums of the first so many pairs.
    pub(super) fn below(&self, pairs: usize) -> Self {
        Self { sums: self.sums.iter().copied().filter(|sum| (sum.0 as usize) < pairs).collect(), ..*self }
    }

    pub fn bytes(&self) -> usize {
        size_of_val(&self.sums[..])
    }

    pub fn is_valid(&self, pairs: usize) -> bool {
        let fits = |&Entry(position, sum): &Entry| position < pairs as u64 && sum >= 0.0 && sum.is_finite();
        let last = self.after.saturating_add(self.sweeps);
        self.sweeps > 0 && last <= u32::MAX as usize && self.sums.iter().all(fits)
    }

    /// Says whether most of the stretch lies among these sweeps.
    pub fn lies_in(&self, sweeps: &Range<usize>) -> bool {
        sweeps.contains(&(self.after + self.sweeps.div_ceil(2)))
    }

    /// Gives each pair's mean probability of a link over `tallies`, if there are any.
    pub(super) fn means(tallies: &[&Self], pairs: &Pairs) -> Option<Vec<f32>> {
        let visits = 2 * tallies.iter().map(|tally| tally.sweeps).sum::<usize>();
        (visits > 0).then(|| {
            let mut means = vec![0.0; pairs.count()];
            for tally in tallies {
                let mut find = pairs.finder();
                for &Entry(position, sum) in &tally.sums {
                    find(position as usize).into_iter().for_each(|at| means[at] += sum);
                }
            }
            means.iter_mut().for_each(|mean| *mean = (*mean / visits as f32).min(1.0));
            means
        })
    }
}

#[test]
fn positions_beyond_32_bits_are_kept_and_smaller_ones_are_stored_as_before() {
    let far = crate::Symmetric::position(99_998, 99_999);
    let tally = Tally::take(0, 1, &mut [0.5, 1.5], |at| [300, far][at]);
    let stored = postcard::to_stdvec(&tally).unwrap();
    let read: Tally = postcard::from_bytes(&stored).unwrap();
    assert!(
        read.sums == [Entry(300, 0.5), Entry(far as u64, 1.5)]
            && read.is_valid(far + 1)
            && !read.is_valid(far)
    );
    let as_before = postcard::to_stdvec(&(0usize, 1usize, vec![(300u32, 0.5f32)])).unwrap();
    assert_eq!(postcard::to_stdvec(&tally.below(301)).unwrap(), as_before);
}
