//! The account of one network, and what goes into its report.

use std::{cell::RefCell, cmp::Ordering, collections::HashMap};

use pfgraph_fdr::{Bound, CurvePoint, FLOOR};
use pfgraph_model::{Standing, Symmetric};
use pfgraph_report::{AtRate, Hub, Network as Drawing, Report, Verdicts};
use pfgraph_text::{Message, Spelling};
use serde_json::{Value, json};

use super::{
    Fitted, Measure, Network, Node, Quantity,
    account::{Account, Page, Words, worded},
    communities,
    diagnostics::acceptance_table,
    evidence::{self, class},
    explain::{self, Explanation},
    known, methods, nominal, other_pairs,
    phrases::{counted, headline},
};
use crate::{Edge, Record, Result, Rule, analysis::Status, graph::describe};

/// The page's slider can bring in at most so many unselected pairs.
const MOST_CANDIDATES: usize = 10_000;

/// The page maps the differences among so many edges, and among so many variables.
const MOST_COMPARED: usize = 30;

/// The figures and the GraphML of a fit by the `pseudo` kernel say this.
const APPROXIMATE: &str = "Approximate: from the pseudo kernel";

impl Account for Network {
    fn headline(&self) -> String {
        let edges = counted(self.edge_count(), "edge");
        headline(&format!("Found {edges} among {} variables", self.record.data.variables), self.graph())
    }

    fn details(&self) -> Vec<String> {
        explain::details(self)
    }

    fn at_rate(&self, rate: f64, spelling: Spelling) -> Result<AtRate> {
        let outline = self.outline_at(rate)?;
        let mut at = worded(&outline, rate, vec![outline.edge_count()], spelling);
        at.degrees = vec![0; self.names().len()];
        for end in outline.sampled()?.1.edges.iter().flat_map(|edge| [edge.from, edge.to]) {
            at.degrees[end] += 1;
        }
        Ok(at)
    }

    fn summary(&self) -> Vec<Message> {
        Explanation::new(self).summary
    }

    fn warnings(&self) -> Vec<Message> {
        Explanation::new(self).warnings
    }

    fn methods(&self) -> String {
        methods::paragraph(self)
    }

    fn totals(&self) -> Value {
        let graph = self.graph();
        let diagnostics = self.diagnostics().map(|diagnostics| diagnostics.json(&self.record.moves));
        json!({
            "approximate": self.record.is_approximate(), "edges": self.edge_count(),
            "epsilon": graph.map(|graph| graph.epsilon), "evidence": graph.map(evidence::json),
            "posterior_fdr": graph.map(|graph| graph.fdr), "posterior_fnr": graph.map(|graph| graph.fnr),
            "diagnostics": diagnostics.unwrap_or_else(|| json!({ "converged": self.converged() })),
        })
    }

    fn page(&self, words: Words, known: Option<&Symmetric>, files: bool) -> Result<Page> {
        let worked_out = RefCell::new(HashMap::new());
        let partial_correlation = |i: usize, j: usize| match (known, &self.fitted) {
            (Some(matrix), _) => matrix.get(i, j),
            (None, Fitted::Point(point)) => point.partial_correlation(i, j),
            (None, Fitted::Draws { posterior, .. }) => {
                let mean = || posterior.estimates(&[(i, j)])[0].mean;
                *worked_out.borrow_mut().entry((i.min(j), i.max(j))).or_insert_with(mean)
            }
        };
        let verdict = self
            .graph()
            .map(|graph| |i, j| graph.bayes_factor(i, j).map_or(pfgraph_report::Verdict::Given, class));
        let mut report = build(self, &partial_correlation)?;
        report.verdicts =
            self.graph().zip(verdict.as_ref()).map(|(graph, of)| Verdicts::new(evidence::counts(graph), of));
        Words {
            headline: report.headline,
            summary: report.summary,
            details: report.details,
            warnings: report.warnings,
            methods: report.methods,
            at_other_rates: report.at_other_rates,
        } = words;
        let figures = if files { report.figures() } else { Vec::new() };
        Ok(Page {
            html: report.html(),
            figures,
            graphs: Vec::from_iter(files.then(|| report.network.graphml())),
        })
    }
}

/// For each pair's probability, this has the smallest false discovery rate at which it is selected.
pub(super) struct FdrLevels {
    curve: Vec<CurvePoint>,
    rule: Option<Rule>,
}

impl FdrLevels {
    pub fn new(fit: &Network) -> Result<Self> {
        let curve =
            fit.graph().map_or(Ok(Vec::new()), |graph| pfgraph_fdr::curve(&graph.open_probabilities()))?;
        Ok(Self { curve, rule: fit.record.selection.map(|selection| selection.rule) })
    }

    fn of(&self, probability: f64) -> Option<f64> {
        match self.rule? {
            Rule::Top(_) => {
                let above = self.curve.partition_point(|point| point.threshold > probability);
                self.curve.get(above).map(|point| point.fdr)
            }
            // That rule's inequality is strict.
            Rule::Certain(_) | Rule::Grid => Some(1.0 - probability + 1e-6),
        }
    }

    /// Gives an edge as the page takes it.
    pub fn drawn(&self, edge: Edge, selected: bool) -> pfgraph_report::Edge {
        let mut drawn = pfgraph_report::Edge::new(edge.from, edge.to, edge.partial_correlation);
        (drawn.interval, drawn.probability, drawn.selected) = (edge.interval, edge.probability, selected);
        drawn.known = edge.known.map(|standing| Status::of(standing).name());
        drawn.level = match edge.known {
            Some(Standing::Present) => Some(0.0),
            _ => edge.probability.and_then(|probability| self.of(probability)),
        };
        let side = |bound| if bound == Bound::AtLeast { Ordering::Greater } else { Ordering::Less };
        drawn.bayes_factor =
            edge.bayes_factor.map(|factor| (factor.value, factor.bound.map_or(Ordering::Equal, side)));
        drawn.verdict = edge.bayes_factor.map(class);
        drawn
    }
}

/// Gives the record's variables in their categories, with these edges.
pub(super) fn coloured(record: &Record, edges: Vec<pfgraph_report::Edge>) -> Drawing {
    Drawing::new(record.names.clone(), edges)
        .with_nominal(record.nominal.iter().map(|own| own.variable))
        .with_categories(|name| record.categories.get(name).map(String::as_str))
}

/// Draws a network, with the pairs that the slider can bring in and those that can be looked up.
pub(super) fn network(fit: &Network, levels: &FdrLevels) -> Drawing {
    let others = candidates(fit);
    let selected = fit.edges().into_iter().map(|edge| levels.drawn(edge, true));
    let edges = selected.chain(others.into_iter().map(|edge| levels.drawn(edge, false)));
    let shares = fit.nodes().iter().filter_map(|node| Some(node.predictability?.value));
    let mut network = coloured(&fit.record, edges.collect())
        .with_predictability(shares.collect())
        .with_communities(fit.communities().clone());
    if let Some(pairs) =
        other_pairs::of(fit, |pairs| pairs.into_iter().map(|pair| levels.drawn(pair, false)).collect())
    {
        network = network.with_other_pairs(pairs);
    }
    if fit.record.is_pseudo() { network.with_caveat(APPROXIMATE) } else { network }
}

fn hub(node: &Node) -> Hub {
    let mut hub = Hub::new(node.degree.with_ends(), node.strength.with_ends());
    [hub.influence, hub.predictability, hub.bridge, hub.bridge_influence] = [
        Some(node.expected_influence),
        node.predictability,
        node.bridge_strength,
        node.bridge_expected_influence,
    ]
    .map(|own| own.map(Measure::with_ends));
    hub
}

fn build<'a>(fit: &Network, entry: &'a dyn Fn(usize, usize) -> f64) -> Result<Report<'a>> {
    let record = &fit.record;
    let levels = FdrLevels::new(fit)?;
    let title = format!("Direct dependences in {}", record.data.source);
    let mut report = Report::new(&title, network(fit, &levels).coloured_by_community(), entry);
    report.notes = record.data.notes.clone();
    report.causes = fit.causes().map_or(Vec::new(), |found| found.table(&record.names));
    report.levels = nominal::table(fit);
    report.communities = communities::table(&record.names, fit.nodes());
    report.sources = known::table(fit);
    report.rows = fit.rows().map_or(Vec::new(), |rows| rows.table());
    report.target = record.target_fdr();
    report.curve = selectable(&levels.curve);
    if let Some((posterior, diagnostics)) = fit.posterior().zip(fit.diagnostics()) {
        report.hubs = fit.nodes().iter().map(hub).collect();
        let which = |all: usize, plural: &str| match all > MOST_COMPARED {
            true => format!(" among the {MOST_COMPARED} strongest of {all} {plural}"),
            false => format!(" between {plural}"),
        };
        let edges = fit.edge_leads(Some(fit.strongest_edges(MOST_COMPARED)), Quantity::Strength);
        report.edge_differences = edges.ok().map(|leads| leads.map(&which(fit.edge_count(), "edges")));
        let variables = fit.variable_leads(
            Some(fit.foremost_variables(Quantity::Strength, MOST_COMPARED)),
            Quantity::Strength,
        );
        report.variable_differences =
            variables.ok().map(|leads| leads.map(&which(record.names.len(), "variables")));
        report.traces = diagnostics.traces(posterior, "edges");
        report.diagnostics = diagnostics.table("edges", "partial correlations");
        report.acceptance = acceptance_table(&record.moves);
    }
    Ok(report)
}

/// Gives the edges that each rate up to ½ selects. It levels off at the last pair more likely real than not.
fn selectable(curve: &[CurvePoint]) -> Vec<(f64, f64)> {
    let likely = &curve[..curve.partition_point(|point| point.threshold > FLOOR)];
    let Some((first, last)) = likely.first().zip(likely.last()) else { return Vec::new() };
    let points = likely.iter().map(|point| (point.fdr, point.discoveries as f64));
    [(first.fdr, 0.0)].into_iter().chain(points).chain([(1.0 - FLOOR, last.discoveries as f64)]).collect()
}

/// Gives the best pairs that a higher false discovery rate would select.
pub(super) fn candidates(fit: &Network) -> Vec<Edge> {
    let Some((posterior, graph)) = fit.posterior().zip(fit.graph()) else { return Vec::new() };
    let last = graph.edges.iter().rfind(|edge| edge.known != Some(Standing::Present));
    let least = last.and_then(|edge| edge.probability).unwrap_or(f64::INFINITY);
    let mut places = graph.ranked(|probability| FLOOR < probability && probability < least);
    places.truncate(MOST_CANDIDATES);
    let positions = places.into_iter().map(|at| graph.probabilities.listed_position(at));
    let mut edges = describe(posterior, graph, positions.collect());
    edges.retain(|edge| edge.known != Some(Standing::Present));
    edges
}
