//! The steps of preparation, on the variables and the covariates.

use pfgraph_text::{Message, Setting};
use rayon::prelude::*;

use super::{Recipe, TopVariance, Transform, regress, roles::Variable, screen, totals, transform};
use crate::{
    Error, Rule, Table, design::RowDesign, listed, quoted, remarks::Remarks, sign::Sign, table::retain,
};

/// A variable needs this many values, and the table this many degrees of freedom.
pub(super) const FEWEST: usize = 3;

/// So many columns that are set aside get a warning each.
const SPELLED_OUT: usize = 5;

/// Standard deviations are the same, but for rounding, if the least is more than this share of the largest.
const SAME_SPREAD: f64 = 0.995;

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

    fn names_where(&self, test: impl Fn(&[f64]) -> bool + Sync) -> Vec<String> {
        self.variables
            .par_iter()
            .filter(|variable| test(&variable.values))
            .map(|variable| variable.name.clone())
            .collect()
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

    /// Before any transform, which would hide the relation.
    pub fn set_totals_aside(&mut self) -> Result<(), Error> {
        if !self.remarks.allow(Rule::Totals) {
            return Ok(());
        }
        let names: Vec<&str> = self.variables.iter().map(|variable| variable.name.as_str()).collect();
        let found = totals::find(&self.columns(), &names);
        for total in found.iter().take(SPELLED_OUT) {
            let name = quoted(names[total.column]);
            let parts = listed(total.parts.iter().map(|part| names[part.0]));
            let kind = match (total.kind, total.parts.iter().any(|part| part.1 < 0.0)) {
                (totals::Kind::Weighted, _) => "weighted sum",
                (totals::Kind::Sum, false) => "sum",
                (totals::Kind::Sum, true) => "sum, with some reversed",
                (totals::Kind::Mean, false) => "mean",
                (totals::Kind::Mean, true) => "mean, with some reversed",
            };
            self.remarks.set_aside(
                Rule::Totals,
                format!("Set aside {name}: it is collinear with {parts}. It is their {kind}."),
            );
        }
        if found.len() > SPELLED_OUT {
            let rest = listed(found[SPELLED_OUT..].iter().map(|total| names[total.column]));
            self.remarks.set_aside(Rule::Totals, format!("Likewise set aside {rest}."));
        }
        self.remove(found.iter().map(|total| total.column));
        self.require_variables()
    }

    pub fn take_logarithms(&mut self, table: &Table, recipe: &Recipe) -> Result<(), Error> {
        let (floor, unfit) = match recipe.wants(Transform::Log1p) {
            true => (-1.0, "values of -1 or less"),
            false => (0.0, "values that are not positive"),
        };
        let culprit = self
            .variables
            .iter()
            .find_map(|variable| Some((variable, variable.values.iter().position(|&x| x <= floor)?)));
        if let Some((Variable { name, values, .. }, row)) = culprit {
            let place = table.place(row);
            let all = self.names_where(|values| values.iter().any(|&x| x <= floor));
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
                    None if floor == 0.0 && !self.columns().concat().iter().any(|&x| x < 0.0) => {
                        let settings = [Setting::word("transform", "log1p"), Setting::on("compositional")];
                        Message::new("table-content", cause)
                            .advise("For counts use {}, or {} in its place", settings)
                            .into()
                    }
                    None => Error::Content(format!(
                        "{cause} If the data are on a log scale already, leave the transform out"
                    )),
                },
            );
        }
        if recipe.wants(Transform::LogReturns) {
            self.use_up_first_row(&table.design, transform::log_returns, "Took log returns");
        } else {
            let (logarithm, note): (fn(f64) -> f64, _) =
                if floor < 0.0 { (f64::ln_1p, "Took log(1 + x).") } else { (f64::log2, "Took log2.") };
            let take = |variable: &mut Variable| variable.values.iter_mut().for_each(|x| *x = logarithm(*x));
            self.variables.par_iter_mut().for_each(take);
            self.remarks.note(note);
        }
        Ok(())
    }

    /// Applies a `step` that sets each value against the one before, which is missing if its row does not follow that.
    pub fn use_up_first_row(&mut self, design: &RowDesign, step: fn(&[[f64; 2]]) -> Vec<f64>, deed: &str) {
        let follows: Vec<bool> =
            self.positions.windows(2).map(|rows| design.follows(rows[0], rows[1])).collect();
        self.variables.par_iter_mut().for_each(|variable| {
            let pair = |(pair, &follows): (&[f64], _)| [if follows { pair[0] } else { f64::NAN }, pair[1]];
            variable.values = step(&variable.values.windows(2).zip(&follows).map(pair).collect::<Vec<_>>());
        });
        let first = ..1.min(self.positions.len());
        self.covariates.iter_mut().for_each(|covariate| drop(covariate.drain(first)));
        self.positions.drain(first);
        self.remarks.note(format!("{deed}, which uses up the first row."));
    }

    /// Each variable's standard deviation.
    pub fn spreads(&self) -> Vec<f64> {
        self.variables.iter().map(|variable| transform::moments(&variable.values).1).collect()
    }

    /// It goes by the `spreads`, of which there is one for each variable.
    pub fn keep_most_variable(&mut self, top: TopVariance, spreads: &[f64]) {
        let all = self.variables.len();
        let count = match top {
            TopVariance::Count(count) => count,
            TopVariance::Percent(percent) => (percent / 100.0 * all as f64).round() as usize,
        };
        let mut spreads: Vec<(f64, usize)> = spreads.iter().copied().zip(0..).collect();
        spreads.sort_by(|a, b| b.0.total_cmp(&a.0));
        if count < all && spreads[all - 1].0 > SAME_SPREAD * spreads[0].0 {
            let cause = "All the variables have the same variance, so rounding chose the most variable.";
            let remedy = "Give the values before they were standardised, or name the variables with {}.";
            self.remarks
                .warn(Message::new("equal-variances", cause).advise(remedy, [Setting::named("columns")]));
        }
        self.remove(spreads.iter().skip(count).map(|spread| spread.1));
        self.remarks.note(format!("Kept the {} most variable of {all} variables.", self.variables.len()));
    }

    fn remove(&mut self, positions: impl Iterator<Item = usize>) {
        let mut keep = vec![true; self.variables.len()];
        positions.for_each(|position| keep[position] = false);
        retain(&mut self.variables, &keep);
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

    fn set_aside(&mut self, reason: &str, test: impl Fn(&[f64]) -> bool + Sync) -> Result<(), Error> {
        let names = self.names_where(&test);
        if !names.is_empty() {
            self.variables.retain(|variable| !test(&variable.values));
            self.remarks.warn(set_aside(format!("Set aside as {reason}: {}.", listed(names))));
        }
        self.require_variables()
    }

    fn set_aside_dependent(&mut self, relation: &str, found: &[(usize, Vec<usize>)]) -> Result<(), Error> {
        let name = |&j: &usize| self.variables[j].name.as_str();
        for (j, others) in found.iter().take(SPELLED_OUT) {
            let others = listed(others.iter().map(name));
            self.remarks
                .warn(set_aside(format!("Set aside {}: it is {relation} {others}.", quoted(name(j)))));
        }
        if found.len() > SPELLED_OUT {
            let rest = listed(found[SPELLED_OUT..].iter().map(|(j, _)| name(j)));
            self.remarks.warn(set_aside(format!("Likewise set aside {rest}.")));
        }
        self.remove(found.iter().map(|(j, _)| *j));
        self.require_variables()
    }

    pub fn screen(&mut self) -> Result<(), Error> {
        let observed = |values: &[f64]| values.iter().filter(|x| !x.is_nan()).count();
        self.set_aside("having fewer than 3 values", |values| observed(values) < FEWEST)?;
        let constant =
            if self.covariates.is_empty() { "constant" } else { "constant, or fixed by the covariates" };
        self.set_aside(constant, |values| values.iter().all(|&x| x == 0.0 || x.is_nan()))?;
        self.set_aside_dependent("a duplicate or a multiple of", &screen::duplicates(&self.columns()))?;
        self.set_aside_dependent("collinear with", &screen::collinear(&self.columns(), &self.covariates))?;
        let sparse = self.names_where(|values| 2 * observed(values) < values.len());
        if !sparse.is_empty() {
            let cause = format!("More than half of the values are missing in {}.", listed(sparse));
            self.remarks.warn(
                Message::new("mostly-missing", cause)
                    .advise("Consider leaving them out with {}.", [Setting::named("exclude")]),
            );
        }
        Ok(())
    }
}

fn set_aside(cause: String) -> Message {
    Message::new("set-aside", cause)
}
