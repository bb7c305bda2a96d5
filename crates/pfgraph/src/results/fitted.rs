//! The results, and what can be read from them.

use std::sync::{Arc, OnceLock};

use pfgraph_model::{Acceptance, Causes, Outcome, Posterior, Stability, Symmetric};
use pfgraph_text::{Setting, Spelling};

use super::{diagnostics::Diagnostics, node::Node, point::Point, record::Record};
use crate::{Edge, Graph};

/// What a method left: everything else follows from this and the [`Record`].
#[derive(Clone, Debug)]
pub(crate) enum Stored {
    Posterior(Arc<Posterior>, Graph),
    Point(Point),
}

/// What an [`Analysis`](crate::Analysis) found, or a folder holds. Copies share the draws.
///
/// ```no_run
/// let fit = pfgraph::Results::open("my-fit")?;
/// for edge in fit.edges() {
///     println!("{} – {}: {}", fit.names()[edge.from], fit.names()[edge.to], edge.partial_correlation);
/// }
/// # Ok::<(), pfgraph::Error>(())
/// ```
#[derive(Clone, Debug)]
pub struct Results {
    pub(crate) record: Record,
    pub(crate) stored: Stored,
    pub(crate) spelling: Spelling,
    /// They take several passes over the draws, and not every caller wants them.
    diagnostics: OnceLock<Diagnostics>,
    pub(super) nodes: OnceLock<Vec<Node>>,
}

impl Results {
    pub(crate) fn new(record: Record, stored: Stored) -> Self {
        Self {
            record,
            stored,
            spelling: Setting::plain,
            diagnostics: OnceLock::new(),
            nodes: OnceLock::new(),
        }
    }

    /// The same results, with `spelling` for the settings that their summary, report and folder advise.
    pub fn spelt(self, spelling: Spelling) -> Self {
        Self { spelling, ..self }
    }

    pub(crate) fn diagnostics(&self) -> Option<&Diagnostics> {
        let (posterior, graph, selection) = (self.posterior()?, self.graph()?, self.record.selection?);
        Some(self.diagnostics.get_or_init(|| Diagnostics::new(posterior, graph, selection)))
    }

    /// The variables' names.
    pub fn names(&self) -> &[String] {
        &self.record.names
    }

    /// `pf`, `glasso`, `mb` or `bagus`.
    pub fn method(&self) -> &str {
        &self.record.method
    }

    /// Whether the kernel was an approximate one: `pseudo` or `latent`.
    pub fn is_approximate(&self) -> bool {
        self.record.is_approximate()
    }

    /// What was read, and what was done to it.
    pub fn notes(&self) -> &[String] {
        &self.record.data.notes
    }

    /// The edges of `edges.csv`.
    pub fn edges(&self) -> Vec<Edge> {
        match &self.stored {
            Stored::Posterior(_, graph) => graph.edges.clone(),
            Stored::Point(point) => point.edges(),
        }
    }

    /// Their number, without copying or sorting them.
    pub(crate) fn edge_count(&self) -> usize {
        match &self.stored {
            Stored::Posterior(_, graph) => graph.edges.len(),
            Stored::Point(point) => point.entries.iter().filter(|entry| entry.selected).count(),
        }
    }

    /// The selection, with every pair's probability. The baselines have none.
    pub fn graph(&self) -> Option<&Graph> {
        if let Stored::Posterior(_, graph) = &self.stored { Some(graph) } else { None }
    }

    /// The draws. The baselines have none.
    pub fn posterior(&self) -> Option<&Posterior> {
        if let Stored::Posterior(posterior, _) = &self.stored { Some(&**posterior) } else { None }
    }

    /// The hidden causes, if the model had any.
    pub fn causes(&self) -> Option<&Causes> {
        Some(&self.record.causes.as_ref()?.causes)
    }

    /// For each of a cause's scores, the row of the table that it belongs to, from 0.
    pub fn scored_rows(&self) -> &[usize] {
        self.record.causes.as_ref().map_or(&[], |found| &found.rows)
    }

    /// The estimates of Ω and of the partial correlations, in that order. Those of the `pseudo` kernel store only their
    /// [listed](Symmetric::listed) pairs.
    pub fn matrices(&self) -> (Symmetric, Symmetric) {
        match &self.stored {
            Stored::Posterior(posterior, _) => posterior.matrices(),
            Stored::Point(point) => {
                let variables = self.names().len();
                (
                    Symmetric::from_fn(variables, |i, j| point.precision(i, j)),
                    Symmetric::from_fn(variables, |i, j| point.partial_correlation(i, j)),
                )
            }
        }
    }

    /// Whether the graph is stable, or a baseline's solver met its tolerance.
    pub fn converged(&self) -> bool {
        self.stability()
            .map_or(self.record.solver.is_some_and(|solver| solver.converged), Stability::is_stable)
    }

    /// Whether another seed would give the same graph. The baselines do not say.
    pub fn stability(&self) -> Option<&Stability> {
        Some(&self.diagnostics()?.stability)
    }

    /// How long the sampler ran, and why it stopped.
    pub fn outcome(&self) -> Option<Outcome> {
        self.record.run
    }

    /// How often each of the sampler's moves was accepted. A fit in format version 1 has no counts.
    pub fn acceptance(&self) -> &[Acceptance] {
        &self.record.moves
    }

    /// The seconds that the sampler or the solver took, interrupted runs included.
    pub fn seconds(&self) -> f64 {
        self.record.timings.get("fitting").copied().unwrap_or(f64::NAN)
    }
}
