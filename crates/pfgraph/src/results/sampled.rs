//! What the chains left, before any edge is selected.

use std::sync::Arc;

use pfgraph_model::Share;

use super::{Results, causes::Found, record::Record};
use crate::Error;

pub(crate) struct Sampled {
    /// It has the selection, and nothing yet of the run.
    pub record: Record,
    /// The positions of the rows that are modelled, and the labels of all, for the hidden causes' scores.
    pub rows: (Vec<usize>, Vec<String>),
    pub share: Share,
}

impl Sampled {
    /// The share must be of all the chains.
    pub fn into_results(self) -> Result<Results, Error> {
        let Self { mut record, rows, share } = self;
        record.causes = share.causes().map(|causes| Arc::new(Found::new(causes, rows.0, &rows.1)));
        record.moves = share.acceptance();
        let (posterior, outcome) = share.into_posterior();
        record.run = Some(outcome);
        let selection = record.selection.expect("a sampler's record has a selection");
        Ok(Results::new(record, selection.apply(Arc::new(posterior))?))
    }
}
