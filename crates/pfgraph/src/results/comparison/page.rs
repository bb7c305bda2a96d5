//! What goes into the report of a comparison.

use pfgraph_model::Estimate;
use pfgraph_report::Network;

use super::{
    Comparison,
    difference::{Difference, describe},
    explain::signed,
};
use crate::{
    Edge, Error,
    results::{
        Measure, Results,
        diagnostics::acceptance_table,
        evidence,
        page::{Levels, candidates, coloured, network},
        phrases::{counted, headline},
    },
};

impl Comparison {
    /// The report: one HTML page that needs no network.
    ///
    /// # Errors
    /// As [`Results::report`].
    pub fn report(&self) -> Result<String, Error> {
        Ok(self.page()?.html())
    }

    pub(crate) fn page(&self) -> Result<pfgraph_report::Comparison, Error> {
        let (record, [first, second]) = (&self.record, self.quoted_labels());
        let group = |at: usize| {
            let fit = &self.groups()[at];
            Ok::<_, Error>((self.labels()[at].clone(), network(fit, &Levels::new(fit.graph(), record)?)))
        };
        let by = record.settings["by"].as_str().unwrap_or_default();
        let title = format!("Direct dependences in {}, by {by}", record.data.source);
        let mut page = pfgraph_report::Comparison::new(&title, [group(0)?, group(1)?], self.differing()?)
            .expect("all three have the record's variables");
        let found = format!(
            "Found {} between the networks of {first} and {second}",
            counted(self.differences().len(), "difference")
        );
        (page.headline, page.summary, page.methods) =
            (headline(&found, Some(&self.graph)), self.summary(), self.methods());
        (page.warnings, page.notes) = (self.groups()[0].spell(&self.warnings()), self.notes().to_vec());
        page.target = record.target_fdr();
        page.strengths =
            self.strengths().differences.iter().map(|&own| Measure::from(own).with_ends()).collect();
        page.totals = self.totals();
        page.traces = vec![
            ("Log-likelihood".into(), self.draws.differences.log_likelihood_trace()),
            ("Number of differences".into(), self.diagnostics.stability.edge_counts.clone()),
        ];
        (page.diagnostics, page.acceptance) =
            (self.diagnostics.table_of_differences(), acceptance_table(&record.moves));
        Ok(page)
    }

    /// With the pairs that the slider can bring in.
    fn differing(&self) -> Result<Network, Error> {
        let levels = Levels::new(Some(&self.graph), &self.record)?;
        let others = describe(self.draws.posteriors(), &candidates(&self.draws.differences, &self.graph))?;
        let drawn = |&Difference { from, to, partial_correlations, difference, interval, probability },
                     selected| {
            let (interval, probability) = (Some(interval), Some(probability));
            let edge =
                Edge { from, to, partial_correlation: difference, interval, probability, bayes_factor: None };
            let mut drawn = levels.drawn(edge, selected);
            drawn.groups = Some(partial_correlations);
            drawn
        };
        let selected = self.differences().iter().map(|pair| drawn(pair, true));
        Ok(coloured(&self.record, selected.chain(others.iter().map(|pair| drawn(pair, false))).collect()))
    }

    /// A table of what each group has in all.
    fn totals(&self) -> Vec<Vec<String>> {
        let header = ["Group", "Total strength", "Observations", "Edges", "Present", "Undecided", "Absent"]
            .map(String::from);
        let row = |at: usize| {
            let (fit, Estimate { mean, lower, upper, .. }): (&Results, _) =
                (&self.groups()[at], self.strengths().totals[at]);
            let counts = [fit.record.data.rows, fit.edge_count()]
                .into_iter()
                .chain(fit.graph().into_iter().flat_map(evidence::counts));
            [
                format!("{}: {}", ["A", "B"][at], self.labels()[at]),
                format!("{mean:.2} ({lower:.2} to {upper:.2})"),
            ]
            .into_iter()
            .chain(counts.map(|count| count.to_string()))
            .collect()
        };
        vec![
            header.into(),
            row(0),
            row(1),
            vec!["B less A".into(), signed(self.strengths().total_difference)],
        ]
    }
}
