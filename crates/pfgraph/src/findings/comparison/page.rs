//! What goes into the report of a comparison, and into its `summary.json`.

use pfgraph_model::Estimate;
use pfgraph_report::Network as Drawing;
use serde_json::{Value, json};

use super::{Contrasts, Difference, contrasts::describe, explain::signed};
use crate::{
    Result,
    findings::{
        Measure,
        account::{Page, Words},
        diagnostics::acceptance_table,
        evidence, known,
        page::{FdrLevels, candidates, coloured, network},
        phrases::{counted, headline, quoted},
    },
};

impl Contrasts {
    pub(super) fn json(&self) -> Value {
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

    pub(super) fn report(&self, words: Words, files: bool) -> Result<Page> {
        let record = self.record();
        let group = |at: usize| {
            FdrLevels::new(&self.groups[at])
                .map(|levels| (self.labels()[at].into(), network(&self.groups[at], &levels)))
        };
        let title = format!("Direct dependences in {}{}", record.data.source, record.by(", by "));
        let mut page = pfgraph_report::Comparison::new(&title, [group(0)?, group(1)?], self.drawing()?)
            .expect("all three have the record's variables");
        let count = counted(self.differences.len(), "difference");
        let found =
            format!("Found {count} between the networks of {}", self.labels().map(quoted).join(" and "));
        page.headline = headline(&found, Some(self.graph()));
        Words { summary: page.summary, warnings: page.warnings, methods: page.methods } = words;
        page.notes = record.data.notes.clone();
        page.target = record.target_fdr();
        page.strengths =
            self.strengths.differences.iter().map(|&own| Measure::from(own).with_ends()).collect();
        page.rows = self.groups.each_ref().map(|group| group.rows().map_or(Vec::new(), |rows| rows.table()));
        page.sources = self.groups.each_ref().map(|group| known::table(group));
        page.totals = self.table_of_totals();
        if let Some((posterior, diagnostics)) = self.differing.posterior().zip(self.differing.diagnostics()) {
            page.traces = diagnostics.traces(posterior, "differences");
            page.diagnostics = diagnostics.table("differences", "differences");
        }
        page.acceptance = acceptance_table(&record.moves);
        let figures = if files { page.figures() } else { Vec::new() };
        let graphs = page.networks().into_iter().filter(|_| files).map(Drawing::graphml).collect();
        Ok(Page { html: page.html(), figures, graphs })
    }
    /// Draws the differences, with the pairs that the slider can bring in.
    fn drawing(&self) -> Result<Drawing> {
        let levels = FdrLevels::new(&self.differing)?;
        let others = describe(&self.groups, &candidates(&self.differing))?;
        let drawn = |pair: &Difference, selected| {
            let mut drawn = levels.drawn(pair.as_edge(), selected);
            drawn.groups = Some(pair.partial_correlations);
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
