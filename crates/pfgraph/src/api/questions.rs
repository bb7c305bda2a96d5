//! What can be asked of a fit beside its edges.

use pfgraph_data::DataFrame;

use super::Results;
use crate::{
    Edge, Imputation, Input, Leads, Observer, Outlook, Planning, Predictions, Quantity, Result, Scores,
    questions,
};

impl Results {
    /// Gives the position of the variable with this name.
    ///
    /// # Errors
    /// It fails if there is none.
    pub fn variable(&self, name: &str) -> Result<usize> {
        self.network().variable(name)
    }

    /// Gives what is known of any pair, selected or not.
    ///
    /// # Errors
    /// It fails unless those are the positions of two different variables.
    pub fn pair(&self, one: usize, other: usize) -> Result<Edge> {
        Ok(self.network().look_up(&[(one, other)])?[0])
    }

    /// Compares every two of some `pairs`, selected or not. Without any, it takes the 200 strongest selected edges.
    ///
    /// ```no_run
    /// use pfgraph::{Quantity, Results};
    ///
    /// let lead = Results::open("my-fit")?.edge_differences(&[(0, 1), (2, 3)], Quantity::Strength)?.leads[0];
    /// println!("{} within {:?}", lead.difference, lead.interval);
    /// # Ok::<(), pfgraph::Error>(())
    /// ```
    ///
    /// # Errors
    /// It fails for a baseline, if there are not two to compare, or if an edge has no such quantity.
    pub fn edge_differences(&self, pairs: &[(usize, usize)], quantity: Quantity) -> Result<Leads> {
        self.network().edge_leads((!pairs.is_empty()).then(|| pairs.to_vec()), quantity)
    }

    /// Compares every two of some `variables`. Without any, it takes the 200 in which the quantity is furthest from zero.
    ///
    /// # Errors
    /// It fails for a baseline, if there are not two to compare, or if one has no such quantity.
    pub fn variable_differences(&self, variables: &[usize], quantity: Quantity) -> Result<Leads> {
        self.network().variable_leads((!variables.is_empty()).then(|| variables.to_vec()), quantity)
    }

    /// Predicts each variable of new rows from the others that the row has.
    ///
    /// The rows are read as the fitted ones were, and take the transforms and the covariates' effects that the fit found.
    ///
    /// # Errors
    /// It fails if the table lacks a column that the fit needs, or has a column or a level that the fit never saw. It also
    /// fails for a composition, for a diary's graph, and for an earlier version's fit that lacks what it needs.
    pub fn predict<'a>(&self, input: impl Into<Input<'a>>, observer: &dyn Observer) -> Result<Predictions> {
        questions::predict(self.network(), input.into(), observer)
    }

    /// Fills the missing cells of a table, each from the cells that its row has.
    ///
    /// # Errors
    /// It fails as [`predict`](Self::predict) does.
    pub fn impute<'a>(&self, input: impl Into<Input<'a>>, observer: &dyn Observer) -> Result<Imputation> {
        questions::impute(self.network(), input.into(), observer)
    }

    /// Gives the density and the distance of each new row, under the estimate of Ω.
    ///
    /// # Errors
    /// It fails as [`predict`](Self::predict) does. An earlier version's fit that has its means gives a warning instead.
    pub fn score<'a>(&self, input: impl Into<Input<'a>>, observer: &dyn Observer) -> Result<Scores> {
        questions::score(self.network(), input.into(), observer)
    }

    /// Draws so many `rows` from the posterior, in the data's own units and levels. Any covariates follow the variables, and
    /// are those of fitted rows.
    ///
    /// # Errors
    /// It fails for a fit that cannot [predict](Self::predict) or has over 5,000 variables, or if the table would be huge.
    pub fn sample(&self, rows: usize, seed: u64, observer: &dyn Observer) -> Result<DataFrame> {
        questions::sample(self.network(), rows, seed, observer)
    }

    /// Says what tables of this kind would find with other numbers of rows. It draws and fits them, which takes as long as so
    /// many fits do.
    ///
    /// # Errors
    /// It fails if the plan is impossible, the fit is of a diary, has over 5,000 variables or lacks what it needs, or the
    /// observer cancels it.
    pub fn plan(&self, planning: &Planning, observer: &dyn Observer) -> Result<Outlook> {
        questions::plan(Some(self.network()), planning, observer)
    }
}
