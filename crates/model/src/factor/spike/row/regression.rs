//! The regression of the row that is out on the columns of Λ, which all three moves read and change.

use super::{conditional::Conditional, diagonal::DiagonalRow};
use crate::{Completion, Error, Result, State, factor::spike::precision::SpikePrecision, linalg::vectorised};

/// While a row is out, each move works on these.
pub(super) struct RowOut<'a> {
    pub regression: &'a mut RowRegression,
    pub row: &'a mut DiagonalRow,
    pub precision: &'a mut SpikePrecision,
    pub state: &'a mut State,
}

/// Each of its first four lists has a number for each column h. The leverages pass from one row to the next.
pub(super) struct RowRegression {
    /// This is λ_hᵀΣλ_h between rows, and A_h = c_hᵀΣ'c_h within one.
    pub leverage: Vec<f64>,
    /// This is c_hᵀw.
    pub fitted: Vec<f64>,
    /// This is c_hᵀS_·j.
    pub observed: Vec<f64>,
    /// These are the row's loadings, x_h.
    pub values: Vec<f64>,
    /// These are the columns where x_h is not zero.
    pub active: Vec<usize>,
    w: Vec<f64>,
    /// This is S_·j. It is read in no order, and a copy brings it into the cache faster than those reads would.
    scatter: Vec<f64>,
    /// This is the change in Σ_h x_h c_h that `w` and `fitted` have yet to see.
    pending: Vec<(usize, f64)>,
}

impl RowRegression {
    pub fn new(variables: usize, factors: usize) -> Self {
        let [leverage, fitted, observed, values] = [(); 4].map(|()| vec![0.0; factors]);
        let [w, scatter] = [(); 2].map(|()| vec![0.0; variables]);
        Self { leverage, fitted, observed, values, active: Vec::new(), w, scatter, pending: Vec::new() }
    }

    /// Works out the leverages afresh.
    pub fn refresh(&mut self, precision: &mut SpikePrecision) {
        precision.covariance.flush();
        for (h, leverage) in self.leverage.iter_mut().enumerate() {
            *leverage = precision.table.quadratic(h, |i, k| precision.covariance.entry(i, k));
        }
    }

    /// Turns Σ into Σ', and moves the row from the table into `values`.
    pub fn take_out(
        &mut self,
        variable: usize,
        completion: &Completion,
        precision: &mut SpikePrecision,
        state: &State,
    ) -> Result<DiagonalRow> {
        self.scatter.copy_from_slice(completion.scatter().col_as_slice(variable));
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
        let delta = state.diagonal.get(variable);
        let diagonal = state.diagonal.prior();
        let half_count = 0.5 * completion.count() as f64;
        Ok(DiagonalRow { variable, square: self.scatter[variable], delta, gamma, diagonal, half_count })
    }

    pub fn put_back(&mut self, row: &DiagonalRow, precision: &mut SpikePrecision, state: &mut State) {
        self.w[row.variable] = -1.0;
        self.add_to_covariance(1.0 / row.gamma, precision);
        for &h in &self.active {
            precision.table.insert(row.variable, h, std::mem::take(&mut self.values[h]));
        }
        state.diagonal.set(row.variable, row.delta);
    }

    /// Adds `weight` · wwᵀ to Σ, where w_j = −1, and changes the leverages to match.
    fn add_to_covariance(&mut self, weight: f64, precision: &mut SpikePrecision) {
        precision.covariance.add(weight, &self.w);
        vectorised!(|| {
            for ((leverage, fitted), x) in self.leverage.iter_mut().zip(&self.fitted).zip(&self.values) {
                *leverage += weight * (fitted - x) * (fitted - x);
            }
        });
    }

    #[inline]
    pub fn conditional(&self, h: usize, row: &DiagonalRow, state: &State) -> Conditional {
        let leverage = self.leverage[h].max(0.0);
        let prior_variance = state.prior.variance(row.variable, h);
        let others = self.fitted[h] - leverage * self.values[h];
        let precision = row.square * leverage + 1.0 / prior_variance;
        let mean = -(self.observed[h] + row.square * others) / precision;
        Conditional { leverage, others, precision, mean, prior_variance }
    }

    /// Sets x_h, leaving `w` and `fitted` behind until [`Self::catch_up`].
    pub fn set(&mut self, h: usize, value: f64, precision: &SpikePrecision) {
        let old = std::mem::replace(&mut self.values[h], value);
        self.owe(h, value - old, precision);
        if old == 0.0 {
            self.active.push(h);
        }
        if value == 0.0 {
            self.active.retain(|&other| other != h);
        }
    }

    /// Notes that x_h has changed by this much.
    pub fn owe(&mut self, h: usize, change: f64, precision: &SpikePrecision) {
        for (i, c) in precision.table.column(h) {
            match self.pending.iter_mut().find(|owed| owed.0 == i) {
                Some(owed) => owed.1 += change * c,
                None => self.pending.push((i, change * c)),
            }
        }
    }

    /// Brings `w` and `fitted` up to date. Returns whether they had fallen behind.
    pub fn catch_up(&mut self, precision: &mut SpikePrecision) -> bool {
        if self.pending.is_empty() {
            return false;
        }
        precision.covariance.add_product(&self.pending, &mut self.w);
        precision.table.project([&self.w], [&mut self.fitted]);
        self.pending.clear();
        true
    }
}
