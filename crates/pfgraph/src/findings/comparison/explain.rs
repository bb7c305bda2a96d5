//! The account of a comparison, in plain words.

use pfgraph_model::{Estimate, Symmetric};
use pfgraph_text::Message;
use serde_json::Value;

use super::Contrasts;
use crate::{
    Network, Result,
    findings::{
        account::{Account, Page, Words},
        evidence, known, methods,
        phrases::{counted, ending, expected_false, quoted, remark, shown_epsilon, unstable},
        worth,
    },
};

/// Gives the messages of all the groups: once if every group has it, and otherwise with the label of the one that it
/// is about. Those of a single table come back as they are.
pub(crate) fn of_groups(labels: &[impl AsRef<str>], lists: &[Vec<Message>]) -> Vec<Message> {
    let is_shared = |message: &&Message| lists.iter().all(|list| list.contains(message));
    let own = labels.iter().zip(lists).flat_map(|(label, list)| {
        list.iter().filter(|message| !is_shared(message)).map(|message| {
            let mut placed = message.clone();
            placed.cause = format!("In the group {}: {}", quoted(label.as_ref()), message.cause);
            placed
        })
    });
    lists[0].iter().filter(is_shared).cloned().chain(own).collect()
}

/// Writes an estimate with its sign and its interval.
pub(super) fn signed(Estimate { mean, lower, upper, .. }: Estimate) -> String {
    format!("{mean:+.2} (95% interval {lower:+.2} to {upper:+.2})")
}

impl Account for Contrasts {
    fn totals(&self) -> Value {
        self.json()
    }

    fn page(&self, words: Words, _: Option<&Symmetric>, files: bool) -> Result<Page> {
        self.report(words, files)
    }

    fn summary(&self) -> Vec<Message> {
        let [first, second] = self.labels().map(quoted);
        let [one, other] = self.groups.each_ref().map(|own| own.record.data.rows);
        let found = format!(
            "Found {} among {} between A, {first} ({one} observations), and B, {second} ({other}).",
            counted(self.differences.len(), "difference"),
            counted(Symmetric::position(0, self.record().names.len()), "pair"),
        );
        let [a, b] = self.strengths.totals.map(|total| total.mean);
        let difference = signed(self.strengths.total_difference);
        let strength =
            format!("The total strength is {a:.2} in A and {b:.2} in B. B less A is {difference}.");
        let mut sentences = Vec::from([found, selection(self), strength].map(remark));
        for (name, fit) in ["A", "B"].into_iter().zip(&self.groups) {
            sentences.extend(fit.graph().map(|graph| {
                let edges = counted(graph.edges.len(), "edge");
                let odds = evidence::prior_odds(fit, graph);
                let classes = evidence::classes(graph);
                remark(format!("{name} has {edges}. Its pairs are {classes}, against {odds}."))
            }));
        }
        sentences.extend(of_groups(&self.labels(), &self.groups.each_ref().map(|group| remarks(group))));
        let verdict = if self.converged() {
            "It converged: both graphs and the differences are stable"
        } else {
            "It has not converged"
        };
        sentences.extend(self.record().run.map(|run| remark(format!("{}. {verdict}.", ending(run)))));
        sentences
    }

    /// Gives the warnings on the differences, and then on each group's graph.
    fn warnings(&self) -> Vec<Message> {
        let unstable = self.record().run.filter(|_| !self.differing.converged()).map(|run| {
            let cause = "The differences are not stable: another seed may give others.";
            unstable(cause, run, self.record().target_fdr(), "the surest")
        });
        let each = self.groups.each_ref().map(|group| group.warnings());
        unstable.into_iter().chain(of_groups(&self.labels(), &each)).collect()
    }

    fn methods(&self) -> String {
        let record = self.record();
        let [first, second] = self.labels().map(quoted);
        let groups = self.groups.each_ref().map(|group| &**group);
        let [one, other] = groups.map(|own| own.record.data.rows);
        let mut sentences = vec![format!(
            "We compared Gaussian graphical models of {} variables between the groups {first} (n = {one}) and {second} \
             (n = {other}){}, with pfgraph {}.",
            record.data.variables,
            record.by(" of "),
            record.pfgraph_version
        )];
        sentences.extend(methods::preparation(record, &groups));
        sentences.extend([
            methods::model(record),
            "The groups were fitted jointly, each in its own units: they shared the factors and links up to a common scale, and any pair \
             could also have a link in one group alone."
                .into(),
            methods::run(groups[0], self.converged()),
            methods::selection(record, self.graph()),
            "Differences were pairs with such a link whose partial correlations were more than that far apart, selected in \
             the same way. Intervals are central 95% credible intervals."
                .into(),
        ]);
        sentences.join(" ")
    }
}

fn selection(contrasts: &Contrasts) -> String {
    let graph = contrasts.graph();
    let target = contrasts.record().target_fdr().unwrap_or(f64::NAN);
    if graph.edges.is_empty() {
        let best = graph.probabilities.listed().iter().copied().fold(0.0, f64::max);
        return format!(
            "No difference is probable enough for a false discovery rate of {target}. The most probable has probability \
             {best:.2}. This does not show that the networks are equal."
        );
    }
    let rate = expected_false(graph, target);
    let epsilon = shown_epsilon(graph);
    format!("{rate} A difference is a gap of more than {epsilon} between two partial correlations.")
}

/// Gives what else one group's summary would say.
fn remarks(fit: &Network) -> Vec<Message> {
    let sampled = fit.posterior().zip(fit.graph()).zip(fit.record.run);
    let limit = sampled.and_then(|((posterior, graph), run)| evidence::limit(posterior, graph, run));
    let causes = fit.causes().into_iter().flat_map(|found| found.sentences(fit.names()));
    let known = fit.graph().and_then(known::given).into_iter().chain(known::sentences(fit));
    known.chain(worth::sentences(fit)).chain(limit).chain(causes.map(remark)).collect()
}
