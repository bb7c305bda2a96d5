//! The hidden causes, with the rows that their scores belong to.

use pfgraph_model::Causes;
use serde::{Deserialize, Serialize};

use super::rows::FittedRows;

/// A cause drives the variables whose correlation with it is at least this large.
const DRIVEN: f64 = 0.3;

/// At most so many are named in the summary, and in the report.
const IN_SUMMARY: usize = 5;
const IN_REPORT: usize = 25;

/// So many causes have a sentence each. More have one between them.
const EACH_UP_TO: usize = 5;

/// The report lists at most so many.
const MOST_LISTED: usize = 20;

/// The fields and their order are the stored format of a fit. Changing them needs a new version.
#[derive(Clone, Debug, Serialize, Deserialize)]
pub(crate) struct Found {
    pub causes: Causes,
    /// Each score belongs to this row of the table, from 0. The rows behind a correlation matrix have no scores.
    pub rows: Vec<usize>,
    /// These are those rows' labels, or none.
    pub labels: Vec<String>,
}

impl Found {
    pub fn new(mut causes: Causes, rows: &FittedRows) -> Self {
        causes.scores.iter_mut().for_each(|scores| scores.truncate(rows.positions.len()));
        Self { causes, rows: rows.positions.clone(), labels: rows.labels.clone() }
    }

    pub fn is_valid(&self, variables: usize, hidden: usize) -> bool {
        let Causes { scores, loadings, .. } = &self.causes;
        [(scores, self.rows.len()), (loadings, variables)]
            .iter()
            .all(|(lists, length)| lists.len() == hidden && lists.iter().all(|list| list.len() == *length))
            && [0, self.rows.len()].contains(&self.labels.len())
    }

    /// Gives each cause's number, its share of the variance, how many variables it drives, and the first of those.
    fn described(&self, names: &[String], most: usize) -> impl Iterator<Item = [String; 4]> {
        let each = self.causes.loadings.iter().zip(self.causes.shares()).enumerate();
        each.map(move |(h, (loadings, share))| {
            let mut driven: Vec<_> =
                names.iter().zip(loadings).filter(|pair| pair.1.abs() >= DRIVEN).collect();
            driven.sort_by(|a, b| b.1.abs().total_cmp(&a.1.abs()));
            let shown = driven.iter().take(most).map(|(name, loading)| format!("{name:?} {loading:+.2}"));
            let shown = shown.collect::<Vec<_>>().join(", ");
            [(h + 1).to_string(), format!("{:.0}%", 100.0 * share), driven.len().to_string(), shown]
        })
    }

    /// Gives a sentence for each cause, or one for them all.
    pub fn sentences(&self, names: &[String]) -> Vec<String> {
        let shares = self.causes.shares();
        if let [first, .., last] = shares[..]
            && shares.len() > EACH_UP_TO
        {
            return vec![format!(
                "The {} hidden causes explain {:.0}% of the variance, from {:.0}% for the first to {:.1}% for the last. Their \
                 correlations with the variables are in hidden_loadings.csv.",
                shares.len(),
                100.0 * shares.iter().sum::<f64>(),
                100.0 * first,
                100.0 * last
            )];
        }
        let sentence = |[cause, share, count, first]: [String; 4]| {
            let all = names.len();
            let driven = match first.is_empty() {
                true => format!("No variable has a correlation of {DRIVEN} with it, so fewer causes may do"),
                false => format!(
                    "It drives {count} of the {all} variables; the strongest correlations are {first}"
                ),
            };
            format!("Hidden cause {cause} explains {share} of the variance. {driven}.")
        };
        self.described(names, IN_SUMMARY).map(sentence).collect()
    }

    /// Gives the report's table, with a header.
    pub fn table(&self, names: &[String]) -> Vec<Vec<String>> {
        let header = ["Cause", "Share of the variance", "Variables driven", "Strongest correlations"]
            .map(String::from);
        [header]
            .into_iter()
            .chain(self.described(names, IN_REPORT).take(MOST_LISTED))
            .map(Vec::from)
            .collect()
    }
}
