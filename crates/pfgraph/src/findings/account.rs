//! What is said of a result, whatever its networks are.

use pfgraph_model::Symmetric;
use pfgraph_report::Figure;
use pfgraph_text::Message;
use serde_json::Value;

use crate::Result;

/// An account tells a result in words and on a page. One network has its own, and so has each way to have several.
pub(crate) trait Account {
    /// Gives the result in a few sentences.
    fn summary(&self) -> Vec<Message>;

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

/// These are the words of an account, as the front end spells them.
#[derive(Clone, serde::Serialize)]
pub(crate) struct Words {
    #[serde(rename = "result")]
    pub summary: Vec<String>,
    pub warnings: Vec<String>,
    #[serde(rename = "methods_paragraph")]
    pub methods: String,
}

/// A page is a report of any kind.
pub(crate) struct Page {
    pub html: String,
    pub figures: Vec<(&'static str, Figure)>,
    /// These are the networks as GraphML, in the order of their roles.
    pub graphs: Vec<String>,
}
