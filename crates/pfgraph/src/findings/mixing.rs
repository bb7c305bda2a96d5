//! The words for how well the chains mixed, over all the networks of a result.

use std::collections::HashSet;

use pfgraph_model::{Outcome, Stop};
use pfgraph_text::{Message, quoted};

use super::{
    Network,
    diagnostics::EdgeDiagnostics,
    phrases::{counted, longer, remark},
};

/// With fewer effective draws than this, the end of a 95% interval rests on one or two.
const FEW_DRAWS: f64 = 100.0;

/// Above this R-hat, totals over all pairs are worth a remark even though the graph is stable.
const SLOW_RHAT: f64 = 1.1;

/// Gives the largest R-hat of any network's log-likelihood or number of edges.
fn overall_rhat(networks: &[&Network]) -> f64 {
    networks.iter().filter_map(|own| Some(own.diagnostics()?.overall_rhat())).fold(f64::NAN, f64::max)
}

/// Says whether the run `converged`, and which intervals are rough if it did. The `subject` is such as "the graph is".
pub(super) fn verdict(networks: &[&Network], run: Outcome, converged: bool, subject: &str) -> Vec<Message> {
    if converged {
        let stable = remark(format!("It converged: {subject} stable."));
        return [stable].into_iter().chain(rough_intervals(networks, run)).collect();
    }
    let length = counted(run.iterations, "iteration");
    vec![remark(match run.stop {
        Stop::Budget => format!("It has not converged, and stopped at its limit of {length}."),
        Stop::Dense => format!("It has not converged, and stopped early, after {length}."),
        Stop::Stable => "It has not converged for this selection.".into(),
        _ => format!("It has not converged in the {length} that were asked for."),
    })]
}

/// An edge's interval rests on few effective draws.
struct Rough<'a> {
    draws: f64,
    ends: [&'a str; 2],
    /// It stands for so many edges, since those of a very large graph are not all diagnosed.
    spacing: usize,
}

fn rough_edges(network: &Network) -> Vec<Rough<'_>> {
    let Some((graph, diagnostics)) = network.graph().zip(network.diagnostics()) else { return Vec::new() };
    let selected = HashSet::<_>::from_iter(graph.edges.iter().map(|edge| (edge.from, edge.to)));
    let each = diagnostics.edges.iter().filter(|edge| selected.contains(&edge.pair)).map(|edge| Rough {
        draws: edge.mixing.bulk_ess.min(edge.mixing.tail_ess),
        ends: [edge.pair.0, edge.pair.1].map(|end| &*network.names()[end]),
        spacing: diagnostics.spacing,
    });
    each.filter(|edge| edge.draws < FEW_DRAWS).collect()
}

fn rough_intervals(networks: &[&Network], run: Outcome) -> Option<Message> {
    let rough = Vec::from_iter(networks.iter().flat_map(|network| rough_edges(network)));
    let of_edges = rough.iter().min_by(|a, b| a.draws.total_cmp(&b.draws)).map(|worst| {
        let count = match rough.iter().map(|edge| edge.spacing).sum() {
            1 => "1 edge has a rough interval".into(),
            count if count == rough.len() => format!("{count} edges have rough intervals"),
            count => format!("about {count} edges have rough intervals"),
        };
        let [one, other] = worst.ends.map(quoted);
        let other = if worst.ends[0] == worst.ends[1] { "itself" } else { &other };
        format!(
            "But {count}: that of {one} with {other} rests on only {:.0} effective draws.",
            worst.draws.floor()
        )
    });
    let cause = match (of_edges, overall_rhat(networks) > SLOW_RHAT) {
        (Some(edges), true) => format!("{edges} Those of the variables' degrees are rough too."),
        (Some(edges), false) => edges,
        (None, true) => "But the intervals of the variables' degrees are rough.".into(),
        (None, false) => return None,
    };
    Some(remark(cause).advise("For firmer ones, use {}.", [longer(run, false)]))
}

/// Gives a sentence on R-hat and the effective sample size, for the details and the methods paragraph.
pub(super) fn statistics(networks: &[&Network]) -> String {
    let over_edges = |value: fn(&EdgeDiagnostics) -> f64| {
        let edges = networks.iter().filter_map(|own| own.diagnostics()).flat_map(|own| &own.edges);
        let mut values = Vec::from_iter(edges.map(value).filter(|value| !value.is_nan()));
        values.sort_by(f64::total_cmp);
        Some([*values.first()?, values[(values.len() - 1) / 2], *values.last()?])
    };
    let totals = match overall_rhat(networks) {
        rhat if rhat.is_nan() => {
            return "The draws were too few to give R-hat or an effective sample size.".into();
        }
        rhat => format!(
            "R-hat (Vehtari et al. 2021) was at most {rhat:.2} for the log-likelihood and the number of edges."
        ),
    };
    let of_edges = over_edges(|edge| edge.mixing.rhat).zip(over_edges(|edge| edge.mixing.bulk_ess));
    let Some(([_, median_rhat, largest_rhat], [least_size, median_size, _])) = of_edges else {
        return totals;
    };
    format!(
        "{totals} Over the selected edges it had a median of {median_rhat:.2} and a maximum of {largest_rhat:.2}, and the bulk \
         effective sample size had a median of {median_size:.0} and a minimum of {least_size:.0}."
    )
}

/// Says how a run ended and what it kept, in the sampler's terms.
pub(super) fn course(fit: &Network) -> Option<String> {
    let (Outcome { stop, iterations, burn_in, .. }, posterior) = fit.record.run.zip(fit.posterior())?;
    let ending = match stop {
        Stop::Stable => format!("The run stopped by itself after {iterations} sweeps"),
        Stop::Budget => format!("The run spent its budget of {iterations} sweeps"),
        Stop::Dense => format!("The run stopped early, after {iterations} sweeps"),
        _ => format!("The run made the {iterations} sweeps that were asked for"),
    };
    Some(format!(
        "{ending} in each chain. It discarded the first {burn_in}, and kept {} from {}.",
        counted(posterior.draws(), "draw"),
        counted(posterior.chains(), "chain")
    ))
}

/// Says how far two halves of the draws agree on what a network selects, which is called `what`.
pub(super) fn agreement(fit: &Network, what: &str) -> Option<String> {
    let stability = &fit.diagnostics()?.stability;
    let halves = if stability.edge_counts.len() == 1 { "the chain" } else { "the chains" };
    Some(format!("Two halves of {halves} agree on {:.0}% of {what}.", (100.0 * stability.agreement).floor()))
}
