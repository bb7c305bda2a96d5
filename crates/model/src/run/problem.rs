//! What a run is of.

use std::ops::Range;

use pfgraph_priors::Generator;
use rand::SeedableRng;

use super::Schedule;
use crate::{Data, Settings};

/// Each chain owns one of these generators.
pub(crate) type Streams = Vec<Generator>;

/// A run is of these samples, under these settings.
#[derive(Debug)]
pub(crate) struct Problem<'a> {
    /// There is one for each group, and all have the same variables.
    pub samples: Vec<&'a Data>,
    pub settings: Settings,
    pub schedule: Schedule,
}

impl Problem<'_> {
    pub fn variables(&self) -> usize {
        self.samples[0].variables()
    }

    /// Gives the generators of the chains with these `numbers`. Chain c takes the c-th stream after the seed's own.
    pub(super) fn streams(&self, numbers: Range<usize>) -> Streams {
        let jumped = |rng: &Generator| {
            let mut next = rng.clone();
            next.jump();
            Some(next)
        };
        let all = std::iter::successors(jumped(&Generator::seed_from_u64(self.settings.seed)), jumped);
        all.take(numbers.end).skip(numbers.start).collect()
    }
}
