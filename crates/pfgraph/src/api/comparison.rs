//! The results of a comparison of two groups.

use pfgraph_model::{Symmetric, joint::Strengths};

use super::{Results, shared::*};
use crate::{Difference, Findings, Kind, Together, findings::comparison::Contrasts, folder::existing};

/// [`Analysis::compare`](crate::Analysis::compare) found this, or a folder holds it. The groups are A and B, and every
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
    findings: Findings,
    labels: [String; 2],
    groups: [Results; 2],
}

shared_methods!(Comparison, Kind::Comparison);

impl Comparison {
    pub(super) fn of(findings: Findings) -> Self {
        let labels = [0, 1].map(|at| findings.record.groups[at].label.clone());
        Self { labels, groups: [0, 1].map(|at| Results::of(findings.alone(at))), findings }
    }

    fn contrasts(&self) -> &Contrasts {
        let Together::Compared(contrasts) = &self.findings.together else {
            unreachable!("it is a comparison")
        };
        contrasts
    }

    /// Says whether a folder holds a finished comparison, and not a fit of one table or nothing that can be read.
    pub fn is_in(folder: impl AsRef<Path>) -> bool {
        existing::held(folder.as_ref()) == Some(Kind::Comparison)
    }

    /// Gives the labels of A and B.
    pub fn labels(&self) -> &[String; 2] {
        &self.labels
    }

    /// Gives each group's own results under the joint model: its edges, variables, matrices and draws.
    pub fn groups(&self) -> &[Results; 2] {
        &self.groups
    }

    /// Gives the rows of `differences.csv`, most probable first.
    pub fn differences(&self) -> &[Difference] {
        &self.contrasts().differences
    }

    /// Gives the probability that each pair differs.
    pub fn probabilities(&self) -> &Symmetric {
        &self.contrasts().graph().probabilities
    }

    /// Gives the expected share of the differences that are false.
    pub fn fdr(&self) -> f64 {
        self.contrasts().graph().fdr
    }

    /// Says how the total strength differs, and each variable's.
    pub fn strengths(&self) -> &Strengths {
        &self.contrasts().strengths
    }
}
