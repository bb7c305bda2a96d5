//! Each variable given the others, and the missing cells given the rest.

use pfgraph_data::{
    DataFrame, Values,
    formats::Column,
    staged::{Frozen, NewRows},
};
use pfgraph_model::{Estimate, priors::Generator};
use pfgraph_parallel as parallel;
use pfgraph_text::{Message, quoted};
use rand::{RngExt, SeedableRng};
use rand_distr::StandardNormal;

use super::{
    gaussian::{MISSING, Normal, Precision, Split},
    law::{self, Law},
    levels::Classifier,
    new_rows::{Batch, Cells, read_under},
    tails::Tails,
};
use crate::{Error, Input, Network, Observer, Result, findings::phrases::counted};

/// A row is predicted from so many draws. If that would take more than this many operations, it takes fewer, down to
/// every fifth.
const DRAWS: usize = 100;
const WORK: usize = 20_000_000;
const LONGEST_STRIDE: usize = 5;

/// The interval of a gap in a series comes from so many paths through the gaps before it.
const PATHS: usize = 400;

/// This is the 97.5% quantile of the standard normal.
const NORMAL_END: f64 = 1.959_963_984_540_054;

/// These are predictions in the data's own units and levels. Each frame has a row for every new row.
#[derive(Clone, Debug)]
#[non_exhaustive]
pub struct Predictions {
    /// Each variable has its posterior predictive median here, or its most probable level if it is nominal.
    pub values: DataFrame,
    /// These are the lower ends of the central 95% intervals. Those of a nominal variable are missing.
    pub lower: DataFrame,
    /// These are the upper ends.
    pub upper: DataFrame,
    /// Each nominal variable has the probability of that level here.
    pub probabilities: DataFrame,
    /// These name the rows, if the table has a column that does.
    pub labels: Vec<String>,
}

/// This is a table whose gaps have been filled.
#[derive(Clone, Debug)]
#[non_exhaustive]
pub struct Imputation {
    /// It has all its columns, and the cells that it had are as they were read.
    pub table: DataFrame,
    /// These are the cells that were filled in. All the others are missing here.
    pub cells: Predictions,
}

/// These are one variable's predictions, as numbers.
struct Predicted {
    values: Vec<f64>,
    lower: Vec<f64>,
    upper: Vec<f64>,
    probabilities: Option<Vec<f64>>,
}

/// Predicts every cell of a table from the others in its row.
pub(crate) fn predict(fit: &Network, input: Input, observer: &dyn Observer) -> Result<Predictions> {
    law::require_rows(&fit.record)?;
    let frozen = law::frozen(&fit.record)?;
    let rows = read_under(&frozen, &fit.record, input, observer)?;
    Question { law: Law::new(fit)?, frozen: &frozen, rows: &rows, only_gaps: false, observer }.answer()
}

/// Predicts its missing cells.
pub(crate) fn impute(fit: &Network, input: Input, observer: &dyn Observer) -> Result<Imputation> {
    law::require_rows(&fit.record)?;
    let frozen = law::frozen(&fit.record)?;
    let rows = read_under(&frozen, &fit.record, input, observer)?;
    let cells =
        Question { law: Law::new(fit)?, frozen: &frozen, rows: &rows, only_gaps: true, observer }.answer()?;
    Ok(Imputation { table: rows.filled(&cells.values), cells })
}

struct Question<'a> {
    law: Law<'a>,
    frozen: &'a Frozen,
    rows: &'a NewRows<'a>,
    only_gaps: bool,
    observer: &'a dyn Observer,
}

/// These are sums over the draws, for the cells of a batch that are wanted.
struct Tally<'a> {
    batch: &'a Batch,
    /// These are the variables that any of its rows wants.
    variables: Vec<usize>,
    draws: usize,
    /// Each row has, for each of those, the sum of the means and that of the mean squares.
    sums: Vec<[f64; 2]>,
}

impl Question<'_> {
    fn wants(&self, row: usize, variable: usize) -> bool {
        !self.only_gaps || self.rows.is_missing(row, variable)
    }

    fn answer(&self) -> Result<Predictions> {
        let Self { law, frozen, rows, observer, .. } = self;
        let names = law.fit.names();
        let mut cells = Cells::of(rows, law);
        let estimate = law.estimate().with_causes(&law.effects);
        let is_wanted = |row: usize| (0..names.len()).any(|j| self.wants(row, j));
        let tails = Tails::of(law);
        tails.tame(&mut cells, &estimate, &is_wanted);
        let batches =
            cells.batches((0..rows.count()).filter(|&row| is_wanted(row)).collect(), &estimate, *observer)?;
        let normals = self.normals(&cells, &batches, &tails)?;
        let variable =
            |(j, normals): (usize, Vec<Normal>)| match cells.indicators.iter().find(|own| own.0 == j) {
                Some((_, indicators)) => self.classify(j, indicators, &cells, &batches, &estimate),
                None if self.only_gaps && rows.is_serial(j) => self.along_paths(j, &normals),
                None => {
                    let end = |reach: f64| {
                        normals.iter().map(|own| own.mean + reach * own.variance.sqrt()).collect()
                    };
                    let [values, lower, upper] = rows.values_at(j, [0.0, -NORMAL_END, NORMAL_END].map(end));
                    Predicted { values, lower, upper, probabilities: None }
                }
            };
        let predicted = parallel::map(normals.into_iter().enumerate(), variable);
        self.warn_of_gaps(&predicted);
        let [mut values, mut lower, mut upper, mut probabilities] = <[DataFrame; 4]>::default();
        for (j, own) in predicted.into_iter().enumerate() {
            for (frame, numbers) in
                [(&mut values, own.values), (&mut lower, own.lower), (&mut upper, own.upper)]
            {
                frame.columns.push(Column::new(&names[j], frozen.values(j, numbers)));
            }
            probabilities
                .columns
                .extend(own.probabilities.map(|own| Column::new(&names[j], Values::Numbers(own))));
        }
        Ok(Predictions { values, lower, upper, probabilities, labels: rows.labels.clone() })
    }

    /// Gives each variable, in each row that wants it, the mean and the variance of its deviation over the draws.
    fn normals<'b>(&self, cells: &Cells, batches: &'b [Batch], tails: &Tails) -> Result<Vec<Vec<Normal>>> {
        let Self { law, frozen, observer, .. } = self;
        let variables = law.columns.len();
        let tally = |batch: &'b Batch| {
            let is_wanted =
                |&j: &usize| !frozen.is_nominal(j) && batch.rows.iter().any(|&row| self.wants(row, j));
            let variables = Vec::from_iter((0..variables).filter(is_wanted));
            Tally { batch, sums: vec![[0.0; 2]; batch.rows.len() * variables.len()], variables, draws: 0 }
        };
        let mut tallies = Vec::from_iter(batches.iter().map(tally));
        let draws = law.draws(if tallies.is_empty() { 0 } else { DRAWS });
        for (done, &at) in draws.iter().enumerate() {
            observer.working("Predicting", Some(done as f64 / draws.len() as f64));
            let precision = law.draw(at).with_causes(&law.effects);
            parallel::for_each(&mut tallies, |tally| {
                let work = tally.batch.unknown.pow(3) + variables * law.effects.len().pow(2);
                if done % work.div_ceil(WORK / DRAWS).clamp(1, LONGEST_STRIDE) == 0 && !observer.cancelled() {
                    tally.add(&precision, cells, tails);
                }
            });
            if observer.cancelled() {
                return Err(Error::Interrupted { resumable: false });
            }
        }
        // The means and the covariates' effects were estimated too.
        let widening = 1.0 + (1 + frozen.regressors()) as f64 / law.fit.record.count().max(1) as f64;
        let mut normals =
            vec![vec![Normal { mean: f64::NAN, variance: f64::NAN }; self.rows.count()]; variables];
        for Tally { batch, variables, draws, sums } in tallies {
            let places = batch.rows.iter().flat_map(|&row| variables.iter().map(move |&j| (row, j)));
            for ((row, j), sums) in places.zip(sums).filter(|&((row, j), _)| self.wants(row, j)) {
                let [mean, square] = sums.map(|sum| sum / draws as f64);
                let share = tails.share(j);
                normals[j][row] = Normal {
                    mean: share * mean,
                    variance: share * share * widening * (square - mean * mean).max(0.0),
                };
            }
        }
        Ok(normals)
    }

    fn classify(
        &self,
        variable: usize,
        indicators: &[Vec<[f64; 2]>],
        cells: &Cells,
        batches: &[Batch],
        estimate: &Precision,
    ) -> Predicted {
        let none = vec![f64::NAN; self.rows.count()];
        let [mut values, mut probabilities] = [none.clone(), none.clone()];
        let classifier = Classifier::new(estimate, &self.law.columns[variable]);
        let all = batches.iter().flat_map(|batch| batch.rows.iter().map(move |&row| (row, &batch.sites)));
        let likeliest = |(row, sites): (usize, &Vec<_>)| {
            let own = Vec::from_iter(indicators.iter().map(|indicator| indicator[row]));
            let each = classifier.as_ref()?.probabilities(&own, &cells.rows[row], sites)?;
            Some((row, each.into_iter().enumerate().max_by(|a, b| a.1.total_cmp(&b.1))?))
        };
        for (row, (level, probability)) in
            parallel::map(all.filter(|own| self.wants(own.0, variable)), likeliest).into_iter().flatten()
        {
            (values[row], probabilities[row]) = (level as f64, probability);
        }
        Predicted { values, lower: none.clone(), upper: none, probabilities: Some(probabilities) }
    }

    /// Fills the gaps of a series, in which each adds its error to that of the next.
    fn along_paths(&self, variable: usize, normals: &[Normal]) -> Predicted {
        let gaps = Vec::from_iter((0..normals.len()).filter(|&row| self.wants(row, variable)));
        let none = vec![f64::NAN; normals.len()];
        let mut own =
            Predicted { values: none.clone(), lower: none.clone(), upper: none, probabilities: None };
        if gaps.is_empty() {
            return own;
        }
        let mut fill = self.rows.filler(variable);
        let middle = fill(&mut |row| normals[row].mean);
        let mut rng = Generator::seed_from_u64(variable as u64);
        let mut draws = vec![Vec::with_capacity(PATHS); gaps.len()];
        for _ in 0..PATHS {
            let path = fill(&mut |row| {
                normals[row].mean + normals[row].variance.sqrt() * rng.sample::<f64, _>(StandardNormal)
            });
            draws.iter_mut().zip(&gaps).for_each(|(draws, &row)| draws.push(path[row]));
        }
        for (&row, Estimate { lower, upper, .. }) in gaps.iter().zip(draws.into_iter().map(Estimate::of)) {
            (own.values[row], own.lower[row], own.upper[row]) = (middle[row], lower, upper);
        }
        own
    }

    /// Tells of the cells that have no prediction, but for those of the rows that start a series, which can have none.
    fn warn_of_gaps(&self, predicted: &[Predicted]) {
        let rows = if self.only_gaps { (0..self.rows.count()).collect() } else { self.rows.remaining() };
        let cells = rows.iter().flat_map(|&row| (0..predicted.len()).map(move |j| (row, j)));
        let mut lacking = cells.filter(|&(row, j)| self.wants(row, j) && predicted[j].values[row].is_nan());
        if let Some((row, j)) = lacking.next() {
            let cause = format!(
                "There is no prediction for {}, such as {} in row {}. A cell needs the value before it if the fit takes returns \
                 or prewhitens, and another row of its unit if the fit has units.",
                counted(1 + lacking.count(), "cell"),
                quoted(&self.law.fit.names()[j]),
                row + 1
            );
            self.observer.warning(&Message::new("unpredicted", cause));
        }
    }
}

impl Tally<'_> {
    /// Adds a draw. Under heavy tails, a row whose other cells lie far out has wider intervals.
    fn add(&mut self, precision: &Precision, cells: &Cells, tails: &Tails) {
        let Batch { rows, sites, .. } = self.batch;
        let first = &cells.rows[rows[0]];
        let Some(split) = Split::new(precision, first, sites).filter(|_| !self.variables.is_empty()) else {
            return;
        };
        let variances = Vec::from_iter(self.variables.iter().map(|&j| split.variance(j, sites)));
        let seen = first.iter().filter(|&&cell| cell != MISSING).count() as f64;
        for (&row, sums) in rows.iter().zip(self.sums.chunks_mut(variances.len())) {
            let filled = split.fill(&cells.rows[row], sites);
            let distance =
                if tails.widens() { split.distance(&cells.rows[row], &filled, sites) } else { 0.0 };
            for ((&j, &variance), sums) in self.variables.iter().zip(&variances).zip(sums) {
                let mean = split.given_others(j, variance, &filled, sites).mean;
                let of_others = (distance - (filled[j] - mean).powi(2) / variance).max(0.0);
                let scale = tails.widening(of_others, seen - f64::from(first[j] != MISSING));
                *sums = [sums[0] + mean, sums[1] + mean * mean + scale * variance];
            }
        }
        self.draws += 1;
    }
}
