//! How well the chains mixed, for the graph that was selected.

use pfgraph_model::{
    Acceptance, Posterior, Stability,
    diagnostics::{Convergence, monte_carlo_error},
};
use serde_json::{Value, json};

use crate::{Graph, analysis::SelectionRecord};

/// Of a very large graph, only as many evenly spaced edges are diagnosed as have this many draws.
const MOST_DRAWS: usize = 8_000_000;

#[derive(Clone, Debug)]
pub struct Diagnostics {
    /// These are of the edges that this false discovery rate selects.
    pub rate: f64,
    pub stability: Stability,
    /// A dense graph is stable at this ε, and at no smaller one.
    pub stable_epsilon: Option<f64>,
    pub edges: Vec<EdgeDiagnostics>,
    /// Those are one in so many of the selected edges.
    pub spacing: usize,
}

#[derive(Clone, Debug)]
pub struct EdgeDiagnostics {
    pub pair: (usize, usize),
    /// This says how well its partial correlation has mixed.
    pub mixing: Convergence,
    /// This is the Monte Carlo standard error of its probability.
    pub probability_error: f64,
}

/// This is one quantity, or the median or worst of many: R-hat, bulk ESS and tail ESS.
type Row = (&'static str, &'static str, [f64; 3]);

impl Diagnostics {
    pub fn new(posterior: &Posterior, graph: &Graph, selection: SelectionRecord) -> Self {
        let spacing = (graph.edges.len() * posterior.draws()).div_ceil(MOST_DRAWS).max(1);
        let pairs: Vec<_> = graph.edges.iter().step_by(spacing).map(|edge| (edge.from, edge.to)).collect();
        let diagnose = |trace: Vec<Vec<f64>>| {
            let present =
                |chain: &Vec<f64>| chain.iter().map(|rho| f64::from(rho.abs() > graph.epsilon)).collect();
            (Convergence::of(&trace), monte_carlo_error(&trace.iter().map(present).collect::<Vec<_>>()))
        };
        let results = pairs.iter().zip(posterior.map_traces(&pairs, diagnose));
        let edges = results.map(|(&pair, (mixing, probability_error))| EdgeDiagnostics {
            pair,
            mixing,
            probability_error,
        });
        let pick = selection.rule.picker(selection.target_fdr);
        let stability = posterior.stability(graph.epsilon, &pick);
        let stable_epsilon = stability.is_dense().then(|| posterior.stable_epsilon(graph.epsilon, &pick));
        Self {
            rate: selection.target_fdr,
            stability,
            stable_epsilon: stable_epsilon.flatten(),
            edges: edges.collect(),
            spacing,
        }
    }

    /// Gives a quantile over the edges; NaN if there are none.
    fn over_edges(&self, share: f64, value: impl Fn(&EdgeDiagnostics) -> f64) -> f64 {
        let mut values: Vec<f64> = self.edges.iter().map(value).collect();
        values.sort_by(f64::total_cmp);
        values.get((share * values.len().saturating_sub(1) as f64) as usize).copied().unwrap_or(f64::NAN)
    }

    /// Gives the largest R-hat of the log-likelihood and of the number of edges.
    pub fn overall_rhat(&self) -> f64 {
        self.stability.log_likelihood.rhat.max(self.stability.edges.rhat)
    }

    fn rows(&self) -> [Row; 4] {
        let single = |mixing: Convergence| [mixing.rhat, mixing.bulk_ess, mixing.tail_ess];
        let across = |badness: f64| {
            [
                self.over_edges(badness, |edge| edge.mixing.rhat),
                self.over_edges(1.0 - badness, |edge| edge.mixing.bulk_ess),
                self.over_edges(1.0 - badness, |edge| edge.mixing.tail_ess),
            ]
        };
        [
            ("log_likelihood", "Log-likelihood", single(self.stability.log_likelihood)),
            ("edge_count", "Number of edges", single(self.stability.edges)),
            ("partial_correlations_median", "Selected partial correlations, median", across(0.5)),
            ("partial_correlations_worst", "Selected partial correlations, worst", across(1.0)),
        ]
    }

    /// Gives the median and the largest Monte Carlo error of the selected edges' probabilities.
    pub fn probability_errors(&self) -> [f64; 2] {
        [0.5, 1.0].map(|share| self.over_edges(share, |edge| edge.probability_error))
    }

    pub fn json(&self, moves: &[Acceptance]) -> Value {
        let [median, largest] = self.probability_errors();
        let mut json = json!({
            "converged": self.stability.is_stable(),
            "agreement": self.stability.agreement,
            "persistence": self.stability.persistence,
            "dense": self.stability.is_dense(),
            "stable_epsilon": self.stable_epsilon,
            "edges_diagnosed": self.edges.len(),
            "probability_monte_carlo_error": { "median": median, "largest": largest },
        });
        for (key, _, [rhat, bulk, tail]) in self.rows() {
            json[key] = json!({ "rhat": rhat, "bulk_ess": bulk, "tail_ess": tail });
        }
        let counts = |counts: &Acceptance| {
            let Acceptance { name, proposed, accepted, .. } = counts;
            (name.clone(), json!({ "rate": counts.rate(), "proposed": proposed, "accepted": accepted }))
        };
        json["acceptance"] = Value::Object(moves.iter().map(counts).collect());
        json
    }

    /// Gives the report's table, with a header. The graph's `edges` and their `values` have these names there.
    pub fn table(&self, edges: &str, values: &str) -> Vec<Vec<String>> {
        let rows = self.rows().into_iter().filter(|row| !row.2[0].is_nan());
        let rows = rows.map(|(_, title, [rhat, bulk, tail])| {
            let title = title.replace("edges", edges).replace("partial correlations", values);
            vec![title, format!("{rhat:.3}"), format!("{bulk:.0}"), format!("{tail:.0}")]
        });
        [["", "R-hat", "Bulk ESS", "Tail ESS"].map(String::from).into()].into_iter().chain(rows).collect()
    }

    /// Gives the report's traces, each with its title.
    pub fn traces(&self, posterior: &Posterior, edges: &str) -> Vec<(String, Vec<Vec<f64>>)> {
        let counts = (format!("Number of {edges}"), self.stability.edge_counts.clone());
        vec![("Log-likelihood".into(), posterior.log_likelihood_trace()), counts]
    }
}

/// Gives the report's table of the moves, with a header. It is empty if no move was counted.
pub fn acceptance_table(moves: &[Acceptance]) -> Vec<Vec<String>> {
    let row = |counts: &Acceptance| {
        let rate = format!("{:.2}%", 100.0 * counts.rate());
        vec![counts.name.replace('_', " "), counts.proposed.to_string(), counts.accepted.to_string(), rate]
    };
    let header = ["Move", "Proposed", "Accepted", "Acceptance rate"].map(String::from).into();
    (!moves.is_empty()).then_some(header).into_iter().chain(moves.iter().map(row)).collect()
}
