//! New rows from the posterior.

use std::sync::atomic::{AtomicBool, Ordering::Relaxed};

use pfgraph_data::{
    DataFrame, Values,
    formats::Column,
    staged::{Deviations, Frozen, NewRows},
};
use pfgraph_linalg::{Cholesky, dot};
use pfgraph_model::priors::Generator;
use pfgraph_parallel as parallel;
use pfgraph_text::{Message, Setting};
use rand::{RngExt, SeedableRng};
use rand_distr::{ChiSquared, StandardNormal};

use super::{
    gaussian::{MOST_DENSE, Precision},
    law::{self, Law},
    levels,
    new_rows::Indicators,
};
use crate::{Error, Network, Observer, Result, refusal, refuse};

/// The rows come from so many draws, or from as many as this number of operations can factorise.
const DRAWS: usize = 200;
const WORK: usize = 200_000_000_000;

/// Rounding can leave a draw in need of this much [damping](Precision::factor).
const HARMLESS_DAMPING: f64 = 0.99;

/// A table that is drawn has at most so many cells.
const MOST_CELLS: usize = 200_000_000;

/// This draws the rows of one table, under any precision.
pub(super) struct Drawer<'a> {
    pub rows: NewRows<'a>,
    columns: &'a [Vec<usize>],
    effects: &'a [Vec<f64>],
    indicators: Indicators,
    /// The columns are factorised in this order, and drawn from the last back. That puts the nominal variables first.
    order: Vec<usize>,
    pub tail_freedom: Option<f64>,
}

impl<'a> Drawer<'a> {
    /// Each variable has its `columns`, to which the hidden causes add their `effects`.
    pub fn new(
        frozen: &'a Frozen,
        columns: &'a [Vec<usize>],
        effects: &'a [Vec<f64>],
        count: usize,
        rng: &mut Generator,
    ) -> Result<Self> {
        let width: usize = columns.iter().map(Vec::len).sum();
        if width > MOST_DENSE {
            let cause = format!("rows can be drawn of up to {MOST_DENSE} variables, and the fit has {width}");
            return Err(refusal("memory", cause, "Fit fewer, as with {}", &[Setting::named("top_variance")]));
        }
        let most = MOST_CELLS / (width + frozen.regressors());
        if !(1..=most).contains(&count) {
            return refuse(
                format!("from 1 to {most} rows can be drawn, and not {count}"),
                "correct {}",
                &[Setting::named("samples")],
            );
        }
        let rows = frozen.empty_rows(count, rng);
        let (nominal, plain): (Vec<usize>, Vec<usize>) =
            (0..columns.len()).partition(|&j| frozen.is_nominal(j));
        let of_nominal = |&j: &usize| match rows.deviations(j) {
            Deviations::Nominal { indicators, .. } => Some((j, indicators)),
            Deviations::Plain { .. } => None,
        };
        let indicators = nominal.iter().filter_map(of_nominal).collect();
        let order = plain.iter().chain(&nominal).flat_map(|&j| columns[j].iter().copied()).collect();
        Ok(Self { rows, columns, effects, indicators, order, tail_freedom: None })
    }

    /// Gives the factor to draw with, and what the entries off the diagonal had to be multiplied by to have one.
    pub fn factor(&self, precision: &Precision) -> Result<(Cholesky, f64)> {
        let cause = "the fit's variances are too large or too small to draw from";
        Ok(precision.factor(&self.order, &|_| 0.0).ok_or_else(|| Message::new("model", cause))?)
    }

    /// Gives each variable's deviation in a row, or the place of its level.
    pub fn draw(&self, factor: &Cholesky, row: usize, rng: &mut Generator) -> Vec<f64> {
        let lower = factor.lower();
        let size = self.order.len();
        let column =
            |at: usize| lower.col(at).try_as_col_major().expect("a factor is stored by columns").as_slice();
        let mean = |at: usize, drawn: &[f64]| -dot(&column(at)[at + 1..], &drawn[at + 1..]) / lower[(at, at)];
        let mut drawn = vec![0.0; size];
        let mut values = vec![0.0; self.columns.len()];
        let mut left = size;
        for (variable, indicators) in self.indicators.iter().rev() {
            let own = Vec::from_iter(indicators.iter().map(|indicator| indicator[row]));
            let places = left - own.len()..left;
            places.clone().rev().for_each(|at| drawn[at] = mean(at, &drawn));
            let mut chance: f64 = rng.random();
            let is_reached = |share: &f64| {
                chance -= share;
                chance < 0.0
            };
            let level =
                levels::shares(&own, &|at| drawn[places.start + at]).iter().position(is_reached).unwrap_or(0);
            places
                .clone()
                .zip(levels::at_level(&own, level))
                .for_each(|(at, deviation)| drawn[at] = deviation);
            values[*variable] = level as f64;
            left = places.start;
        }
        let tails =
            self.tail_freedom.and_then(|own| Some((own - 2.0) / rng.sample(ChiSquared::new(own).ok()?)));
        let scale = tails.map_or(1.0, f64::sqrt);
        let mut normal = || scale * rng.sample::<f64, _>(StandardNormal);
        (0..left).rev().for_each(|at| drawn[at] = mean(at, &drawn) + normal() / lower[(at, at)]);
        let causes = Vec::from_iter(self.effects.iter().map(|_| normal()));
        for (&j, own) in self.order[..left].iter().zip(drawn) {
            values[j] =
                own + self.effects.iter().zip(&causes).map(|(effect, cause)| effect[j] * cause).sum::<f64>();
        }
        values
    }

    /// Gives each variable's values, from all the rows that were `drawn`.
    pub fn values(&self, drawn: &[Vec<f64>]) -> Vec<Vec<f64>> {
        parallel::map(0..self.columns.len(), |j| match self.indicators.iter().any(|own| own.0 == j) {
            true => drawn.iter().map(|row| row[j]).collect(),
            false => self.rows.filler(j)(&mut |row| drawn[row][j]),
        })
    }
}

/// Draws so many rows of the variables, and then of the covariates. They are all of one unit. The draws of Ω take turns.
pub(crate) fn sample(fit: &Network, count: usize, seed: u64, observer: &dyn Observer) -> Result<DataFrame> {
    law::require_rows(&fit.record)?;
    let frozen = law::frozen(&fit.record)?;
    let law = Law::new(fit)?;
    let mut rng = Generator::seed_from_u64(seed);
    let mut drawer = Drawer::new(&frozen, &law.columns, &law.effects, count, &mut rng)?;
    drawer.tail_freedom = law.tail_freedom().filter(|_| !frozen.has_normal_scores());
    let mut draws = law.draws((WORK / law.width().pow(3)).clamp(1, DRAWS));
    let first = rng.random_range(0..draws.len());
    draws.rotate_left(first);
    draws.truncate(count);
    let turns = Vec::from_iter(draws.iter().enumerate().map(|(turn, &at)| (turn, at, rng.random::<u64>())));
    let is_weakened = AtomicBool::new(false);
    let of_turn = |(turn, at, seed): (usize, usize, u64)| {
        observer.working("Drawing the rows", None);
        if observer.cancelled() {
            return Err(Error::Interrupted { resumable: false });
        }
        let (factor, damping) = drawer.factor(&law.draw(at))?;
        is_weakened.fetch_or(damping < HARMLESS_DAMPING, Relaxed);
        let mut rng = Generator::seed_from_u64(seed);
        Ok(Vec::from_iter((turn..count).step_by(draws.len()).map(|row| drawer.draw(&factor, row, &mut rng))))
    };
    let mut by_turn = parallel::map(turns, of_turn).into_iter().collect::<Result<Vec<_>>>()?;
    if is_weakened.into_inner() {
        let cause = "No table can have all of the fit's partial correlations at once, so the rows were drawn with weaker ones.";
        observer.warning(&law::without_distribution(cause));
    }
    let drawn = Vec::from_iter(
        (0..count).map(|row| std::mem::take(&mut by_turn[row % draws.len()][row / draws.len()])),
    );
    let column = |(j, values): (usize, _)| Column::new(&fit.names()[j], frozen.values(j, values));
    let mut table = DataFrame::default();
    table.columns = drawer.values(&drawn).into_iter().enumerate().map(column).collect();
    table.columns.append(&mut drawer.rows.table.columns);
    let recipe = &fit.record.settings.analysis.preparation;
    for name in recipe
        .unit
        .iter()
        .filter(|&name| !recipe.center_by.contains(name) && !recipe.adjust_for.contains(name))
    {
        table.columns.push(Column::new(name, Values::Numbers(vec![1.0; count])));
    }
    Ok(table)
}
