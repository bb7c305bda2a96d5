//! All that is kept of a table's preparation.

use pfgraph_formats::Values;
use serde::{Deserialize, Serialize};

use super::{covariate::Covariate, step::Step, words::Words};
use crate::spread::scattered;

/// The covariates and the depths of so many rows are kept, to give to the rows that are drawn.
const EXAMPLES: usize = 1000;

/// Gives those of a column.
pub(crate) fn examples(values: &[f64]) -> Vec<f64> {
    scattered(values.len(), EXAMPLES).into_iter().map(|row| values[row]).collect()
}

/// This is a preparation, with all that it learned from its table.
#[derive(Clone, Debug, Default, Serialize, Deserialize)]
pub struct Frozen {
    pub(crate) variables: Vec<FrozenVariable>,
    pub(crate) covariates: Vec<Covariate>,
    pub(crate) trend: Option<Trend>,
    pub(crate) intake: Intake,
}

/// It tells of a table as it was written, and two prepared tables that differ only in that are equal.
impl PartialEq for Frozen {
    fn eq(&self, _: &Self) -> bool {
        true
    }
}

#[derive(Clone, Debug, Serialize, Deserialize)]
pub(crate) struct FrozenVariable {
    /// A nominal variable has steps for each level but the first. Any other has one list of them.
    pub steps: Vec<Vec<Step>>,
    pub words: Words,
    /// This share of its cells was missing.
    pub missing: f64,
}

/// This is a trend in the row number.
#[derive(Clone, Debug, Serialize, Deserialize)]
pub(crate) struct Trend {
    /// New rows count on from this, unless they start as the fitted ones did.
    pub rows: usize,
    /// Each variable had this value in the first row.
    pub first: Vec<f64>,
}

/// This was learned before the variables were chosen.
#[derive(Clone, Debug, Default, Serialize, Deserialize)]
pub(crate) struct Intake {
    /// These were all the table's columns. A fit that does not know them has none.
    pub header: Vec<String>,
    pub depth: Option<Depth>,
    pub skips: Vec<Skip>,
}

#[derive(Clone, Debug, Serialize, Deserialize)]
pub(crate) struct Depth {
    /// A row's total is over the columns with these places in the header.
    pub counted: Vec<usize>,
    pub median_total: f64,
    /// These are some rows' depths.
    pub examples: Vec<f64>,
}

/// After this `answer` to the column `gate`, the `followers` are missing.
#[derive(Clone, Debug, Serialize, Deserialize)]
pub(crate) struct Skip {
    pub gate: String,
    pub answer: f64,
    pub followers: Vec<String>,
}

impl FrozenVariable {
    pub fn is_nominal(&self) -> bool {
        !self.words.labels.is_empty()
    }

    fn has(&self, test: fn(&Step) -> bool) -> bool {
        self.steps.iter().flatten().any(test)
    }

    /// Gives the number of times that it is set against the rows before.
    pub fn lag_steps(&self) -> usize {
        self.steps[0].iter().filter(|step| matches!(step, Step::Lags(_))).count()
    }

    /// Gives the value, before any step, of an indicator that is off. A binary variable's levels are 1 and 2.
    pub fn off(&self) -> f64 {
        f64::from(self.steps.len() == 1)
    }
}

impl Frozen {
    /// Says whether it can be of variables that have these numbers of columns in a model.
    pub fn fits(&self, widths: &[usize]) -> bool {
        let fits = |(own, &width): (&FrozenVariable, &usize)| {
            own.steps.len() == width
                && width == own.words.labels.len().saturating_sub(1).max(1)
                && own.steps.iter().flatten().all(Step::is_valid)
                && (self.intake.depth.is_some() || !own.has(|step| matches!(step, Step::Depth)))
        };
        let is_whole = |depth: &Depth| {
            !depth.examples.is_empty() && depth.counted.iter().all(|&at| at < self.intake.header.len())
        };
        self.variables.len() == widths.len()
            && self.variables.iter().zip(widths).all(fits)
            && self.covariates.iter().all(|own| !own.examples.is_empty())
            && self.intake.depth.iter().all(is_whole)
    }

    /// Says whether a variable is nominal, with two levels or more.
    pub fn is_nominal(&self, variable: usize) -> bool {
        self.variables[variable].is_nominal()
    }

    /// Says whether a variable is ordinal.
    pub fn is_ordinal(&self, variable: usize) -> bool {
        self.variables[variable].has(|step| matches!(step, Step::Levels(_)))
    }

    /// Says whether some variable's deviations are normal by construction, and so can have no heavy tails.
    pub fn has_normal_scores(&self) -> bool {
        self.variables.iter().any(|own| own.has(|step| matches!(step, Step::Levels(_) | Step::Ranks(_))))
    }

    /// Gives the share of a variable's cells that were missing.
    pub fn missing(&self, variable: usize) -> f64 {
        self.variables[variable].missing
    }

    /// Gives the number of regressors that its covariates make.
    pub fn regressors(&self) -> usize {
        self.covariates.iter().map(|own| own.entry.width()).sum()
    }

    /// Gives a variable's numbers as the table had them. Those of a nominal one are the places of its levels.
    pub fn values(&self, variable: usize, numbers: Vec<f64>) -> Values {
        let own = &self.variables[variable];
        own.words.values(numbers, !own.is_nominal())
    }

    /// Gives the preparation of a table that has the same levels, but needs no transform and has no covariates that vary.
    pub fn bare(&self) -> Self {
        let mut bare = Self { trend: None, ..self.clone() };
        bare.covariates.iter_mut().for_each(|own| own.examples.truncate(1));
        bare.intake.depth.iter_mut().for_each(|depth| depth.examples = vec![1.0]);
        for variable in bare.variables.iter_mut().filter(|own| !own.is_nominal()) {
            variable.steps[0].retain(|step| matches!(step, Step::Levels(_)));
        }
        bare
    }
}
