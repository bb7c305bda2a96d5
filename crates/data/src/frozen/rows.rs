//! New rows under a frozen preparation.

use std::{collections::HashMap, ops::Range};

use pfgraph_formats::{Column, DataFrame, Values};
use rand::RngExt;

use super::{
    covariate::{Covariate, of_depths},
    preparation::Frozen,
    scale::{Context, Scale},
};
use crate::design::RowDesign;

/// These rows have been read, or are to be drawn.
pub struct NewRows<'a> {
    frozen: &'a Frozen,
    context: Context,
    /// Each variable has a number or the place of a level in each row. NaN is missing.
    values: Vec<Vec<f64>>,
    /// These are the table's columns as they were read, or the covariates that were drawn.
    pub table: DataFrame,
    /// Each row has one of these, or none has.
    pub labels: Vec<String>,
}

/// This is what a model has of one variable in each row.
pub enum Deviations {
    /// It is a number, or ordinal.
    Plain {
        /// The deviation lies between these. They are equal if it is known, and infinite if it is missing.
        bounds: Vec<[f64; 2]>,
        /// These turn the logarithm of its density into that of the value's.
        ln_slopes: Vec<f64>,
    },
    /// It is nominal.
    Nominal {
        /// Each row has this level.
        levels: Vec<Option<usize>>,
        /// Each level but the first has an indicator, with these deviations in each row if it is off, and if it is on.
        indicators: Vec<Vec<[f64; 2]>>,
    },
}

impl Frozen {
    /// Gives the context of the `rows` with these numbers, which have these values of the covariates, depths and design.
    pub(crate) fn context(
        &self,
        covariates: &[Vec<f64>],
        depths: Vec<f64>,
        design: RowDesign,
        rows: Range<usize>,
    ) -> Context {
        let each = self.covariates.iter().zip(covariates);
        let mut regressors = Vec::from_iter(each.flat_map(|(own, values)| own.entry.regressors(values)));
        if self.intake.depth.is_some() {
            regressors.extend(of_depths(&depths));
        }
        let predecessors = design.predecessors(rows.len());
        let unit_clock = (self.trend.is_some() && design.units.is_some()).then(|| design.clock(rows.len()));
        if self.trend.is_some() && design.units.is_none() {
            regressors.push(rows.map(|row| row as f64).collect());
        }
        Context {
            covariates: regressors,
            depths,
            predecessors,
            continues: false,
            units: design.units,
            unit_clock,
        }
    }

    /// Gives so many rows in which every variable is missing. They go on from the fitted ones, and each has the covariates of
    /// one of those.
    pub fn empty_rows(&self, count: usize, rng: &mut dyn rand::Rng) -> NewRows<'_> {
        let picks = Vec::from_iter((0..count).map(|_| rng.random::<f64>()));
        let picked = |examples: &[f64]| {
            Vec::from_iter(picks.iter().map(|pick| examples[(pick * examples.len() as f64) as usize]))
        };
        let covariates = Vec::from_iter(self.covariates.iter().map(|own| picked(&own.examples)));
        let depths = self.intake.depth.as_ref().map_or(Vec::new(), |depth| picked(&depth.examples));
        let first = self.trend.as_ref().map_or(0, |trend| trend.rows);
        let context = self.context(&covariates, depths, RowDesign::default(), first..first + count);
        let mut rows = NewRows::new(
            self,
            Context { continues: true, ..context },
            vec![vec![f64::NAN; count]; self.variables.len()],
        );
        let column = |(own, values): (&Covariate, _)| Column::new(&own.name, own.words.values(values, false));
        rows.table.columns = self.covariates.iter().zip(covariates).map(column).collect();
        rows
    }
}

impl<'a> NewRows<'a> {
    pub(crate) fn new(frozen: &'a Frozen, context: Context, values: Vec<Vec<f64>>) -> Self {
        Self { frozen, context, values, table: DataFrame::default(), labels: Vec::new() }
    }

    /// Gives their number.
    pub fn count(&self) -> usize {
        self.context.predecessors.len()
    }

    /// Says whether a cell is missing.
    pub fn is_missing(&self, row: usize, variable: usize) -> bool {
        self.values[variable][row].is_nan()
    }

    /// Says whether a variable's value depends on those before it.
    pub fn is_serial(&self, variable: usize) -> bool {
        self.frozen.variables[variable].lag_steps() > 0
    }

    /// Gives the rows that the transforms do not use up, as they do the first of a series.
    pub fn remaining(&self) -> Vec<usize> {
        let steps = self.frozen.variables.iter().map(|own| own.lag_steps()).max().unwrap_or(0);
        let before = |row: usize, _| Some(self.context.predecessors[row]? as usize);
        (0..self.count()).filter(|&row| (0..steps).try_fold(row, before).is_some()).collect()
    }

    fn scale(&self, variable: usize) -> Scale<'_> {
        Scale::new(&self.frozen.variables[variable].steps[0], &self.context, self.values[variable].clone())
    }

    /// Gives the first row in which an ordinal variable has a value that is none of its levels.
    pub(crate) fn unknown_level(&self, variable: usize) -> Option<usize> {
        self.frozen.is_ordinal(variable).then(|| self.scale(variable).unknown_level())?
    }

    /// Gives what a model has of a variable.
    pub fn deviations(&self, variable: usize) -> Deviations {
        let own = &self.frozen.variables[variable];
        if !own.is_nominal() {
            let scale = self.scale(variable);
            let (bounds, ln_slopes) = (0..self.count()).map(|row| scale.bounds(row)).unzip();
            return Deviations::Plain { bounds, ln_slopes };
        }
        let levels = Vec::from_iter(
            self.values[variable].iter().map(|&level| (!level.is_nan()).then_some(level as usize)),
        );
        let indicator = |(steps, level): (&Vec<_>, usize)| {
            let value = |has: &Option<usize>| has.map_or(f64::NAN, |has| own.off() + f64::from(has == level));
            let scale = Scale::new(steps, &self.context, levels.iter().map(value).collect());
            (0..self.count())
                .map(|row| [0.0, 1.0].map(|on| scale.forward(0, row, own.off() + on).0))
                .collect()
        };
        let indicators = own.steps.iter().zip(1..).map(indicator).collect();
        Deviations::Nominal { levels, indicators }
    }

    /// Gives the values that a variable would have at each list of `deviations`, after the rows that were observed.
    pub fn values_at<const N: usize>(&self, variable: usize, deviations: [Vec<f64>; N]) -> [Vec<f64>; N] {
        let scale = self.scale(variable);
        deviations.map(|own| {
            own.iter().enumerate().map(|(row, &deviation)| scale.backward(row, deviation)).collect()
        })
    }

    /// Gives a function that fills a variable's gaps in turn, from a deviation for each of their rows.
    pub fn filler(&self, variable: usize) -> impl FnMut(&mut dyn FnMut(usize) -> f64) -> Vec<f64> {
        let mut scale = self.scale(variable);
        move |deviation| scale.path(&self.values[variable], deviation)
    }

    /// Gives the table as it was read, with the gaps of its variables filled from the `fillings`, which have a column for each.
    pub fn filled(&self, fillings: &DataFrame) -> DataFrame {
        let fillings: HashMap<&str, (usize, &Values)> = fillings
            .columns
            .iter()
            .enumerate()
            .map(|(variable, own)| (&*own.name, (variable, &own.values)))
            .collect();
        let mut table = self.table.clone();
        for column in &mut table.columns {
            let Some(&(variable, filling)) = fillings.get(&*column.name) else { continue };
            let gaps = (0..self.count()).filter(|&row| self.is_missing(row, variable));
            if let (Values::Numbers(own), Values::Numbers(filling)) = (&mut column.values, filling) {
                gaps.for_each(|row| own[row] = filling[row]);
            } else {
                let mut texts = Vec::from_iter((0..self.count()).map(|row| text(&column.values, row)));
                gaps.for_each(|row| texts[row] = text(filling, row));
                column.values = Values::Text(texts);
            }
        }
        table
    }
}

/// Gives a cell as it would be written, unless it is missing.
pub(crate) fn text(values: &Values, row: usize) -> Option<String> {
    match values {
        Values::Numbers(numbers) => (!numbers[row].is_nan()).then(|| numbers[row].to_string()),
        Values::Text(texts) => texts[row].clone(),
        Values::Categories { codes, levels } | Values::Ordered { codes, levels } => {
            Some(levels[codes[row]?].clone())
        }
        _ => None,
    }
}
