//! One chain of graphs.
//!
//! A sweep proposes to drop every edge, and to add each other candidate with that candidate's rate q. The odds are
//! divided by q to make up for it, so the rates change how fast the chain mixes and not what it samples. Given that a
//! pair is proposed, those odds are its conditional ones.

use pfgraph_priors::Generator;
use rand::{RngExt, seq::SliceRandom};
use serde::{Deserialize, Serialize};

use super::{
    UnitTable,
    candidates::Candidates,
    regressions::{Regressions, Weighed},
    sizes::{Sizes, Weights},
    value::{self, End},
};
use crate::{
    Error, Move, Moves, Result, Standing, Symmetric,
    beliefs::{Beliefs, ListRates},
    draws::{Draw, Tally},
    linalg::prefetch,
    random::{exp, gamma, normal},
    symmetric::pair_count,
};

/// The prior odds expect a variable to have at most n/(this times log(1 + d/n)) edges, or else one. Where there are far more
/// variables than rows, weak edges would otherwise raise the odds, and so each other, without end.
const ROWS_PER_EDGE: f64 = 18.0;

/// Among its m expected pairs it may have n/(this times log m), or else one.
const ROWS_PER_EDGE_IN_LISTS: f64 = 9.0;

/// A variable with no more expected pairs than this share of n could have them all, so they need no such limit.
const FEW_RIVALS: f64 = 0.25;

/// This is what the evidence counts for in the passes that grow a graph.
const HEATS: [f32; 4] = [0.0625, 0.125, 0.25, 0.5];

/// Conditional odds under this are tallied as the 0 or 1 that was drawn from them. The mean is the same, and most of a
/// tally falls away.
const NOTABLE: f32 = 0.1;

/// A uniform number is at least this, so that an edge whose odds are beyond all bounds is never dropped.
const LEAST_CHANCE: f32 = 1e-9;

/// So many visits are looked up together.
const STRETCH: usize = 32;

/// Gives the most that the prior may give each of a variable's so many expected pairs, its `rivals`, where there are `count` degrees of freedom.
fn most_for_each(count: usize, rivals: f64) -> f64 {
    (count as f64 / (ROWS_PER_EDGE_IN_LISTS * rivals.ln())).max(1.0) / rivals
}

/// This is all that the future of a chain depends on, beside the table and the candidates.
#[derive(Clone, Debug, Serialize, Deserialize)]
pub(crate) struct GraphState {
    /// These are their places among the candidates, in order.
    pub(super) edges: Vec<usize>,
    /// These are the log prior odds of a pair that is not listed.
    pub(super) ln_odds: f64,
    lists: ListRates,
    weights: Weights,
    pub(super) rng: Generator,
}

impl GraphState {
    /// Makes a graph with no edges, and prior odds of 1/d unless they are fixed.
    pub fn empty(variables: usize, beliefs: &Beliefs, rng: Generator) -> Self {
        let ln_odds =
            beliefs.edge_prior.map_or(-(variables as f64).ln(), |fixed| (fixed / (1.0 - fixed)).ln());
        Self {
            edges: Vec::new(),
            ln_odds,
            lists: ListRates::start(&beliefs.known, variables),
            weights: Weights::EVEN,
            rng,
        }
    }

    /// Says whether it can be a graph on this many candidates.
    pub(super) fn fits(&self, candidates: usize) -> bool {
        self.edges.is_sorted_by(|a, b| a < b)
            && self.edges.last() < Some(&candidates)
            && self.ln_odds.is_finite()
            && self.weights.are_valid()
    }
}

/// This is a graph in motion.
pub(crate) struct Walk<'a> {
    candidates: &'a Candidates,
    pub(super) regressions: Regressions<'a>,
    pub(super) graph: GraphState,
    /// For each candidate, this has the sum of twice its conditional probability in each sweep, as a [`Tally`] counts it.
    pub(super) chances: Vec<f32>,
    /// The expected pairs may have this mean prior probability.
    most_listed: f64,
    visits: Vec<usize>,
    /// Each edge that was not given as present had this z when the sweep came to it.
    edge_scores: Vec<f32>,
    weighed: Weighed,
    pub moves: Moves,
}

impl<'a> Walk<'a> {
    pub(super) fn new(table: &'a UnitTable, candidates: &'a Candidates, graph: GraphState) -> Self {
        let rivals = candidates.beliefs.known.crowding();
        Self {
            candidates,
            regressions: Regressions::new(
                table,
                Sizes::new(graph.weights, table.count, candidates.beliefs.slab_scale),
                graph.edges.iter().map(|&at| candidates.variables(at)),
            ),
            graph,
            chances: vec![0.0; candidates.count()],
            most_listed: if rivals > FEW_RIVALS * table.count as f64 {
                most_for_each(table.count, rivals)
            } else {
                1.0
            },
            visits: Vec::new(),
            edge_scores: Vec::new(),
            weighed: Weighed::default(),
            moves: Moves::default(),
        }
    }

    /// Flips each pair that is to be visited with probability min(1, odds ratio). With a `heat` it only seeks a start:
    /// the evidence counts for that much, and the rates are not made up for.
    fn visit(&mut self, heat: Option<f32>) {
        let Self { candidates, regressions, graph, chances, visits, edge_scores, weighed, moves, .. } = self;
        let unlisted = graph.ln_odds as f32;
        let listed = Vec::from_iter(graph.lists.odds.iter().map(|odds| odds.ln() as f32));
        graph.edges.clear();
        edge_scores.clear();
        // Looking up a candidate or adding to its sum is a cache miss, and in a short loop those overlap.
        for stretch in visits.chunks(STRETCH) {
            let mut chosen = [([0; 2], 1.0); STRETCH];
            let mut reports = [0.0; STRETCH];
            for (chosen, &at) in chosen.iter_mut().zip(stretch) {
                *chosen = (candidates.variables(at), if heat.is_some() { 1.0 } else { candidates.rate(at) });
            }
            // The larger end stays the same for many visits, and the smaller one is anywhere.
            let smaller = chosen.map(|(ends, _)| ends[1]);
            smaller.iter().for_each(|&end| prefetch(&regressions.each[end]));
            smaller.iter().for_each(|&end| regressions.each[end].prefetch_terms());
            for (place, (&at, (ends, rate))) in stretch.iter().zip(chosen).enumerate() {
                regressions.each[smaller[(place + 2) % STRETCH]].prefetch_columns(regressions.table);
                let chance = graph.rng.random::<f32>().max(LEAST_CHANCE);
                let ln_odds = match candidates.standing(at) {
                    None => unlisted,
                    Some(Standing::Expected(class)) => listed[class],
                    Some(_) => f32::MAX,
                };
                let floor = (chance.min(NOTABLE) * rate).ln() - ln_odds;
                let ln_factor = regressions.weigh_above(floor, heat.unwrap_or(1.0), ends, weighed);
                let odds = exp(ln_odds + ln_factor) / rate;
                let present = weighed.is_edge();
                let flips = if present { chance * odds < 1.0 } else { chance < odds };
                reports[place] = if odds > NOTABLE { odds / (1.0 + odds) } else { f32::from(present) };
                if moves.note(if present { Move::DropLink } else { Move::AddLink }, flips) {
                    regressions.toggle(weighed);
                }
                if present != flips {
                    graph.edges.push(at);
                    edge_scores.extend((ln_odds < f32::MAX).then_some(weighed.z));
                }
            }
            for (&at, report) in stretch.iter().zip(reports).filter(|visit| visit.1 > 0.0 && heat.is_none()) {
                chances[at] += 2.0 * report;
            }
        }
    }

    /// Lets the strongest edges into an empty graph first, in the chain's own order. Taken as they come, the first
    /// variables of a strongly correlated table would join all their candidates, and alike in every chain.
    pub fn grow(&mut self) {
        for heat in HEATS {
            self.candidates.choose(&self.graph.edges, &mut self.graph.rng, &mut self.visits);
            self.visits.shuffle(&mut self.graph.rng);
            self.visit(Some(heat));
            self.graph.edges.sort_unstable();
        }
    }

    /// While `warming_up` the sizes and the prior odds of unlisted pairs are held.
    pub fn sweep(&mut self, warming_up: bool) {
        self.candidates.choose(&self.graph.edges, &mut self.graph.rng, &mut self.visits);
        self.visit(None);
        let Beliefs { known, edge_prior, slab_scale } = &self.candidates.beliefs;
        let mut listed = vec![0; known.class_sizes().len()];
        let mut unlisted = 0;
        for &at in &self.graph.edges {
            match self.candidates.standing(at) {
                None => unlisted += 1,
                Some(Standing::Expected(class)) => listed[class] += 1,
                Some(_) => {}
            }
        }
        self.graph.lists.update(known, &listed, &mut self.graph.rng);
        self.graph.lists.limit(known, self.most_listed);
        if warming_up {
            return;
        }
        let table = self.regressions.table;
        self.graph.weights = self.regressions.sizes.draw_weights(&self.edge_scores, &mut self.graph.rng);
        self.regressions.sizes = Sizes::new(self.graph.weights, table.count, *slab_scale);
        if edge_prior.is_some() {
            return;
        }
        let unseen = self.graph.ln_odds.exp() * self.candidates.left_out;
        let d = table.variables() as f64;
        let edges = f64::from(unlisted) + unseen;
        let absent = ((pair_count(table.variables()) - known.count()) as f64 - edges).max(0.0);
        // The conditional under a Beta(1, d/2) prior on the probability of an edge.
        let [with, without] = [1.0 + edges, 0.5 * d + absent].map(|shape| gamma(shape, &mut self.graph.rng));
        let n = table.count as f64;
        let most = (n / (ROWS_PER_EDGE * (d / n).ln_1p())).max(1.0) / d;
        self.graph.ln_odds = (with / without).clamp(f64::MIN_POSITIVE, most).ln();
    }

    /// Gives the conditional probabilities since the last one, which ended with sweep `after`.
    pub fn tally(&mut self, after: usize, last: usize) -> Tally {
        Tally::take(after, last, &mut self.chances, |at| {
            let [larger, smaller] = self.candidates.variables(at);
            Symmetric::position(larger, smaller)
        })
    }

    /// Gives the graph, with a draw of each edge's value. Its likelihood is that of the regressions.
    pub fn draw(&mut self, sweep: usize) -> Result<Draw> {
        let Self { candidates, regressions, graph: GraphState { edges, rng, .. }, .. } = self;
        let count = regressions.table.count;
        let each = &regressions.each;
        let variances: Vec<f64> = each.iter().map(|own| own.residual_variance(count)).collect();
        let ln_likelihood =
            -0.5 * count as f64 * each.iter().map(|own| 1.0 + own.unexplained().ln()).sum::<f64>();
        let mut total = ln_likelihood;
        let link = |&at: &usize| {
            let ends = candidates.variables(at);
            let places = regressions.places(ends)?;
            let rows = count as f64 * f64::from(regressions.share(ends));
            let end = |side: usize| {
                let (slope, inverse) = each[ends[side]].term(places[side]);
                End { slope, spread: inverse / rows, residual_variance: variances[ends[side]] }
            };
            let rho = value::draw([end(0), end(1)], rows, normal(rng));
            total += rho;
            Some((ends[0], ends[1], -rho))
        };
        let diagonal = variances
            .iter()
            .zip(&regressions.table.variances)
            .map(|(share, whole)| (1.0 / (share * whole)) as f32)
            .collect();
        let draw = Draw::of_links(sweep, ln_likelihood, diagonal, edges.iter().filter_map(link));
        if total.is_finite() { Ok(draw) } else { Err(Error::Numerical) }
    }
}
