//! One network, and what can be read from it.

use std::sync::{Arc, OnceLock};

use pfgraph_model::{Posterior, Symmetric};
use pfgraph_text::Setting;

use super::{
    causes::Found, diagnostics::Diagnostics, level_effect::LevelEffect, node::Node, point::Point,
    rows::FittedRows,
};
use crate::{Edge, Graph, Record, Result, Role, Selection, analysis::SelectionRecord, refusal};

/// A method left this of one network. Everything else follows from it and the [`Record`].
#[derive(Clone, Debug)]
pub(crate) enum Fitted {
    Draws {
        posterior: Arc<Posterior>,
        causes: Option<Arc<Found>>,
        rows: Option<Arc<FittedRows>>,
        /// Only the lags between a diary's variables have these: each person's matrix, row by row, with own lags.
        person_lags: Option<Arc<Vec<f32>>>,
    },
    Point(Point),
}

#[derive(Clone, Debug)]
pub(crate) struct Network {
    /// This is the [record of its role](Record::of).
    pub record: Record,
    pub fitted: Fitted,
    graph: Option<Graph>,
    /// These take several passes over the draws, and not every caller wants them.
    diagnostics: OnceLock<Diagnostics>,
    pub(super) nodes: OnceLock<Vec<Node>>,
    pub(super) communities: OnceLock<Vec<Option<usize>>>,
    pub(super) level_effects: OnceLock<Vec<LevelEffect>>,
}

impl Network {
    /// Makes the selection of the `whole` result's record.
    pub fn new(whole: &Record, role: Role, fitted: Fitted) -> Result<Self> {
        let record = whole.of(role);
        let mut network = Self {
            record,
            fitted,
            graph: None,
            diagnostics: OnceLock::new(),
            nodes: OnceLock::new(),
            communities: OnceLock::new(),
            level_effects: OnceLock::new(),
        };
        if let Some((posterior, selection)) = network.posterior().zip(network.record.selection) {
            let hypotheses = role.hypotheses(whole.names.len());
            network.graph = Some(Graph::among(hypotheses, posterior, selection.target_fdr, selection.rule)?);
        }
        Ok(network)
    }

    /// Gives enough of it at another false discovery `rate` to be put into words, at little cost. Its edges are only
    /// [outlined](Graph::outline_at), and its diagnostics stay those of its own rate.
    pub fn outline_at(&self, rate: f64) -> Result<Self> {
        let mut record = self.record.clone();
        record.select(Selection { fdr: Some(rate), epsilon: None })?;
        let outline = |(graph, selection): (&Graph, SelectionRecord)| graph.outline_at(rate, selection.rule);
        Ok(Self {
            graph: self.graph().zip(record.selection).map(outline).transpose()?,
            record,
            fitted: self.fitted.clone(),
            diagnostics: self.diagnostics().cloned().map_or_else(OnceLock::new, OnceLock::from),
            nodes: OnceLock::new(),
            communities: OnceLock::new(),
            level_effects: OnceLock::new(),
        })
    }

    pub fn names(&self) -> &[String] {
        &self.record.names
    }

    pub fn graph(&self) -> Option<&Graph> {
        self.graph.as_ref()
    }

    pub fn posterior(&self) -> Option<&Posterior> {
        if let Fitted::Draws { posterior, .. } = &self.fitted { Some(posterior) } else { None }
    }

    /// Gives the draws and the selection, or refuses a baseline.
    pub fn sampled(&self) -> Result<(&Posterior, &Graph)> {
        self.posterior().zip(self.graph()).ok_or_else(|| {
            let cause = format!("a {} fit has no posterior", self.record.method.name());
            refusal("no-posterior", cause, "fit again with {}", &[Setting::word("method", "pf")])
        })
    }

    pub fn causes(&self) -> Option<&Found> {
        if let Fitted::Draws { causes, .. } = &self.fitted { causes.as_deref() } else { None }
    }

    pub fn rows(&self) -> Option<&FittedRows> {
        if let Fitted::Draws { rows, .. } = &self.fitted { rows.as_deref() } else { None }
    }

    pub fn person_lags(&self) -> Option<&Vec<f32>> {
        if let Fitted::Draws { person_lags, .. } = &self.fitted { person_lags.as_deref() } else { None }
    }

    pub fn point(&self) -> Option<&Point> {
        if let Fitted::Point(point) = &self.fitted { Some(point) } else { None }
    }

    pub fn diagnostics(&self) -> Option<&Diagnostics> {
        let ((posterior, graph), selection) =
            self.posterior().zip(self.graph()).zip(self.record.selection)?;
        Some(self.diagnostics.get_or_init(|| Diagnostics::new(posterior, graph, selection)))
    }

    pub fn edges(&self) -> Vec<Edge> {
        let estimated = || self.point().map_or(Vec::new(), Point::edges);
        self.graph().map_or_else(estimated, |graph| graph.edges.clone())
    }

    /// Counts the edges without copying or sorting them.
    pub fn edge_count(&self) -> usize {
        let selected =
            self.point().into_iter().flat_map(|point| &point.entries).filter(|entry| entry.selected);
        self.graph().map_or_else(|| selected.count(), |graph| graph.edges.len())
    }

    /// Gives the estimates of Ω and of the partial correlations, in that order.
    pub fn matrices(&self) -> (Symmetric, Symmetric) {
        match &self.fitted {
            Fitted::Draws { posterior, .. } => posterior.matrices(),
            Fitted::Point(point) => [Point::precision, Point::partial_correlation]
                .map(|entry| Symmetric::from_fn(self.names().len(), |i, j| entry(point, i, j)))
                .into(),
        }
    }

    /// Says whether the graph is stable, or a baseline's solver met its tolerance.
    pub fn converged(&self) -> bool {
        let solved = self.record.solver.is_some_and(|solver| solver.converged);
        self.diagnostics().map_or(solved, |diagnostics| diagnostics.stability.is_stable())
    }
}
