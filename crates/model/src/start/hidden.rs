//! How many hidden causes a table has.
//!
//! A large eigenvalue is no proof of one, since a sparse graph can have it too. So a sparse graph is fitted beside
//! each number of causes, and the fits are compared by an approximation to their marginal likelihoods.

use faer::Mat;
use pfgraph_priors::Generator;
use rand::SeedableRng;

use super::pilot;
use crate::{
    Completion, Data, Error, Observer, Result, Silent,
    linalg::{cholesky, dot, product},
    observed::{MOST_COUNTED, Operator, most_hidden},
};

/// At most so many causes are tried to see whether there are any.
const MOST_LOOKED_FOR: usize = 5;

/// An eigenvalue can be a cause's if it is this share of d above the largest that independent columns would have.
const SPIKE: f64 = 0.05;

/// Causes are counted if they raise the log marginal likelihood by this much for each variable, and shown if by this
/// much. With few rows, a graph that was fitted to a table with a common cause mimics one, and gains up to about 0.7.
const FIRST: f64 = 0.4;
const SHOWN: f64 = 1.0;

/// Each further cause may lower it by this much, about a third of what a needless one does: too many cost power, and
/// too few give false edges.
const FURTHER: f64 = 0.8;

/// This is the penalty of the graph under which cells are drawn. A strict one would impress itself on them.
const LENIENT: f64 = 5.0;

/// The fit makes so many rounds beside each number of causes. The scores of the last few are averaged.
const ROUNDS: usize = 7;
const SCORED: usize = 3;

/// An edge costs its prior odds, which give a variable this many, and the Occam factor of a link with this mean
/// square. Were the odds learned, a dense graph would cost little, and would pass for any cause among few variables.
const DEGREE: f64 = 2.0;
const LINK_SQUARE: f64 = 0.1;

/// The selection asks this much more of an edge than twice its cost, because either end can select it.
const SLACK: f64 = 2.0;

impl Data {
    /// Gives the number of hidden causes, up to 20, with the best approximate marginal likelihood. It does not depend on
    /// any seed. It takes a few d × d matrices, and seven sparse fits for each number that it tries.
    ///
    /// # Errors
    /// It fails if a fit breaks down numerically.
    pub fn count_hidden(&self) -> Result<usize> {
        self.count_hidden_under(&Silent)
    }

    /// Works as [`count_hidden`](Self::count_hidden) does, under an observer that can cancel it.
    ///
    /// # Errors
    /// It fails as that does, or if it is cancelled.
    pub fn count_hidden_under(&self, observer: &dyn Observer) -> Result<usize> {
        let (spikes, most) = self.spikes(MOST_COUNTED)?;
        let mut table = self.frozen(spikes)?;
        let mut best = (f64::NEG_INFINITY, 0);
        while table.hidden <= most.min(spikes.max(best.1) + 1) {
            let handicap = if table.hidden == 0 { 0.0 } else { FIRST - FURTHER * (table.hidden - 1) as f64 };
            let score = score(&table, observer)? - handicap * self.variables() as f64;
            best = if score > best.0 { (score, table.hidden) } else { best };
            table.hidden += 1;
        }
        Ok(best.1)
    }

    /// Says whether some hidden causes explain the table clearly better than none. It asks for more evidence
    /// than [`count_hidden`](Self::count_hidden), and is quick if no eigenvalue is large.
    ///
    /// # Errors
    /// It fails if a fit breaks down numerically.
    pub fn shows_hidden(&self) -> Result<bool> {
        self.shows_hidden_under(&Silent)
    }

    /// Works as [`shows_hidden`](Self::shows_hidden) does, under an observer that can cancel it.
    ///
    /// # Errors
    /// It fails as that does, or if it is cancelled.
    #[doc(hidden)]
    pub fn shows_hidden_under(&self, observer: &dyn Observer) -> Result<bool> {
        let (spikes, most) = self.spikes(MOST_LOOKED_FOR)?;
        if spikes == 0 {
            return Ok(false);
        }
        let mut table = self.frozen(0)?;
        let alone = score(&table, observer)?;
        for hidden in 1..=most.min(spikes + 1) {
            table.hidden = hidden;
            if score(&table, observer)? - alone > SHOWN * self.variables() as f64 {
                return Ok(true);
            }
        }
        Ok(false)
    }

    /// Says how many of the leading eigenvalues could be a cause's, and how many were looked at.
    fn spikes(&self, most: usize) -> Result<(usize, usize)> {
        let (count, variables) = (self.degrees_of_freedom(), self.variables());
        // Beyond this share of the variables, the causes could stand for any graph.
        let most = most.min(most_hidden(count, variables, self.offsets.len()) / 3);
        let bar = (1.0 + (variables as f64 / count as f64).sqrt()).powi(2) + SPIKE * variables as f64;
        let loadings = pilot::components(self, most, &mut Generator::seed_from_u64(1))?;
        Ok((loadings.row_iter().filter(|row| row.squared_norm_l2() > bar).count(), most))
    }

    /// Gives the table with every cell at one draw, so that each number of causes meets the same table. The draw is made
    /// beside `hidden` causes, and bears them out a little: so a count errs high, and a sign of any errs low.
    fn frozen(&self, hidden: usize) -> Result<Self> {
        let mut table = self.values.clone();
        if !self.cells.rows.is_empty() {
            let wide = self.with_values(table, self.cells.by_row(), hidden);
            table = pilot::completed(&wide, |_| LENIENT)?.table();
        }
        self.basis.remove_from(&mut table);
        Ok(self.with_values(table, Vec::new(), 0))
    }
}

/// Gives about the log marginal likelihood of a table without cells to draw, up to a constant.
fn score(data: &Data, observer: &dyn Observer) -> Result<f64> {
    let (count, variables) = (data.degrees_of_freedom() as f64, data.variables() as f64);
    let mut completion = pilot::rough(data)?;
    let mut rng = Generator::seed_from_u64(3);
    let cost = 0.5 * (LINK_SQUARE * count).ln_1p() + (variables / DEGREE).ln();
    let (rounds, scored) = if completion.is_complete() { (1, 1) } else { (ROUNDS, SCORED) };
    let mut total = 0.0;
    for round in 0..rounds {
        if observer.cancelled() {
            return Err(Error::Cancelled);
        }
        let (omega, edges) = pilot::round(&mut completion, 2.0 * cost + SLACK, &mut rng)?;
        if round + scored >= rounds {
            total += (given_graph(data, &completion, &omega)? - edges as f64 * cost) / scored as f64;
        }
    }
    Ok(total)
}

/// Gives the log-likelihood of Ω, with the common effects integrated out.
fn given_graph(data: &Data, completion: &Completion, omega: &Operator) -> Result<f64> {
    let (count, variables) = (data.degrees_of_freedom() as f64, data.variables());
    let scatter = data.complete_scatter();
    let mut precision = omega.after(&Mat::identity(variables, variables));
    let trace: f64 = (0..variables).map(|j| dot(precision.col_as_slice(j), scatter.col_as_slice(j))).sum();
    let alone = 0.5 * (count * cholesky(precision.as_mut())? - trace);
    if data.common_effects() == 0 {
        return Ok(alone);
    }
    let (pulls, inner) = completion.common().conditional(omega)?;
    let explained =
        inner.solve(product(product(pulls.as_ref(), scatter.as_ref()).as_ref(), pulls.transpose()));
    let scores: f64 =
        (0..explained.nrows()).map(|h| 0.5 * explained[(h, h)] - count * inner.lower()[(h, h)].ln()).sum();
    // Laplace's approximation for the loadings. They are a draw, and so each fits worse than the best by a half.
    let each: f64 = omega.diagonal.iter().map(|omega| 0.5 * (count * omega).ln_1p() - 0.5).sum();
    Ok(alone + scores - data.hidden as f64 * each - 0.5 * completion.common().causes().1.squared_norm_l2())
}
