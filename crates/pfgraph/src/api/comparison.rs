//! The results of a comparison of two groups.

use pfgraph_model::{Symmetric, joint::Strengths};

use super::{Results, shared::*};
use crate::{
    Difference, Equality, Findings, GroupDifference, Kind, findings::comparison::Contrasts, folder::existing,
};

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
    differences: Vec<Difference>,
    strengths: Strengths,
}

shared_methods!(Comparison, Kind::Comparison(2));

impl Comparison {
    pub(super) fn of(findings: Findings) -> Self {
        let labels = [0, 1].map(|at| findings.record.groups[at].label.clone());
        let differences = findings.contrasts().differences.iter().map(GroupDifference::of_two).collect();
        let strengths = findings.contrasts().strengths.of_two();
        Self {
            labels,
            groups: [0, 1].map(|at| Results::of(findings.alone(at))),
            differences,
            strengths,
            findings,
        }
    }

    fn contrasts(&self) -> &Contrasts {
        self.findings.contrasts()
    }

    /// Says whether a folder holds a finished comparison of two groups, and not another result or nothing that can be read.
    pub fn is_in(folder: impl AsRef<Path>) -> bool {
        existing::held(folder.as_ref()) == Some(Kind::Comparison(2))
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
        &self.differences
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
        &self.strengths
    }

    /// Gives the evidence that the two networks are equal.
    pub fn equality(&self) -> Equality {
        self.contrasts().equality()
    }
}
