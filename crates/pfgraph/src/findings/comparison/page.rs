//! What goes into the report of a comparison, and into its `summary.json`.

use pfgraph_model::Estimate;
use pfgraph_report::Network as Drawing;
use serde_json::{Value, json};

use super::{Contrasts, GroupDifference, explain::signed, letter};
use crate::{
    Result,
    findings::{
        Measure,
        account::{Page, Words},
        diagnostics::acceptance_table,
        evidence, known, other_pairs,
        page::{FdrLevels, candidates, coloured, network},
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
            "total_strength_difference": estimate(self.strengths.total_difference), "networks": Vec::from_iter((0..self.groups.len()).map(network)),
            "equality": self.equality().json(),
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
        let groups = (0..self.groups.len()).map(group).collect::<Result<_>>()?;
        let mut page = pfgraph_report::Comparison::of_groups(&title, groups, self.drawing()?)
            .expect("they all have the record's variables");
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
        page.strengths =
            self.strengths.differences.iter().map(|&own| Measure::from(own).with_ends()).collect();
        for (at, group) in self.groups.iter().enumerate() {
            page.set_tables(at, group.rows().map_or(Vec::new(), |rows| rows.table()), known::table(group));
        }
        page.totals = self.table_of_totals();
        if let Some((posterior, diagnostics)) = self.differing.posterior().zip(self.differing.diagnostics()) {
            page.traces = diagnostics.traces(posterior, "differences");
            page.diagnostics = diagnostics.table("differences", "differences");
        }
        page.acceptance = acceptance_table(&record.moves);
        let figures = if files { page.figures() } else { Vec::new() };
        let graphs = page.all_networks().filter(|_| files).map(Drawing::graphml).collect();
        Ok(Page { html: page.html(), figures, graphs })
    }

    /// Draws the differences, with the pairs that the slider can bring in and those that can be looked up.
    fn drawing(&self) -> Result<Drawing> {
        let levels = FdrLevels::new(&self.differing)?;
        let others = self.describe(&candidates(&self.differing));
        let pairs = || {
            self.differences.iter().map(|pair| (pair, true)).chain(others.iter().map(|pair| (pair, false)))
        };
        let drawn = |(pair, selected): (&GroupDifference, bool)| {
            let mut drawn = levels.drawn(pair.as_edge(), selected);
            drawn.groups = pair.partial_correlations[..].try_into().ok();
            drawn
        };
        let mut drawing = coloured(self.record(), pairs().map(drawn).collect());
        let mut likeliest = Vec::new();
        let undrawn = other_pairs::of(&self.differing, |edges| {
            likeliest = self.describe(&edges);
            likeliest.iter().map(|pair| drawn((pair, false))).collect()
        });
        if let Some(mut undrawn) = undrawn {
            // A difference has no class.
            undrawn.brief.iter_mut().for_each(|pair| pair.verdict = None);
            drawing = drawing.with_other_pairs(undrawn);
        }
        for pair in pairs().map(|own| own.0).chain(&likeliest).filter(|_| self.has_many_groups()) {
            drawing.describe_pair((pair.from, pair.to), &pair.partial_correlations, &pair.apart);
        }
        Ok(drawing)
    }

    /// Gives a table of what each group has in all.
    pub(super) fn table_of_totals(&self) -> Vec<Vec<String>> {
        let header = ["Group", "Total strength", "Observations", "Edges", "Present", "Undecided", "Absent"];
        let row = |at: usize| {
            let fit = &self.groups[at];
            let Estimate { mean, lower, upper, .. } = self.strengths.totals[at];
            let classes = fit.graph().into_iter().flat_map(evidence::counts);
            let counts = [fit.record.data.rows, fit.edge_count()].into_iter().chain(classes);
            let start = [
                format!("{}: {}", letter(at), self.labels()[at]),
                format!("{mean:.2} ({lower:.2} to {upper:.2})"),
            ];
            start.into_iter().chain(counts.map(|count| count.to_string())).collect()
        };
        let difference = (!self.has_many_groups())
            .then(|| vec!["B less A".into(), signed(self.strengths.total_difference)]);
        [header.map(String::from).into()]
            .into_iter()
            .chain((0..self.groups.len()).map(row))
            .chain(difference)
            .collect()
    }
}
