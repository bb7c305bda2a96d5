//! From draws to a graph.

use pfgraph_fdr::{BayesFactor, Evidence, Selection};
use pfgraph_model::{Posterior, Symmetric};
use serde::{Deserialize, Serialize};

use crate::Result;

/// This says how edges are chosen from p = Pr(|ρ| > ε).
#[derive(Clone, Copy, Debug, PartialEq, Serialize, Deserialize)]
#[serde(rename_all = "kebab-case")]
#[non_exhaustive]
pub enum Rule {
    /// At this ε, it takes the most pairs with p > ½ whose posterior FDR is within the target. The default.
    Top(f64),
    /// At this ε, it takes every pair with p above 1 − target.
    Certain(f64),
    /// The paper's rule is `Certain`, at the ε from 0.05 to 0.30 that comes closest to the target.
    Grid,
}

impl Rule {
    pub(crate) fn epsilon(self) -> Option<f64> {
        match self {
            Self::Top(epsilon) | Self::Certain(epsilon) => Some(epsilon),
            Self::Grid => None,
        }
    }

    pub(crate) fn check(self, fdr: f64) -> Result<()> {
        self.apply(&[], fdr)?;
        let Some(bad) = self.epsilon().filter(|epsilon| !(0.0..1.0).contains(epsilon)) else { return Ok(()) };
        Err(pfgraph_model::Error::Settings(format!("epsilon must be at least 0 and below 1, not {bad}"))
            .into())
    }

    fn apply(self, probabilities: &[f64], fdr: f64) -> Result<Selection, pfgraph_fdr::Error> {
        match self {
            Self::Top(_) => pfgraph_fdr::select(probabilities, fdr),
            Self::Certain(_) | Self::Grid => pfgraph_fdr::select_certain(probabilities, fdr),
        }
    }

    /// Gives the rule as the sampler takes it, for a target that has been checked.
    pub(crate) fn picker(self, fdr: f64) -> impl Fn(&[f64]) -> Vec<usize> + Sync {
        move |probabilities| {
            self.apply(probabilities, fdr).map(|selection| selection.selected).unwrap_or_default()
        }
    }
}

/// This is a direct dependence between two variables.
#[derive(Clone, Copy, Debug, PartialEq)]
#[non_exhaustive]
pub struct Edge {
    /// This is the earlier variable's position.
    pub from: usize,
    /// This is the later variable's position.
    pub to: usize,
    /// This is the posterior mean of their partial correlation, or a baseline's estimate.
    pub partial_correlation: f64,
    /// This is its central 95% interval. The baselines have none.
    pub interval: Option<(f64, f64)>,
    /// This is the probability that it is real. Glasso and M&B have none.
    pub probability: Option<f64>,
    /// This is the Bayes factor for |ρ| > ε, and its class. The baselines have none.
    pub bayes_factor: Option<BayesFactor>,
}

/// These are edges selected from a posterior, with the error rates of that decision.
#[derive(Clone, Debug, PartialEq)]
#[non_exhaustive]
pub struct Graph {
    /// The most probable come first, and among equals the strongest.
    pub edges: Vec<Edge>,
    /// Partial correlations no larger than this counted as no edge.
    pub epsilon: f64,
    /// This is the expected share of the edges that are false.
    pub fdr: f64,
    /// This is the expected share of the other pairs that are real.
    pub fnr: f64,
    /// This is Pr(|ρ| > ε) for every pair.
    pub probabilities: Symmetric,
    /// Gives the Bayes factor for each of those.
    pub evidence: Evidence,
}

impl Graph {
    /// Selects edges at the target false discovery rate `fdr`.
    ///
    /// # Errors
    /// It fails if `fdr` or the ε of the rule is out of range.
    pub fn select(posterior: &Posterior, fdr: f64, rule: Rule) -> Result<Self> {
        rule.check(fdr)?;
        let epsilon = match rule.epsilon() {
            Some(epsilon) => epsilon,
            None => {
                let grid = pfgraph_fdr::paper_grid();
                let listed = posterior.edge_probabilities_on_grid(&grid).map(Listed);
                grid[pfgraph_fdr::select_on_grid(listed, fdr)?.0]
            }
        };
        let probabilities = posterior.edge_probabilities(epsilon);
        let selection = rule.apply(probabilities.listed(), fdr)?;
        // Pairs that are not listed have no probability, but are among the others.
        let others = |pairs: usize| (pairs - selection.selected.len()).max(1) as f64;
        let all = Symmetric::position(0, posterior.variables());
        let fnr = selection.fnr * (others(probabilities.listed().len()) / others(all));
        let evidence = Evidence::new(probabilities.listed(), all, posterior.draws());
        let evidence = if posterior.is_pseudo() { evidence.screened() } else { evidence };
        let graph = Self { edges: Vec::new(), epsilon, fdr: selection.fdr, fnr, probabilities, evidence };
        Ok(Self { edges: describe(posterior, &graph, selection.selected), ..graph })
    }

    /// Gives the places of the listed pairs whose probability passes a test, most probable first.
    pub(crate) fn ranked(&self, test: impl Fn(f64) -> bool) -> Vec<usize> {
        let listed = self.probabilities.listed();
        let mut places = Vec::from_iter((0..listed.len()).filter(|&at| test(listed[at])));
        places.sort_by(|&a, &b| listed[b].total_cmp(&listed[a]));
        places
    }

    /// Gives the number of pairs whose Bayes factor passes a test.
    pub fn count_pairs(&self, test: impl Fn(BayesFactor) -> bool) -> usize {
        let listed = self.probabilities.listed();
        let passes = |probability: f64| test(self.evidence.of(probability));
        let others = Symmetric::position(0, self.probabilities.variables()) - listed.len();
        listed.iter().filter(|&&probability| passes(probability)).count()
            + if passes(0.0) { others } else { 0 }
    }
}

/// These are probabilities as a rule takes them, without those that are not stored.
struct Listed(Symmetric);

impl AsRef<[f64]> for Listed {
    fn as_ref(&self) -> &[f64] {
        self.0.listed()
    }
}

/// Gives the pairs at these places among the listed probabilities of a graph, as edges in order of merit.
pub(crate) fn describe(posterior: &Posterior, graph: &Graph, mut places: Vec<usize>) -> Vec<Edge> {
    let Graph { probabilities, evidence, .. } = graph;
    // Neighbouring pairs read neighbouring parts of each draw.
    places.sort_unstable();
    let pairs: Vec<_> =
        places.into_iter().map(|at| Symmetric::pair_at(probabilities.listed_position(at))).collect();
    let edge = |(&(from, to), estimate): (&(usize, usize), pfgraph_model::Estimate)| Edge {
        from,
        to,
        partial_correlation: estimate.mean,
        interval: Some((estimate.lower, estimate.upper)),
        probability: Some(probabilities.get(from, to)),
        bayes_factor: Some(evidence.of(probabilities.get(from, to))),
    };
    by_merit(pairs.iter().zip(posterior.estimates(&pairs)).map(edge).collect())
}

pub(crate) fn by_merit(mut edges: Vec<Edge>) -> Vec<Edge> {
    edges.sort_by(|a, b| {
        let [p, q] = [a, b].map(|edge| edge.probability.unwrap_or(1.0));
        q.total_cmp(&p).then(b.partial_correlation.abs().total_cmp(&a.partial_correlation.abs()))
    });
    edges
}
