//! What is said of a result, whatever its networks are.

use pfgraph_model::Symmetric;
use pfgraph_report::{AtRate, Figure};
use pfgraph_text::{Message, Spelling};
use serde_json::Value;

use crate::Result;

/// An account tells a result in words and on a page. One network has its own, and so has each way to have several.
pub(crate) trait Account {
    /// Gives the sentence that the page opens with.
    fn headline(&self) -> String;

    /// Gives the result in a few sentences, in a researcher's words.
    fn summary(&self) -> Vec<Message>;

    /// Says how the sampler ran and what the evidence was measured against, for a reader who knows samplers.
    fn details(&self) -> Vec<String>;

    /// Gives what the page says at another false discovery `rate`.
    fn at_rate(&self, rate: f64, spelling: Spelling) -> Result<AtRate>;

    /// Gives what the user must not miss of the fit. The warnings on the table are not among these.
    fn warnings(&self) -> Vec<Message>;

    /// Gives a paragraph for the methods section of a paper.
    fn methods(&self) -> String;

    /// Gives the figures that `summary.json` has beside the words and the record.
    fn totals(&self) -> Value;

    /// Makes the page round the `words`, and the `files` that go with it if they are wanted. The first network's partial
    /// correlations may be `known`. If not, only those that are shown are worked out.
    fn page(&self, words: Words, known: Option<&Symmetric>, files: bool) -> Result<Page>;
}

/// Gives the words of an `account` whose networks have been selected at this `rate`, and have these `edge_counts`.
pub(super) fn worded(
    account: &dyn Account,
    rate: f64,
    edge_counts: Vec<usize>,
    spelling: Spelling,
) -> AtRate {
    let mut at = AtRate::default();
    at.rate = rate;
    at.headline = account.headline();
    at.summary = account.summary().iter().map(|message| message.spell(spelling)).collect();
    at.methods = account.methods();
    at.edge_counts = edge_counts;
    at
}

/// These are the words of an account, as the front end spells them.
#[derive(Clone, serde::Serialize)]
pub(crate) struct Words {
    /// Only a page shows this.
    #[serde(skip)]
    pub headline: String,
    #[serde(rename = "result")]
    pub summary: Vec<String>,
    pub details: Vec<String>,
    pub warnings: Vec<String>,
    #[serde(rename = "methods_paragraph")]
    pub methods: String,
    /// Only a page has these.
    #[serde(skip)]
    pub at_other_rates: Vec<AtRate>,
}

/// A page is a report of any kind.
pub(crate) struct Page {
    pub html: String,
    pub figures: Vec<(&'static str, Figure)>,
    /// These are the networks as GraphML, in the order of their roles.
    pub graphs: Vec<String>,
}
