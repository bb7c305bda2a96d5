//! Whether independent chains lead to the same graph.

use std::collections::HashSet;

use super::{Posterior, part::Part};
use crate::diagnostics::Convergence;

/// This is a rule that picks edges, as positions among the given probabilities. The run is stable when this
/// rule picks nearly the same edges from different chains.
pub type Select<'a> = dyn Fn(&[f64]) -> Vec<usize> + Sync + 'a;

/// A graph is dense if its draws give a variable more edges than this on average, …
pub(crate) const DENSE_DEGREE: f64 = 20.0;

/// … and its halves agree on less than this.
const DENSE_AGREEMENT: f64 = 0.6;

/// This is evidence on whether another seed would give the same graph.
#[derive(Clone, Debug, PartialEq)]
#[non_exhaustive]
pub struct Stability {
    /// This is the Jaccard index (edges in both over edges in either) of the graphs selected from two halves
    /// of the chains, pooled over three ways to halve them. 1 if both are empty. With a single chain the
    /// halves are its first and second half.
    pub agreement: f64,
    /// This is the mean number of edges that are in one half's graph only.
    pub disputed: f64,
    /// In the model with links, this is the same index for the earlier and the later draws of all the chains.
    pub persistence: Option<f64>,
    /// This says how well the log-likelihood has mixed.
    pub log_likelihood: Convergence,
    /// This says how well the number of partial correlations larger than ε has mixed.
    pub edges: Convergence,
    /// This is that number in each draw of each chain.
    pub edge_counts: Vec<Vec<f64>>,
    /// This is the mean number of edges in both halves' graphs.
    shared: f64,
    /// This is the mean number of partial correlations larger than ε that a variable has in a draw.
    degree: f64,
}

impl Stability {
    /// This is the agreement of halves at which a graph counts as stable. Whole runs agree better than halves.
    pub const AGREEMENT: f64 = 0.90;

    /// This is the R-hat above which chains count as disagreeing. It guards against halves that agree only
    /// because both are still drifting. Totals over thousands of pairs mix far more slowly than the selected
    /// graph settles, so it is looser than one would ask of a quantity of interest.
    pub const RHAT: f64 = 1.2;

    /// Says whether the halves agree, or differ by one edge at most, and the graph is not drifting: either
    /// both R-hats are low, or its [`persistence`](Self::persistence) is as high as the agreement must be.
    pub fn is_stable(&self) -> bool {
        self.meets(Self::AGREEMENT)
    }

    /// Says whether the table seems to have no sparse graph: in the model with links, the draws have more
    /// than 20 edges for each variable, and the halves agree on less than 60% of those they select.
    pub fn is_dense(&self) -> bool {
        let disagree = self.agreement < DENSE_AGREEMENT && self.disputed > 1.0;
        self.persistence.is_some() && self.degree > DENSE_DEGREE && disagree
    }

    /// Says whether a run `times` as long could be stable, if all disagreement were Monte Carlo error, which
    /// falls as the root of the length.
    pub(crate) fn could_settle(&self, times: f64) -> bool {
        self.shared >= Self::AGREEMENT * (self.shared + self.disputed / times.sqrt())
    }

    /// Says whether it [is stable](Self::is_stable) at another agreement.
    pub(crate) fn meets(&self, agreement: f64) -> bool {
        let mixed = self.log_likelihood.rhat <= Self::RHAT && self.edges.rhat <= Self::RHAT;
        // Two empty graphs agree, but say nothing of whether edges are still to come.
        let persists = self.shared > 0.0 && self.persistence.is_some_and(|index| index >= agreement);
        (self.agreement >= agreement || self.disputed <= 1.0) && (mixed || persists)
    }
}

/// These are some draws' [counts](Posterior::count_edges) for every pair, and the number of those draws.
type Counted = (Vec<f32>, usize);

/// Gives the numbers of edges in both graphs and in either, summed over the `halvings` of the `parts`.
fn overlap<const N: usize>(
    parts: &[Counted],
    halvings: &[[[usize; N]; 2]],
    select: &Select,
) -> (usize, usize) {
    let seen: Vec<usize> =
        (0..parts[0].0.len()).filter(|&pair| parts.iter().any(|part| part.0[pair] > 0.0)).collect();
    let graph = |half: [usize; N]| -> HashSet<usize> {
        let size = half.iter().map(|&at| parts[at].1).sum::<usize>().max(1) as f64;
        let share = |&pair: &usize| half.iter().map(|&at| f64::from(parts[at].0[pair])).sum::<f64>() / size;
        select(&seen.iter().map(share).collect::<Vec<_>>()).into_iter().collect()
    };
    halvings.iter().fold((0, 0), |(both, either), &[one, other]| {
        let (one, other) = rayon::join(|| graph(one), || graph(other));
        (both + one.intersection(&other).count(), either + one.union(&other).count())
    })
}

fn jaccard(both: usize, either: usize) -> f64 {
    if either == 0 { 1.0 } else { both as f64 / either as f64 }
}

impl Posterior {
    /// Compares the graphs that `select` picks, from Pr(|ρ| > ε), in different halves of the draws.
    ///
    /// `select` sees only the pairs that are an edge in some draw, and none that is known to be one.
    pub fn stability(&self, epsilon: f64, select: &Select) -> Stability {
        let draws = self.draws();
        let length = self.chains[0].len();
        let count = |part: Part| {
            let (mut counts, edges) = self.count_edges(&part, epsilon);
            self.set_present(&mut counts, 0.0);
            ((counts, part.draws.len()), edges)
        };
        // Quarters of the draws in order: whole chains, when there are four, eight, and so on.
        let boundary = |k: usize, chain: usize| (k * draws / 4).saturating_sub(chain * length).min(length);
        let (quarters, edges): (Vec<_>, Vec<_>) =
            (0..4).map(|k| count(self.part(|c| boundary(k, c)..boundary(k + 1, c)))).unzip();
        let halvings = [[[0, 1], [2, 3]], [[0, 2], [1, 3]], [[0, 3], [1, 2]]];
        // The other two would put a part of the same chain on both sides.
        let halvings = &halvings[..if self.chains() >= 4 { 3 } else { 1 }];
        let (both, either) = overlap(&quarters, halvings, select);
        drop(quarters);
        let persistence = self.has_links().then(|| {
            let periods =
                [0..length / 2, length / 2..length].map(|period| count(self.part(|_| period.clone())).0);
            let (both, either) = overlap(&periods, &[[[0], [1]]], select);
            jaccard(both, either)
        });
        let edges: Vec<f64> = edges.into_iter().flatten().map(f64::from).collect();
        let edge_counts: Vec<Vec<f64>> = edges.chunks(length).map(<[f64]>::to_vec).collect();
        Stability {
            agreement: jaccard(both, either),
            disputed: (either - both) as f64 / halvings.len() as f64,
            persistence,
            log_likelihood: Convergence::of(&self.log_likelihood_trace()),
            edges: Convergence::of(&edge_counts),
            edge_counts,
            shared: both as f64 / halvings.len() as f64,
            degree: 2.0 * edges.iter().sum::<f64>() / (draws * self.variables()) as f64,
        }
    }

    /// Gives the smallest ε above `epsilon`, in hundredths, at which the graph is stable and not empty.
    /// Chains that pick different weak edges can still agree on the strong ones.
    pub fn stable_epsilon(&self, epsilon: f64, select: &Select) -> Option<f64> {
        let larger =
            (1..100).map(|hundredths| f64::from(hundredths) / 100.0).filter(|&larger| larger > epsilon);
        larger
            .map(|epsilon| (epsilon, self.stability(epsilon, select)))
            .take_while(|(_, stability)| stability.shared + stability.disputed > 0.0)
            .find(|(_, stability)| stability.shared > 0.0 && stability.is_stable())
            .map(|(epsilon, _)| epsilon)
    }
}
