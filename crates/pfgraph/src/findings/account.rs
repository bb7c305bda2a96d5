//! What is said of a result, whatever its networks are.

use pfgraph_model::Symmetric;
use pfgraph_report::{Figure, Report};
use pfgraph_text::Message;
use serde_json::Value;

use crate::Error;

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

    /// Builds the page round the `words`, and passes it to `show`. The first network's partial correlations may be
    /// `known`. If not, only those that are shown are worked out.
    fn page(&self, words: Words, known: Option<&Symmetric>, show: Show) -> Result<(), Error>;
}

pub(crate) type Show<'a> = &'a mut dyn FnMut(&dyn Page) -> Result<(), Error>;

/// These are the words of an account, as the front end spells them.
#[derive(Clone)]
pub(crate) struct Words {
    pub summary: Vec<String>,
    pub warnings: Vec<String>,
    pub methods: String,
}

/// A page is a report of any kind.
pub(crate) trait Page {
    fn html(&self) -> String;
    fn figures(&self) -> Vec<(&'static str, Figure)>;
    /// Gives each network as GraphML, in the order of their roles.
    fn graphs(&self) -> Vec<String>;
}

impl Page for Report<'_> {
    fn html(&self) -> String {
        self.html()
    }

    fn figures(&self) -> Vec<(&'static str, Figure)> {
        self.figures()
    }

    fn graphs(&self) -> Vec<String> {
        vec![self.network.graphml()]
    }
}

impl Page for pfgraph_report::Comparison {
    fn html(&self) -> String {
        self.html()
    }

    fn figures(&self) -> Vec<(&'static str, Figure)> {
        self.figures()
    }

    fn graphs(&self) -> Vec<String> {
        self.networks().map(pfgraph_report::Network::graphml).into()
    }
}
