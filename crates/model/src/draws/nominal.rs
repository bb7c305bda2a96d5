//! From draws over a table's columns to draws over its variables, of which some are nominal.
//!
//! An edge of a nominal variable has no sign. Its size is the largest partial correlation between any weighted sums of the two
//! variables' columns, which is their canonical partial correlation. That does not depend on the level that has no indicator.

use std::{collections::BTreeMap, sync::Arc};

use faer::Mat;
use pfgraph_linalg::eigen;
use pfgraph_parallel as parallel;

use super::{Columns, Draw, Estimate, Posterior, Tally, draw::Scratch, predictability};
use crate::{
    Causes, Indicators, Result, Symmetric,
    beliefs::Beliefs,
    ensure,
    linalg::{cholesky, gram, invert, invert_lower, mirror, product},
    symmetric::pair_count,
};

/// Gives a block of a draw's Ω, scaled to have ones on its diagonal.
fn block(draw: &Draw, rows: &[usize], columns: &[usize]) -> Mat<f64> {
    let entry = |i: usize, k: usize| if i == k { 1.0 } else { -f64::from(draw.partial_correlation(i, k)) };
    Mat::from_fn(rows.len(), columns.len(), |a, b| entry(rows[a], columns[b]))
}

/// Gives the inverse of the Cholesky factor of one variable's block. Rounding can leave a block indefinite, and then it is I.
fn whitening(draw: &Draw, columns: &[usize]) -> Mat<f64> {
    let mut own = block(draw, columns, columns);
    cholesky(own.as_mut()).map_or(Mat::identity(columns.len(), columns.len()), |_| invert_lower(own.as_ref()))
}

fn over_variables(draw: &Draw, indicators: &Indicators) -> Draw {
    let of_variable =
        |&variable: &usize| (variable, whitening(draw, &Vec::from_iter(indicators.of(variable))));
    let whitenings = BTreeMap::from_iter(indicators.nominal().iter().map(of_variable));
    let one = Mat::identity(1, 1);
    let mut links = Vec::new();
    let mut whitened = BTreeMap::new();
    for (i, k, link) in (0..indicators.columns())
        .flat_map(|i| draw.links.row(i).iter().map(move |&(k, link)| (i, k as usize, link)))
    {
        let Some(pair) = indicators.joined(i, k) else {
            links.extend((!indicators.has(i)).then_some((i, k, f64::from(link))));
            continue;
        };
        let ends = if indicators.owner(i) == pair.0 { [i, k] } else { [k, i] };
        let [left, right] =
            ends.map(|end| whitenings.get(&indicators.owner(end)).unwrap_or(&one).col(indicators.place(end)));
        let sum = whitened.entry(pair).or_insert_with(|| Mat::<f64>::zeros(left.nrows(), right.nrows()));
        for (a, b) in (0..left.nrows()).flat_map(|a| (0..right.nrows()).map(move |b| (a, b))) {
            sum[(a, b)] += f64::from(link) * left[a] * right[b];
        }
    }
    links
        .extend(whitened.into_iter().map(|((i, k), block)| (i, k, -largest_singular_value(&block).min(1.0))));
    links.sort_unstable_by_key(|link| (link.0, link.1));
    draw.of_first(indicators.variables(), links.into_iter())
}

fn largest_singular_value(matrix: &Mat<f64>) -> f64 {
    let values =
        (matrix.nrows().min(matrix.ncols()) > 1).then(|| eigen(gram(matrix.as_ref()).as_ref())).flatten();
    values.map_or(matrix.norm_l2(), |(values, _)| values[matrix.ncols() - 1].max(0.0).sqrt())
}

impl Posterior {
    /// Gives the posterior over the variables, which keeps this one over their columns. Only that is stored.
    ///
    /// # Errors
    /// It fails if these are not the indicators' columns, or not draws of a model that takes nominal variables.
    #[doc(hidden)]
    pub fn with_indicators(self, indicators: &Indicators) -> Result<Self> {
        let fits =
            self.variables() == indicators.columns() && self.all_draws().iter().all(|draw| draw.is_sparse());
        ensure!(fits, Stored, "the draws are not of those nominal variables");
        Ok(self.into_variables(indicators))
    }

    pub(crate) fn into_variables(self, indicators: &Indicators) -> Self {
        let variables = self.over_variables(indicators);
        Self {
            columns: Some(Arc::new(Columns { posterior: self, indicators: indicators.clone() })),
            ..variables
        }
    }

    /// Gives only the draws over the variables.
    pub(crate) fn over_variables(&self, indicators: &Indicators) -> Self {
        let variables = indicators.variables();
        let chain = |draws: &Vec<Draw>| parallel::map(draws, |draw| over_variables(draw, indicators));
        let tallies = |own: &Vec<Tally>| own.iter().map(|tally| tally.below(pair_count(variables))).collect();
        let known = self.known().without_absent(|(i, k)| indicators.has(i) || indicators.has(k));
        Self {
            chains: self.chains.iter().map(chain).collect(),
            tallies: self.tallies.iter().map(tallies).collect(),
            beliefs: Beliefs { known, ..self.beliefs.clone() },
            ..Self::empty(self.scales[..variables].to_vec(), 0)
        }
    }

    /// Says whether a variable is nominal. Its partial correlations are then sizes without a sign, and its entries of Ω are NaN.
    pub fn is_nominal(&self, variable: usize) -> bool {
        self.columns.as_ref().is_some_and(|own| variable < self.variables() && own.indicators.has(variable))
    }

    /// Gives Ω among the plain variables, from a matrix that starts with all the variables.
    pub(super) fn without_nominal(&self, precision: Symmetric) -> Symmetric {
        let entry =
            |i, k| if self.is_nominal(i) || self.is_nominal(k) { f64::NAN } else { precision.get(i, k) };
        if self.columns.is_some() { Symmetric::from_fn(self.variables(), entry) } else { precision }
    }

    /// Gives what each level of a `nominal` variable adds to the mean of an `other`, with all else held fixed, against the
    /// average over levels that have these `shares` of the rows. If the other is nominal too, each level has an effect on
    /// the probability of each of its levels. There are none unless those are two variables, with a share for each level.
    #[doc(hidden)]
    pub fn level_effects(&self, nominal: usize, shares: &[f64], other: usize) -> Vec<Vec<Estimate>> {
        let is_pair = self.is_nominal(nominal) && other != nominal && other < self.variables();
        let Some(Columns { posterior, indicators }) = self.columns.as_deref().filter(|_| is_pair) else {
            return Vec::new();
        };
        let [causes, outcomes] = [nominal, other].map(|variable| Vec::from_iter(indicators.of(variable)));
        if shares.len() != causes.len() + 1 {
            return Vec::new();
        }
        let first = usize::from(indicators.has(other));
        let mut traces = vec![vec![Vec::new(); first + outcomes.len()]; shares.len()];
        for draw in posterior.all_draws() {
            let unit = |column: usize| f64::from(draw.diagonal[column]).sqrt() / posterior.scales[column];
            let whitening = whitening(draw, &outcomes);
            let slopes = product(gram(whitening.as_ref()).as_ref(), block(draw, &outcomes, &causes).as_ref());
            let slope = |outcome: usize, level: usize| match level {
                0 => 0.0,
                _ => -slopes[(outcome, level - 1)] * unit(causes[level - 1]) / unit(outcomes[outcome]),
            };
            let mean =
                |outcome| (0..shares.len()).map(|level| shares[level] * slope(outcome, level)).sum::<f64>();
            let means = Vec::from_iter((0..outcomes.len()).map(mean));
            for (level, traces) in traces.iter_mut().enumerate() {
                let effects = (0..outcomes.len()).map(|outcome| slope(outcome, level) - means[outcome]);
                let of_first_level = (first > 0).then(|| -effects.clone().sum::<f64>());
                traces
                    .iter_mut()
                    .zip(of_first_level.into_iter().chain(effects))
                    .for_each(|(trace, x)| trace.push(x));
            }
        }
        traces.into_iter().map(|own| own.into_iter().map(Estimate::of).collect()).collect()
    }
}

impl Columns {
    /// Gives each variable's predictability. That of a nominal one is the mean of its squared canonical correlations with all
    /// the others.
    pub fn predictability(&self) -> Vec<Estimate> {
        let Self { posterior, indicators } = self;
        let draws = posterior.all_draws();
        let size = indicators.columns();
        let spacing = predictability::spacing(draws.len(), (size as f64).powi(3) + 1e4 * size as f64);
        let shares = |draw: &&Draw| {
            let mut covariance = Mat::identity(size, size);
            draw.visit(0..size, &mut Scratch::default(), |i, first, run| {
                (first..).zip(run).for_each(|(k, &rho)| covariance[(i, k)] = -f64::from(rho));
            });
            invert(covariance.as_mut()).ok()?;
            let share = |variable: usize| {
                let columns = Vec::from_iter(indicators.of(variable));
                let count = columns.len();
                let mut inverse =
                    Mat::from_fn(count, count, |a, b| covariance[(columns[a.max(b)], columns[a.min(b)])]);
                invert(inverse.as_mut()).ok()?;
                mirror(&mut inverse);
                let left = product(gram(whitening(draw, &columns).as_ref()).as_ref(), inverse.as_ref());
                Some((1.0 - (0..count).map(|a| left[(a, a)]).sum::<f64>() / count as f64).max(0.0))
            };
            (0..indicators.variables()).map(share).collect::<Option<Vec<f64>>>()
        };
        let mut each =
            Vec::from_iter(parallel::map(draws.iter().step_by(spacing), shares).into_iter().flatten());
        each.extend(each.is_empty().then(|| vec![f64::NAN; indicators.variables()]));
        (0..indicators.variables()).map(|j| Estimate::of(each.iter().map(|draw| draw[j]).collect())).collect()
    }
}

impl Causes {
    /// Leaves each variable one loading. That of a nominal one is the size of its indicators' largest.
    pub(crate) fn over_variables(mut self, indicators: &Indicators) -> Self {
        for loadings in &mut self.loadings {
            for &variable in indicators.nominal() {
                loadings[variable] =
                    indicators.of(variable).map(|column| loadings[column].abs()).fold(0.0, f64::max);
            }
            loadings.truncate(indicators.variables());
        }
        self
    }
}
