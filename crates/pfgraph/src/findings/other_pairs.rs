//! What the report holds of the pairs that it does not draw, so that any of them can be looked up.

use pfgraph_fdr::FLOOR;
use pfgraph_model::{Standing, Symmetric};
use pfgraph_report::{BriefPair, OtherPairs, Verdict};

use super::{Network, evidence::class};
use crate::{Edge, graph::describe};

/// So many get an estimate and an interval, which take a pass over the draws.
const MOST_DESCRIBED: usize = 1000;

/// So many get their probability.
const MOST_BRIEF: usize = 200_000;

/// The page would show a smaller probability than this as zero.
const LEAST_SHOWN: f64 = 0.0005;

/// Gives them for a sampled network. `drawn` turns the likeliest into edges as the page takes them.
pub(super) fn of(
    fit: &Network,
    drawn: impl FnOnce(Vec<Edge>) -> Vec<pfgraph_report::Edge>,
) -> Option<OtherPairs> {
    let (posterior, graph) = fit.posterior().zip(fit.graph())?;
    let probabilities = &graph.probabilities;
    let ranked = graph.ranked(|probability| probability >= LEAST_SHOWN);
    let undrawn = ranked.iter().filter(|&&at| probabilities.listed()[at] <= FLOOR);
    let likeliest = undrawn.take(MOST_DESCRIBED).map(|&at| probabilities.listed_position(at));
    let brief = |&at: &usize| {
        let (from, to) = Symmetric::pair_at(probabilities.listed_position(at));
        BriefPair::new(from, to, probabilities.listed()[at], graph.bayes_factor(from, to).map(class))
    };
    let absent = graph.known().pairs_with(Standing::Absent);
    let given = absent.map(|(from, to)| BriefPair::new(from, to, 0.0, Some(Verdict::Given)));
    let mut pairs = OtherPairs::default();
    pairs.described = drawn(describe(posterior, graph, likeliest.collect()));
    pairs.brief = ranked.iter().take(MOST_BRIEF).map(brief).chain(given).collect();
    pairs.ceiling = ranked.get(MOST_BRIEF).map_or(LEAST_SHOWN, |&at| probabilities.listed()[at]);
    Some(pairs)
}
