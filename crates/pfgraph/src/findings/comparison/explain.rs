//! The account of a comparison, in plain words.

use std::sync::Arc;

use pfgraph_model::{Estimate, Symmetric};
use pfgraph_report::AtRate;
use pfgraph_text::{Message, Spelling};
use serde_json::Value;

use super::{Contrasts, letter};
use crate::{
    Network, Result,
    findings::{
        account::{Account, Page, Words, worded},
        evidence, known, methods, mixing,
        phrases::{
            and, as_percent, counted, expected_false, headline, posterior_rate, quoted, remark,
            shown_epsilon, unstable,
        },
        record::GroupRecord,
        worth,
    },
};

/// The headline names up to so many groups.
const MOST_IN_HEADLINE: usize = 4;

/// Gives each message of the groups once: as it is if every group has it, and otherwise with the labels of those that it is
/// about. Those of a single table come back as they are.
pub(crate) fn of_groups(labels: &[impl AsRef<str>], lists: &[Vec<Message>]) -> Vec<Message> {
    let holders =
        |message: &Message| Vec::from_iter((0..lists.len()).filter(|&at| lists[at].contains(message)));
    let mut messages =
        Vec::from_iter(lists[0].iter().filter(|own| holders(own).len() == lists.len()).cloned());
    for (at, message) in lists.iter().enumerate().flat_map(|(at, list)| list.iter().map(move |own| (at, own)))
    {
        let holders = holders(message);
        if holders.len() < lists.len() && holders[0] == at {
            let named = and(&Vec::from_iter(holders.iter().map(|&holder| quoted(labels[holder].as_ref()))));
            let mut placed = message.clone();
            placed.cause = format!(
                "In the group{} {named}: {}",
                if holders.len() > 1 { "s" } else { "" },
                message.cause
            );
            messages.push(placed);
        }
    }
    messages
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

    fn headline(&self) -> String {
        let count = counted(self.differing.edge_count(), "difference");
        let groups = match self.groups.len() {
            ..=MOST_IN_HEADLINE => and(&Vec::from_iter(self.labels().into_iter().map(quoted))),
            many => counted(many, "group"),
        };
        headline(&format!("Found {count} between the networks of {groups}"), Some(self.graph()))
    }

    fn at_rate(&self, rate: f64, spelling: Spelling) -> Result<AtRate> {
        let outline = self.outline_at(rate)?;
        let counts = [&outline.differing].into_iter().chain(&outline.groups).map(|own| own.edge_count());
        let mut at = worded(&outline, rate, counts.collect(), spelling);
        at.totals = outline.table_of_totals();
        Ok(at)
    }

    fn details(&self) -> Vec<String> {
        let graph = self.graph();
        let selection = self.record().target_fdr().map(|target| {
            let epsilon = shown_epsilon(graph);
            format!(
                "{} A difference is a gap of more than {epsilon} between two partial correlations.",
                posterior_rate(graph, target)
            )
        });
        let classes = self.groups.iter().enumerate().map(|(at, fit)| {
            let graph = fit.graph()?;
            Some(format!(
                "The pairs of {} are {}, against {}.",
                letter(at),
                evidence::classes(graph),
                evidence::prior_odds(fit, graph)
            ))
        });
        let run = [
            mixing::course(&self.groups[0]),
            mixing::agreement(&self.differing, "the differences"),
            Some(mixing::statistics(&self.networks())),
        ];
        [selection, Some(self.equality().details())].into_iter().chain(classes).chain(run).flatten().collect()
    }

    fn summary(&self) -> Vec<Message> {
        let described = |(at, group): (usize, &GroupRecord)| {
            let noun = if at == 0 { " observations" } else { "" };
            format!("{}, {} ({}{noun})", letter(at), quoted(&group.label), group.rows)
        };
        let mut groups = Vec::from_iter(self.record().groups.iter().enumerate().map(described));
        let last = groups.pop().unwrap_or_default();
        let found = format!(
            "Found {} among {} between {}, and {last}.",
            counted(self.differing.edge_count(), "difference"),
            counted(Symmetric::position(0, self.record().names.len()), "pair"),
            groups.join(", "),
        );
        let each = if self.has_many_groups() { of_many(self) } else { of_two(self) };
        let mut sentences = vec![remark(found), selection(self), remark(self.equality().sentence())];
        sentences.extend(each.into_iter().map(remark));
        sentences.extend(of_groups(
            &self.labels(),
            &Vec::from_iter(self.groups.iter().map(|group| remarks(group))),
        ));
        let graphs = if self.has_many_groups() { "all the" } else { "both" };
        let subject = format!("{graphs} graphs and the differences are");
        let verdict = |run| mixing::verdict(&self.networks(), run, self.converged(), &subject);
        sentences.extend(self.record().run.into_iter().flat_map(verdict));
        sentences
    }

    /// Gives the warnings on the differences, and then on each group's graph.
    fn warnings(&self) -> Vec<Message> {
        let unstable = self.record().run.filter(|_| !self.differing.converged()).map(|run| {
            let cause = "The differences are not stable: another seed may give others.";
            unstable(cause, run, self.record().target_fdr(), "the surest")
        });
        let each = Vec::from_iter(self.groups.iter().map(|group| group.warnings()));
        unstable.into_iter().chain(of_groups(&self.labels(), &each)).collect()
    }

    fn methods(&self) -> String {
        let record = self.record();
        let groups = Vec::from_iter(self.groups.iter().map(|group| &**group));
        let sized = |group: &GroupRecord| format!("{} (n = {})", quoted(&group.label), group.rows);
        let named = and(&Vec::from_iter(record.groups.iter().map(sized)));
        let sharing = if record.groups_fitted.is_some() { "some of the groups" } else { "one group" };
        let mut sentences = vec![format!(
            "We compared Gaussian graphical models of {} variables between the groups {named}{}, with pfgraph {}.",
            record.data.variables,
            record.by(" of "),
            record.pfgraph_version
        )];
        let among = record.groups_fitted.filter(|&fitted| fitted > groups.len());
        sentences.extend(among.map(|fitted| format!("They were two of {fitted} groups in one model.")));
        sentences.extend(methods::preparation(record, &groups));
        sentences.extend([
            methods::model(record),
            format!(
                "The groups were fitted jointly, each in its own units: they shared the factors and links up to a common scale, and any \
                 pair could also have a link in {sharing} alone."
            ),
            methods::run(&self.networks(), self.converged()),
            methods::selection(record, self.graph()),
            "Differences were pairs with such a link whose partial correlations were more than that far apart, selected in \
             the same way. Intervals are central 95% credible intervals."
                .into(),
        ]);
        sentences.join(" ")
    }
}

/// Gives the sentences on the strengths and the graphs of two groups.
fn of_two(contrasts: &Contrasts) -> Vec<String> {
    let [a, b] = [0, 1].map(|at| contrasts.strengths.totals[at].mean);
    let difference = signed(contrasts.strengths.total_difference);
    let strength = format!("The total strength is {a:.2} in A and {b:.2} in B. B less A is {difference}.");
    let graphs = contrasts.groups.iter().enumerate().filter_map(|(at, fit)| {
        let graph = fit.graph()?;
        let edges = counted(graph.edges.len(), "edge");
        Some(format!("{} has {edges}. {}", letter(at), evidence::in_plain_words(evidence::counts(graph))))
    });
    [strength].into_iter().chain(graphs).collect()
}

/// Gives one shorter sentence on each of more groups.
fn of_many(contrasts: &Contrasts) -> Vec<String> {
    let times_apart = contrasts.times_apart();
    let sentence = |(at, fit): (usize, &Arc<Network>)| {
        let edges = counted(fit.edge_count(), "edge");
        let apart = match times_apart[at] {
            0 => String::new(),
            count => format!(" It stands apart in {}.", counted(count, "pair")),
        };
        format!(
            "{} has {edges}, and a total strength of {:.2}.{apart}",
            letter(at),
            contrasts.strengths.totals[at].mean
        )
    };
    contrasts.groups.iter().enumerate().map(sentence).collect()
}

fn selection(contrasts: &Contrasts) -> Message {
    let graph = contrasts.graph();
    let target = contrasts.record().target_fdr().unwrap_or(f64::NAN);
    if graph.edges.is_empty() {
        let best = graph.ranked(|probability| probability > 0.0).first().map_or(String::new(), |&at| {
            let (from, to) = Symmetric::pair_at(graph.probabilities.listed_position(at));
            let [from, to] = [from, to].map(|end| quoted(&contrasts.record().names[end]));
            format!(
                " The most probable has probability {:.2}: that of {from} with {to}.",
                graph.probabilities.listed()[at]
            )
        });
        return remark(format!(
            "No difference is probable enough for a limit of {} false ones.{best}",
            as_percent(target)
        ));
    }
    expected_false(graph, "differences", target)
}

/// Gives what else one group's summary would say.
fn remarks(fit: &Network) -> Vec<Message> {
    let sampled = fit.posterior().zip(fit.graph()).zip(fit.record.run);
    let limit = sampled.and_then(|((posterior, graph), run)| evidence::limit(posterior, graph, run));
    let causes = fit.causes().into_iter().flat_map(|found| found.sentences(fit.names()));
    let known = fit.graph().and_then(known::given).into_iter().chain(known::sentences(fit));
    known.chain(worth::sentences(fit)).chain(limit).chain(causes.map(remark)).collect()
}
