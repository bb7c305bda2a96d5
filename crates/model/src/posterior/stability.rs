//! Whether independent chains lead to the same graph.

use std::collections::HashSet;

use super::{Draw, Posterior};
use crate::{Select, diagnostics::Convergence};

/// Evidence on whether another seed would give the same graph.
#[derive(Clone, Debug, PartialEq)]
#[non_exhaustive]
pub struct Stability {
    /// The Jaccard index (edges in both over edges in either) of the graphs selected from two halves
    /// of the chains, pooled over three ways to halve them. 1 if both are empty. With a single
    /// chain the halves are its first and second half.
    pub agreement: f64,
    /// The mean number of edges that are in one half's graph only.
    pub disputed: f64,
    /// Mixing of the log-likelihood.
    pub log_likelihood: Convergence,
    /// Mixing of the number of partial correlations larger than ε.
    pub edges: Convergence,
    /// That number in each draw of each chain.
    pub edge_counts: Vec<Vec<f64>>,
}

impl Stability {
    /// The agreement of halves at which a graph counts as stable. Whole runs agree better than halves.
    pub const AGREEMENT: f64 = 0.90;

    /// The R-hat above which chains count as disagreeing. It guards against halves that agree only
    /// because both are still drifting. Totals over thousands of pairs mix far more slowly than the
    /// selected graph settles, so it is looser than one would ask of a quantity of interest.
    pub const RHAT: f64 = 1.2;

    /// Whether the halves agree, or differ by one edge at most, and both R-hats are low.
    pub fn is_stable(&self) -> bool {
        self.meets(Self::AGREEMENT)
    }

    /// A run stops early only with room to spare, because it looks several times and may be lucky once.
    pub(crate) fn is_settled(&self) -> bool {
        self.meets(0.92)
    }

    fn meets(&self, agreement: f64) -> bool {
        (self.agreement >= agreement || self.disputed <= 1.0)
            && self.log_likelihood.rhat <= Self::RHAT
            && self.edges.rhat <= Self::RHAT
    }
}

impl Posterior {
    /// Compares the graphs that `select` picks, from Pr(|ρ| > ε), in different halves of the draws.
    ///
    /// `select` sees only the pairs that are present in some draw.
    pub fn stability(&self, epsilon: f64, select: &Select) -> Stability {
        let draws = self.all_draws();
        // Quarters of the draws in order: whole chains, when there are four, eight, and so on.
        let quarters: Vec<&[&Draw]> =
            (0..4).map(|k| &draws[k * draws.len() / 4..(k + 1) * draws.len() / 4]).collect();
        let (counts, edges): (Vec<_>, Vec<_>) =
            quarters.iter().map(|quarter| self.count_edges(quarter, epsilon)).unzip();
        let seen: Vec<usize> =
            (0..counts[0].len()).filter(|&pair| counts.iter().any(|counts| counts[pair] > 0)).collect();
        let graph = |[a, b]: [usize; 2]| -> HashSet<usize> {
            let size = (quarters[a].len() + quarters[b].len()).max(1) as f64;
            let probabilities: Vec<f64> =
                seen.iter().map(|&pair| f64::from(counts[a][pair] + counts[b][pair]) / size).collect();
            select(&probabilities).into_iter().collect()
        };
        let halvings = [([0, 1], [2, 3]), ([0, 2], [1, 3]), ([0, 3], [1, 2])];
        // The other two would put a part of the same chain on both sides.
        let halvings = &halvings[..if self.chains() >= 4 { 3 } else { 1 }];
        let (mut both, mut either) = (0, 0);
        for &(one, other) in halvings {
            let (one, other) = rayon::join(|| graph(one), || graph(other));
            both += one.intersection(&other).count();
            either += one.union(&other).count();
        }
        let edges: Vec<f64> = edges.into_iter().flatten().map(f64::from).collect();
        let edge_counts: Vec<Vec<f64>> = edges.chunks(self.chains[0].len()).map(<[f64]>::to_vec).collect();
        Stability {
            agreement: if either == 0 { 1.0 } else { both as f64 / either as f64 },
            disputed: (either - both) as f64 / halvings.len() as f64,
            log_likelihood: Convergence::of(&self.log_likelihood_trace()),
            edges: Convergence::of(&edge_counts),
            edge_counts,
        }
    }
}
