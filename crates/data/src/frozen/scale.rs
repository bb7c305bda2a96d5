//! One column of new rows on its way through the steps, and back.

use super::{
    levels::Levels,
    step::{Lags, Regression, Step},
};
use crate::design::count;

/// A unit's other rows give a trend only if the variance of their times is above this.
const LEAST_TIME_VARIANCE: f64 = 1e-9;

/// This is what the steps need to know of the rows.
#[derive(Clone, Debug, Default)]
pub(crate) struct Context {
    /// These are in the order of the slopes.
    pub covariates: Vec<Vec<f64>>,
    pub depths: Vec<f64>,
    /// Each row comes straight after the one that is named here, if after any.
    pub predecessors: Vec<Option<u32>>,
    /// A row without a predecessor comes after the last fitted one.
    pub continues: bool,
    /// Each of these has its own means, which the fit does not keep. They come from the unit's other new rows.
    pub units: Option<Vec<u32>>,
    /// Each unit also has its own slope on these.
    pub unit_clock: Option<Vec<f64>>,
}

/// A straight step subtracts the first of these from a value, and multiplies by the second.
type Line = (f64, f64);

pub(super) struct Scale<'a> {
    steps: &'a [Step],
    context: &'a Context,
    /// These are the column's values before each step, and after the last.
    stages: Vec<Vec<f64>>,
    /// Each step that is a regression has a line for every row.
    lines: Vec<Vec<Line>>,
}

impl<'a> Scale<'a> {
    pub fn new(steps: &'a [Step], context: &'a Context, values: Vec<f64>) -> Self {
        let mut scale = Self { steps, context, stages: vec![values], lines: Vec::new() };
        let mut units = context.units.as_deref();
        for (at, step) in steps.iter().enumerate() {
            let values = &scale.stages[at];
            scale.lines.push(match step {
                // Only the first regression has the units' means to take out.
                Step::Regression(regression) => lines(regression, context, values, units.take()),
                _ => Vec::new(),
            });
            let next = values.iter().enumerate().map(|(row, &value)| scale.take(at, row, value).0).collect();
            scale.stages.push(next);
        }
        scale
    }

    fn lagged(&self, lags: &Lags, at: usize, row: usize) -> Line {
        let Context { predecessors, continues, .. } = self.context;
        let earlier = std::iter::successors(predecessors[row], |&earlier| predecessors[earlier as usize]);
        let values = earlier.map(|row| self.stages[at][row as usize]).chain(continues.then_some(lags.last));
        let past = values.take(lags.orders.len()).take_while(|value| !value.is_nan());
        let Some((slopes, factor)) = past.clone().count().checked_sub(1).map(|order| &lags.orders[order])
        else {
            return (f64::NAN, f64::NAN);
        };
        (lags.intercept + slopes.iter().zip(past).map(|(slope, value)| slope * value).sum::<f64>(), *factor)
    }

    /// Takes one step, and gives its result and its slope.
    fn take(&self, at: usize, row: usize, value: f64) -> (f64, f64) {
        let along = |(shift, factor): Line| ((value - shift) * factor, factor);
        match &self.steps[at] {
            _ if value.is_nan() => (value, value),
            Step::Log => (value.ln(), value.recip()),
            Step::Log2 => (value.log2(), std::f64::consts::LOG2_E / value),
            Step::Log1p => (value.ln_1p(), (1.0 + value).recip()),
            Step::Depth => {
                let depth = self.context.depths[row];
                ((value / depth).ln_1p(), (depth + value).recip())
            }
            Step::Lags(lags) => along(self.lagged(lags, at, row)),
            Step::Regression(_) => along(self.lines[at][row]),
            Step::Ranks(ranks) => ranks.score(value),
            Step::Levels(levels) => (levels.latent(value, 0.0, 1.0), 1.0),
        }
    }

    fn undo(&self, at: usize, row: usize, result: f64) -> f64 {
        let along = |(shift, factor): Line| result / factor + shift;
        match &self.steps[at] {
            _ if result.is_nan() => result,
            Step::Log => result.exp(),
            Step::Log2 => result.exp2(),
            Step::Log1p => result.exp_m1(),
            Step::Depth => result.exp_m1().max(0.0) * self.context.depths[row],
            Step::Lags(lags) => along(self.lagged(lags, at, row)),
            Step::Regression(_) => along(self.lines[at][row]),
            Step::Ranks(ranks) => ranks.value(result),
            Step::Levels(levels) => levels.value(result),
        }
    }

    /// Gives the deviation that a `value` would have in a row, if it came before the step at `first`, and the logarithm of the
    /// slope of those steps.
    pub fn forward(&self, first: usize, row: usize, value: f64) -> (f64, f64) {
        (first..self.steps.len()).fold((value, 0.0), |(value, ln_slope), at| {
            let (result, slope) = self.take(at, row, value);
            (result, ln_slope + slope.ln())
        })
    }

    fn ordinal_step(&self) -> Option<(usize, &Levels)> {
        let levels =
            |(at, step): (usize, &'a Step)| if let Step::Levels(own) = step { Some((at, own)) } else { None };
        self.steps.iter().enumerate().find_map(levels)
    }

    /// Gives the first row whose value is no level of an ordinal variable.
    pub fn unknown_level(&self) -> Option<usize> {
        let (at, levels) = self.ordinal_step()?;
        self.stages[at].iter().position(|&value| !value.is_nan() && !levels.allows(value))
    }

    /// Gives the least and the greatest deviation that a row's value allows, and what the steps add to the logarithm of
    /// its density. A level has a probability, to which they add nothing.
    pub fn bounds(&self, row: usize) -> ([f64; 2], f64) {
        let (deviation, ln_slope) = self.forward(0, row, self.stages[0][row]);
        match self.ordinal_step() {
            _ if !deviation.is_finite() => ([f64::NEG_INFINITY, f64::INFINITY], 0.0),
            Some((at, levels)) => {
                (levels.bounds(self.stages[at][row]).map(|end| self.forward(at + 1, row, end).0), 0.0)
            }
            None => ([deviation; 2], ln_slope),
        }
    }

    /// Gives the value that has a `deviation` in a row.
    pub fn backward(&self, row: usize, deviation: f64) -> f64 {
        let value = (0..self.steps.len()).rfold(deviation, |result, at| self.undo(at, row, result));
        match self.ordinal_step() {
            // A level that has been through a logarithm and back is off in its last digits.
            Some((1.., _)) => format!("{value:.11e}").parse().unwrap_or(value),
            _ => value,
        }
    }

    /// Gives the `observed` column with its gaps filled in turn from their deviations, so that each is the past of the next.
    pub fn path(&mut self, observed: &[f64], deviation: &mut dyn FnMut(usize) -> f64) -> Vec<f64> {
        for (row, &value) in observed.iter().enumerate() {
            self.stages[0][row] = if value.is_nan() { self.backward(row, deviation(row)) } else { value };
            for at in 0..self.steps.len() {
                self.stages[at + 1][row] = self.take(at, row, self.stages[at][row]).0;
            }
        }
        self.stages[0].clone()
    }
}

/// Gives each row's line under a regression. A unit's mean and trend are those of its other rows, so that no value helps to
/// predict itself. Their error makes a residual larger, and the line's factor undoes that.
fn lines(regression: &Regression, context: &Context, values: &[f64], units: Option<&[u32]>) -> Vec<Line> {
    let expected = Vec::from_iter((0..values.len()).map(|row| regression.at(&context.covariates, row)));
    let Some(units) = units else { return expected.into_iter().map(|shift| (shift, 1.0)).collect() };
    let time = |row: usize| context.unit_clock.as_ref().map_or(0.0, |clock| clock[row]);
    let terms = |row: usize| match (time(row), values[row] - expected[row]) {
        (_, residual) if residual.is_nan() => [0.0; 5],
        (time, residual) => [1.0, time, time * time, residual, time * residual],
    };
    let mut sums = vec![[0.0; 5]; count(units)];
    for (row, &unit) in units.iter().enumerate() {
        sums[unit as usize].iter_mut().zip(terms(row)).for_each(|(sum, term)| *sum += term);
    }
    let line = |(row, &unit): (usize, &u32)| {
        let own = terms(row);
        let others: [f64; 5] = std::array::from_fn(|at| sums[unit as usize][at] - own[at]);
        if others[0] == 0.0 {
            return (f64::NAN, f64::NAN);
        }
        let [_, centre, square, mean, product] = others.map(|sum| sum / others[0]);
        let variance = square - centre * centre;
        let reach = if variance > LEAST_TIME_VARIANCE { (time(row) - centre) / variance } else { 0.0 };
        let error = (1.0 + reach * (time(row) - centre)) / others[0];
        (expected[row] + mean + reach * (product - centre * mean), (1.0 + error).sqrt().recip())
    };
    units.iter().enumerate().map(line).collect()
}
