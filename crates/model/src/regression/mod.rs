//! A Gaussian linear regression with a spike-and-slab prior, sampled with its coefficients
//! integrated out.
//!
//! The target is exp(−½θᵀGθ + lᵀθ) times independent priors, each a spike at zero and a slab. The
//! caller describes every candidate, [enters](Regression::enter) the terms that are not zero, makes
//! moves, and [draws](Regression::draw) new coefficients. G is asked for one row at a time.

mod active;
mod bound;
mod slab;
#[cfg(test)]
mod tests;

use std::ops::Range;

use pfgraph_priors::Generator;
use rand::RngExt;

use self::{active::Active, bound::block, slab::Odds};
use crate::{
    Result,
    linalg::{Aligned, vectorised},
    random::{LANES, choose, larger, total},
};

pub(crate) use self::slab::{COMPONENTS, Gaussian, Mixture};

/// Conditional probabilities under this are reported as the 0 or 1 that was drawn from them. The mean
/// is the same, and nearly all of the reports fall away.
const NOTABLE: f32 = 0.02;

/// A block whose exponents are all this far below the largest is seldom drawn.
const FAR: f64 = 12.0;

/// No data outweigh these log odds, so a candidate that has them comes in and stays.
pub(crate) const CERTAIN: f64 = 1e30;

/// This is the number of the mixture of a candidate that has none.
const UNMIXED: u32 = u32::MAX;

/// This is the matrix G.
pub(crate) trait Gram {
    /// Fills `out` with one candidate's row.
    fn row(&mut self, candidate: usize, out: &mut [f64]);
}

/// This is the prior of a coefficient that is not zero.
#[derive(Clone, Copy, Debug)]
pub(crate) enum Slab {
    /// This is Gaussian about zero, with this variance.
    Centred(f64),
    /// This is the one of [the mixtures](Regression::set_mixtures) that has this number.
    Mixed(usize),
}

/// These are candidates whose prior odds depend on each other.
pub(crate) struct Bundle {
    pub members: Vec<usize>,
    /// A member has these log odds while none of the others is in the regression, while one is, and so on.
    pub ln_odds: Vec<f64>,
}

/// This is one regression at a time, in work space that serves the next.
pub(crate) struct Regression {
    mixtures: Vec<Mixture>,
    /// These are the variances that bound their odds.
    mixed_bounding: Vec<f32>,
    /// The candidates from this one on have a third mixture in their place.
    third: (usize, [Mixture; 2]),
    candidates: usize,
    /// The candidates from this one on are always in the regression.
    optional: usize,
    /// These are the same two numbers before it is [narrowed](Self::narrow).
    whole: (usize, usize),
    ln_odds: Aligned,
    /// Each is the variance of the slab, or of a mixture's wide component.
    variances: Aligned,
    numbers: Vec<u32>,
    linear: Aligned,
    active: Active,
    /// For each candidate, this has the variance that [bounds](bound) its odds.
    bounding: Vec<f32>,
    /// Each block of candidates has the largest exponent of its odds or of their bound, and whether the odds
    /// have been worked out, in `blocks`.
    peaks: Vec<(f64, bool)>,
    blocks: Vec<Odds>,
    totals: Vec<f32>,
    /// The members of these take their odds from them, whatever they were given.
    pub bundles: Vec<Bundle>,
    /// These are the candidates that the last [`flip`](Self::flip) changed, and whether each came in.
    pub flipped: Vec<(usize, bool)>,
}

impl Regression {
    /// The first `optional` of the `candidates` have a spike. The others must all be entered.
    pub fn new(candidates: usize, optional: usize) -> Self {
        let width = candidates.next_multiple_of(LANES);
        let mut ln_odds = Aligned::zeros(width);
        ln_odds.fill(f64::NEG_INFINITY);
        let even = Mixture::new([1.0; COMPONENTS]);
        Self {
            mixtures: vec![even; 2],
            mixed_bounding: vec![even.bounding_variance(); 2],
            third: (usize::MAX, [even; 2]),
            candidates,
            optional,
            whole: (candidates, optional),
            ln_odds,
            variances: Aligned::zeros(width),
            numbers: vec![UNMIXED; width],
            linear: Aligned::zeros(width),
            active: Active::new(width),
            bounding: vec![0.0; width],
            peaks: vec![(0.0, false); optional.div_ceil(LANES)],
            blocks: vec![Odds::default(); optional.div_ceil(LANES)],
            totals: Vec::new(),
            bundles: Vec::new(),
            flipped: Vec::new(),
        }
    }

    /// Makes these the only mixtures, numbered 0 and 1. It must come before the priors that name them.
    pub fn set_mixtures(&mut self, mixtures: [Mixture; 2]) {
        self.mixtures.clear();
        self.mixed_bounding.clear();
        mixtures.into_iter().for_each(|mixture| _ = self.add_mixture(mixture));
    }

    /// Adds a mixture of the same scale as those, which is slower to weigh, and gives its number.
    pub fn add_mixture(&mut self, mixture: Mixture) -> usize {
        self.mixed_bounding.push(mixture.bounding_variance());
        self.mixtures.push(mixture);
        self.mixtures.len() - 1
    }

    /// Gives a candidate its prior, which it keeps until it gets another. Log odds of −∞ bar it.
    #[inline(always)]
    pub fn set_prior(&mut self, candidate: usize, ln_odds: f64, slab: Slab) {
        self.ln_odds[candidate] = if candidate < self.optional { ln_odds } else { f64::NEG_INFINITY };
        (self.variances[candidate], self.numbers[candidate], self.bounding[candidate]) = match slab {
            Slab::Centred(variance) => (variance, UNMIXED, variance as f32),
            Slab::Mixed(number) => {
                (self.mixtures[number].wide_variance(), number as u32, self.mixed_bounding[number])
            }
        };
    }

    /// Gives each of the first candidates mixture 0 or 1, with its log odds. They keep that as [`set_prior`](Self::set_prior)'s.
    #[inline(always)]
    pub fn set_mixed_priors(&mut self, second: impl Iterator<Item = bool>, ln_odds: [f64; 2]) {
        let [first_odds, second_odds] = ln_odds;
        let [first_bounding, second_bounding] = [self.mixed_bounding[0], self.mixed_bounding[1]];
        let wide = self.mixtures[0].wide_variance();
        let priors = self.ln_odds[..self.optional].iter_mut().zip(&mut *self.variances);
        for (((odds, variance), (number, bounding)), second) in
            priors.zip(self.numbers.iter_mut().zip(&mut self.bounding)).zip(second)
        {
            (*odds, *bounding) =
                if second { (second_odds, second_bounding) } else { (first_odds, first_bounding) };
            (*variance, *number) = (wide, second.into());
        }
    }

    /// Gives some candidates a third mixture. They start at a multiple of [`LANES`], and no later candidate has any of the
    /// other mixtures. They are in runs of equal length, each with one of the `ln_odds`.
    pub fn set_third_priors(&mut self, candidates: Range<usize>, ln_odds: &[f64], mixture: Mixture) {
        self.third = (candidates.start, [mixture; 2]);
        let runs = self.ln_odds[candidates.clone()].chunks_mut(candidates.len() / ln_odds.len());
        runs.zip(ln_odds).for_each(|(run, &own)| run.fill(own));
        self.variances[candidates.clone()].fill(mixture.wide_variance());
        self.numbers[candidates.clone()].fill(0);
        self.bounding[candidates].fill(mixture.bounding_variance());
    }

    #[inline(always)]
    fn mixtures_of(&self, candidate: usize) -> &[Mixture] {
        if candidate < self.third.0 { &self.mixtures } else { &self.third.1 }
    }

    /// Begins a regression with no terms. `describe` fills in the diagonal of G, and l.
    pub fn begin<T>(&mut self, describe: impl FnOnce([&mut [f64]; 2]) -> T) -> T {
        (self.candidates, self.optional) = self.whole;
        self.active.clear();
        self.active.watched = 0..self.optional.next_multiple_of(LANES);
        let outcome =
            describe([&mut self.active.information[..self.candidates], &mut self.linear[..self.candidates]]);
        self.active.scores.copy_from_slice(&self.linear);
        outcome
    }

    /// Leaves a regression without terms only the `listed` candidates, which are in order, and go by their places from now on.
    /// Each comes with what its log odds gain. All must be optional and in no bundle, and need their priors again for the next regression.
    pub fn narrow(&mut self, listed: impl Iterator<Item = (usize, f64)>) {
        let (ln_odds, variances) = (&mut *self.ln_odds, &mut *self.variances);
        let (linear, information) = (&mut *self.linear, &mut *self.active.information);
        let mut count = 0;
        for (candidate, gain) in listed {
            ln_odds[count] = ln_odds[candidate] + gain;
            variances[count] = variances[candidate];
            linear[count] = linear[candidate];
            information[count] = information[candidate];
            self.numbers[count] = self.numbers[candidate];
            self.bounding[count] = self.bounding[candidate];
            count += 1;
        }
        let width = count.next_multiple_of(LANES);
        ln_odds[count..width].fill(f64::NEG_INFINITY);
        self.active.scores[..width].copy_from_slice(&linear[..width]);
        self.active.watched = 0..width;
        (self.candidates, self.optional) = (count, count);
    }

    /// Gives the candidates that are in the regression.
    pub fn terms(&self) -> impl Iterator<Item = usize> {
        self.active.terms.iter().map(|term| term.0)
    }

    /// Takes in a candidate whose coefficient is now `value`.
    pub fn enter(&mut self, candidate: usize, value: f64, gram: &mut impl Gram, rng: &mut Generator) {
        let slab = self.slab(candidate, |mixture| mixture.draw_component(value, 0.0, rng));
        gram.row(candidate, &mut self.active.spare_row()[..self.candidates]);
        self.active.add(candidate, slab, self.linear[candidate]);
    }

    fn slab(&self, candidate: usize, component: impl FnOnce(&Mixture) -> usize) -> Gaussian {
        match self.mixtures_of(candidate).get(self.numbers[candidate] as usize) {
            Some(mixture) => mixture.component(component(mixture)),
            None => Gaussian { mean: 0.0, variance: self.variances[candidate] },
        }
    }

    /// Adds a candidate whose row is in the spare one, with a component from its conditional.
    fn admit(&mut self, candidate: usize, rng: &mut Generator) {
        let (g, h) = (self.active.information[candidate], self.active.scores[candidate]);
        let slab = self.slab(candidate, |mixture| mixture.draw_component_given(g, h, rng));
        self.active.add(candidate, slab, self.linear[candidate]);
        self.active.catch_up();
    }

    /// Gives the odds of the block that starts at `first`, each given all other terms.
    #[inline(always)]
    fn odds(&self, first: usize) -> Odds {
        let (g, h) = (block(&self.active.information, first), block(&self.active.scores, first));
        let mut odds = Odds::gaussian([g, h, block(&self.ln_odds, first), block(&self.variances, first)]);
        let numbers = block(&self.numbers, first);
        if numbers.iter().fold(UNMIXED, |all, number| all & number) != UNMIXED {
            odds.mix([g, h], numbers, self.mixtures_of(first));
        }
        odds
    }

    /// Gives the block that starts at `first`, to be bounded, unless it has a term.
    #[inline(always)]
    fn bounded(&self, first: usize) -> Option<bound::BoundBlock<'_>> {
        (!self.active.has_any(first..first + LANES)).then(|| bound::BoundBlock {
            information: block(&self.active.information, first),
            scores: block(&self.active.scores, first),
            ln_odds: block(&self.ln_odds, first),
            variances: block(&self.bounding, first),
        })
    }

    /// Works out the odds of a block, with none for the terms, and its largest exponent.
    #[inline(always)]
    fn refine(&mut self, at: usize) -> Odds {
        let mut odds = self.odds(at * LANES);
        for c in (0..LANES).filter(|c| self.active.place(at * LANES + c).is_some()) {
            odds.exponents[c] = f64::NEG_INFINITY;
        }
        (self.blocks[at], self.peaks[at]) = (odds, (bound::largest(&odds.exponents), true));
        odds
    }

    /// Draws an absent candidate, in proportion to its odds. It draws a block by the bounds and accepts it with the ratio
    /// of its odds to its bound. A block that is refused keeps its odds, so the next attempt is likelier to succeed.
    #[inline(always)]
    fn choose_absent(&mut self, rng: &mut Generator) -> Option<usize> {
        let count = self.optional.div_ceil(LANES);
        for at in 0..count {
            match self.bounded(at * LANES) {
                Some(block) => self.peaks[at] = (block.peak(), false),
                None => _ = self.refine(at),
            }
        }
        // The scale must come from true odds, or beside a loose bound they could all round to zero.
        let shift = loop {
            let shift = self.peaks[..count].iter().fold(f64::NEG_INFINITY, |most, peak| larger(peak.0, most));
            match self.peaks[..count].iter().position(|peak| peak.0 == shift)? {
                at if self.peaks[at].1 => break shift,
                at => _ = self.refine(at),
            }
        };
        self.totals.clear();
        for at in 0..count {
            let (peak, is_exact) = self.peaks[at];
            let weight = match self.bounded(at * LANES).filter(|_| !is_exact) {
                // Most blocks are far behind, and then one number is bound enough.
                Some(_) if peak - shift < -FAR => LANES as f32 * FAR.exp().recip() as f32,
                Some(block) => total(block.most_odds(shift)),
                None => total(self.blocks[at].relative_to(shift)),
            };
            self.totals.push(weight);
        }
        loop {
            let at = choose(&self.totals, rng)?;
            if !self.peaks[at].1 {
                let exact = total(self.refine(at).relative_to(shift));
                if rng.random::<f32>() * std::mem::replace(&mut self.totals[at], exact) >= exact {
                    continue;
                }
            }
            return Some(at * LANES + choose(&self.blocks[at].relative_to(shift), rng)?);
        }
    }

    /// Gives the members of the bundles the odds that go with the present terms.
    fn follow_bundles(&mut self) {
        for Bundle { members, ln_odds } in &self.bundles {
            let is_in = |member: usize| usize::from(self.active.place(member).is_some());
            let count: usize = members.iter().map(|&member| is_in(member)).sum();
            members.iter().for_each(|&member| self.ln_odds[member] = ln_odds[count - is_in(member)]);
        }
    }

    /// Gives the number of terms that could be dropped.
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
        self.follow_bundles();
        let chosen = vectorised!(|| self.choose_absent(rng));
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
        let mut next = 0;
        while next < self.optional {
            self.follow_bundles();
            let flipped = vectorised!(|| {
                while next < self.optional {
                    let first = next / LANES * LANES;
                    let end = self.optional.min(first + LANES);
                    self.active.watched.start = first;
                    // One uniform number decides where in the block a flip falls. Mostly a bound shows that none does.
                    let (mut survival, limit) = (1.0, rng.random::<f64>());
                    if let Some(block) = self.bounded(first) {
                        let most = block.most_odds(0.0);
                        let any_notable = most.iter().fold(false, |any, &odds| any | (odds > NOTABLE));
                        if !any_notable && limit <= 1.0 - f64::from(total(most)) {
                            next = end;
                            continue;
                        }
                    }
                    for candidate in next..end {
                        if let Some(place) = self.active.place(candidate) {
                            self.active.describe(place);
                        }
                    }
                    let odds = self.odds(first).relative_to(0.0);
                    for candidate in next..end {
                        let odds = odds[candidate - first];
                        let place = self.active.place(candidate);
                        survival *= 1.0 - f64::from(if place.is_some() { 1.0 / odds } else { odds });
                        if odds > NOTABLE {
                            report(candidate, odds / (1.0 + odds));
                        } else if place.is_some() {
                            report(candidate, 1.0);
                        }
                        if survival < limit {
                            return Some(candidate);
                        }
                    }
                    next = end;
                }
                None
            });
            let Some(candidate) = flipped else { return };
            self.flipped.push((candidate, self.active.place(candidate).is_none()));
            if let Some(place) = self.active.place(candidate) {
                self.active.remove(place);
            } else {
                gram.row(candidate, &mut self.active.spare_row()[..self.candidates]);
                self.admit(candidate, rng);
            }
            next = candidate + 1;
        }
    }

    /// Ends the regression: replaces `terms` by each one's candidate and new coefficient, and sets
    /// `fitted` to as much of Gθ as it has room for.
    pub fn draw(
        &mut self,
        terms: &mut Vec<(usize, f64)>,
        fitted: &mut [f64],
        rng: &mut Generator,
    ) -> Result<()> {
        terms.clear();
        terms.extend(self.active.terms.iter().map(|term| (term.0, 0.0)));
        let values = self.active.draw(&self.linear, fitted, rng)?;
        terms.iter_mut().zip(values).for_each(|(term, &value)| term.1 = value);
        Ok(())
    }
}
