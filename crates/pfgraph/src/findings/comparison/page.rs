//! The account of a comparison, and what goes into its report.

use pfgraph_model::{Estimate, Symmetric};
use pfgraph_report::Network as Drawing;
use pfgraph_text::Message;
use serde_json::{Value, json};

use super::{Contrasts, Difference, contrasts::describe, explain::signed};
use crate::{
    Edge, Error,
    findings::{
        Measure,
        account::{Account, Show, Words},
        diagnostics::acceptance_table,
        evidence,
        page::{Levels, candidates, coloured, network},
        phrases::{counted, headline},
    },
};

impl Account for Contrasts {
    fn summary(&self) -> Vec<Message> {
        self.sentences()
    }

    fn warnings(&self) -> Vec<Message> {
        self.own_warnings()
    }

    fn methods(&self) -> String {
        self.paragraph()
    }

    fn totals(&self) -> Value {
        let estimate =
            |Estimate { mean, lower, upper, .. }| json!({ "mean": mean, "lower": lower, "upper": upper });
        let network = |at: usize| {
            let fit = &self.groups[at];
            json!({
                "label": self.labels()[at], "edges": fit.edge_count(), "posterior_fdr": fit.graph().map(|graph| graph.fdr),
                "total_strength": estimate(self.strengths.totals[at]), "evidence": fit.graph().map(evidence::json),
                "diagnostics": fit.diagnostics().map(|diagnostics| diagnostics.json(&[])),
            })
        };
        let mut totals = json!({
            "differences": self.differences.len(), "epsilon": self.graph().epsilon, "posterior_fdr": self.graph().fdr,
            "total_strength_difference": estimate(self.strengths.total_difference), "networks": ([0, 1].map(network)),
            "diagnostics": self.differing.diagnostics().map(|diagnostics| diagnostics.json(&self.record().moves)),
        });
        totals["diagnostics"]["converged"] = self.converged().into();
        totals
    }

    fn page(&self, words: Words, _: Option<&Symmetric>, show: Show) -> Result<(), Error> {
        let record = self.record();
        let group = |at: usize| {
            Levels::new(&self.groups[at])
                .map(|levels| (self.labels()[at].into(), network(&self.groups[at], &levels)))
        };
        let title = format!("Direct dependences in {}{}", record.data.source, record.by(", by "));
        let mut page = pfgraph_report::Comparison::new(&title, [group(0)?, group(1)?], self.drawing()?)
            .expect("all three have the record's variables");
        let count = counted(self.differences.len(), "difference");
        let found = format!("Found {count} between the networks of {}", self.quoted_labels().join(" and "));
        page.headline = headline(&found, Some(self.graph()));
        Words { summary: page.summary, warnings: page.warnings, methods: page.methods } = words;
        page.notes = record.data.notes.clone();
        page.target = record.target_fdr();
        page.strengths =
            self.strengths.differences.iter().map(|&own| Measure::from(own).with_ends()).collect();
        page.totals = self.table_of_totals();
        if let Some((posterior, diagnostics)) = self.differing.posterior().zip(self.differing.diagnostics()) {
            page.traces = vec![
                ("Log-likelihood".into(), posterior.log_likelihood_trace()),
                ("Number of differences".into(), diagnostics.stability.edge_counts.clone()),
            ];
            page.diagnostics = diagnostics.table_of_differences();
        }
        page.acceptance = acceptance_table(&record.moves);
        show(&page)
    }
}

impl Contrasts {
    /// Draws the differences, with the pairs that the slider can bring in.
    fn drawing(&self) -> Result<Drawing, Error> {
        let levels = Levels::new(&self.differing)?;
        let others = describe(&self.groups, &candidates(&self.differing))?;
        let drawn = |&Difference { from, to, partial_correlations, difference, interval, probability },
                     selected| {
            let edge = Edge {
                from,
                to,
                partial_correlation: difference,
                interval: Some(interval),
                probability: Some(probability),
                bayes_factor: None,
            };
            let mut drawn = levels.drawn(edge, selected);
            drawn.groups = Some(partial_correlations);
            drawn
        };
        let selected = self.differences.iter().map(|pair| drawn(pair, true));
        Ok(coloured(self.record(), selected.chain(others.iter().map(|pair| drawn(pair, false))).collect()))
    }

    /// Gives a table of what each group has in all.
    fn table_of_totals(&self) -> Vec<Vec<String>> {
        let header = ["Group", "Total strength", "Observations", "Edges", "Present", "Undecided", "Absent"];
        let row = |at: usize| {
            let fit = &self.groups[at];
            let Estimate { mean, lower, upper, .. } = self.strengths.totals[at];
            let classes = fit.graph().into_iter().flat_map(evidence::counts);
            let counts = [fit.record.data.rows, fit.edge_count()].into_iter().chain(classes);
            let start = [
                format!("{}: {}", ["A", "B"][at], self.labels()[at]),
                format!("{mean:.2} ({lower:.2} to {upper:.2})"),
            ];
            start.into_iter().chain(counts.map(|count| count.to_string())).collect()
        };
        let difference = vec!["B less A".into(), signed(self.strengths.total_difference)];
        vec![header.map(String::from).into(), row(0), row(1), difference]
    }
}
