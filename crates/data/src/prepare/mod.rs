//! From a table to the matrix that a model takes.

mod annotation;
mod choice;
mod codes;
mod groups;
mod latent;
mod long;
mod new_rows;
mod parts;
mod prepared;
mod recipe;
mod regress;
mod roles;
mod screen;
mod signs;
mod summaries;
mod totals;
mod transform;
mod work;

pub use self::{
    groups::Grouping,
    prepared::{Margins, Prepared},
    recipe::{Ordinal, Recipe, TopVariance, Transform},
};
use self::{parts::Part, work::Work};
use crate::{
    Error, Rule, Table,
    read::{given_as_data, inapplicable},
    table::Origin,
};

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
        let (places, mut table) = (self.places.clone(), self);
        let named = choose(&mut table, recipe)?;
        let work = sort_columns(&mut table, recipe, places)?;
        let [prepared] = parts::finish([Part::new(work, table, None)], recipe, &named)?;
        Ok(prepared)
    }

    /// Prepares two groups of rows for a comparison, and gives each with its label.
    ///
    /// Each is prepared as if it were the table, but both end with the same variables, and the same ordinal ones. A
    /// variable that is set aside in one group is left out of both, and a warning of that group names it.
    ///
    /// # Errors
    /// As [`prepare`](Self::prepare), or if the column does not give two groups, or one of them has under 10 rows.
    pub fn prepare_groups(
        self,
        recipe: &Recipe,
        grouping: &Grouping,
    ) -> Result<[(String, Prepared); 2], Error> {
        let (places, mut table) = (self.places.clone(), self);
        let keeping = grouping.keeping_column(&table, recipe)?;
        let named = choose(&mut table, &keeping)?;
        let groups = grouping.find(&mut table, recipe)?;
        let work = sort_columns(&mut table, recipe, places)?;
        let [first, second] = parts::finish(groups.split(work, table), recipe, &named)?;
        let [one, other] = groups.labels;
        Ok([(one, first), (other, second)])
    }
}

/// Leaves the table with the columns and the rows that are wanted.
fn choose(table: &mut Table, recipe: &Recipe) -> Result<latent::Named, Error> {
    recipe.check()?;
    require_observations(table, recipe)?;
    let named = latent::Named::new(table, recipe)?;
    choice::apply(table, recipe)?;
    annotation::set_aside(table);
    summaries::set_aside(table, recipe);
    let suspicions = [long::suspect(table, recipe), codes::suspect(table, recipe)];
    table.remarks.warnings.extend(suspicions.into_iter().flatten());
    Ok(named)
}

/// Empties the table into variables and covariates. `places` are those of the rows that it had at first.
fn sort_columns(table: &mut Table, recipe: &Recipe, places: Vec<u32>) -> Result<Work, Error> {
    let (variables, covariates) = roles::assign(table, recipe)?;
    let mut earlier = places.into_iter().enumerate();
    let positions =
        table.places.iter().filter_map(|&place| Some(earlier.find(|row| row.1 == place)?.0)).collect();
    let work = Work { variables, covariates, positions, remarks: std::mem::take(&mut table.remarks) };
    work.require_variables()?;
    if work.remarks.allow(Rule::Matrix) && screen::holds_matrix(&work.columns()) {
        return Err(given_as_data());
    }
    Ok(work)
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
