//! From a table to the matrix that a model takes.

mod annotation;
mod categories;
mod choice;
mod codes;
mod composition;
mod dependent;
mod depth;
mod derived;
mod diary;
mod draft;
mod freeze;
mod groups;
mod intake;
mod keep;
mod latent;
mod left_out;
mod levels;
mod logarithms;
mod long;
mod new_rows;
mod nominal;
mod parts;
mod precision;
mod prepared;
mod prewhitening;
mod recipe;
mod refutation;
mod regress;
mod repeats;
mod roles;
mod row_design;
mod screening;
mod signs;
mod skips;
mod slopes;
mod sparse;
mod summaries;
mod symmetric;
mod top_variance;
mod totals;
mod transform;
mod variable;
mod work;

use pfgraph_formats::Watch;

pub use self::{
    diary::Timing,
    draft::{Abilities, Draft, check_reading},
    groups::{Grouping, MOST_GROUPS},
    nominal::Nominal,
    prepared::{Margins, Prepared},
    recipe::{Ordinal, Recipe, TopVariance, Transform},
};
use crate::{Error, Table};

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
        let mut draft = Draft::of_table(self, recipe, &Watch::default())?;
        // Only a caller who has heard of nominal variables knows that their values are no numbers.
        if recipe.nominal.is_empty() {
            draft.do_without_nominal("a recipe that calls no column nominal", None)?;
        }
        draft.conclude(Abilities::OF_ANY_MODEL, &|symptom| Some(symptom.message))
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
        let conclude = |draft: Draft| {
            let label = draft.label().unwrap_or_default().to_string();
            Ok((label, draft.conclude(Abilities::OF_ANY_MODEL, &|symptom| Some(symptom.message))?))
        };
        let groups =
            Draft::of_groups(self, recipe, grouping, 2, &Watch::default())?.into_iter().map(conclude);
        Ok(groups.collect::<Result<Vec<_>, Error>>()?.try_into().expect("a grouping gives two groups"))
    }
}
