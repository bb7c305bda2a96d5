//! The pairs that may be edges, and how often each is tried.

use pfgraph_priors::Generator;
use rand::Rng;
use serde::{Deserialize, Serialize};

use crate::{Standing, beliefs::Beliefs};

/// Rates are multiples of the reciprocal of this.
const STEPS: f32 = 65_536.0;

/// The candidates that share one draw of random bits.
const RUN: usize = 64;

/// In order of position.
#[derive(Clone, Debug, Default, Serialize, Deserialize)]
pub(super) struct Candidates {
    /// The larger variable first.
    pub ends: Vec<[u32; 2]>,
    /// A sweep tries to add a pair if 16 random bits are no more than this.
    limits: Vec<u16>,
    /// The sum of the Bayes factors of all other pairs. Times the prior odds, it is the edges that they would have.
    pub left_out: f64,
    /// This has what is known of each, unless nothing is known of any. None is absent.
    standings: Vec<Option<Standing>>,
    pub beliefs: Beliefs,
}

impl FromIterator<([u32; 2], f32)> for Candidates {
    /// From each pair's ends and rate. A rate is rounded up, and is at most 1.
    fn from_iter<I: IntoIterator<Item = ([u32; 2], f32)>>(pairs: I) -> Self {
        let (ends, limits) = pairs.into_iter().map(|(ends, rate)| (ends, (rate * STEPS) as u16)).unzip();
        Self { ends, limits, ..Self::default() }
    }
}

impl Candidates {
    /// Gives the same candidates under some `beliefs`. Each that is known is tried in every sweep.
    pub fn believing(mut self, beliefs: &Beliefs) -> Self {
        if !beliefs.known.is_empty() {
            self.standings =
                self.ends.iter().map(|&[i, k]| beliefs.known.standing(i as usize, k as usize)).collect();
        }
        self.limits
            .iter_mut()
            .zip(&self.standings)
            .filter(|own| own.1.is_some())
            .for_each(|own| *own.0 = u16::MAX);
        Self { beliefs: beliefs.clone(), ..self }
    }

    #[inline(always)]
    pub fn standing(&self, at: usize) -> Option<Standing> {
        self.standings.get(at).copied().flatten()
    }

    pub fn count(&self) -> usize {
        self.ends.len()
    }

    #[inline(always)]
    pub fn variables(&self, at: usize) -> [usize; 2] {
        self.ends[at].map(|end| end as usize)
    }

    /// The probability that a sweep tries to add it.
    #[inline(always)]
    pub fn rate(&self, at: usize) -> f32 {
        (1.0 + f32::from(self.limits[at])) / STEPS
    }

    /// Whether they are in order, and among this many variables.
    pub fn are_valid(&self, variables: usize) -> bool {
        self.limits.len() == self.count()
            && self.left_out >= 0.0
            && self.ends.is_sorted_by(|a, b| a < b)
            && self.ends.iter().all(|&[i, k]| k < i && (i as usize) < variables)
    }

    /// Sets `chosen` to the `edges`, and each other candidate with its rate, in order.
    pub fn choose(&self, edges: &[usize], rng: &mut Generator, chosen: &mut Vec<usize>) {
        let mut edges = edges.iter().peekable();
        chosen.clear();
        for (first, limits) in (0..).step_by(RUN).zip(self.limits.chunks(RUN)) {
            let (mut bits, mut flags) = ([[0; 2]; RUN], [0u8; RUN]);
            rng.fill_bytes(bits.as_flattened_mut());
            for ((flag, bits), &limit) in flags.iter_mut().zip(bits).zip(limits) {
                *flag = u8::from(u16::from_le_bytes(bits) <= limit);
            }
            while let Some(edge) = edges.next_if(|&&edge| edge < first + RUN) {
                flags[edge - first] = 1;
            }
            // The product gathers the low bits of eight bytes in its top byte.
            let gather =
                |bytes: &[u8; 8]| u64::from_le_bytes(*bytes).wrapping_mul(0x0102_0408_1020_4080) >> 56;
            let mut mask = flags.as_chunks().0.iter().rev().fold(0, |mask, bytes| mask << 8 | gather(bytes));
            while mask != 0 {
                chosen.push(first + mask.trailing_zeros() as usize);
                mask &= mask - 1;
            }
        }
    }
}
