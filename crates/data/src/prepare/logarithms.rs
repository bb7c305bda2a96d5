//! Taking logarithms of the variables.

use pfgraph_parallel as parallel;
use pfgraph_text::{Message, Setting};

use super::{Recipe, Transform, depth, transform, variable::Variable, work::Work};
use crate::{
    Error, Table,
    frozen::{Lags, Step},
    listed, quoted,
    sign::Sign,
};

/// Gives the logarithm that the recipe takes of each cell by itself, if it takes one.
pub(super) fn of_each_cell(recipe: &Recipe) -> Option<fn(f64) -> f64> {
    if recipe.wants(Transform::Log1p) {
        Some(f64::ln_1p)
    } else {
        recipe.wants(Transform::Log2).then_some(f64::log2)
    }
}

/// Gives the steps by which the recipe takes logarithms of some `values`.
pub(super) fn steps(recipe: &Recipe, values: &[f64]) -> Vec<Step> {
    if recipe.wants(Transform::LogReturns) {
        return vec![Step::Log, Step::Lags(Lags::differences(transform::last_seen(values).ln()))];
    }
    let all =
        [(Transform::Log2, Step::Log2), (Transform::Log1p, Step::Log1p), (Transform::Depth, Step::Depth)];
    all.into_iter().filter(|own| recipe.wants(own.0)).map(|own| own.1).collect()
}

impl Work {
    /// Refuses a value that has no logarithm.
    pub fn require_logarithms(&self, table: &Table, recipe: &Recipe) -> Result<(), Error> {
        let (floor, unfit) = match recipe.wants(Transform::Log1p) {
            true => (-1.0, "values of -1 or less"),
            false if recipe.wants(Transform::Depth) => (-f64::MIN_POSITIVE, "negative values"),
            false => (0.0, "values that are not positive"),
        };
        let culprit = self
            .variables
            .iter()
            .find_map(|variable| Some((variable, variable.values.iter().position(|&x| x <= floor)?)));
        if let Some((Variable { name, values, .. }, row)) = culprit {
            let place = table.place(row);
            let all = self.names_where(&|values| values.iter().any(|&x| x <= floor));
            let cause = format!(
                "cannot take the logarithm of {} in {} on {place}; {unfit} occur in {}.",
                values[row],
                quoted(name),
                listed(all)
            );
            return Err(
                match self
                    .remarks
                    .warnings
                    .iter()
                    .find(|warning| Sign::of(warning) == Some(Sign::MissingCode))
                {
                    Some(code) => {
                        let mut message = code.clone();
                        message.cause = format!("{cause} {}", code.cause);
                        message.into()
                    }
                    None if floor == 0.0
                        && !self.columns().iter().any(|own| own.iter().any(|&x| x < 0.0)) =>
                    {
                        let settings = ["log1p", "depth"].map(|name| Setting::word("transform", name));
                        Message::new("table-content", cause)
                            .advise(
                                "For counts use {} in its place, or {} if the rows differ in depth",
                                settings,
                            )
                            .into()
                    }
                    None => Error::Content(format!(
                        "{cause} If the data are on a log scale already, leave the transform out"
                    )),
                },
            );
        }
        Ok(())
    }

    /// Takes the logarithms that the recipe asks for, if any.
    pub fn take_logarithms(&mut self, recipe: &Recipe) {
        self.variables.iter_mut().for_each(|own| own.steps = steps(recipe, &own.values));
        if let Some(logarithm) = of_each_cell(recipe) {
            let take = |variable: &mut Variable| variable.values.iter_mut().for_each(|x| *x = logarithm(*x));
            parallel::for_each(&mut self.variables, take);
            self.remarks.note(if recipe.wants(Transform::Log1p) { "Took log(1 + x)." } else { "Took log2." });
        } else if recipe.wants(Transform::Depth) {
            self.take_out_depths();
        } else if recipe.wants(Transform::LogReturns) {
            self.use_up_first_rows(&|variables, predecessors| {
                parallel::for_each(variables, |Variable { values, .. }| {
                    *values = transform::log_returns(&transform::pairs(values, predecessors))
                });
                "Took log returns".into()
            });
        }
    }

    /// Gives the standard deviation that each variable will have after that.
    pub fn spreads(&self, recipe: &Recipe) -> Vec<f64> {
        let predecessors = self.design.predecessors(self.rows());
        let spread = |Variable { values, .. }: &Variable| match of_each_cell(recipe) {
            Some(logarithm) => transform::moments(&Vec::from_iter(values.iter().copied().map(logarithm))).1,
            None if recipe.wants(Transform::Depth) => {
                let normalised =
                    values.iter().zip(&self.depths).map(|(&x, &depth)| depth::normalised(x, depth));
                transform::moments(&Vec::from_iter(normalised)).1
            }
            None if recipe.wants(Transform::LogReturns) => {
                transform::moments(&transform::log_returns(&transform::pairs(values, &predecessors))).1
            }
            None => transform::moments(values).1,
        };
        parallel::map(&self.variables, spread)
    }
}
