//! From a table to the matrix that a model takes.

mod annotation;
mod choice;
mod codes;
mod latent;
mod long;
mod recipe;
mod regress;
mod roles;
mod screen;
mod signs;
mod summaries;
mod totals;
mod transform;
mod work;

use pfgraph_text::Message;
use rayon::prelude::*;

pub use self::recipe::{Ordinal, Recipe, TopVariance, Transform};
use self::{
    roles::Variable,
    work::{FEWEST, Work},
};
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
    /// The positions of the ordinal variables.
    pub ordinal: Vec<usize>,
    /// Whether the others are a composition. Their `values` are then logarithms.
    pub compositional: bool,
    /// If either is so: as `values`, but with those variables as they were observed. The sampler needs these.
    pub observed: Option<Vec<f64>>,
    /// Each row's position in the table, from 0. There are none for the rows that stand for a correlation matrix.
    pub positions: Vec<usize>,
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
    recipe.check()?;
    require_observations(&table, recipe)?;
    let (named, places) = (latent::Named::new(&mut table, recipe)?, table.places.clone());
    choice::apply(&mut table, recipe)?;
    annotation::set_aside(&mut table);
    summaries::set_aside(&mut table, recipe);
    let suspicions = [long::suspect(&table, recipe), codes::suspect(&table, recipe)];
    table.remarks.warnings.extend(suspicions.into_iter().flatten());
    let (variables, covariates) = roles::assign(&mut table, recipe)?;
    let mut earlier = places.into_iter().enumerate();
    let positions =
        table.places.iter().filter_map(|&place| Some(earlier.find(|row| row.1 == place)?.0)).collect();
    let mut work = Work { variables, covariates, positions, remarks: std::mem::take(&mut table.remarks) };
    work.require_variables()?;
    if work.remarks.allow(Rule::Matrix) && screen::holds_matrix(&work.columns()) {
        return Err(given_as_data());
    }
    work.set_totals_aside()?;
    let looks_at_sums = !recipe.wants(Transform::LogReturns) && !recipe.compositional;
    let sideways = (!table.is_transposed()).then(|| signs::sums::sideways(&work.columns())).flatten();
    let total = sideways
        .or_else(|| looks_at_sums.then(|| signs::sums::warning(&work.columns(), &work.names())).flatten());
    work.remarks.warnings.extend(total.clone());
    let rank = transform_all(&mut work, &table, recipe, &named)?;
    if work.rows() < rank + FEWEST {
        let (rows, needed) = (work.rows(), rank.max(1) + FEWEST);
        return Err(Error::Content(format!("{rows} rows are too few: at least {needed} are needed")));
    }
    work.screen()?;
    work.remarks.warnings.extend(signs::read(&work.variables, recipe, total.is_some()));
    if matches!(table.origin, Origin::Drawn) {
        work.positions.clear();
    }
    assemble(work, recipe, rank)
}

/// From the values as they were read to their residuals. Returns the rank of the regression.
fn transform_all(
    work: &mut Work,
    table: &Table,
    recipe: &Recipe,
    named: &latent::Named,
) -> Result<usize, Error> {
    if recipe.compositional {
        latent::check_composition(work, table, named)?;
    }
    if recipe.takes_logarithms() {
        work.take_logarithms(table, recipe)?;
    }
    if let Some(top) = recipe.top_variance {
        work.keep_most_variable(top);
        work.require_variables()?;
    }
    if recipe.wants(Transform::Detrend) {
        work.covariates.push((0..work.rows()).map(|row| row as f64).collect());
        work.remarks.note("Removed a linear trend in the row number.");
    }
    signs::profile(&mut work.variables);
    // An empty row is a gap in the series, so it stays until now.
    if recipe.wants(Transform::Prewhiten) {
        work.residualise();
        work.use_up_first_row(transform::prewhiten, "Replaced each value by its residual on the one before");
    }
    work.drop_empty_rows();
    latent::keep_observed(&mut work.variables, recipe, named);
    // Without covariates the ranks come first, where rounding cannot have split a tie.
    if recipe.wants(Transform::RankNormal) {
        if !work.covariates.is_empty() {
            work.residualise();
        }
        work.variables.par_iter_mut().for_each(|variable| transform::rank_normal(&mut variable.values));
        work.remarks.note("Replaced each value by the normal score of its rank.");
    }
    Ok(work.residualise())
}

fn assemble(work: Work, recipe: &Recipe, rank: usize) -> Result<Prepared, Error> {
    let (rows, Work { variables, covariates, positions, mut remarks }) = (work.rows(), work);
    let ordinal = latent::conclude(&variables, recipe, &mut remarks)?;
    let Remarks { notes: remarks, plain_notes: notes, warnings: messages, .. } = remarks;
    let by_rows = |column: fn(&Variable) -> &[f64]| {
        let (columns, mut values): (Vec<_>, _) =
            (variables.iter().map(column).collect(), vec![0.0; rows * variables.len()]);
        values.par_chunks_mut(variables.len()).enumerate().for_each(|(row, cells)| {
            cells.iter_mut().zip(&columns).for_each(|(cell, column)| *cell = column[row]);
        });
        values
    };
    let observed =
        || by_rows(|variable| variable.observed.as_ref().map_or(&variable.values, |kept| &kept.values));
    Ok(Prepared {
        values: by_rows(|variable| &variable.values),
        observed: (recipe.compositional || !ordinal.is_empty()).then(observed),
        names: variables.into_iter().map(|variable| variable.name).collect(),
        covariates,
        degrees_of_freedom: rows - rank,
        ordinal,
        compositional: recipe.compositional,
        positions,
        notes,
        remarks,
        warnings: messages.iter().map(Message::to_string).collect(),
        messages,
    })
}

/// Refuses a matrix that was given as data, and steps that need the rows of one that was not.
fn require_observations(table: &Table, recipe: &Recipe) -> Result<(), Error> {
    let steps = [
        ("transform", !recipe.transforms.is_empty()),
        ("center_by", !recipe.center_by.is_empty()),
        ("ordinal", recipe.names_ordinal()),
        ("compositional", recipe.compositional),
    ];
    match (&table.origin, steps.into_iter().find(|step| step.1)) {
        (Origin::Matrix, _) if table.remarks.allow(Rule::Matrix) => Err(given_as_data()),
        (Origin::Drawn, Some((setting, _))) => {
            Err(inapplicable(setting, "a correlation matrix does not hold the observations themselves"))
        }
        _ => Ok(()),
    }
}
