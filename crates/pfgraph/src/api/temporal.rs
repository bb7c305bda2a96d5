//! The three graphs of a diary or a panel.

use super::{Results, shared::*};
use crate::{Findings, Flow, Kind, Lag, Measure, Together, findings::diary::Dynamics, folder::existing};

/// [`Analysis::temporal`](crate::Analysis::temporal) found this, or a folder holds it. Copies share the draws.
///
/// ```no_run
/// use pfgraph::{Analysis, Silent, data::Timing};
///
/// let mut analysis = Analysis::default();
/// analysis.preparation.unit = vec!["person".into()];
/// let diary = analysis.temporal("diary.csv", &Timing::by("beep").within(["day"]), &Silent)?;
/// for lag in diary.lags() {
///     println!("{} → {}: {}", diary.names()[lag.from], diary.names()[lag.to], lag.coefficient);
/// }
/// println!("{} pairs move together", diary.contemporaneous().edges().len());
/// diary.save("my-diary")?;
/// # Ok::<(), pfgraph::Error>(())
/// ```
#[derive(Clone, Debug)]
pub struct Temporal {
    findings: Findings,
    /// These are the contemporaneous graph, and any between persons.
    undirected: Vec<Results>,
}

shared_methods!(Temporal, Kind::Diary);

impl Temporal {
    pub(super) fn of(findings: Findings) -> Self {
        let undirected = findings.record.roles().into_iter().take_while(|role| role.has_precision());
        Self {
            undirected: (0..undirected.count()).map(|at| Results::of(findings.alone(at))).collect(),
            findings,
        }
    }

    fn dynamics(&self) -> &Dynamics {
        let Together::InTime(dynamics) = &self.findings.together else { unreachable!("it is a diary") };
        dynamics
    }

    /// Says whether a folder holds the finished graphs of a diary, and not another fit or nothing that can be read.
    pub fn is_in(folder: impl AsRef<Path>) -> bool {
        existing::held(folder.as_ref()) == Some(Kind::Diary)
    }

    /// Gives the rows of `edges_temporal.csv`, most probable first. Own lags are among them.
    pub fn lags(&self) -> &[Lag] {
        &self.dynamics().lags
    }

    /// Gives the rows of `evidence_temporal.csv`: the same for every ordered pair, selected or not.
    pub fn all_lags(&self) -> Vec<Lag> {
        self.dynamics().all_lags()
    }

    /// Gives the graph of what moves together at one time, beyond what the time before predicts.
    pub fn contemporaneous(&self) -> &Results {
        &self.undirected[0]
    }

    /// Gives the graph of the persons' means, unless there are too few persons.
    pub fn between(&self) -> Option<&Results> {
        self.undirected.get(1)
    }

    /// Gives the rows of `nodes_temporal.csv`: one for each variable.
    pub fn flows(&self) -> &[Flow] {
        &self.dynamics().flows
    }

    /// Gives the standard deviation of the persons' lags about the shared ones: of those between variables, and then of the
    /// own lags. One person has none.
    pub fn spreads(&self) -> Option<[Measure; 2]> {
        (self.persons().len() > 1).then(|| self.dynamics().spreads().map(Measure::from))
    }

    /// Gives the persons' labels. A table without units has one, which is empty.
    pub fn persons(&self) -> &[String] {
        &self.dynamics().facts().persons
    }

    /// Gives the posterior mean of the lag matrix of the `person` with this label, if there is one. Row j has what variable j
    /// predicts.
    pub fn person_lags(&self, person: &str) -> Option<Vec<Vec<f64>>> {
        let variables = self.names().len();
        let place = self.persons().iter().position(|label| label == person)?;
        let matrix = self.dynamics().person_lags().chunks(variables * variables).nth(place)?;
        Some(matrix.chunks(variables).map(|row| row.iter().copied().map(f64::from).collect()).collect())
    }
}
