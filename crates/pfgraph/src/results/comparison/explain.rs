//! A comparison in plain words.

use pfgraph_model::{Estimate, Symmetric};
use pfgraph_text::Message;

use super::Comparison;
use crate::results::{
    Results, evidence, methods,
    phrases::{counted, ending, expected_false, quoted, remark, rounded, shown_epsilon, unstable},
};

/// The messages of two groups: once if both have it, and otherwise with the group that it is about.
pub(crate) fn of_both(labels: &[String; 2], lists: [&[Message]; 2]) -> Vec<Message> {
    let shared = lists[0].iter().filter(|message| lists[1].contains(message));
    let own = |at: usize| {
        lists[at].iter().filter(move |message| !lists[1 - at].contains(message)).map(move |message| {
            let mut placed = message.clone();
            placed.cause = format!("In the group {}: {}", quoted(&labels[at]), message.cause);
            placed
        })
    };
    shared.cloned().chain(own(0)).chain(own(1)).collect()
}

/// With its interval.
pub(super) fn signed(Estimate { mean, lower, upper, .. }: Estimate) -> String {
    format!("{mean:+.2} (95% interval {lower:+.2} to {upper:+.2})")
}

impl Comparison {
    pub(super) fn quoted_labels(&self) -> [String; 2] {
        self.labels().each_ref().map(|label| quoted(label))
    }

    /// The result in a few sentences.
    pub fn summary(&self) -> Vec<String> {
        let ([first, second], [one, other]) =
            (self.quoted_labels(), self.groups().each_ref().map(|own| own.record.data.rows));
        let found = format!(
            "Found {} among {} between A, {first} ({one} observations), and B, {second} ({other}).",
            counted(self.differences().len(), "difference"),
            counted(Symmetric::position(0, self.names().len()), "pair"),
        );
        let [a, b] = self.strengths().totals.map(|total| total.mean);
        let difference = signed(self.strengths().total_difference);
        let strength =
            format!("The total strength is {a:.2} in A and {b:.2} in B. B less A is {difference}.");
        let mut sentences = Vec::from([found, self.selection(), strength].map(remark));
        for (name, fit) in ["A", "B"].into_iter().zip(self.groups()) {
            sentences.extend(fit.graph().map(|graph| {
                let (edges, odds) =
                    (counted(graph.edges.len(), "edge"), rounded(graph.evidence.prior_odds()));
                let classes = evidence::classes(graph);
                remark(format!(
                    "{name} has {edges}. Its pairs are {classes}, against learned prior odds of {odds}."
                ))
            }));
        }
        let [first, second] = self.groups().each_ref().map(remarks);
        sentences.extend(of_both(self.labels(), [&first, &second]));
        let verdict = if self.converged() {
            "It converged: both graphs and the differences are stable"
        } else {
            "It has not converged"
        };
        sentences.extend(self.record.run.map(|run| remark(format!("{}. {verdict}.", ending(run)))));
        self.groups()[0].spell(&sentences)
    }

    fn selection(&self) -> String {
        let (graph, target) = (&self.graph, self.record.target_fdr().unwrap_or(f64::NAN));
        if graph.edges.is_empty() {
            let best = graph.probabilities.listed().iter().copied().fold(0.0, f64::max);
            return format!(
                "No difference is probable enough for a false discovery rate of {target}. The most probable has probability \
                 {best:.2}. This does not show that the networks are equal."
            );
        }
        let (rate, epsilon) = (expected_false(graph, target), shown_epsilon(graph));
        format!("{rate} A difference is a gap of more than {epsilon} between two partial correlations.")
    }

    /// What the user must not miss: of the differences, of each group's graph, and then [of the table](Self::data_warnings).
    pub fn warnings(&self) -> Vec<Message> {
        let unstable = self.record.run.filter(|_| !self.diagnostics.stability.is_stable()).map(|run| {
            let cause = "The differences are not stable: another seed may give others.";
            unstable(cause, run, self.record.target_fdr(), "the surest")
        });
        let [first, second] = self.groups().each_ref().map(Results::own_warnings);
        unstable
            .into_iter()
            .chain(of_both(self.labels(), [&first, &second]))
            .chain(self.data_warnings())
            .collect()
    }

    /// The warnings that reading and preparing the table gave.
    pub fn data_warnings(&self) -> Vec<Message> {
        self.record.data_warnings.clone()
    }

    /// What was done, with the settings, the version and the citation: a paragraph for the methods section of a paper.
    pub fn methods(&self) -> String {
        let (record, [first, second], groups) =
            (&self.record, self.quoted_labels(), self.groups().each_ref());
        let mut sentences = vec![format!(
            "We compared Gaussian graphical models of {} variables between the groups {first} (n = {}) and {second} \
             (n = {}) of {}, with pfgraph {}.",
            record.data.variables,
            groups[0].record.data.rows,
            groups[1].record.data.rows,
            record.settings["by"].as_str().unwrap_or_default(),
            record.pfgraph_version
        )];
        sentences.extend(methods::preparation(record, &groups));
        sentences.extend([
            methods::model(record),
            "The groups were fitted jointly, each in its own units: they shared the factors and links up to a common scale, and any pair \
             could also have a link in one group alone."
                .into(),
            methods::run(groups[0], self.converged()),
            methods::selection(record, &self.graph),
            "Differences were pairs with such a link whose partial correlations were more than that far apart, selected in \
             the same way. Intervals are central 95% credible intervals."
                .into(),
        ]);
        sentences.join(" ")
    }
}

/// What else one group's summary would say.
fn remarks(fit: &Results) -> Vec<Message> {
    let sampled = fit.posterior().zip(fit.graph()).zip(fit.outcome());
    let limit = sampled.and_then(|((posterior, graph), run)| evidence::limit(posterior, graph, run));
    let causes = fit.record.causes.iter().flat_map(|found| found.sentences(fit.names()));
    limit.into_iter().chain(causes.map(remark)).collect()
}
