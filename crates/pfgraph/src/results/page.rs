//! What goes into the report.

use std::{cell::RefCell, collections::HashMap};

use pfgraph_fdr::{CurvePoint, FLOOR};
use pfgraph_model::{Estimate, Posterior, Symmetric};
use pfgraph_report::{Hub, Network, Report};

use super::{Results, Stored, diagnostics::acceptance_table};
use crate::{Edge, Error, Graph, Rule, graph::describe};

/// The most unselected pairs that the page's slider can bring in.
const MOST_CANDIDATES: usize = 10_000;

/// What the figures and the GraphML of such a fit say.
const APPROXIMATE: &str = "Approximate: from the pseudo kernel";

impl Results {
    /// The report: one HTML page that needs no network.
    ///
    /// # Errors
    /// If the draws give a probability that is not one, which only damaged draws can.
    pub fn report(&self) -> Result<String, Error> {
        self.with_report(None, |report| Ok(report.html()))
    }

    /// Without the `matrix` of partial correlations, only those that are shown are worked out.
    pub(crate) fn with_report<T>(
        &self,
        matrix: Option<&Symmetric>,
        show: impl FnOnce(&Report) -> Result<T, Error>,
    ) -> Result<T, Error> {
        let known = RefCell::new(HashMap::new());
        let partial_correlation = |i: usize, j: usize| match (matrix, &self.stored) {
            (Some(matrix), _) => matrix.get(i, j),
            (None, Stored::Point(point)) => point.partial_correlation(i, j),
            (None, Stored::Posterior(posterior, _)) => *known
                .borrow_mut()
                .entry((i.min(j), i.max(j)))
                .or_insert_with(|| posterior.estimates(&[(i, j)])[0].mean),
        };
        show(&build(self, &partial_correlation)?)
    }
}

fn build<'a>(
    fit: &Results,
    partial_correlation: &'a dyn Fn(usize, usize) -> f64,
) -> Result<Report<'a>, Error> {
    let record = &fit.record;
    let sampled = fit.posterior().zip(fit.graph());
    let curve =
        fit.graph().map_or(Ok(Vec::new()), |graph| pfgraph_fdr::curve(graph.probabilities.listed()))?;
    let level = |probability: f64| match record.selection?.rule {
        Rule::Top(_) => {
            curve.get(curve.partition_point(|point| point.threshold > probability)).map(|point| point.fdr)
        }
        // That rule's inequality is strict.
        Rule::Certain(_) | Rule::Grid => Some(1.0 - probability + 1e-6),
    };
    let drawn = |edge: Edge, selected: bool| {
        let mut drawn = pfgraph_report::Edge::new(edge.from, edge.to, edge.partial_correlation);
        (drawn.interval, drawn.probability, drawn.selected) = (edge.interval, edge.probability, selected);
        drawn.level = edge.probability.and_then(level);
        drawn
    };
    let others = sampled.map_or(Vec::new(), |(posterior, graph)| candidates(posterior, graph));
    let edges = fit
        .edges()
        .into_iter()
        .map(|edge| drawn(edge, true))
        .chain(others.into_iter().map(|edge| drawn(edge, false)));
    let network = Network::new(record.names.clone(), edges.collect())
        .with_categories(|name| record.categories.get(name).map(String::as_str));
    let network = if record.is_pseudo() { network.with_caveat(APPROXIMATE) } else { network };

    let mut report =
        Report::new(&format!("Direct dependences in {}", record.data.source), network, partial_correlation);
    report.summary = fit.summary();
    report.warnings = fit.spell(&fit.warnings());
    report.notes = record.data.notes.clone();
    report.causes = record.causes.as_ref().map_or(Vec::new(), |found| found.table(&record.names));
    report.target = record.selection.map(|selection| selection.target_fdr);
    report.curve = selectable(&curve);
    if let Some(((posterior, graph), diagnostics)) = sampled.zip(fit.diagnostics()) {
        let triple = |estimate: Estimate| [estimate.mean, estimate.lower, estimate.upper];
        let nodes = posterior.nodes(graph.epsilon);
        report.hubs = nodes.iter().map(|node| Hub::new(triple(node.degree), triple(node.strength))).collect();
        report.traces = vec![
            ("Log-likelihood".into(), posterior.log_likelihood_trace()),
            ("Number of edges".into(), diagnostics.stability.edge_counts.clone()),
        ];
        report.diagnostics = diagnostics.table();
        report.acceptance = acceptance_table(fit.acceptance());
    }
    Ok(report)
}

/// The edges that each rate up to ½ selects. It levels off at the last pair more likely real than not.
fn selectable(curve: &[CurvePoint]) -> Vec<(f64, f64)> {
    let likely = &curve[..curve.partition_point(|point| point.threshold > FLOOR)];
    let Some((first, last)) = likely.first().zip(likely.last()) else { return Vec::new() };
    let points = likely.iter().map(|point| (point.fdr, point.discoveries as f64));
    [(first.fdr, 0.0)].into_iter().chain(points).chain([(1.0 - FLOOR, last.discoveries as f64)]).collect()
}

/// The best pairs that a higher false discovery rate would select.
fn candidates(posterior: &Posterior, graph: &Graph) -> Vec<Edge> {
    let probabilities = graph.probabilities.listed();
    let least = graph.edges.last().and_then(|edge| edge.probability).unwrap_or(f64::INFINITY);
    let mut places: Vec<usize> = (0..probabilities.len())
        .filter(|&at| probabilities[at] > FLOOR && probabilities[at] < least)
        .collect();
    places.sort_by(|&a, &b| probabilities[b].total_cmp(&probabilities[a]));
    places.truncate(MOST_CANDIDATES);
    describe(posterior, &graph.probabilities, places)
}
