//! A Gaussian linear regression with a spike-and-slab prior, sampled with its coefficients
//! integrated out.
//!
//! The target is exp(−½θᵀGθ + lᵀθ) times independent priors, each a spike at zero and a slab. The
//! caller describes every candidate, [enters](Regression::enter) the terms that are not zero, makes
//! moves, and [draws](Regression::draw) new coefficients. G is asked for one row at a time.

mod active;
mod rows;
mod slab;
#[cfg(test)]
mod tests;

use pfgraph_priors::Generator;
use rand::RngExt;

pub(crate) use self::slab::{COMPONENTS, Gaussian, Mixture};
use self::{
    active::Active,
    slab::{Odds, WIDE_VARIANCE},
};
use crate::{
    Error,
    categorical::{LANES, choose_in_blocks, larger},
    linalg::{Aligned, vectorised},
};

/// Conditional probabilities under this are reported as the 0 or 1 that was drawn from them. The mean
/// is the same, and nearly all of the reports fall away.
const NOTABLE: f32 = 0.02;

/// The number of the mixture of a candidate that has none.
const UNMIXED: u32 = u32::MAX;

/// The matrix G.
pub(crate) trait Gram {
    /// Fills `out` with one candidate's row.
    fn row(&mut self, candidate: usize, out: &mut [f64]);
}

/// The prior of a coefficient that is not zero.
#[derive(Clone, Copy, Debug)]
pub(crate) enum Slab {
    /// Gaussian about zero, with this variance.
    Centred(f64),
    /// The first or the second of [`Regression::mixtures`].
    Mixed(bool),
}

/// One regression at a time, in work space that serves the next.
pub(crate) struct Regression {
    pub mixtures: [Mixture; 2],
    candidates: usize,
    /// The candidates from this one on are always in the regression.
    optional: usize,
    ln_odds: Aligned,
    /// Of the slab, or of a mixture's wide component.
    variances: Aligned,
    numbers: Vec<u32>,
    linear: Aligned,
    active: Active,
    blocks: Vec<Odds>,
    totals: Vec<f32>,
    /// The candidates that the last [`flip`](Self::flip) changed, and whether each came in.
    pub flipped: Vec<(usize, bool)>,
}

impl Regression {
    /// The first `optional` of the `candidates` have a spike. The others must all be entered.
    pub fn new(candidates: usize, optional: usize) -> Self {
        let width = candidates.next_multiple_of(LANES);
        let mut ln_odds = Aligned::zeros(width);
        ln_odds.fill(f64::NEG_INFINITY);
        Self {
            mixtures: [Mixture::new([1.0; COMPONENTS]); 2],
            candidates,
            optional,
            ln_odds,
            variances: Aligned::zeros(width),
            numbers: vec![UNMIXED; width],
            linear: Aligned::zeros(width),
            active: Active::new(width),
            blocks: Vec::new(),
            totals: Vec::new(),
            flipped: Vec::new(),
        }
    }

    /// Gives a candidate its prior, which it keeps until it gets another. Log odds of −∞ bar it.
    #[inline(always)]
    pub fn set_prior(&mut self, candidate: usize, ln_odds: f64, slab: Slab) {
        self.ln_odds[candidate] = if candidate < self.optional { ln_odds } else { f64::NEG_INFINITY };
        (self.variances[candidate], self.numbers[candidate]) = match slab {
            Slab::Centred(variance) => (variance, UNMIXED),
            Slab::Mixed(second) => (WIDE_VARIANCE, second.into()),
        };
    }

    /// Begins a regression with no terms. `describe` fills in the diagonal of G, and l.
    pub fn begin(&mut self, describe: impl FnOnce(&mut [f64], &mut [f64])) {
        self.active.clear();
        self.active.watched = 0..self.optional.next_multiple_of(LANES);
        describe(&mut self.active.information[..self.candidates], &mut self.linear[..self.candidates]);
        self.active.scores.copy_from_slice(&self.linear);
    }

    /// Takes in a candidate whose coefficient is now `value`.
    pub fn enter(&mut self, candidate: usize, value: f64, gram: &mut impl Gram, rng: &mut Generator) {
        let slab = self.slab(candidate, |mixture| mixture.draw_component(value, 0.0, rng));
        gram.row(candidate, &mut self.active.spare_row()[..self.candidates]);
        self.active.add(candidate, slab, self.linear[candidate]);
    }

    fn slab(&self, candidate: usize, component: impl FnOnce(&Mixture) -> usize) -> Gaussian {
        match self.mixtures.get(self.numbers[candidate] as usize) {
            Some(mixture) => Gaussian::component(component(mixture)),
            None => Gaussian { mean: 0.0, variance: self.variances[candidate] },
        }
    }

    /// Adds a candidate whose row is in the spare one, with a component from its conditional.
    fn admit(&mut self, candidate: usize, rng: &mut Generator) {
        let likelihood = (self.active.information[candidate], self.active.scores[candidate]);
        let slab = self.slab(candidate, |mixture| mixture.draw_component_given(likelihood, rng));
        self.active.add(candidate, slab, self.linear[candidate]);
        self.active.catch_up();
    }

    /// The odds of the block that starts at `first`, each given all other terms.
    #[inline(always)]
    fn odds(&self, first: usize) -> Odds {
        #[inline(always)]
        fn block<T>(values: &[T], first: usize) -> &[T; LANES] {
            values[first..].first_chunk().expect("the work space holds whole blocks")
        }
        let (g, h) = (block(&self.active.information, first), block(&self.active.scores, first));
        let mut odds = Odds::gaussian([g, h, block(&self.ln_odds, first), block(&self.variances, first)]);
        let numbers = block(&self.numbers, first);
        if numbers.iter().fold(UNMIXED, |all, number| all & number) != UNMIXED {
            odds.mix([g, h], numbers, &self.mixtures);
        }
        odds
    }

    /// The number of terms that could be dropped.
    fn size(&self) -> usize {
        self.active.terms.len() - (self.candidates - self.optional)
    }

    /// Lifts a term, chosen uniformly, and sets it down among all absent candidates in proportion to
    /// their odds. A term that is too strong to drop can so give way to a correlated one. Returns whether
    /// it did, if there was a term to lift.
    pub fn relocate(&mut self, gram: &mut impl Gram, rng: &mut Generator) -> Option<bool> {
        if self.size() == 0 {
            return None;
        }
        let mut droppable = self.active.terms.iter().enumerate().filter(|(_, term)| term.0 < self.optional);
        let (place, &(lifted, slab)) = droppable.nth(rng.random_range(0..self.size()))?;
        self.active.catch_up();
        self.active.remove(place);
        let chosen = vectorised(
            #[inline(always)]
            || {
                self.blocks.clear();
                for first in (0..self.optional).step_by(LANES) {
                    let odds = self.odds(first);
                    self.blocks.push(odds);
                }
                for &(candidate, _) in self.active.terms.iter().filter(|term| term.0 < self.optional) {
                    self.blocks[candidate / LANES].exponents[candidate % LANES] = f64::NEG_INFINITY;
                }
                let mut largest = [f64::NEG_INFINITY; LANES];
                for block in &self.blocks {
                    (0..LANES).for_each(|c| largest[c] = larger(block.exponents[c], largest[c]));
                }
                let shift = largest.into_iter().fold(f64::NEG_INFINITY, larger);
                choose_in_blocks(
                    self.blocks.len(),
                    #[inline(always)]
                    |at| self.blocks[at].relative_to(shift),
                    &mut self.totals,
                    rng,
                )
            },
        );
        let Some(chosen) = chosen else {
            self.active.add(lifted, slab, self.linear[lifted]);
            return Some(false);
        };
        if chosen != lifted {
            gram.row(chosen, &mut self.active.spare_row()[..self.candidates]);
        }
        self.admit(chosen, rng);
        Some(chosen != lifted)
    }

    /// Visits every candidate in turn, and flips it with probability min(1, odds ratio). `report` gets
    /// candidates with numbers whose mean is their probability of being in the regression, but which
    /// vary far less than 0s and 1s; it gets no zeros. Only [`draw`](Self::draw) may follow.
    pub fn flip(&mut self, gram: &mut impl Gram, rng: &mut Generator, mut report: impl FnMut(usize, f32)) {
        self.active.catch_up();
        self.flipped.clear();
        // One uniform number decides where the next flip falls, however many candidates come first.
        let (mut next, mut survival, mut limit) = (0, 1.0, rng.random::<f64>());
        while next < self.optional {
            let flipped = vectorised(
                #[inline(always)]
                || {
                    while next < self.optional {
                        let first = next / LANES * LANES;
                        let end = self.optional.min(first + LANES);
                        self.active.watched.start = first;
                        for candidate in next..end {
                            self.active
                                .place(candidate)
                                .into_iter()
                                .for_each(|place| self.active.describe(place));
                        }
                        let odds = self.odds(first).relative_to(0.0);
                        for candidate in next..end {
                            let (odds, place) = (odds[candidate - first], self.active.place(candidate));
                            if odds > NOTABLE {
                                report(candidate, odds / (1.0 + odds));
                            } else if place.is_some() {
                                report(candidate, 1.0);
                            }
                            survival *= 1.0 - f64::from(if place.is_some() { 1.0 / odds } else { odds });
                            if survival < limit {
                                return Some(candidate);
                            }
                        }
                        next = end;
                    }
                    None
                },
            );
            let Some(candidate) = flipped else { return };
            self.flipped.push((candidate, self.active.place(candidate).is_none()));
            if let Some(place) = self.active.place(candidate) {
                self.active.remove(place);
            } else {
                gram.row(candidate, &mut self.active.spare_row()[..self.candidates]);
                self.admit(candidate, rng);
            }
            (next, survival, limit) = (candidate + 1, 1.0, rng.random());
        }
    }

    /// Ends the regression: replaces `terms` by each one's candidate and new coefficient, and sets
    /// `fitted` to Gθ.
    pub fn draw(
        &mut self,
        terms: &mut Vec<(usize, f64)>,
        fitted: &mut [f64],
        rng: &mut Generator,
    ) -> Result<(), Error> {
        terms.clear();
        terms.extend(self.active.terms.iter().map(|term| (term.0, 0.0)));
        let values = self.active.draw(&self.linear, fitted, rng)?;
        terms.iter_mut().zip(values).for_each(|(term, &value)| term.1 = value);
        Ok(())
    }
}
