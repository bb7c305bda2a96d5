//! From draws to a graph.

use std::borrow::Cow;

use pfgraph_fdr::{BayesFactor, Evidence, Selection};
use pfgraph_model::{KnownPairs, Posterior, Standing, Symmetric};
use serde::{Deserialize, Serialize};

use crate::{Result, prior_odds::PriorOdds};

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
    /// This is the posterior mean of their partial correlation, or a baseline's estimate. If either is
    /// [nominal](crate::Results::nominal), it is a size that has no sign.
    pub partial_correlation: f64,
    /// This is its central 95% interval. The baselines have none.
    pub interval: Option<(f64, f64)>,
    /// This is the probability that it is real. Glasso and M&B have none.
    pub probability: Option<f64>,
    /// This is the Bayes factor for |ρ| > ε, and its class. The baselines have none, nor has a pair that is known to be present.
    pub bayes_factor: Option<BayesFactor>,
    /// This is what was known of the pair beforehand, if anything was.
    pub known: Option<Standing>,
}

/// These are edges selected from a posterior, with the error rates of that decision.
#[derive(Clone, Debug, PartialEq)]
#[non_exhaustive]
pub struct Graph {
    /// The most probable come first, and among equals the strongest. Those that are known to be present are here too.
    pub edges: Vec<Edge>,
    /// Partial correlations no larger than this counted as no edge.
    pub epsilon: f64,
    /// This is the expected share of the [discoveries](Self::discoveries) that are false.
    pub fdr: f64,
    /// This is the expected share of the other pairs that are real.
    pub fnr: f64,
    /// This is Pr(|ρ| > ε) for every pair.
    pub probabilities: Symmetric,
    /// Gives the Bayes factor for each of those, but for [known](Self::known) pairs. [`bayes_factor`](Self::bayes_factor)
    /// serves any pair.
    pub evidence: Evidence,
    prior_odds: PriorOdds,
}

impl Graph {
    /// Selects edges at the target false discovery rate `fdr`.
    ///
    /// # Errors
    /// It fails if `fdr` or the ε of the rule is out of range.
    pub fn select(posterior: &Posterior, fdr: f64, rule: Rule) -> Result<Self> {
        Self::among(None, posterior, fdr, rule)
    }

    /// Selects them among so many `hypotheses`, if the model could join only those of the pairs.
    pub(crate) fn among(
        hypotheses: Option<usize>,
        posterior: &Posterior,
        fdr: f64,
        rule: Rule,
    ) -> Result<Self> {
        rule.check(fdr)?;
        let epsilon = match rule.epsilon() {
            Some(epsilon) => epsilon,
            None => {
                let grid = pfgraph_fdr::paper_grid();
                let open = |all: Symmetric| open_probabilities(&all, posterior.known()).into_owned();
                let listed = posterior.edge_probabilities_on_grid(&grid).map(open);
                grid[pfgraph_fdr::select_on_grid(listed, fdr)?.0]
            }
        };
        let probabilities = posterior.edge_probabilities(epsilon);
        let prior_odds = PriorOdds::new(posterior, &probabilities, epsilon, hypotheses);
        let (graph, positions) = Self::decide(probabilities, prior_odds, epsilon, fdr, rule)?;
        Ok(Self { edges: describe(posterior, &graph, positions), ..graph })
    }

    /// Selects again at the same ε, without a look at the draws. The edges have no estimates, and are in no order.
    pub(crate) fn outline_at(&self, fdr: f64, rule: Rule) -> Result<Self> {
        let (graph, positions) =
            Self::decide(self.probabilities.clone(), self.prior_odds.clone(), self.epsilon, fdr, rule)?;
        let edges = positions.into_iter().map(|position| graph.unestimated(Symmetric::pair_at(position)));
        Ok(Self { edges: edges.collect(), ..graph })
    }

    /// Gives what is known of a pair without its draws.
    fn unestimated(&self, (from, to): (usize, usize)) -> Edge {
        Edge {
            from,
            to,
            partial_correlation: f64::NAN,
            interval: None,
            probability: Some(self.probabilities.get(from, to)),
            bayes_factor: self.bayes_factor(from, to),
            known: self.known().standing(from, to),
        }
    }

    /// Gives a graph that lacks only its edges, and their [positions](Symmetric::position).
    fn decide(
        probabilities: Symmetric,
        prior_odds: PriorOdds,
        epsilon: f64,
        fdr: f64,
        rule: Rule,
    ) -> Result<(Self, Vec<usize>)> {
        let known = &prior_odds.known;
        let selection = rule.apply(&open_probabilities(&probabilities, known), fdr)?;
        // Pairs that are not listed have no probability, but are among the others.
        let others = |pairs: usize| pairs.saturating_sub(selection.selected.len()).max(1) as f64;
        let open = prior_odds.pairs - known.pairs().filter(is_settled).count();
        let fnr = selection.fnr * (others(probabilities.listed().len()) / others(open));
        let evidence = prior_odds.unlisted;
        let selected = selection.selected.iter().map(|&at| probabilities.listed_position(at));
        let present = known.pairs_with(Standing::Present).map(|(i, k)| Symmetric::position(i, k));
        let positions = selected.chain(present).collect();
        let graph =
            Self { edges: Vec::new(), epsilon, fdr: selection.fdr, fnr, probabilities, evidence, prior_odds };
        Ok((graph, positions))
    }

    /// Gives the pairs of which something was known beforehand.
    pub fn known(&self) -> &KnownPairs {
        &self.prior_odds.known
    }

    /// Gives the number of edges that were selected, and not known to be present.
    pub fn discoveries(&self) -> usize {
        self.edges.iter().filter(|edge| edge.known != Some(Standing::Present)).count()
    }

    /// Gives a pair's Bayes factor, against its own prior odds. It has none if it is known to be present or absent, or is not
    /// of two different variables of the graph.
    pub fn bayes_factor(&self, one: usize, other: usize) -> Option<BayesFactor> {
        Some(self.evidence_for(one, other)?.of(self.probabilities.get(one, other)))
    }

    /// Gives those prior odds.
    pub fn prior_odds(&self, one: usize, other: usize) -> Option<f64> {
        self.evidence_for(one, other).map(Evidence::prior_odds)
    }

    fn evidence_for(&self, one: usize, other: usize) -> Option<Evidence> {
        let is_pair = one != other && one.max(other) < self.probabilities.variables();
        self.prior_odds.of(self.known().standing(one, other)).filter(|_| is_pair)
    }

    /// Gives the learned probability of an edge among the pairs of which nothing was known, if there are any.
    pub(crate) fn unlisted_probability(&self) -> Option<f64> {
        self.prior_odds.unlisted_probability
    }

    /// Gives the listed probabilities that the selection was made from.
    pub(crate) fn open_probabilities(&self) -> Cow<'_, [f64]> {
        open_probabilities(&self.probabilities, self.known())
    }

    /// Gives the places of the listed pairs whose probability passes a test, most probable first.
    pub(crate) fn ranked(&self, test: impl Fn(f64) -> bool) -> Vec<usize> {
        let listed = self.probabilities.listed();
        let mut places = Vec::from_iter((0..listed.len()).filter(|&at| test(listed[at])));
        places.sort_by(|&a, &b| listed[b].total_cmp(&listed[a]));
        places
    }

    /// Gives the number of pairs that have a Bayes factor which passes a test.
    pub fn count_pairs(&self, test: impl Fn(BayesFactor) -> bool) -> usize {
        let listed = self.probabilities.listed();
        let passes = |probability: f64| test(self.evidence.of(probability));
        let others = self.prior_odds.pairs.saturating_sub(listed.len());
        let mut count = listed.iter().filter(|&&probability| passes(probability)).count()
            + if passes(0.0) { others } else { 0 };
        // That took every pair for one of which nothing is known.
        for ((i, k), _) in self.known().pairs() {
            count += usize::from(self.bayes_factor(i, k).is_some_and(&test));
            count = count.saturating_sub(usize::from(passes(self.probabilities.get(i, k))));
        }
        count
    }
}

fn is_settled(&(_, standing): &((usize, usize), Standing)) -> bool {
    !matches!(standing, Standing::Expected(_))
}

/// Gives the listed probabilities as a rule takes them. A pair that is known to be present is no discovery, so it has 0.
fn open_probabilities<'a>(probabilities: &'a Symmetric, known: &KnownPairs) -> Cow<'a, [f64]> {
    let mut open = Cow::Borrowed(probabilities.listed());
    let mut places = (0..open.len()).peekable();
    for position in known.pairs_with(Standing::Present).map(|(i, k)| Symmetric::position(i, k)) {
        while let Some(at) = places.next_if(|&at| probabilities.listed_position(at) <= position) {
            if probabilities.listed_position(at) == position {
                open.to_mut()[at] = 0.0;
            }
        }
    }
    open
}

/// Gives the pairs of a graph at these [positions](Symmetric::position), as edges in order of merit.
pub(crate) fn describe(posterior: &Posterior, graph: &Graph, mut positions: Vec<usize>) -> Vec<Edge> {
    // Neighbouring pairs read neighbouring parts of each draw.
    positions.sort_unstable();
    let pairs: Vec<_> = positions.into_iter().map(Symmetric::pair_at).collect();
    by_merit(describe_pairs(posterior, graph, &pairs))
}

/// Gives these pairs as edges, in the same order.
pub(crate) fn describe_pairs(posterior: &Posterior, graph: &Graph, pairs: &[(usize, usize)]) -> Vec<Edge> {
    let edge = |(&pair, estimate): (&(usize, usize), pfgraph_model::Estimate)| Edge {
        partial_correlation: estimate.mean,
        interval: Some((estimate.lower, estimate.upper)),
        ..graph.unestimated(pair)
    };
    pairs.iter().zip(posterior.estimates(pairs)).map(edge).collect()
}

pub(crate) fn by_merit(mut edges: Vec<Edge>) -> Vec<Edge> {
    edges.sort_by(|a, b| {
        let [p, q] = [a, b].map(|edge| edge.probability.unwrap_or(1.0));
        q.total_cmp(&p).then(b.partial_correlation.abs().total_cmp(&a.partial_correlation.abs()))
    });
    edges
}
