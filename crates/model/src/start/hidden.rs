//! How many hidden causes a table has.
//!
//! A large eigenvalue is no proof of one, since a sparse graph can have it too. So a sparse graph is fitted beside
//! several numbers of causes, and the fits are compared by an approximation to their marginal likelihoods. Many causes are counted
//! by the eigenvalues that such a graph leaves.
//!
//! The pilot fits a graph beside K = 0, 1, 2, … causes, and scores each by an approximate log marginal likelihood:
//! the scores are integrated out, the loadings by Laplace's approximation, and an edge costs log(d/2) + ½ log(1 +
//! n/10). K goes up to one beyond the number of large eigenvalues, and at most to 8.
//!
//! - `hidden = auto`: The best score, where the first cause must gain 0.4d and each further one may lose 0.8d. A
//!   needless one loses about 2.5d.
//! - Eight or more: Weak causes follow, which that score cannot weigh. K becomes the number of eigenvalues of ΩS/n
//!   above 1.1(1 + √(d/n))², with Ω fitted beside the last K, or 1.25K if that scores better, until it stops
//!   growing and K + 1 scores no better, or from 40 on grows by under a tenth. It is at most a third of n and of d.
//! - The warning: Some K up to 5 gains d. It is not tried if no eigenvalue is large, or if another warning would
//!   explain it.
//!
//! Cells that are not exact are drawn once beforehand. For `auto` that is beside the causes, so it errs towards more;
//! for the warning it is without them.
//!
//! Above 1,000 variables, unless they are a composition, no d × d matrix is made. Forward selection finds the
//! neighbours of 768 variables, with the table's large components out. The causes are the eigenvalues of their
//! residuals, with those components put back, above 2 + 1.5(1 + √(768/n))². The warning has 2 for the 1.5. One that
//! is under 4 times that square must pass again, with only the clearer ones out.

use faer::Mat;
use pfgraph_linalg::{Cholesky, eigen};
use pfgraph_parallel as parallel;
use pfgraph_priors::Generator;
use rand::SeedableRng;

use super::{forward::usual_penalty, pilot};
use crate::{
    Completion, Data, Error, Observer, Result, Silent,
    linalg::{cholesky, dot, product},
    observed::{Operator, VARIABLES_PER_CAUSE, most_hidden},
    pseudo::count_components,
};

/// At most so many causes are tried to see whether there are any.
const MOST_LOOKED_FOR: usize = 5;

/// A table with more variables than this has its causes [counted among its principal components](count_components). One
/// counts if its eigenvalue is this many times that of chance, and is shown if this many.
const WIDE: usize = 1000;
const COUNTED_WHEN_WIDE: f64 = 1.5;
const SHOWN_WHEN_WIDE: f64 = 2.0;

/// A count has settled when it no longer grows. From this many causes on, it may still grow by this share.
const SETTLED: (usize, f64) = (40, 0.1);

/// An eigenvalue can be a cause's if it is this share of d above the largest that independent columns would have.
const SPIKE: f64 = 0.05;

/// Causes are counted if they raise the log marginal likelihood by this much for each variable, and shown if by this
/// much. With few rows, a graph that was fitted to a table with a common cause mimics one, and gains up to about 0.7.
const FIRST: f64 = 0.4;
const SHOWN: f64 = 1.0;

/// Each further cause may lower it by this much, about a third of what a needless one does: too many cost power, and
/// too few give false edges.
const FURTHER: f64 = 0.8;

/// A table that has so many causes has weaker ones too, which the approximation cannot weigh. Each then counts if it has this many times
/// the largest eigenvalue of noise, beside the graph. That is worked out again at most so many times.
const MANY: usize = 8;
const BEYOND_NOISE: f64 = 1.1;
const MOST_RECOUNTS: usize = 20;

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
    /// Gives the number of hidden causes, up to a third of the variables or of the rows. It does not depend on any seed.
    ///
    /// It takes a few d × d matrices, and seven sparse fits for each number that it tries. With over 1,000 variables, unless they are a
    /// composition, it counts principal components instead, and needs no such matrix.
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
        let most = self.most_counted();
        if self.is_wide() {
            return self.count_components(most, COUNTED_WHEN_WIDE, observer);
        }
        let spikes = self.spikes(most.min(SPIKE.recip() as usize))?;
        let table = self.frozen(spikes)?;
        let beside = |hidden: usize| table.with_values(table.values.clone(), Vec::new(), hidden);
        let handicap = |hidden: usize| {
            self.variables() as f64 * if hidden == 0 { 0.0 } else { FIRST - FURTHER * (hidden - 1) as f64 }
        };
        let mut count = best_count(spikes, most.min(MANY), &|hidden| {
            Ok(score(&beside(hidden), observer)? - handicap(hidden))
        })?;
        let mut is_close = false;
        for _ in 0..if count >= MANY { MOST_RECOUNTS } else { 0 } {
            // Strong causes that are still in the table widen the noise, and hide each other. The score shows those.
            let higher = most.min(count + if is_close { 1 } else { count / 4 });
            let assess = |hidden: usize| {
                score_and_excess(&beside(hidden), observer)
                    .map(|(score, found)| (score - handicap(hidden), found))
            };
            let (here, there) = rayon::join(|| assess(count), || assess(higher));
            let (here, there) = (here?, there?);
            let found = most.min(if there.0 > here.0 { there.1.max(higher) } else { here.1 });
            let is_settled = match count >= SETTLED.0 {
                true => found as f64 <= (1.0 + SETTLED.1) * count as f64,
                // The graph can stand in for one last cause, which a long step then passes.
                false => found <= count && std::mem::replace(&mut is_close, true),
            };
            count = count.max(found);
            if is_settled {
                break;
            }
        }
        Ok(count)
    }

    /// Says whether its causes are counted without a d × d matrix.
    #[doc(hidden)]
    pub fn is_wide(&self) -> bool {
        self.variables() > WIDE && self.offsets.is_empty()
    }

    fn count_components(&self, most: usize, times: f64, observer: &dyn Observer) -> Result<usize> {
        count_components(
            self,
            most,
            times,
            usual_penalty(self.degrees_of_freedom(), self.variables()),
            observer,
        )
    }

    fn most_counted(&self) -> usize {
        most_hidden(self.degrees_of_freedom(), self.variables(), self.offsets.len()) / VARIABLES_PER_CAUSE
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
        let most = self.most_counted().min(MOST_LOOKED_FOR);
        if self.is_wide() {
            return Ok(self.count_components(most, SHOWN_WHEN_WIDE, observer)? > 0);
        }
        let spikes = self.spikes(most)?;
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

    /// Says how many of the leading eigenvalues could be a cause's, but at `most` so many.
    fn spikes(&self, most: usize) -> Result<usize> {
        let (count, variables) = (self.degrees_of_freedom(), self.variables());
        let bar = (1.0 + (variables as f64 / count as f64).sqrt()).powi(2) + SPIKE * variables as f64;
        let loadings = pilot::components(self, most, &mut Generator::seed_from_u64(1))?;
        Ok(loadings.row_iter().filter(|row| row.squared_norm_l2() > bar).count())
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

/// Gives the number up to `most` that has the best `score`. It tries two at a time, up to one beyond the best so far and beyond
/// the `least`.
fn best_count(least: usize, most: usize, score: &(dyn Fn(usize) -> Result<f64> + Sync)) -> Result<usize> {
    let mut best = (f64::NEG_INFINITY, 0);
    let is_due = |count: usize, best: usize| count <= most.min(least.max(best) + 1);
    let mut next = 0;
    while is_due(next, best.1) {
        let counts = next..=most.min(next + 1);
        for (count, score) in counts.clone().zip(parallel::map(counts, score)) {
            let score = score?;
            best = if score > best.0 && is_due(count, best.1) { (score, count) } else { best };
        }
        next += 2;
    }
    Ok(best.1)
}

/// Fits a sparse graph beside the causes of a table without cells to draw. Gives the mean over the last rounds of what is `measured` of
/// the latent table, Ω, and the cost of its edges.
fn fit<const N: usize>(
    data: &Data,
    observer: &dyn Observer,
    measured: impl Fn(&Completion, &Operator, f64) -> Result<[f64; N]>,
) -> Result<[f64; N]> {
    let (count, variables) = (data.degrees_of_freedom() as f64, data.variables() as f64);
    let mut completion = pilot::rough(data)?;
    let mut rng = Generator::seed_from_u64(3);
    let cost = 0.5 * (LINK_SQUARE * count).ln_1p() + (variables / DEGREE).ln();
    let (rounds, scored) = if completion.is_complete() { (1, 1) } else { (ROUNDS, SCORED) };
    let mut means = [0.0; N];
    for round in 0..rounds {
        if observer.cancelled() {
            return Err(Error::Cancelled);
        }
        let (omega, edges) = pilot::round(&mut completion, 2.0 * cost + SLACK, &mut rng)?;
        if round + scored >= rounds {
            let values = measured(&completion, &omega, edges as f64 * cost)?;
            means.iter_mut().zip(values).for_each(|(mean, value)| *mean += value / scored as f64);
        }
    }
    Ok(means)
}

/// Gives about the log marginal likelihood of such a table, up to a constant.
fn score(data: &Data, observer: &dyn Observer) -> Result<f64> {
    fit(data, observer, |completion, omega, cost| Ok([given_graph(data, completion, omega)? - cost]))
        .map(|[score]| score)
}

/// Gives that, and the number of eigenvalues of ΩS/n that noise would not have, but for those of the offsets.
fn score_and_excess(data: &Data, observer: &dyn Observer) -> Result<(f64, usize)> {
    let (count, variables) = (data.degrees_of_freedom() as f64, data.variables());
    let bar = BEYOND_NOISE * count * (1.0 + (variables as f64 / count).sqrt()).powi(2);
    let both = |completion: &Completion, omega: &Operator, cost: f64| {
        let root =
            Cholesky::new(omega.after(&Mat::identity(variables, variables))).ok_or(Error::Numerical)?;
        let whitened = product(
            root.lower().transpose(),
            product(data.complete_scatter().as_ref(), root.lower()).as_ref(),
        );
        let (sizes, _) = eigen(whitened.as_ref()).ok_or(Error::Numerical)?;
        Ok([
            given_graph(data, completion, omega)? - cost,
            sizes.iter().filter(|&&size| size > bar).count() as f64,
        ])
    };
    let [score, large] = fit(data, observer, both)?;
    Ok((score, (large.round() as usize).saturating_sub(data.offsets.len())))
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
