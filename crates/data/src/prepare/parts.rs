//! The steps from the values as they were read to their residuals, for a whole table or for each group of its rows.

use std::collections::{HashMap, HashSet};

use pfgraph_formats::Watch;
use pfgraph_parallel as parallel;

use super::{
    Recipe, Transform, composition,
    latent::{self, Named},
    prewhitening,
    signs::{self, categories::Suspects},
    top_variance, transform,
    work::{FEWEST, Work},
};
use crate::{
    Error, Table, frozen::Step, memory::require_room_to_prepare, order, order::retain, quoted, sign::Symptom,
    table::Origin,
};

const STEP: &str = "Preparing the variables";

/// A part is a table, or one group in a comparison.
#[derive(Clone)]
pub(super) struct Part {
    pub work: Work,
    /// It has no columns, but knows its rows.
    pub table: Table,
    pub named: Named,
    /// Only a group has one.
    pub label: Option<String>,
    /// This is what the sums of its rows show.
    pub total: Option<Symptom>,
    /// This says that its rows were selected by their total, if they seem to be.
    pub selection: Option<Symptom>,
    /// This says that its counts are too low, if they are.
    pub low_counts: Option<Symptom>,
    /// These columns seem to be categories.
    pub suspects: Suspects,
    /// This is the rank of the regression.
    pub rank: usize,
}

/// Takes each part through the steps. Whatever decides on the variables, decides for all parts.
pub(super) fn take_steps(parts: &mut [Part], recipe: &Recipe, watch: &Watch) -> Result<(), Error> {
    let rows = parts.iter().map(|part| part.work.rows()).sum();
    let all = parts[0].work.variables.len();
    require_room_to_prepare(rows, recipe.top_variance.map_or(all, |top| top.of(all)), 0, watch)?;
    each(parts, |part| part.work.set_level_values_aside())?;
    each(parts, |part| part.work.set_totals_aside(watch))?;
    if recipe.is_compositional() {
        let named = parts[0].named.clone();
        let mut groups: Vec<&mut Work> = parts.iter_mut().map(|part| &mut part.work).collect();
        composition::find_blocks(&mut groups, &|variable| named.has(variable), recipe);
    }
    watch.report(STEP, None)?;
    each(parts, |part| part.first_steps(recipe))?;
    if let Some(top) = recipe.top_variance {
        let spreads = |part: &Part| (part.observations(), part.work.spreads(recipe));
        let spreads = top_variance::pooled(&Vec::from_iter(parts.iter().map(spreads)));
        each(parts, |Part { work, .. }| {
            let is_kept: Vec<bool> = work.variables.iter().map(|variable| variable.is_kept).collect();
            retain(
                &mut work.variables,
                &top_variance::choose(top, &spreads, &is_kept, recipe, &mut work.remarks),
            );
            work.require_variables()
        })?;
    }
    each(parts, |part| {
        // Shares with a constant sum have their own warning, and drawn rows were never rounded.
        if part.total.is_none() && !matches!(part.table.origin, Origin::Drawn { .. }) {
            part.work.set_derived_aside(recipe, watch)?;
        }
        watch.report(STEP, None)?;
        part.low_counts = signs::counts::warning(&part.work, recipe);
        part.work.take_logarithms(recipe);
        Ok(())
    })?;
    parts.iter_mut().for_each(|part| signs::profile(&mut part.work.variables));
    for j in 0..parts[0].work.variables.len() {
        let few = parts.iter().all(|part| part.work.variables[j].profile.has_few_values);
        let is_declared = parts.iter().any(|part| part.work.variables[j].is_declared_ordinal);
        let is_nominal = parts.iter().any(|part| part.work.variables[j].is_binary_nominal);
        for part in parts.iter_mut() {
            part.work.variables[j].is_binary_nominal = is_nominal;
            part.work.variables[j].profile.has_few_values = few;
            part.work.variables[j].is_declared_ordinal = is_declared;
        }
    }
    let Part { work, named, .. } = &parts[0];
    let latent =
        work.variables.iter().filter(|own| own.block.is_some() || latent::is_ordinal(own, recipe, named));
    require_room_to_prepare(rows, work.variables.len(), latent.count(), watch)?;
    each(parts, |part| part.last_steps(recipe, watch))
}

/// Takes a step in each part, and leaves them with the variables that they all still have.
fn each(parts: &mut [Part], step: impl Fn(&mut Part) -> Result<(), Error>) -> Result<(), Error> {
    for part in parts.iter_mut() {
        step(part).map_err(|error| in_group(part.label.as_deref(), error))?;
    }
    if parts.len() > 1 && keep_shared(parts).iter().any(|lost| !lost.is_empty()) {
        for part in parts {
            part.work.remarks.note("A variable that is set aside in one group is left out of every group.");
            part.work.require_variables()?;
        }
    }
    Ok(())
}

/// Leaves the parts with the variables that they all have, in the order of the first. Returns the names that each lost.
pub(super) fn keep_shared(parts: &mut [Part]) -> Vec<Vec<String>> {
    let mut places: HashMap<String, usize> =
        parts[0].work.names().into_iter().map(String::from).zip(0..).collect();
    for part in &parts[1..] {
        let names: HashSet<&str> = part.work.names().into_iter().collect();
        places.retain(|name, _| names.contains(name.as_str()));
    }
    let keep = |Part { work: Work { variables, .. }, .. }: &mut Part| {
        let lost =
            variables.extract_if(.., |own| !places.contains_key(&own.name)).map(|own| own.name).collect();
        order::sort_by_key(variables, |variable| places[&variable.name]);
        lost
    };
    parts.iter_mut().map(keep).collect()
}

/// Gives the error with the group that it is in, if that has a label.
pub(super) fn in_group(label: Option<&str>, error: Error) -> Error {
    let Some(label) = label.filter(|_| !matches!(error, Error::Cancelled)) else { return error };
    let mut message = error.message();
    message.cause = format!("in the group {}, {}", quoted(label), message.cause);
    message.into()
}

impl Part {
    pub fn new(work: Work, table: Table, named: Named) -> Self {
        Self {
            work,
            table,
            named,
            label: None,
            total: None,
            selection: None,
            low_counts: None,
            suspects: Suspects::default(),
            rank: 0,
        }
    }

    /// Gives the number of observations that it holds or stands for.
    pub fn observations(&self) -> usize {
        if let Origin::Drawn { observations, .. } = self.table.origin {
            observations
        } else {
            self.work.rows()
        }
    }

    /// Looks at the values as they were read.
    fn first_steps(&mut self, recipe: &Recipe) -> Result<(), Error> {
        let Self { work, table, .. } = self;
        let looks_at_sums = !recipe.wants(Transform::LogReturns)
            && !recipe.wants(Transform::Depth)
            && !recipe.is_compositional();
        let sideways = (!table.is_transposed()).then(|| signs::sums::sideways(&work.columns())).flatten();
        self.total = sideways.or_else(|| {
            looks_at_sums.then(|| signs::sums::warning(&work.columns(), &work.names())).flatten()
        });
        self.selection = looks_at_sums.then(|| signs::selection::warning(&work.variables)).flatten();
        work.remarks.warnings.extend(signs::diary::lagged_copy(&work.variables).map(|own| own.message));
        if !matches!(table.origin, Origin::Drawn { .. }) {
            self.suspects = Suspects::find(work, recipe, &|own| self.named.has(own));
        }
        composition::check(work, table)?;
        if recipe.takes_logarithms() {
            work.require_logarithms(table, recipe)?;
        }
        Ok(())
    }

    /// Only the steps that change values, for rows whose variables were chosen before.
    pub fn transformed(mut self, recipe: &Recipe) -> Result<Work, Error> {
        if recipe.takes_logarithms() {
            self.work.require_logarithms(&self.table, recipe)?;
        }
        self.work.take_logarithms(recipe);
        self.serial_steps(recipe);
        self.rank_step(recipe);
        if self.work.has_regressors() {
            self.work.residualise(false);
        }
        Ok(self.work)
    }

    /// Those that go by the order of the rows.
    fn serial_steps(&mut self, recipe: &Recipe) {
        let work = &mut self.work;
        if recipe.wants(Transform::Detrend) {
            let clock = work.design.clock(work.rows());
            if work.design.units.is_some() {
                work.design.trend = Some(clock);
                work.remarks.note(match work.is_diary() {
                    true => "Gave each person a linear trend over time.",
                    false => "Removed from each unit a linear trend in the order of its rows.",
                });
            } else {
                work.covariates.push(clock);
                work.remarks.note("Removed a linear trend in the row number.");
            }
        }
        // An empty row is a gap in the series, so it stays until now.
        if recipe.wants(Transform::Prewhiten) {
            work.residualise(false);
            work.use_up_first_rows(&|variables, predecessors| match prewhitening::prewhiten(
                variables,
                predecessors,
            ) {
                1 => "Replaced each value by its residual on the one before".into(),
                lags => format!(
                    "Replaced each value by its residual on the {lags} before, a number that BIC chose"
                ),
            });
        }
    }

    fn rank_step(&mut self, recipe: &Recipe) {
        let work = &mut self.work;
        // Without covariates the ranks come first, where rounding cannot have split a tie.
        if recipe.wants(Transform::RankNormal) {
            if work.has_regressors() && !work.is_diary() {
                work.residualise(false);
            }
            let weights = work.design.weights.as_deref().filter(|own| own.iter().all(|&weight| weight > 0.0));
            parallel::for_each(&mut work.variables, |variable| {
                variable.steps.push(Step::Ranks(transform::rank_normal(&mut variable.values, weights)));
            });
            work.remarks.note("Replaced each value by the normal score of its rank.");
        }
    }

    /// From the regression on.
    fn last_steps(&mut self, recipe: &Recipe, watch: &Watch) -> Result<(), Error> {
        self.serial_steps(recipe);
        self.work.drop_empty_rows();
        if !self.work.is_diary() {
            self.work.settle_design(&self.table, recipe)?;
        }
        latent::keep_observed(&mut self.work.variables, recipe, &self.named);
        self.rank_step(recipe);
        watch.report(STEP, None)?;
        let work = &mut self.work;
        let is_diary = work.is_diary();
        parallel::for_each(&mut work.variables, |variable| {
            variable.uncentred = if is_diary { variable.values.clone() } else { Vec::new() };
            variable.moments = transform::moments(&variable.values);
            if let Some(weights) = &work.design.weights {
                variable.moments.0 = transform::weighted_mean(&variable.values, weights);
            }
        });
        self.rank = work.residualise(true);
        if work.rows() < self.rank + FEWEST {
            let rows = work.rows();
            let needed = self.rank.max(1) + FEWEST;
            return Err(Error::Content(format!("{rows} rows are too few: at least {needed} are needed")));
        }
        watch.report(STEP, None)?;
        work.screen_nominal(watch)?;
        work.screen(watch)
    }
}
