//! Moves that change one row of Λ, and so one row and column of Ω.
//!
//! Take variable j out: Σ' is the inverse of Ω without it, c_h is column h of Λ without it, and x_h
//! is its loading there. Then w = Σ' Σ_h x_h c_h, and γ = 1/Σ_jj is the Schur complement. In the
//! coordinates (x, γ) the likelihood is a Gaussian regression on the c_h times a gamma density in γ,
//! and δ_j = γ + wᵀΣ'⁻¹w − |x|² follows. So proposals come from the regression, and only δ_j's prior
//! decides whether they are accepted.

use pfgraph_priors::{DiagonalPrior, Generator, slice_step};
use rand::RngExt;
use rand_distr::{Exp1, StandardNormal};

use super::precision::Precision;
use crate::{Error, evidence::Evidence, linalg::vectorised, moves::accept, state::State};

/// A column is *promising* for a row if its squared z-score exceeds this. The odds of any other are
/// at most the prior's times exp(`PROMISING`/2), so they can be visited at random and seldom.
const PROMISING: f64 = 5.0;

/// Work space, and the per-column quantities that pass from one row to the next.
pub(super) struct RowUpdate {
    /// Between rows λ_hᵀΣλ_h, and within one A_h = c_hᵀΣ'c_h.
    leverage: Vec<f64>,
    /// c_hᵀw.
    fitted: Vec<f64>,
    /// c_hᵀS_·j.
    observed: Vec<f64>,
    /// x_h.
    values: Vec<f64>,
    /// The columns where x_h is not zero.
    active: Vec<usize>,
    w: Vec<f64>,
    /// S_·j. It is read in no order, and a copy brings it into the cache faster than those reads would.
    scatter: Vec<f64>,
    /// The change in Σ_h x_h c_h that `w` and `fitted` have yet to see.
    pending: Vec<(usize, f64)>,
    members: Vec<(usize, f64)>,
    bounds: Vec<usize>,
    gram: Vec<f64>,
    promising: Vec<usize>,
    /// A byte per column, and zeros to fill a word.
    flags: Vec<u8>,
    weights: Vec<f64>,
}

/// The variable whose row is moving.
struct Row {
    variable: usize,
    /// S_jj.
    square: f64,
    delta: f64,
    gamma: f64,
    diagonal: DiagonalPrior,
    /// n/2.
    half_count: f64,
}

/// Which of δ_j and γ takes up a change in their difference. δ_j is the better one when it has room.
/// On strongly correlated data it lies against zero, and only γ can give.
#[derive(Clone, Copy)]
enum Absorber {
    Delta,
    Gamma,
}

impl Row {
    /// The log density ratio if δ_j − γ grows by `gain`.
    #[inline]
    fn ln_ratio(&self, gain: f64, absorber: Absorber) -> f64 {
        match absorber {
            Absorber::Delta => self.diagonal.ln_ratio(self.delta + gain, self.delta),
            Absorber::Gamma => self.half_count * (1.0 - gain / self.gamma).ln() + 0.5 * self.square * gain,
        }
    }

    #[inline]
    fn absorb(&mut self, gain: f64, absorber: Absorber) {
        match absorber {
            Absorber::Delta => self.delta += gain,
            Absorber::Gamma => self.gamma -= gain,
        }
    }

    /// Decides on a proposal from the regression, which holds γ, and takes up its `gain` if accepted.
    #[inline]
    fn try_gain(&mut self, gain: f64, rng: &mut Generator) -> bool {
        let accepted = accept(self.ln_ratio(gain, Absorber::Delta), rng);
        if accepted {
            self.delta += gain;
        }
        accepted
    }

    /// Moves δ_j and γ together, with the loadings held.
    fn shift(&mut self, rng: &mut Generator) {
        let ln_density =
            |step: f64| self.ln_ratio(step, Absorber::Delta) + self.ln_ratio(-step, Absorber::Gamma);
        let step = slice_step(0.0, 10.0 * self.half_count.sqrt() / self.square, ln_density, rng);
        (self.delta, self.gamma) = (self.delta + step, self.gamma + step);
    }
}

/// The regression on one column, given the others.
#[derive(Clone, Copy)]
struct Conditional {
    leverage: f64,
    /// c_hᵀw without this column's own part.
    others: f64,
    precision: f64,
    mean: f64,
    prior_variance: f64,
}

impl Conditional {
    /// What δ_j gains when this loading goes from zero to `z`.
    #[inline]
    fn gain(&self, z: f64) -> f64 {
        z * (2.0 * self.others + (self.leverage - 1.0) * z)
    }

    /// The log Bayes factor for a non-zero loading is this, plus the log of [`Self::occam`].
    #[inline]
    fn evidence(&self) -> f64 {
        0.5 * self.mean * self.mean * self.precision
    }

    #[inline]
    fn occam(&self) -> f64 {
        1.0 / (self.precision * self.prior_variance).sqrt()
    }

    #[inline]
    fn draw(&self, state: &mut State) -> f64 {
        self.mean + state.rng.sample::<f64, _>(StandardNormal) / self.precision.sqrt()
    }
}

impl RowUpdate {
    pub fn new(variables: usize, factors: usize) -> Self {
        Self {
            leverage: vec![0.0; factors],
            fitted: vec![0.0; factors],
            observed: vec![0.0; factors],
            values: vec![0.0; factors],
            active: Vec::new(),
            w: vec![0.0; variables],
            scatter: vec![0.0; variables],
            pending: Vec::new(),
            members: Vec::new(),
            bounds: Vec::new(),
            gram: Vec::new(),
            promising: Vec::new(),
            flags: vec![0; factors + 8],
            weights: Vec::new(),
        }
    }

    pub fn sweep(
        &mut self,
        precision: &mut Precision,
        state: &mut State,
        evidence: &Evidence,
    ) -> Result<(), Error> {
        precision.covariance.flush();
        for (h, leverage) in self.leverage.iter_mut().enumerate() {
            *leverage = precision.table.quadratic(h, |i, k| precision.covariance.entry(i, k));
        }
        for variable in 0..self.w.len() {
            let mut row = self.take_out(variable, evidence, precision, state)?;
            let old_gamma = row.gamma;
            self.move_values(&mut row, precision, state);
            if state.rng.random() {
                self.move_entry(&mut row, precision, state);
            }
            self.catch_up(precision);
            self.flip_entries(&mut row, precision, state);
            precision.ln_determinant += (row.gamma / old_gamma).ln();
            self.put_back(&row, precision, state);
        }
        Ok(())
    }

    /// Turns Σ into Σ', and moves the row from the table into `values`.
    fn take_out(
        &mut self,
        variable: usize,
        evidence: &Evidence,
        precision: &mut Precision,
        state: &State,
    ) -> Result<Row, Error> {
        self.scatter.copy_from_slice(evidence.scatter().col_as_slice(variable));
        self.active.clear();
        for (h, x) in precision.table.row(variable) {
            self.active.push(h);
            self.values[h] = x;
        }
        precision.table.clear_row(variable);
        self.w.fill(0.0);
        precision.covariance.add_product(&[(variable, 1.0)], &mut self.w);
        let gamma = 1.0 / self.w[variable];
        if !(gamma > 0.0 && gamma.is_finite()) {
            return Err(Error::Numerical);
        }
        self.w.iter_mut().for_each(|w| *w *= -gamma);
        precision.table.project([&self.w, &self.scatter], [&mut self.fitted, &mut self.observed]);
        self.add_to_covariance(-1.0 / gamma, precision);
        let (delta, diagonal) = (state.diagonal.get(variable), state.diagonal.prior());
        Ok(Row {
            variable,
            square: self.scatter[variable],
            delta,
            gamma,
            diagonal,
            half_count: 0.5 * evidence.count() as f64,
        })
    }

    fn put_back(&mut self, row: &Row, precision: &mut Precision, state: &mut State) {
        self.w[row.variable] = -1.0;
        self.add_to_covariance(1.0 / row.gamma, precision);
        for &h in &self.active {
            precision.table.insert(row.variable, h, std::mem::take(&mut self.values[h]));
        }
        state.diagonal.set(row.variable, row.delta);
    }

    /// Σ += `weight` · wwᵀ, where w_j = −1, with the leverages to match.
    fn add_to_covariance(&mut self, weight: f64, precision: &mut Precision) {
        precision.covariance.add(weight, &self.w);
        vectorised(
            #[inline(always)]
            || {
                for ((leverage, fitted), x) in self.leverage.iter_mut().zip(&self.fitted).zip(&self.values) {
                    *leverage += weight * (fitted - x) * (fitted - x);
                }
            },
        );
    }

    #[inline]
    fn conditional(&self, h: usize, row: &Row, state: &State) -> Conditional {
        let (leverage, prior_variance) = (self.leverage[h].max(0.0), state.prior.variance(row.variable, h));
        let others = self.fitted[h] - leverage * self.values[h];
        let precision = row.square * leverage + 1.0 / prior_variance;
        Conditional {
            leverage,
            others,
            precision,
            mean: -(self.observed[h] + row.square * others) / precision,
            prior_variance,
        }
    }

    /// Sets x_h, leaving `w` and `fitted` behind until [`Self::catch_up`].
    fn set(&mut self, h: usize, value: f64, precision: &Precision) {
        let old = std::mem::replace(&mut self.values[h], value);
        self.owe(h, value - old, precision);
        if old == 0.0 {
            self.active.push(h);
        }
        if value == 0.0 {
            self.active.retain(|&other| other != h);
        }
    }

    fn owe(&mut self, h: usize, change: f64, precision: &Precision) {
        for (i, c) in precision.table.column(h) {
            match self.pending.iter_mut().find(|owed| owed.0 == i) {
                Some(owed) => owed.1 += change * c,
                None => self.pending.push((i, change * c)),
            }
        }
    }

    /// Brings `w` and `fitted` up to date. Returns whether they had fallen behind.
    fn catch_up(&mut self, precision: &mut Precision) -> bool {
        if self.pending.is_empty() {
            return false;
        }
        precision.covariance.add_product(&self.pending, &mut self.w);
        precision.table.project([&self.w], [&mut self.fitted]);
        self.pending.clear();
        true
    }

    /// Moves γ and the non-zero loadings, which needs only their small Gram matrix under Σ'.
    fn move_values(&mut self, row: &mut Row, precision: &mut Precision, state: &mut State) {
        self.active.sort_unstable();
        self.members.clear();
        self.bounds.clear();
        self.bounds.push(0);
        for &h in &self.active {
            self.members.extend(precision.table.column(h));
            self.bounds.push(self.members.len());
        }
        precision
            .covariance
            .gram(self.bounds.windows(2).map(|ends| &self.members[ends[0]..ends[1]]), &mut self.gram);
        self.weights.clear();
        self.weights.extend(self.active.iter().map(|&h| self.values[h]));
        let count = self.active.len();
        for absorber in [Absorber::Gamma, Absorber::Delta] {
            for a in 0..count {
                let h = self.active[a];
                let (conditional, x) = (self.conditional(h, row, state), self.values[h]);
                let gain = |z: f64| conditional.gain(z) - conditional.gain(x);
                let ln_density = |z: f64| {
                    row.ln_ratio(gain(z), absorber)
                        - 0.5 * conditional.precision * (z - conditional.mean).powi(2)
                };
                let z = slice_step(x, 6.0 / conditional.precision.sqrt(), ln_density, &mut state.rng);
                row.absorb(gain(z), absorber);
                self.values[h] = z;
                (0..count).for_each(|b| self.fitted[self.active[b]] += (z - x) * self.gram[a * count + b]);
            }
            row.shift(&mut state.rng);
        }
        for a in 0..count {
            self.owe(self.active[a], self.values[self.active[a]] - self.weights[a], precision);
        }
    }

    /// Lists the columns from `first` on that are promising or in use.
    fn find_promising(&mut self, first: usize, square: f64) {
        self.promising.clear();
        let flags = &mut self.flags[first..];
        let columns = self.leverage[first..]
            .iter()
            .zip(&self.fitted[first..])
            .zip(self.observed[first..].iter().zip(&self.values[first..]));
        vectorised(
            #[inline(always)]
            || {
                for (flag, ((leverage, fitted), (observed, x))) in flags.iter_mut().zip(columns) {
                    let score = observed + square * fitted;
                    *flag = u8::from((score * score > PROMISING * square * leverage.abs()) | (*x != 0.0));
                }
            },
        );
        for (word, bytes) in flags.as_chunks::<8>().0.iter().enumerate() {
            let mut bits = u64::from_le_bytes(*bytes);
            while bits != 0 {
                self.promising.push(first + 8 * word + bits.trailing_zeros() as usize / 8);
                bits &= bits - 1;
            }
        }
    }

    /// Lifts one loading out of a shared column, and sets it down in a promising one chosen by its
    /// posterior odds. An edge too strong to be dropped can so change column, or change partner.
    fn move_entry(&mut self, row: &mut Row, precision: &mut Precision, state: &mut State) {
        let shared = || self.active.iter().copied().filter(|&h| precision.table.size(h) > 0);
        let Some(from) = shared().nth((state.rng.random::<f64>() * shared().count() as f64) as usize) else {
            return;
        };
        let x = self.values[from];
        let lost = self.conditional(from, row, state).gain(x);
        self.set(from, 0.0, precision);
        self.catch_up(precision);
        self.find_promising(0, row.square);
        self.promising.retain(|&h| self.values[h] == 0.0);
        let mut landing = (from, x);
        // The way back must be open: the list does not depend on where the loading came from.
        if self.promising.contains(&from) {
            let conditionals = self.promising.iter().map(|&h| (h, self.conditional(h, row, state)));
            let best = conditionals.clone().map(|(_, c)| c.evidence()).fold(0.0, f64::max);
            let mut weights = std::mem::take(&mut self.weights);
            let mut total = 0.0;
            weights.clear();
            for (h, c) in self.promising.iter().map(|&h| (h, self.conditional(h, row, state))) {
                if c.evidence() > best - 40.0 {
                    total += state.prior.odds(row.variable, h) * c.occam() * (c.evidence() - best).exp();
                }
                weights.push(total);
            }
            let position = total * state.rng.random::<f64>();
            let to =
                self.promising.get(weights.partition_point(|&sum| sum <= position)).copied().unwrap_or(from);
            self.weights = weights;
            let conditional = self.conditional(to, row, state);
            let z = conditional.draw(state);
            if row.try_gain(conditional.gain(z) - lost, &mut state.rng) {
                landing = (to, z);
            }
        }
        self.set(landing.0, landing.1, precision);
    }

    /// Goes through the columns in order, proposing to switch each loading on or off.
    fn flip_entries(&mut self, row: &mut Row, precision: &mut Precision, state: &mut State) {
        let factors = self.values.len();
        // Unpromising columns are visited with this probability, which bounds their odds.
        let visit = (state.prior.largest_odds(row.variable, factors) * (0.5 * PROMISING).exp()).min(1.0);
        let mean_gap = -1.0 / (-visit).ln_1p();
        let gap =
            |state: &mut State| (mean_gap * state.rng.sample::<f64, _>(Exp1)).min(factors as f64) as usize;
        let mut random = gap(state);
        self.find_promising(0, row.square);
        let mut listed = 0;
        loop {
            let next_listed = self.promising.get(listed).copied().unwrap_or(factors);
            let h = next_listed.min(random);
            if h >= factors {
                return;
            }
            listed += usize::from(h == next_listed);
            if h == random {
                random += 1 + gap(state);
            }
            let (conditional, x) = (self.conditional(h, row, state), self.values[h]);
            let scale = state.prior.odds(row.variable, h) * conditional.occam();
            // The ratio for switching on is odds × δ's prior ratio. Accepting by the two factors in
            // turn keeps detailed balance, and the first nearly always settles the matter.
            let uniform = state.rng.random::<f64>();
            let (passed, z) = if x == 0.0 {
                let threshold = if h == next_listed { uniform } else { uniform * visit };
                let passed = threshold < scale * conditional.evidence().exp();
                (passed, if passed { conditional.draw(state) } else { 0.0 })
            } else {
                (uniform * scale * conditional.evidence().exp() < 1.0, 0.0)
            };
            if passed && row.try_gain(conditional.gain(z) - conditional.gain(x), &mut state.rng) {
                self.set(h, z, precision);
                if self.catch_up(precision) {
                    self.find_promising(h + 1, row.square);
                    listed = 0;
                }
            }
        }
    }
}
