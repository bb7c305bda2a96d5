//! The variables and the covariates, between the steps of preparation.

use pfgraph_parallel as parallel;
use pfgraph_text::Message;

use super::{regress, roles::Variable, transform};
use crate::{Error, aside::Reason, design::RowDesign, remarks::Remarks, sign::Sign, table::retain};

/// A variable needs this many values, and the table this many degrees of freedom.
pub(super) const FEWEST: usize = 3;

/// The table between steps.
#[derive(Clone)]
pub(super) struct Work {
    pub variables: Vec<Variable>,
    pub covariates: Vec<Vec<f64>>,
    /// Each row's position in the table as it was given.
    pub positions: Vec<usize>,
    pub remarks: Remarks,
}

impl Work {
    pub fn rows(&self) -> usize {
        self.variables[0].values.len()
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
        if self.variables.len() >= 2 {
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

    /// Says of each row but the first whether it follows the one before in time.
    pub fn follows(&self, design: &RowDesign) -> Vec<bool> {
        self.positions.windows(2).map(|rows| design.follows(rows[0], rows[1])).collect()
    }

    /// Applies a `step` that sets each value against the one before, which is missing if its row does not follow that.
    pub fn use_up_first_row(&mut self, design: &RowDesign, step: fn(&[[f64; 2]]) -> Vec<f64>, deed: &str) {
        let follows = self.follows(design);
        parallel::for_each(&mut self.variables, |variable| {
            variable.values = step(&transform::pairs(&variable.values, &follows))
        });
        let first = ..1.min(self.positions.len());
        self.covariates.iter_mut().for_each(|covariate| drop(covariate.drain(first)));
        self.positions.drain(first);
        self.remarks.note(format!("{deed}, which uses up the first row."));
    }

    /// Sets aside the variables at these positions.
    pub fn set_aside(&mut self, reason: Reason, positions: &[usize]) -> Result<(), Error> {
        self.remarks.record(reason, positions.iter().map(|&at| &self.variables[at].name));
        let mut stays = vec![true; self.variables.len()];
        positions.iter().for_each(|&at| stays[at] = false);
        retain(&mut self.variables, &stays);
        self.require_variables()
    }

    pub fn keep_rows(&mut self, keep: &[bool]) {
        let columns = self.variables.iter_mut().map(|variable| &mut variable.values);
        columns.chain(&mut self.covariates).for_each(|column| retain(column, keep));
        retain(&mut self.positions, keep);
    }

    pub fn drop_empty_rows(&mut self) {
        let keep: Vec<bool> = (0..self.rows())
            .map(|row| self.variables.iter().any(|variable| !variable.values[row].is_nan()))
            .collect();
        let empty = keep.iter().filter(|&&keep| !keep).count();
        if empty > 0 {
            self.keep_rows(&keep);
            self.remarks.note(format!("Skipped {empty} row(s) without any value."));
        }
    }

    pub fn residualise(&mut self) -> usize {
        let rows = self.rows();
        regress::residualise(
            &mut self.variables.iter_mut().map(|variable| &mut variable.values).collect::<Vec<_>>(),
            &self.covariates,
            rows,
        )
    }
}
