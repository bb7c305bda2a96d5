//! What goes into the report of a diary, and into its `summary.json`.

use pfgraph_model::Estimate;
use pfgraph_report::{Network as Drawing, OtherPairs};
use serde_json::{Value, json};

use super::{Dynamics, GRAPHS, dynamics::sampled};
use crate::{
    Edge, Network, Result,
    findings::{
        account::{Page, Words},
        diagnostics::acceptance_table,
        evidence, other_pairs,
        page::{FdrLevels, candidates, network},
    },
};

impl Dynamics {
    pub(super) fn json(&self) -> Value {
        let estimate =
            |Estimate { mean, lower, upper, .. }| json!({ "mean": mean, "lower": lower, "upper": upper });
        let of = |network: &Network| {
            let graph = sampled(network).1;
            json!({
                "edges": graph.edges.len(), "posterior_fdr": graph.fdr, "evidence": evidence::json(graph),
                "diagnostics": network.diagnostics().map(|diagnostics| diagnostics.json(&[])),
            })
        };
        let [cross, own] = self.spreads().map(estimate);
        json!({
            "epsilon": sampled(&self.cross).1.epsilon,
            "networks": {
                "temporal": of(&self.cross), "own_lags": of(&self.own), "contemporaneous": of(&self.contemporaneous),
                "between": self.between.as_deref().map(of),
            },
            "spread": (self.facts().persons.len() > 1).then(|| json!({ "cross": cross, "own": own })),
            "diagnostics": { "converged": self.unstable().is_empty() },
        })
    }

    pub(super) fn report(&self, words: Words, files: bool) -> Result<Page> {
        let record = &self.record;
        let drawn = |own: &Network| FdrLevels::new(own).map(|levels| network(own, &levels));
        let between = self.between.as_deref().map(drawn).transpose()?;
        let title = format!("Dependences over time in {}", record.data.source);
        let mut page =
            pfgraph_report::Temporal::new(&title, self.drawing()?, drawn(&self.contemporaneous)?, between)
                .expect("all have the record's variables");
        Words {
            headline: page.headline,
            summary: page.summary,
            details: page.details,
            warnings: page.warnings,
            methods: page.methods,
            at_other_rates: page.at_other_rates,
        } = words;
        page.notes = record.data.notes.clone();
        page.target = record.target_fdr();
        let measures = self.flows.iter().map(|flow| [flow.in_strength, flow.out_strength, flow.own_lag]);
        page.strengths = measures.map(|own| own.map(|measure| measure.with_ends())).collect();
        let networks = [&*self.cross].into_iter().chain(self.undirected());
        for (name, own) in GRAPHS.into_iter().zip(networks) {
            let Some(diagnostics) = own.diagnostics() else { continue };
            let edges = format!("{name} edges").replace("between", "between-person");
            // The lags have the log-likelihood of the contemporaneous graph, and the table has one header.
            let is_first = page.traces.is_empty();
            page.traces
                .extend(diagnostics.traces(sampled(own).0, &edges).into_iter().skip(usize::from(!is_first)));
            page.diagnostics.extend(diagnostics.table(&edges, &edges).into_iter().skip(if is_first {
                0
            } else {
                2
            }));
        }
        page.acceptance = acceptance_table(&record.moves);
        let figures = if files { page.figures() } else { Vec::new() };
        let mut graphs = Vec::from_iter(page.networks().into_iter().filter(|_| files).map(Drawing::graphml));
        // The temporal graph is shown first, and stored last.
        graphs.rotate_left(usize::from(files));
        Ok(Page { html: page.html(), figures, graphs })
    }

    /// Draws the lags, with those that the slider can bring in and those that can be looked up.
    fn drawing(&self) -> Result<Drawing> {
        let record = &self.record;
        let variables = record.names.len();
        let mut edges = Vec::new();
        let mut undrawn = OtherPairs::default();
        for own in [&self.cross, &self.own] {
            let levels = FdrLevels::new(own)?;
            let drawn =
                |edge: Edge, selected| levels.drawn(Edge { to: edge.to % variables, ..edge }, selected);
            edges.extend(own.edges().into_iter().map(|edge| drawn(edge, true)));
            edges.extend(candidates(own).into_iter().map(|edge| drawn(edge, false)));
            let Some(mut pairs) =
                other_pairs::of(own, |lags| lags.into_iter().map(|lag| drawn(lag, false)).collect())
            else {
                continue;
            };
            pairs.brief.iter_mut().for_each(|pair| pair.to %= variables);
            undrawn.described.extend(pairs.described);
            undrawn.brief.extend(pairs.brief);
            undrawn.ceiling = undrawn.ceiling.max(pairs.ceiling);
        }
        undrawn.brief.sort_by(|a, b| b.probability.total_cmp(&a.probability));
        let drawing = Drawing::directed(record.names.clone(), edges).with_other_pairs(undrawn);
        Ok(drawing.with_categories(|name| record.categories.get(name).map(String::as_str)))
    }
}
