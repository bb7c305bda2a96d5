//! New rows, in the terms of a table that was prepared before.

use pfgraph_text::{Message, Setting};

use super::{Margins, Recipe, Transform, choice, parts::Part, roles, work::Work};
use crate::{Error, Table, listed};

impl Table {
    /// Its rows one after another, as deviations of the variables with these `names` from their `margins`. The steps of
    /// the `recipe` that need other rows (covariates, a trend, prewhitening and ranks) are fitted to these rows.
    ///
    /// # Errors
    /// If the table lacks one of the variables or covariates, a cell cannot be used, or the recipe is for a composition.
    pub fn deviations(
        mut self,
        recipe: &Recipe,
        names: &[String],
        margins: &Margins,
    ) -> Result<Vec<f64>, Error> {
        if recipe.compositional {
            let message = Message::new("inapplicable", "the rows of a composition have no Gaussian density");
            return Err(message.advise("fit without {}", [Setting::on("compositional")]).into());
        }
        // Other rows need not have those that were left out by name.
        let chosen =
            if self.is_transposed() { recipe } else { &Recipe { exclude: Vec::new(), ..recipe.clone() } };
        choice::apply(&mut self, chosen)?;
        let places: std::collections::HashMap<&str, usize> =
            names.iter().map(String::as_str).zip(0..).collect();
        self.columns.retain(|column| places.contains_key(&*column.name) || recipe.is_covariate(&column.name));
        self.columns.iter_mut().for_each(|column| column.describes = false);
        let (mut variables, covariates) = roles::assign(&mut self, recipe)?;
        variables.sort_by_key(|variable| places[&*variable.name]);
        if variables.len() != names.len() || names.len() != margins.means.len() || names.is_empty() {
            let lacking =
                names.iter().filter(|&name| variables.iter().all(|variable| variable.name != *name));
            return Err(Error::Content(format!("it has no numbers for {}", listed(lacking))));
        }
        let positions = (0..self.rows()).collect();
        let remarks = Default::default();
        let work = Part::new(Work { variables, covariates, positions, remarks }, self, Default::default())
            .transformed(recipe)?;
        let is_centred = !work.covariates.is_empty() || recipe.wants(Transform::Prewhiten);
        let mut units = vec![1.0; names.len()];
        margins.ordinal.iter().filter(|own| own.0 < names.len()).for_each(|&(j, spread)| units[j] = spread);
        let cell = |row: usize, j: usize| {
            (work.variables[j].values[row] - if is_centred { 0.0 } else { margins.means[j] }) / units[j]
        };
        Ok((0..work.rows()).flat_map(|row| (0..names.len()).map(move |j| cell(row, j))).collect())
    }
}
