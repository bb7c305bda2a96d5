//! How often each pair is tried.
//!
//! Most pairs are hardly ever an edge, and to weigh them all would take most of a sweep. So a row's regression has the terms that
//! it holds, and each other candidate with a probability q, which is its *rate*. The candidate's odds are divided by q to make up for
//! it. Under any rates that leaves the posterior as it is. They are set from the chain's own past, each time that doubles.

use pfgraph_priors::Generator;
use rand::RngExt;
use serde::{Deserialize, Serialize};

use crate::Symmetric;

/// A rate is a whole number over this, and at least 1 over it.
pub(crate) const ALWAYS: u8 = 32;

/// Every pair is tried in the first so many sweeps, which is a power of two.
const FIRST_SWEEPS: u64 = 16;

/// A rate is this many times the root of the pair's probability so far.
const EAGERNESS: f32 = 2.0;

/// If the mean rate is above this, it is quicker to try every pair.
const WORTHWHILE: f64 = 0.8;

/// By default every pair is always tried.
#[derive(Clone, Debug, Default, Serialize, Deserialize)]
pub(crate) struct PairRates {
    /// There are d for each variable, or none if every pair is tried.
    rates: Vec<u8>,
    /// Each pair has the sum of its probabilities in so many `sweeps`, of which each adds two. Rates that never change have none.
    sums: Vec<f32>,
    sweeps: u64,
}

impl PairRates {
    /// Says whether a model can have any. Without a spike every column is always in, and a nominal variable's links are weighed together.
    pub fn suit(has_spike: bool, has_nominal: bool) -> bool {
        has_spike && !has_nominal
    }

    /// Makes rates that will be learned.
    pub fn learning(variables: usize) -> Self {
        Self { sums: vec![0.0; Symmetric::position(0, variables)], ..Self::default() }
    }

    /// Makes arbitrary rates that never change, for the calibration.
    pub fn arbitrary(variables: usize, rng: &mut Generator) -> Self {
        let rates = (0..variables * variables).map(|_| rng.random_range(1..=ALWAYS)).collect();
        Self { rates, ..Self::default() }
    }

    /// Gives the rates of a variable's pairs, unless every pair is tried.
    pub fn of(&self, variable: usize, variables: usize) -> Option<&[u8]> {
        self.rates.get(variable * variables..(variable + 1) * variables)
    }

    /// Hears of a pair's probability in one row.
    #[inline(always)]
    pub fn note(&mut self, position: usize, probability: f32) {
        self.sums.get_mut(position).into_iter().for_each(|sum| *sum += probability);
    }

    /// Sets the rates anew, if that is due.
    pub fn end_sweep(&mut self, variables: usize) {
        self.sweeps += 1;
        if self.sums.is_empty() || self.sweeps < FIRST_SWEEPS || !self.sweeps.is_power_of_two() {
            return;
        }
        let rate = |i: usize, k: usize| {
            let sum = if i == k { 0.0 } else { self.sums[Symmetric::position(i, k)] };
            let share = EAGERNESS * (sum / (2 * self.sweeps) as f32).sqrt();
            ((share * f32::from(ALWAYS)) as u8).saturating_add(1).min(ALWAYS)
        };
        let rates = Vec::from_iter((0..variables * variables).map(|at| rate(at / variables, at % variables)));
        let mean = rates.iter().map(|&rate| f64::from(rate)).sum::<f64>() / rates.len() as f64;
        self.rates = if mean > WORTHWHILE * f64::from(ALWAYS) { Vec::new() } else { rates };
    }
}
