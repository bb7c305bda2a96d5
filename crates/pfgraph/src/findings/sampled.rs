//! What the chains left, before any edge is selected.

use std::sync::Arc;

use pfgraph_model::Share;

use super::{Findings, Fitted, causes::Found, rows::FittedRows};
use crate::{Record, Result};

pub(crate) struct Sampled {
    /// It has the selection, and nothing yet of the run.
    pub record: Record,
    /// Each sample has its own.
    pub rows: Vec<FittedRows>,
    /// Each network has its own.
    pub shares: Vec<Share>,
}

impl Sampled {
    /// The shares must be of all the chains.
    pub fn into_findings(self) -> Result<Findings> {
        let Self { mut record, rows, shares } = self;
        let mut rows = rows.into_iter();
        let fitted = |share: Share| {
            let rows = rows.next();
            let causes =
                share.causes().zip(rows.as_ref()).map(|(causes, rows)| Arc::new(Found::new(causes, rows)));
            let rows = rows.filter(|rows| !rows.positions.is_empty()).map(Arc::new);
            let person_lags = share.person_lags().map(Arc::new);
            record.moves = share.acceptance();
            let (posterior, outcome) = share.into_posterior();
            record.run = Some(outcome);
            Fitted::Draws { posterior: Arc::new(posterior), causes, rows, person_lags }
        };
        let fitted = shares.into_iter().map(fitted).collect();
        Findings::new(record, fitted)
    }
}
