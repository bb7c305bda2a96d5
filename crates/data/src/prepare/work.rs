//! The variables and the covariates, between the steps of preparation.

use pfgraph_parallel as parallel;
use pfgraph_text::Message;

use super::{
    Recipe,
    categories::Categories,
    regress,
    roles::{self, Roles},
    row_design,
    slopes::Slopes,
    transform::Predecessors,
    variable::Variable,
};
use crate::{
    Error, Table,
    aside::Reason,
    design::RowDesign,
    frozen::{Covariate, Regression, Step},
    order::retain,
    remarks::Remarks,
    sign::Sign,
};

/// A variable needs this many values, and the table this many degrees of freedom.
pub(super) const FEWEST: usize = 3;

/// The table between steps.
#[derive(Clone)]
pub(super) struct Work {
    pub variables: Vec<Variable>,
    /// These are not among those until the end.
    pub nominal: Vec<Categories>,
    pub covariates: Vec<Vec<f64>>,
    /// These are the covariates that are regressed out as numbers, as they were read.
    pub numeric_covariates: Vec<Variable>,
    /// These say how the first of the `covariates` were made.
    pub frozen_covariates: Vec<Covariate>,
    /// The rows have these until they are taken out, if the recipe asks for that.
    pub depths: Vec<f64>,
    /// Each row's position in the table as it was given.
    pub positions: Vec<usize>,
    /// This is where each row stands in the file.
    pub places: Vec<u32>,
    pub design: RowDesign,
    pub remarks: Remarks,
}

impl Work {
    /// Empties a table into variables, covariates and the design of its rows. It had the rows at these `places` at first.
    pub fn of(table: &mut Table, recipe: &Recipe, places: &[u32]) -> Result<Self, Error> {
        let mut remaining = table.places.iter().peekable();
        let remains: Vec<bool> = places.iter().map(|place| remaining.next_if_eq(&place).is_some()).collect();
        let mut design = std::mem::take(&mut table.design);
        design.keep_rows(&remains);
        let design = row_design::take(table, recipe, design)?;
        let Roles { variables, nominal, covariates, numeric_covariates, frozen_covariates } =
            roles::assign(table, recipe)?;
        Ok(Self {
            variables,
            nominal,
            covariates,
            numeric_covariates,
            frozen_covariates,
            depths: std::mem::take(&mut table.depths),
            positions: (0..places.len()).filter(|&row| remains[row]).collect(),
            places: table.places.clone(),
            design,
            remarks: std::mem::take(&mut table.remarks),
        })
    }

    pub fn rows(&self) -> usize {
        self.places.len()
    }

    pub fn columns(&self) -> Vec<&[f64]> {
        self.variables.iter().map(|variable| &variable.values[..]).collect()
    }

    pub fn names(&self) -> Vec<&str> {
        self.variables.iter().map(|variable| variable.name.as_str()).collect()
    }

    /// Gives the positions of the variables whose values pass a `test`.
    pub fn positions_where(&self, test: &(dyn Fn(&[f64]) -> bool + Sync)) -> Vec<usize> {
        parallel::positions(self.variables.len(), &|at| test(&self.variables[at].values))
    }

    pub fn names_where(&self, test: &(dyn Fn(&[f64]) -> bool + Sync)) -> Vec<&str> {
        self.positions_where(test).into_iter().map(|at| &*self.variables[at].name).collect()
    }

    pub fn require_variables(&self) -> Result<(), Error> {
        if self.variables.len() + self.nominal.len() >= 2 {
            return Ok(());
        }
        let explains =
            |warning: &&Message| matches!(Sign::of(warning), Some(Sign::LongFormat | Sign::UnknownScale));
        if let Some(mut message) = self.remarks.warnings.iter().find(explains).cloned() {
            let remain = self.variables.len();
            message.cause =
                format!("a graph needs at least 2 numeric columns, and {remain} remain. {}", message.cause);
            return Err(message.into());
        }
        let history: Vec<&str> =
            self.remarks.notes.iter().chain(&self.remarks.warnings).map(|said| said.cause.as_str()).collect();
        Err(Error::Content(format!(
            "a graph needs at least 2 numeric columns, and {} remain. {}",
            self.variables.len(),
            history.join(" ")
        )))
    }

    /// Takes a `step` that sets each value against those before it in its series, and says what it did. The rows that
    /// have none before them are used up.
    pub fn use_up_first_rows(&mut self, step: &dyn Fn(&mut [Variable], Predecessors) -> String) {
        let predecessors = self.design.predecessors(self.rows());
        let deed = step(&mut self.variables, &predecessors);
        let series = if self.design.series().is_some() { " of each series" } else { "" };
        self.remarks.note(format!("{deed}, which uses up the first row{series}."));
        self.keep_rows(&Vec::from_iter(predecessors.iter().map(Option::is_some)));
    }

    /// Says whether anything is regressed out beside the mean.
    pub fn has_regressors(&self) -> bool {
        !self.covariates.is_empty() || self.design.units.is_some()
    }

    /// Sets aside the variables at these positions.
    pub fn set_aside(&mut self, reason: Reason, positions: &[usize]) -> Result<(), Error> {
        self.remarks.record(reason, positions.iter().map(|&at| &self.variables[at].name));
        let mut stays = vec![true; self.variables.len()];
        positions.iter().for_each(|&at| stays[at] = false);
        retain(&mut self.variables, &stays);
        self.require_variables()
    }

    /// Gives every list that has a number for each row.
    fn lists(&mut self) -> impl Iterator<Item = &mut Vec<f64>> {
        let depths = Some(&mut self.depths).filter(|depths| !depths.is_empty());
        let nominal = self.nominal.iter_mut().map(|own| &mut own.variable);
        let all = self.variables.iter_mut().chain(nominal).chain(&mut self.numeric_covariates);
        all.map(|variable| &mut variable.values).chain(&mut self.covariates).chain(depths)
    }

    pub fn keep_rows(&mut self, keep: &[bool]) {
        self.lists().for_each(|list| retain(list, keep));
        retain(&mut self.positions, keep);
        retain(&mut self.places, keep);
        self.design.keep_rows(keep);
    }

    /// Leaves these rows, in this order. The design must then be replaced.
    pub fn take_rows(&mut self, rows: &[usize]) {
        fn take<T: Copy>(list: &mut Vec<T>, rows: &[usize]) {
            *list = rows.iter().map(|&row| list[row]).collect();
        }
        self.lists().for_each(|list| take(list, rows));
        take(&mut self.positions, rows);
        take(&mut self.places, rows);
    }

    /// Gives the number of a row's values that are not missing.
    pub fn values_in(&self, row: usize) -> usize {
        self.variables.iter().filter(|variable| !variable.values[row].is_nan()).count()
    }

    pub fn is_diary(&self) -> bool {
        self.design.occasions.is_some()
    }

    pub fn drop_empty_rows(&mut self) {
        let all = || self.variables.iter().chain(self.nominal.iter().map(|own| &own.variable));
        let keep: Vec<bool> =
            (0..self.rows()).map(|row| all().any(|variable| !variable.values[row].is_nan())).collect();
        let empty = keep.iter().filter(|&&keep| !keep).count();
        if empty > 0 {
            self.keep_rows(&keep);
            self.remarks.note(match self.is_diary() {
                true => format!("Took {empty} row(s) without any value as skipped times."),
                false => format!("Skipped {empty} row(s) without any value."),
            });
        }
    }

    /// Gives what works out a column's regression on the covariates, under any `weights`.
    pub fn slopes<'a>(&'a self, weights: Option<&'a [f64]>) -> Slopes<'a> {
        Slopes::new(&self.covariates, &self.design, weights, self.rows())
    }

    /// Takes the means and the covariates out of the variables, and gives the rank of that regression. New rows are measured
    /// from the same regression under any weights, if it `is_last`, since that is the one which a model takes out.
    pub fn residualise(&mut self, is_last: bool) -> usize {
        if !self.is_diary() {
            let slopes = self.slopes(self.design.weights.as_deref().filter(|_| is_last));
            let regressions =
                parallel::map(&self.variables, |variable| match is_last && self.covariates.is_empty() {
                    true => Regression { intercept: variable.moments.0, slopes: Vec::new() },
                    false => slopes.of(&variable.values),
                });
            for (variable, regression) in self.variables.iter_mut().zip(regressions) {
                variable.steps.push(Step::Regression(regression));
            }
        }
        let rows = self.rows();
        regress::residualise(
            &mut self.variables.iter_mut().map(|variable| &mut variable.values).collect::<Vec<_>>(),
            &self.covariates,
            &self.design,
            rows,
        )
    }
}
