//! The steps from the values as they were read to their residuals, for a whole table or for each group of its rows.

use std::collections::HashSet;

use rayon::prelude::*;

use super::{
    Prepared, Recipe, Transform,
    latent::{self, Named},
    prepared::assemble,
    signs, transform,
    work::{FEWEST, Work},
};
use crate::{Error, Table, quoted, table::Origin};

/// A table, or one group of its rows.
pub(super) struct Part {
    work: Work,
    /// It has no columns, but knows where each row stands in the file.
    table: Table,
    /// Of a group.
    label: Option<String>,
    /// Whether its sums gave a warning.
    has_total: bool,
    /// Of the regression.
    rank: usize,
}

/// Takes each part through the steps. Whatever decides on the variables, decides for all parts.
pub(super) fn finish<const N: usize>(
    mut parts: [Part; N],
    recipe: &Recipe,
    named: &Named,
) -> Result<[Prepared; N], Error> {
    each(&mut parts, |part| part.first_steps(recipe, named))?;
    if let Some(top) = recipe.top_variance {
        let spreads = pooled_spreads(&parts);
        each(&mut parts, |part| {
            part.work.keep_most_variable(top, &spreads);
            part.work.require_variables()
        })?;
    }
    parts.iter_mut().for_each(|part| signs::profile(&mut part.work.variables));
    for j in 0..parts[0].work.variables.len() {
        let few = parts.iter().all(|part| part.work.variables[j].profile.has_few_values);
        parts.iter_mut().for_each(|part| part.work.variables[j].profile.has_few_values = few);
    }
    each(&mut parts, |part| part.last_steps(recipe, named))?;
    let prepared = parts.into_iter().map(|part| part.conclude(recipe)).collect::<Result<Vec<_>, _>>()?;
    Ok(prepared.try_into().expect("each part gives one"))
}

/// Takes a step in each part, and leaves them with the variables that they all still have.
fn each(parts: &mut [Part], step: impl Fn(&mut Part) -> Result<(), Error>) -> Result<(), Error> {
    for part in parts.iter_mut() {
        step(part).map_err(|error| part.placed(error))?;
    }
    if let [first, second] = parts {
        let names = |part: &Part| part.work.names().into_iter().map(String::from).collect::<HashSet<_>>();
        let (one, other) = (names(first), names(second));
        for part in [first, second] {
            part.work
                .variables
                .retain(|variable| one.contains(&variable.name) && other.contains(&variable.name));
            if one != other {
                part.work.remarks.note("A variable that is set aside in one group is left out of both.");
            }
            part.work.require_variables()?;
        }
    }
    Ok(())
}

/// Each variable's standard deviation within the parts, times a number that is the same for all.
fn pooled_spreads(parts: &[Part]) -> Vec<f64> {
    let mut pooled = vec![0.0; parts[0].work.variables.len()];
    let rows: usize = parts.iter().map(|part| part.work.rows()).sum();
    for part in parts {
        let weight = (part.work.rows() as f64 / rows.max(1) as f64).sqrt();
        pooled
            .iter_mut()
            .zip(part.work.spreads())
            .for_each(|(sum, own)| *sum = f64::hypot(*sum, weight * own));
    }
    pooled
}

impl Part {
    pub fn new(work: Work, table: Table, label: Option<String>) -> Self {
        Self { work, table, label, has_total: false, rank: 0 }
    }

    /// The error, with the group that it is in.
    fn placed(&self, error: Error) -> Error {
        let Some(label) = &self.label else { return error };
        let mut message = error.message();
        message.cause = format!("in the group {}, {}", quoted(label), message.cause);
        message.into()
    }

    /// Up to the logarithms.
    fn first_steps(&mut self, recipe: &Recipe, named: &Named) -> Result<(), Error> {
        let Self { work, table, .. } = self;
        work.set_totals_aside()?;
        let looks_at_sums = !recipe.wants(Transform::LogReturns) && !recipe.compositional;
        let sideways = (!table.is_transposed()).then(|| signs::sums::sideways(&work.columns())).flatten();
        let total = sideways.or_else(|| {
            looks_at_sums.then(|| signs::sums::warning(&work.columns(), &work.names())).flatten()
        });
        self.has_total = total.is_some();
        work.remarks.warnings.extend(total);
        if recipe.compositional {
            latent::check_composition(work, table, named)?;
        }
        if recipe.takes_logarithms() {
            work.take_logarithms(table, recipe)?;
        }
        Ok(())
    }

    /// Only the steps that change values, for rows whose variables were chosen before.
    pub fn transformed(mut self, recipe: &Recipe) -> Result<Work, Error> {
        if recipe.takes_logarithms() {
            self.work.take_logarithms(&self.table, recipe)?;
        }
        self.serial_steps(recipe);
        self.rank_step(recipe);
        if !self.work.covariates.is_empty() {
            self.work.residualise();
        }
        Ok(self.work)
    }

    /// Those that go by the order of the rows.
    fn serial_steps(&mut self, recipe: &Recipe) {
        let work = &mut self.work;
        if recipe.wants(Transform::Detrend) {
            work.covariates.push((0..work.rows()).map(|row| row as f64).collect());
            work.remarks.note("Removed a linear trend in the row number.");
        }
        // An empty row is a gap in the series, so it stays until now.
        if recipe.wants(Transform::Prewhiten) {
            work.residualise();
            work.use_up_first_row(
                transform::prewhiten,
                "Replaced each value by its residual on the one before",
            );
        }
    }

    fn rank_step(&mut self, recipe: &Recipe) {
        let work = &mut self.work;
        // Without covariates the ranks come first, where rounding cannot have split a tie.
        if recipe.wants(Transform::RankNormal) {
            if !work.covariates.is_empty() {
                work.residualise();
            }
            work.variables.par_iter_mut().for_each(|variable| transform::rank_normal(&mut variable.values));
            work.remarks.note("Replaced each value by the normal score of its rank.");
        }
    }

    /// From the regression on.
    fn last_steps(&mut self, recipe: &Recipe, named: &Named) -> Result<(), Error> {
        self.serial_steps(recipe);
        self.work.drop_empty_rows();
        latent::keep_observed(&mut self.work.variables, recipe, named);
        self.rank_step(recipe);
        let work = &mut self.work;
        work.variables
            .par_iter_mut()
            .for_each(|variable| variable.moments = transform::moments(&variable.values));
        self.rank = work.residualise();
        if work.rows() < self.rank + FEWEST {
            let (rows, needed) = (work.rows(), self.rank.max(1) + FEWEST);
            return Err(Error::Content(format!("{rows} rows are too few: at least {needed} are needed")));
        }
        work.screen()
    }

    fn conclude(self, recipe: &Recipe) -> Result<Prepared, Error> {
        let Self { mut work, table, has_total, rank, .. } = self;
        work.remarks.warnings.extend(signs::read(&work.variables, recipe, has_total));
        if matches!(table.origin, Origin::Drawn) {
            work.positions.clear();
        }
        assemble(work, recipe, rank)
    }
}
