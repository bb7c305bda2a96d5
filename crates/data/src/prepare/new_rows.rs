//! New rows, in the terms of a prepared table of which only the margins are known.

use pfgraph_formats::Watch;
use pfgraph_text::Message;

use super::{
    Margins, Recipe, Transform, choice, depth, keep, nominal, parts::Part, skips, sparse, work::Work,
};
use crate::{Error, Table, listed, order};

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
        if recipe.is_compositional() {
            let message = Message::new("inapplicable", "the rows of a composition have no Gaussian density");
            return Err(message.advise("fit without {}", [recipe.composition()]).into());
        }
        let places: std::collections::HashMap<&str, usize> =
            names.iter().map(String::as_str).zip(0..).collect();
        // Other rows need no weights or sampling units, and need not have those that were left out by name.
        let recipe = &Recipe { weights: None, sampling_units: Vec::new(), ..recipe.clone() };
        let chosen =
            if self.is_transposed() { recipe } else { &Recipe { exclude: Vec::new(), ..recipe.clone() } };
        skips::empty(&mut self, recipe)?;
        self.columns.iter_mut().for_each(|column| column.is_kept = places.contains_key(&*column.name));
        nominal::mark(&mut self, recipe)?;
        depth::measure(&mut self, recipe, &Watch::default())?;
        choice::apply(&mut self, chosen)?;
        self.columns.retain(|column| places.contains_key(&*column.name) || recipe.reserves(&column.name));
        sparse::make_dense(&mut self, &Watch::default())?;
        nominal::require_both_levels(&self)?;
        nominal::settle(&mut self)?;
        self.columns.iter_mut().filter(|column| column.is_kept).for_each(|column| _ = keep::restore(column));
        let rows = self.places.clone();
        let mut work = Work::of(&mut self, recipe, &rows)?;
        let variables = &mut work.variables;
        order::sort_by_key(variables, |variable| places[&*variable.name]);
        if variables.len() != names.len() || names.len() != margins.means.len() || names.is_empty() {
            let lacking =
                names.iter().filter(|&name| variables.iter().all(|variable| variable.name != *name));
            return Err(Error::Content(format!("it has no numbers for {}", listed(lacking))));
        }
        let work = Part::new(work, self, Default::default()).transformed(recipe)?;
        let is_centred = work.has_regressors() || recipe.wants(Transform::Prewhiten);
        let mut units = vec![1.0; names.len()];
        margins.ordinal.iter().filter(|own| own.0 < names.len()).for_each(|&(j, spread)| units[j] = spread);
        let cell = |row: usize, j: usize| {
            (work.variables[j].values[row] - if is_centred { 0.0 } else { margins.means[j] }) / units[j]
        };
        Ok((0..work.rows()).flat_map(|row| (0..names.len()).map(move |j| cell(row, j))).collect())
    }
}
