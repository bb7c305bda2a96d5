//! The results of a comparison of any number of groups.

use pfgraph_data::staged::MOST_GROUPS;
use pfgraph_model::{Estimate, Symmetric};

use super::{Comparison, Results, shared::*};
use crate::{Equality, Findings, GroupDifference, Kind};

/// [`Analysis::compare_many`](crate::Analysis::compare_many) found this, or a folder holds it. It has from 2 to 20 groups.
/// Copies share the draws.
///
/// ```no_run
/// use pfgraph::{Analysis, Silent, data::Grouping};
///
/// let sites = Analysis::default().compare_many("table.csv", &Grouping::by("site"), &Silent)?;
/// for pair in sites.differences() {
///     println!("{} – {}: {:?}", sites.names()[pair.from], sites.names()[pair.to], pair.partial_correlations);
/// }
/// sites.contrast("Lima", "Oslo")?.save("two-sites")?;
/// # Ok::<(), pfgraph::Error>(())
/// ```
#[derive(Clone, Debug)]
pub struct MultiComparison {
    findings: Findings,
    groups: Vec<Results>,
}

shared_methods!(MultiComparison, Kind::Comparison(MOST_GROUPS));

impl MultiComparison {
    pub(super) fn of(findings: Findings) -> Self {
        let groups = (0..findings.record.groups.len()).map(|at| Results::of(findings.alone(at))).collect();
        Self { findings, groups }
    }

    /// Gives the groups' labels, in order.
    pub fn labels(&self) -> Vec<&str> {
        self.findings.contrasts().labels()
    }

    /// Gives each group's own results under the joint model: its edges, variables, matrices and draws.
    pub fn groups(&self) -> &[Results] {
        &self.groups
    }

    /// Gives the rows of `differences.csv`, most probable first.
    pub fn differences(&self) -> &[GroupDifference] {
        &self.findings.contrasts().differences
    }

    /// Gives the probability that each pair differs anywhere.
    pub fn probabilities(&self) -> &Symmetric {
        &self.findings.contrasts().graph().probabilities
    }

    /// Gives the expected share of the differences that are false.
    pub fn fdr(&self) -> f64 {
        self.findings.contrasts().graph().fdr
    }

    /// Gives each group's total strength: the sum of the sizes of its partial correlations that are larger than ε.
    pub fn total_strengths(&self) -> &[Estimate] {
        &self.findings.contrasts().strengths.totals
    }

    /// Gives the evidence that the networks are all equal.
    pub fn equality(&self) -> Equality {
        self.findings.contrasts().equality()
    }

    /// Gives the comparison of two of the groups, without sampling again. Its differences are selected by themselves, at the
    /// same rate.
    ///
    /// # Errors
    /// It fails if a label is of no group or is given twice, or there are only two groups and they are in the other order.
    pub fn contrast(&self, first: &str, second: &str) -> Result<Comparison> {
        self.findings.contrast([first, second]).map(Comparison::of)
    }
}
