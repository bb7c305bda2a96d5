//! From a table to the matrix that a model takes.

mod annotation;
mod choice;
mod codes;
mod long;
mod recipe;
mod regress;
mod roles;
mod screen;
mod summaries;
mod sums;
mod totals;
mod transform;
mod work;

use pfgraph_text::Message;
use rayon::prelude::*;

pub use self::recipe::{Recipe, TopVariance, Transform};
use self::work::{FEWEST, Work};
use crate::{
    Error, Rule, Table,
    read::{given_as_data, inapplicable},
    remarks::Remarks,
    table::Origin,
};

/// A matrix that is ready to be modelled.
#[derive(Clone, Debug, PartialEq)]
#[non_exhaustive]
pub struct Prepared {
    /// The variables' names.
    pub names: Vec<String>,
    /// The observations one after another, with the means and covariates regressed out. NaN is missing.
    pub values: Vec<f64>,
    /// What was regressed out besides the mean, as numeric columns.
    pub covariates: Vec<Vec<f64>>,
    /// The rows, less the rank of the regression.
    pub degrees_of_freedom: usize,
    /// What was read, what was done to it, and what was set aside.
    pub notes: Vec<String>,
    /// The same notes as values. One that tells what a [`Rule`](crate::Rule) did names the setting that undoes it.
    pub remarks: Vec<Message>,
    /// What the user should look into.
    pub warnings: Vec<String>,
    /// The same warnings as values, each with its cause and remedy.
    pub messages: Vec<Message>,
}

impl Prepared {
    /// The number of observations.
    pub fn rows(&self) -> usize {
        self.values.len() / self.names.len().max(1)
    }

    /// The number of missing cells.
    pub fn missing(&self) -> usize {
        self.values.iter().filter(|x| x.is_nan()).count()
    }
}

/// Applies the recipe, and sets aside annotation, totals, and columns that are constant, empty, duplicated or
/// collinear.
///
/// # Errors
/// If the recipe names a column that there is not, a cell cannot be used as it asks, or too few rows or
/// variables remain.
pub fn prepare(table: Table, recipe: &Recipe) -> Result<Prepared, Error> {
    table.prepare(recipe).map_err(|error| error.in_words(Error::Content))
}

impl Table {
    /// As the function [`prepare`].
    ///
    /// # Errors
    /// As there, but one that a setting would cure is [`Error::Remediable`].
    pub fn prepare(self, recipe: &Recipe) -> Result<Prepared, Error> {
        apply(self, recipe)
    }
}

fn apply(mut table: Table, recipe: &Recipe) -> Result<Prepared, Error> {
    let wants = |transform| recipe.transforms.contains(&transform);
    if wants(Transform::Log2) && wants(Transform::LogReturns) {
        return Err(Error::Content("log-returns takes logarithms itself, so it cannot follow log2".into()));
    }
    require_observations(&table, recipe)?;
    choice::apply(&mut table, recipe)?;
    annotation::set_aside(&mut table);
    summaries::set_aside(&mut table, recipe);
    let suspicions = [long::suspect(&table, recipe), codes::suspect(&table, recipe)];
    table.remarks.warnings.extend(suspicions.into_iter().flatten());
    let (variables, covariates) = roles::assign(&mut table, recipe)?;
    let mut work = Work { variables, covariates, remarks: std::mem::take(&mut table.remarks) };
    work.require_variables()?;
    if work.remarks.allow(Rule::Matrix) && screen::holds_matrix(&work.columns()) {
        return Err(given_as_data());
    }
    work.set_totals_aside()?;
    if !wants(Transform::LogReturns) {
        let warning = sums::warning(&work.columns(), &work.names());
        work.remarks.warnings.extend(warning);
    }
    if wants(Transform::Log2) || wants(Transform::LogReturns) {
        work.take_logarithms(&table, wants(Transform::LogReturns))?;
    }
    if let Some(top) = recipe.top_variance {
        work.keep_most_variable(top);
        work.require_variables()?;
    }
    if wants(Transform::Detrend) {
        work.covariates.push((0..work.rows()).map(|row| row as f64).collect());
        work.remarks.note("Removed a linear trend in the row number.");
    }
    work.drop_empty_rows();
    // Without covariates the ranks come first, where rounding cannot have split a tie.
    if wants(Transform::RankNormal) {
        if !work.covariates.is_empty() {
            work.residualise();
        }
        work.variables.par_iter_mut().for_each(|variable| transform::rank_normal(&mut variable.values));
        work.remarks.note("Replaced each value by the normal score of its rank.");
    }
    let (rows, rank) = (work.rows(), work.residualise());
    if rows < rank + FEWEST {
        return Err(Error::Content(format!(
            "{rows} rows are too few: at least {} are needed",
            rank.max(1) + FEWEST
        )));
    }
    work.screen(wants(Transform::RankNormal))?;
    let Work { variables, covariates, remarks } = work;
    let Remarks { notes: remarks, plain_notes: notes, warnings: messages, .. } = remarks;
    let warnings = messages.iter().map(Message::to_string).collect();
    let mut values = vec![0.0; rows * variables.len()];
    values.par_chunks_mut(variables.len()).enumerate().for_each(|(row, cells)| {
        cells.iter_mut().zip(&variables).for_each(|(cell, variable)| *cell = variable.values[row]);
    });
    let names = variables.into_iter().map(|variable| variable.name).collect();
    Ok(Prepared {
        names,
        values,
        covariates,
        degrees_of_freedom: rows - rank,
        notes,
        remarks,
        warnings,
        messages,
    })
}

/// Refuses a matrix that was given as data, and steps that need the rows of one that was not.
fn require_observations(table: &Table, recipe: &Recipe) -> Result<(), Error> {
    let steps = [("transform", !recipe.transforms.is_empty()), ("center_by", !recipe.center_by.is_empty())];
    match (&table.origin, steps.into_iter().find(|step| step.1)) {
        (Origin::Matrix, _) if table.remarks.allow(Rule::Matrix) => Err(given_as_data()),
        (Origin::Drawn, Some((setting, _))) => {
            Err(inapplicable(setting, "a correlation matrix does not hold the observations themselves"))
        }
        _ => Ok(()),
    }
}
