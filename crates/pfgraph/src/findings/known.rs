//! What the table says of each source of expected pairs.

use std::collections::HashSet;

use pfgraph_model::{KnownPairs, Standing};
use pfgraph_text::{Message, Setting, quoted};

use super::{
    Network,
    phrases::{and, counted, remark, rounded},
};
use crate::{Graph, Record, analysis::Status};

/// The summary has a sentence for each of the longest lists, up to so many, …
const MOST_TOLD: usize = 5;

/// … and the report a row.
const MOST_SHOWN: usize = 50;

/// The table supports a source if it has this many standard deviations more edges than as many other pairs would, and as
/// many again outright.
const CLEAR: f64 = 2.0;

/// With fewer independent rows than this, a list of pairs that are only correlated passes for a right one.
const FEW_ROWS: usize = 100;

/// The data have no say in pairs with these.
const SETTLED: [Status; 2] = [Status::Present, Status::Absent];

/// This is one source of [expected](crate::Claim::expected) pairs, and how often it is right.
#[derive(Clone, Debug, PartialEq)]
#[non_exhaustive]
pub struct Source {
    /// This is its name, which is empty for the pairs that have none.
    pub name: String,
    /// It lists so many pairs, beside any that are known to be present or absent.
    pub pairs: usize,
    /// So many of those are in the graph.
    pub selected: usize,
    /// This is the learned probability that one of them is an edge: the mean of their probabilities.
    pub probability: f64,
    /// This is the same for the pairs that no source lists, if there are any.
    pub unlisted_probability: Option<f64>,
}

impl Source {
    /// Says how many times as likely its pairs are to be edges as those that no source lists.
    pub fn times_as_likely(&self) -> Option<f64> {
        Some(self.probability / self.unlisted_probability?)
    }

    /// Says whether its pairs are clearly likelier to be edges than unlisted ones.
    fn is_supported(&self) -> bool {
        let by_chance = self.unlisted_probability.unwrap_or(0.0) * self.pairs as f64;
        self.probability * self.pairs as f64 - by_chance > CLEAR * (1.0 + by_chance.sqrt())
    }

    fn sentence(&self) -> Message {
        let subject = match &*self.name {
            "" => "Listed pairs".into(),
            name => format!("Pairs from {}", quoted(name)),
        };
        let own = percent(self.probability);
        let selected = format!("The graph has {} of the {}.", self.selected, self.pairs);
        let Some((others, times)) = self.unlisted_probability.zip(self.times_as_likely()) else {
            return remark(format!("{subject} are edges with a probability of {own}. {selected}"));
        };
        let verdict = match self.is_supported() {
            true => format!("{} times as likely to be edges as", two_digits(times)),
            false => "not clearly more likely to be edges than".into(),
        };
        remark(format!(
            "{subject} are {verdict} unlisted ones: {own} against {}. {selected}",
            percent(others)
        ))
    }
}

fn two_digits(value: f64) -> String {
    rounded(format!("{value:.1e}").parse().unwrap_or(value))
}

fn percent(share: f64) -> String {
    format!("{}%", two_digits(100.0 * share))
}

/// Gives each source, the longest first.
pub(crate) fn sources(fit: &Network) -> Vec<Source> {
    let Some(graph) = fit.graph().filter(|graph| !graph.known().is_empty()) else { return Vec::new() };
    let selected: HashSet<_> = graph.edges.iter().map(|edge| (edge.from, edge.to)).collect();
    let is_expected =
        |&(i, k): &(usize, usize)| matches!(graph.known().standing(i, k), Some(Standing::Expected(_)));
    let mut sources = Vec::new();
    for list in fit.record.known.with(Status::Expected) {
        let pairs = Vec::from_iter(list.pairs().filter(is_expected));
        let edges: f64 = pairs.iter().map(|&(i, k)| graph.probabilities.get(i, k)).sum();
        sources.extend((!pairs.is_empty()).then(|| Source {
            name: list.source.clone(),
            pairs: pairs.len(),
            selected: pairs.iter().filter(|pair| selected.contains(pair)).count(),
            probability: edges / pairs.len() as f64,
            unlisted_probability: graph.unlisted_probability(),
        }));
    }
    sources.sort_by_key(|source| std::cmp::Reverse(source.pairs));
    sources
}

/// Gives the summary's sentences on the sources.
pub(super) fn sentences(fit: &Network) -> Vec<Message> {
    let sources = sources(fit);
    let untold = sources.len().saturating_sub(MOST_TOLD);
    let rest = (untold > 0).then(|| remark(format!("The table of sources has {untold} more.")));
    sources.iter().take(MOST_TOLD).map(Source::sentence).chain(rest).collect()
}

/// Warns if the graph leans on lists that the rows are too few to check.
pub(super) fn unchecked(fit: &Network) -> Option<Message> {
    let count = fit.record.count();
    let sources = sources(fit);
    let leans = sources.iter().any(Source::is_supported)
        || sources.iter().filter(|source| source.selected > 0).count() > 1;
    let cause = "With so few rows, listed pairs that are only correlated can hardly be told from edges. If the list has many \
                 such pairs, as one from co-expression would, the share of false edges can be up to three times the stated rate.";
    let advice = "If it may, rely on the edges of a fit without {}.";
    (leans && count + 1 < FEW_ROWS)
        .then(|| Message::new("unproven-rate", cause).advise(advice, [Setting::named("known")]))
}

/// Gives words such as "3 present pairs and 1 absent pair", for each of the `statuses` that any pair has.
pub(crate) fn counts(known: &KnownPairs, statuses: &[Status]) -> Option<String> {
    let part = |&status: &Status| {
        let count = known.pairs().filter(|entry| Status::of(entry.1) == status).count();
        (count > 0).then(|| counted(count, &format!("{} pair", status.name())))
    };
    let parts: Vec<String> = statuses.iter().filter_map(part).collect();
    (!parts.is_empty()).then(|| and(&parts))
}

/// Gives the summary's sentence on the pairs that were not left to the data, if there are any.
pub(super) fn given(graph: &Graph) -> Option<Message> {
    let limit = "Such pairs are no discoveries: they have no Bayes factor, and the false discovery rate is of the others.";
    counts(graph.known(), &SETTLED).map(|counts| remark(format!("You gave {counts}. {limit}")))
}

/// Gives the report's table, with a header. It is empty if there is no source.
pub(super) fn table(fit: &Network) -> Vec<Vec<String>> {
    let header = [
        "Source",
        "Pairs",
        "In the graph",
        "Probability of an edge",
        "Of an unlisted pair",
        "Times as likely",
    ];
    let row = |source: &Source| {
        vec![
            if source.name.is_empty() { "Listed pairs".into() } else { source.name.clone() },
            source.pairs.to_string(),
            source.selected.to_string(),
            percent(source.probability),
            source.unlisted_probability.map_or(String::new(), percent),
            source.times_as_likely().map_or(String::new(), two_digits),
        ]
    };
    let sources = sources(fit);
    let header = (!sources.is_empty()).then(|| header.map(String::from).into());
    header.into_iter().chain(sources.iter().take(MOST_SHOWN).map(row)).collect()
}

/// Gives the sentences for a methods section.
pub(super) fn methods(record: &Record) -> Vec<String> {
    let Ok(known) = record.known.pairs() else { return Vec::new() };
    let expected: usize = known.class_sizes().iter().sum();
    let mut sentences = Vec::from_iter((expected > 0).then(|| {
        format!(
            "We listed {} beforehand as likely edges, from {}, and their prior probability was learned apart from that \
             of the other pairs.",
            counted(expected, "pair"),
            counted(record.known.with(Status::Expected).count(), "source")
        )
    }));
    let fixed = |counts| {
        format!("We fixed {counts} beforehand, and left such pairs out of the false discovery rate.")
    };
    sentences.extend(counts(&known, &SETTLED).map(fixed));
    sentences
}
