//! The results of a fit of one table.

use pfgraph_model::{Acceptance, Causes, Outcome, Posterior, Stability, Symmetric};

use super::shared::*;
use crate::{
    Analysis, Edge, Findings, Graph, Kind, LevelEffect, Network, Node, Result, Row, Source, findings::known,
    folder::files::SUMMARY,
};

/// An [`Analysis`] found these, or a folder holds them. Copies share the draws.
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
    findings: Findings,
}

shared_methods!(Results, Kind::Fit);

impl Results {
    pub(super) fn of(findings: Findings) -> Self {
        Self { findings }
    }

    pub(super) fn network(&self) -> &Network {
        &self.findings.networks[0]
    }

    /// Gives the analysis that makes these results, as [`Analysis::like`] finds it in a folder.
    ///
    /// # Errors
    /// It fails if the fit had a prior of its own.
    pub fn analysis(&self) -> Result<Analysis> {
        self.findings.record.analysis(SUMMARY.as_ref())
    }

    /// Gives `pf`, `glasso`, `mb` or `bagus`.
    pub fn method(&self) -> &str {
        self.findings.record.method.name()
    }

    /// Says whether the kernel was an approximate one: `pseudo` or `latent`.
    pub fn is_approximate(&self) -> bool {
        self.findings.record.is_approximate()
    }

    /// Gives the edges of `edges.csv`.
    pub fn edges(&self) -> Vec<Edge> {
        self.network().edges()
    }

    /// Gives the rows of `nodes.csv`: one for each variable.
    pub fn nodes(&self) -> &[Node] {
        self.network().nodes()
    }

    /// Gives the selection, with every pair's probability. The baselines have none.
    pub fn graph(&self) -> Option<&Graph> {
        self.network().graph()
    }

    /// Gives the draws. The baselines have none.
    pub fn posterior(&self) -> Option<&Posterior> {
        self.network().posterior()
    }

    /// Gives the rows of `known_sources.csv`: how often each source of [expected pairs](crate::Known) is right.
    pub fn sources(&self) -> Vec<Source> {
        known::sources(self.network())
    }

    /// Gives the nominal variables. An edge that has one is a size without a sign, and their entries of Ω are NaN.
    pub fn nominal(&self) -> &[pfgraph_data::Nominal] {
        &self.findings.record.nominal
    }

    /// Gives the rows of `level_effects.csv`: what each of their levels does, along each selected edge.
    pub fn level_effects(&self) -> Vec<LevelEffect> {
        self.network().level_effects().to_vec()
    }

    /// Gives the hidden causes, if the model had any.
    pub fn causes(&self) -> Option<&Causes> {
        Some(&self.network().causes()?.causes)
    }

    /// Gives, for each of a cause's scores, the row of the table that it belongs to, from 0.
    pub fn scored_rows(&self) -> &[usize] {
        self.network().causes().map_or(&[], |found| &found.rows)
    }

    /// Gives the lines of `rows.csv`: each row that was fitted, with its weight and its look-alikes. A baseline, a fit of a
    /// matrix and a fit from before format version 3 have none.
    pub fn rows(&self) -> Vec<Row> {
        self.network()
            .rows()
            .map_or(Vec::new(), |rows| (0..rows.positions.len()).map(|at| rows.get(at)).collect())
    }

    /// Gives the number of independent rows that those were counted as.
    pub fn effective_rows(&self) -> Option<f64> {
        Some(self.findings.record.worth.as_ref()?.rows)
    }

    /// Gives the estimates of Ω and of the partial correlations, in that order. Those of the `pseudo` kernel store only
    /// their [listed](Symmetric::listed) pairs.
    pub fn matrices(&self) -> (Symmetric, Symmetric) {
        self.network().matrices()
    }

    /// Says whether another seed would give the same graph. The baselines do not say.
    pub fn stability(&self) -> Option<&Stability> {
        Some(&self.network().diagnostics()?.stability)
    }

    /// Says how long the sampler ran, and why it stopped.
    pub fn outcome(&self) -> Option<Outcome> {
        self.findings.record.run
    }

    /// Says how often each of the sampler's moves was accepted. A fit in format version 1 has no counts.
    pub fn acceptance(&self) -> &[Acceptance] {
        &self.findings.record.moves
    }

    /// Gives the seconds that the sampler or the solver took, interrupted runs included.
    pub fn seconds(&self) -> f64 {
        self.findings.record.timings.get("fitting").copied().unwrap_or(f64::NAN)
    }
}
