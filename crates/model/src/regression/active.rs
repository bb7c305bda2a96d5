//! The terms that are in the regression, with their coefficients integrated out.
//!
//! For active terms A with prior means m and precisions D, the coefficients are N(μ, K) with
//! K = (G_AA + D)⁻¹ and μ = K(l_A + Dm). Any other candidate c would have the likelihood
//! exp(hθ − ½gθ²), with g = G_cc − G_cA K G_Ac and h = l_c − G_cA μ. Adding or dropping a term changes
//! all of these by a rank-one step.

use std::ops::Range;

use pfgraph_priors::Generator;

use super::{bound::block, slab::Gaussian};
use crate::{
    Error, Result,
    linalg::{Aligned, add_scaled, dot, vectorised},
    random::{LANES, normal},
    short_rows::{GRAIN, Rows},
};

const ABSENT: u32 = u32::MAX;

/// A step makes K += `spread` · ssᵀ and μ += `shift` · s, for an s over the first `terms` terms. With e =
/// G_·A s, it makes g −= `spread` · e² and h −= `shift` · e.
#[derive(Clone, Copy)]
struct Step {
    terms: usize,
    spread: f64,
    shift: f64,
}

impl Step {
    /// Takes it for some candidates, which each have an e, a g and an h.
    #[inline(always)]
    fn apply(&self, combination: &[f64], information: &mut [f64], scores: &mut [f64]) {
        for ((g, h), e) in information.iter_mut().zip(scores).zip(combination) {
            *g -= self.spread * e * e;
            *h -= self.shift * e;
        }
    }
}

pub(super) struct Active {
    /// This has each term's candidate and slab.
    pub terms: Vec<(usize, Gaussian)>,
    /// This has each candidate's place among the terms.
    places: Vec<u32>,
    /// There is room for so many terms.
    capacity: usize,
    /// These are the terms' rows of G.
    gram: Rows,
    /// This is K, with zeros to the right of it.
    covariance: Rows,
    means: Vec<f64>,
    /// These are the steps that g and h have yet to take, and the s of each.
    waiting: Vec<Step>,
    directions: Rows,
    weights: Vec<f64>,
    combination: Aligned,
    /// This is g of each candidate that is no term. It starts as G_cc.
    pub information: Aligned,
    /// This is h of each candidate that is no term. It starts as l_c.
    pub scores: Aligned,
    /// These are the candidates whose g and h are kept. Both ends are multiples of [`LANES`].
    pub watched: Range<usize>,
}

impl Active {
    /// `width` is a multiple of [`GRAIN`].
    pub fn new(width: usize) -> Self {
        Self {
            terms: Vec::new(),
            places: vec![ABSENT; width],
            capacity: 0,
            gram: Rows::zeros(0, width),
            covariance: Rows::zeros(0, 0),
            means: Vec::new(),
            waiting: Vec::new(),
            directions: Rows::zeros(0, 0),
            weights: Vec::new(),
            combination: Aligned::zeros(width),
            information: Aligned::zeros(width),
            scores: Aligned::zeros(width),
            watched: 0..0,
        }
    }

    pub fn clear(&mut self) {
        self.terms.drain(..).for_each(|(candidate, _)| self.places[candidate] = ABSENT);
        self.means.clear();
        self.waiting.clear();
    }

    #[inline(always)]
    pub fn place(&self, candidate: usize) -> Option<usize> {
        Some(self.places[candidate]).filter(|&place| place != ABSENT).map(|place| place as usize)
    }

    /// Says whether any of these candidates is a term.
    #[inline(always)]
    pub fn has_any(&self, candidates: Range<usize>) -> bool {
        self.places[candidates].iter().fold(ABSENT, |all, place| all & place) != ABSENT
    }

    /// Gives the place where [`add`](Self::add) expects its candidate's row of G. [`remove`](Self::remove)
    /// leaves its term's row there.
    pub fn spare_row(&mut self) -> &mut [f64] {
        if self.terms.len() == self.capacity {
            self.capacity += (self.capacity / 2).next_multiple_of(GRAIN).max(GRAIN);
            self.gram.grow(self.capacity, self.places.len());
            self.covariance.grow(self.capacity, self.capacity);
            self.directions.grow(self.capacity, self.capacity);
        }
        self.gram.row_mut(self.terms.len())
    }

    /// Sets g and h of the term at `place`, given the other terms.
    #[inline(always)]
    pub fn describe(&mut self, place: usize) {
        let (candidate, slab) = self.terms[place];
        let precision = 1.0 / self.covariance.row(place)[place];
        self.information[candidate] = precision - 1.0 / slab.variance;
        self.scores[candidate] = self.means[place] * precision - slab.mean / slab.variance;
    }

    /// `linear` is the candidate's l. g and h wait for [`catch_up`](Self::catch_up).
    pub fn add(&mut self, candidate: usize, slab: Gaussian, linear: f64) {
        vectorised!(|| {
            let count = self.terms.len();
            let row = self.gram.row(self.terms.len());
            let (direction, beyond) =
                self.directions.row_mut(self.waiting.len()).split_at_mut((count + 1).next_multiple_of(GRAIN));
            // A step is taken together with those after it, which have more terms.
            beyond.first_chunk_mut().into_iter().for_each(|zeros| *zeros = [0.0; GRAIN]);
            self.weights.clear();
            self.weights.extend(self.terms.iter().map(|term| -row[term.0]));
            self.covariance.combine(&self.weights, 0..direction.len(), direction);
            let g = row[candidate] - dot(&self.weights, &direction[..count]);
            let h = linear + dot(&self.weights, &self.means);
            let spread = 1.0 / (g.max(0.0) + 1.0 / slab.variance);
            direction[count] = 1.0;
            self.covariance.row_mut(count).fill(0.0);
            self.means.push(0.0);
            self.terms.push((candidate, slab));
            self.places[candidate] = count as u32;
            self.take_step(spread, (h + slab.mean / slab.variance) * spread);
        });
    }

    /// No step may be waiting, and none is afterwards.
    pub fn remove(&mut self, place: usize) {
        let candidate = self.terms[place].0;
        let last = self.terms.len() - 1;
        self.describe(place);
        let likelihood = (self.information[candidate], self.scores[candidate]);
        self.directions.row_mut(0).copy_from_slice(self.covariance.row(place));
        let precision = 1.0 / self.covariance.row(place)[place];
        vectorised!(|| self.take_step(-precision, -self.means[place] * precision));
        self.catch_up();
        (self.information[candidate], self.scores[candidate]) = likelihood;
        self.covariance.swap(place, last);
        for i in 0..last {
            let row = self.covariance.row_mut(i);
            (row[place], row[last]) = (row[last], 0.0);
        }
        self.places[self.terms[last].0] = place as u32;
        self.places[candidate] = ABSENT;
        self.gram.swap(place, last);
        self.terms.swap_remove(place);
        self.means.swap_remove(place);
    }

    /// Applies to K and μ the step whose s is the next of the directions.
    #[inline(always)]
    fn take_step(&mut self, spread: f64, shift: f64) {
        let terms = self.terms.len();
        let direction = &self.directions.row(self.waiting.len())[..terms.next_multiple_of(GRAIN)];
        self.covariance.add_square(spread, direction, terms);
        add_scaled(&mut self.means, shift, direction);
        self.waiting.push(Step { terms, spread, shift });
    }

    /// Brings g and h up to date.
    pub fn catch_up(&mut self) {
        vectorised!(|| {
            let Self { gram, directions, waiting, information, scores, combination, watched, .. } = self;
            let (triples, rest) = waiting.as_chunks::<3>();
            for first in watched.clone().step_by(LANES).filter(|_| !triples.is_empty()) {
                let mut g: [f64; LANES] = *block(information, first);
                let mut h: [f64; LANES] = *block(scores, first);
                for (at, steps) in (0..).step_by(3).zip(triples) {
                    let direction = |k: usize| &directions.row(at + k)[..steps[2].terms];
                    let [one, two, three] =
                        gram.combine_three::<LANES>([direction(0), direction(1), direction(2)], first);
                    steps[0].apply(&one, &mut g, &mut h);
                    steps[1].apply(&two, &mut g, &mut h);
                    steps[2].apply(&three, &mut g, &mut h);
                }
                information[first..][..LANES].copy_from_slice(&g);
                scores[first..][..LANES].copy_from_slice(&h);
            }
            for (at, step) in (3 * triples.len()..).zip(rest) {
                gram.combine(&directions.row(at)[..step.terms], watched.clone(), combination);
                step.apply(
                    &combination[watched.clone()],
                    &mut information[watched.clone()],
                    &mut scores[watched.clone()],
                );
            }
        });
        self.waiting.clear();
    }

    /// Draws the coefficients, and sets `fitted` to the start of Gθ. It factors G_AA + D afresh in the place of K,
    /// so that rounding in the steps cannot reach the draw. Only [`clear`](Self::clear) may follow.
    pub fn draw(&mut self, linear: &[f64], fitted: &mut [f64], rng: &mut Generator) -> Result<&[f64]> {
        let Self { terms, gram, covariance: root, means: values, weights, combination, .. } = self;
        let count = terms.len();
        vectorised!(|| {
            // Row i of the upper Cholesky factor U, and entry i of U⁻ᵀ(l + Dm).
            for (i, &(candidate, slab)) in terms.iter().enumerate() {
                weights.clear();
                weights.extend((0..i).map(|above| root.row(above)[i]));
                root.combine(weights, i / GRAIN * GRAIN..count.next_multiple_of(GRAIN), combination);
                let row = root.row_mut(i);
                let own = gram.row(i);
                let scale = 1.0 / ((own[candidate] - combination[i]).max(0.0) + 1.0 / slab.variance).sqrt();
                (i + 1..count).for_each(|k| row[k] = (own[terms[k].0] - combination[k]) * scale);
                row[i] = 1.0 / scale;
                values[i] =
                    (linear[candidate] + slab.mean / slab.variance - dot(weights, &values[..i])) * scale;
            }
            for i in (0..count).rev() {
                let row = &root.row(i)[..count];
                let noise = normal(rng);
                values[i] = (values[i] + noise - dot(&row[i + 1..], &values[i + 1..])) / row[i];
            }
            gram.combine(values, 0..fitted.len().next_multiple_of(GRAIN), combination);
        });
        fitted.copy_from_slice(&combination[..fitted.len()]);
        if values.iter().all(|value| value.is_finite()) { Ok(values) } else { Err(Error::Numerical) }
    }
}
