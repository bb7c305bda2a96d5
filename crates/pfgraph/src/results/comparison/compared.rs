//! The comparison, and what can be read from it.

use std::sync::Arc;

use pfgraph_model::{
    Posterior,
    joint::{Contrast, Strengths},
};
use pfgraph_text::Spelling;

use super::difference::{Difference, describe};
use crate::{
    Error, Graph, Observer,
    results::{
        Annotation, Results, Selection,
        causes::Found,
        diagnostics::Diagnostics,
        record::{GroupRecord, Record},
    },
};

/// What the chains left: everything else follows from this and the [`Record`].
#[derive(Clone, Debug)]
pub(crate) struct Draws {
    /// With any hidden causes.
    pub groups: [(Arc<Posterior>, Option<Arc<Found>>); 2],
    pub differences: Arc<Posterior>,
}

/// What [`Analysis::compare`](crate::Analysis::compare) found, or a folder holds. The groups are A and B, and every
/// difference is B less A. Copies share the draws.
///
/// ```no_run
/// use pfgraph::{Analysis, Silent, data::Grouping};
///
/// let comparison = Analysis::default().compare("table.csv", &Grouping::by("diagnosis"), &Silent)?;
/// for pair in comparison.differences() {
///     println!("{} – {}: {}", comparison.names()[pair.from], comparison.names()[pair.to], pair.difference);
/// }
/// comparison.select(0.05)?.save("my-comparison")?;
/// # Ok::<(), pfgraph::Error>(())
/// ```
#[derive(Clone, Debug)]
pub struct Comparison {
    pub(crate) record: Record,
    pub(crate) draws: Draws,
    labels: [String; 2],
    groups: [Results; 2],
    /// Of the pairs that differ.
    pub(crate) graph: Graph,
    pub(crate) diagnostics: Diagnostics,
    differences: Vec<Difference>,
    strengths: Strengths,
}

impl Comparison {
    /// The record has the groups and the selection.
    pub(crate) fn new(record: Record, draws: Draws) -> Result<Self, Error> {
        let (groups, selection) =
            record.groups.as_ref().zip(record.selection).expect("a comparison's record has both");
        let group = |at: usize| {
            let (posterior, causes) = draws.groups[at].clone();
            Ok::<_, Error>(Results::new(
                Record { causes, ..record.of_group(&groups[at]) },
                selection.apply(posterior)?,
            ))
        };
        let graph = Graph::select(&draws.differences, selection.target_fdr, selection.rule)?;
        Ok(Self {
            labels: groups.each_ref().map(|GroupRecord { label, .. }| label.clone()),
            groups: [group(0)?, group(1)?],
            diagnostics: Diagnostics::new(&draws.differences, &graph, selection),
            differences: describe(draws.posteriors(), &graph.edges)?,
            strengths: Contrast::new(draws.posteriors())?.strengths(graph.epsilon),
            graph,
            record,
            draws,
        })
    }

    /// The same comparison, with `spelling` for the settings that its summary, report and folder advise.
    pub fn spelt(self, spelling: Spelling) -> Self {
        Self { groups: self.groups.map(|group| group.spelt(spelling)), ..self }
    }

    /// The variables' names.
    pub fn names(&self) -> &[String] {
        &self.record.names
    }

    /// The labels of A and B.
    pub fn labels(&self) -> &[String; 2] {
        &self.labels
    }

    /// Each group's own results under the joint model: its edges, variables, matrices and draws.
    pub fn groups(&self) -> &[Results; 2] {
        &self.groups
    }

    /// The rows of `differences.csv`, most probable first.
    pub fn differences(&self) -> &[Difference] {
        &self.differences
    }

    /// The probability that each pair differs.
    pub fn probabilities(&self) -> &pfgraph_model::Symmetric {
        &self.graph.probabilities
    }

    /// The expected share of the differences that are false.
    pub fn fdr(&self) -> f64 {
        self.graph.fdr
    }

    /// How the total strength differs, and each variable's.
    pub fn strengths(&self) -> &Strengths {
        &self.strengths
    }

    /// What was read, and what was done to it.
    pub fn notes(&self) -> &[String] {
        &self.record.data.notes
    }

    /// Whether both groups' graphs and the differences are stable.
    pub fn converged(&self) -> bool {
        self.diagnostics.stability.is_stable() && self.groups.iter().all(Results::converged)
    }

    /// The comparison at another false discovery rate.
    ///
    /// # Errors
    /// If the rate is not between 0 and 1.
    pub fn select(&self, fdr: f64) -> Result<Self, Error> {
        self.select_with(Selection { fdr: Some(fdr), epsilon: None })
    }

    /// The comparison at another false discovery rate, another ε, or both. They hold for the edges and the differences alike.
    ///
    /// # Errors
    /// If either is out of range.
    pub fn select_with(&self, selection: Selection) -> Result<Self, Error> {
        let mut record = self.record.clone();
        selection.amend(&mut record)?;
        Ok(Self::new(record, self.draws.clone())?.spelt(self.groups[0].spelling))
    }

    /// The comparison with other categories. The observer hears of variables that get none.
    ///
    /// # Errors
    /// As [`Results::annotate`].
    pub fn annotate(mut self, annotation: &Annotation, observer: &dyn Observer) -> Result<Self, Error> {
        self.record.categories = annotation.of(self.names(), observer)?;
        Ok(Self {
            groups: self.groups.map(|group| group.with_categories(self.record.categories.clone())),
            ..self
        })
    }
}

impl Draws {
    pub(super) fn posteriors(&self) -> [&Posterior; 2] {
        self.groups.each_ref().map(|group| &*group.0)
    }
}
