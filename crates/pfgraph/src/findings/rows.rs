//! The rows that were fitted, with their weights and their look-alikes.

use serde::{Deserialize, Serialize};

/// The report shows so many of the most outlying rows.
const IN_REPORT: usize = 10;

/// A row is outlying if its residuals are this many times a typical row's in size.
pub(super) const OUTLYING: f64 = 2.0;

/// This is one row that was fitted, as `rows.csv` has it.
#[derive(Clone, Debug, PartialEq)]
#[non_exhaustive]
pub struct Row {
    /// This is its place in the table, from 0.
    pub position: usize,
    /// It counts in proportion to this, which follows the product of the next two. The mean is 1.
    pub weight: f64,
    /// This is its declared weight over the mean one, or 1 if there are none.
    pub survey_weight: f64,
    /// This is its weight against heavy tails, or 1 if the table has none.
    pub tail_weight: f64,
    /// This is the size of its residuals, over that of the median row's. It needs two variables that are not ordinal.
    pub distance: Option<f64>,
    /// These are the places of up to ten rows that are near copies of it, if such copies made the rows worth less.
    pub look_alikes: Vec<usize>,
}

/// The fields and their order are the stored format of a fit. Changing them needs a new version. Each list but the first is
/// empty or has an item for every row.
#[derive(Clone, Debug, Default, Serialize, Deserialize)]
pub(crate) struct FittedRows {
    /// Each is a place in the table, from 0. The rows behind a correlation matrix have none.
    pub positions: Vec<usize>,
    pub labels: Vec<String>,
    pub weights: Vec<f32>,
    pub survey_weights: Vec<f32>,
    pub tail_weights: Vec<f32>,
    pub distances: Vec<f32>,
    pub look_alikes: Vec<Vec<usize>>,
}

impl FittedRows {
    pub fn is_valid(&self) -> bool {
        let numbers =
            [&self.weights, &self.survey_weights, &self.tail_weights, &self.distances].map(Vec::len);
        let mut lengths = numbers.into_iter().chain([self.labels.len(), self.look_alikes.len()]);
        lengths.all(|length| length == 0 || length == self.positions.len())
    }

    /// Gives the row with this place among the fitted ones.
    pub fn get(&self, at: usize) -> Row {
        let weight = |all: &[f32]| all.get(at).map_or(1.0, |&weight| weight.into());
        Row {
            position: self.positions[at],
            weight: weight(&self.weights),
            survey_weight: weight(&self.survey_weights),
            tail_weight: weight(&self.tail_weights),
            distance: self.distances.get(at).map(|&distance| f64::from(distance)).filter(|own| !own.is_nan()),
            look_alikes: self.look_alikes.get(at).cloned().unwrap_or_default(),
        }
    }

    pub fn outlying(&self) -> usize {
        self.distances.iter().filter(|&&distance| f64::from(distance) > OUTLYING).count()
    }

    /// Gives the report's table of the most outlying rows, with a header. It is empty if no row has a distance.
    pub fn table(&self) -> Vec<Vec<String>> {
        let mut farthest: Vec<usize> = Vec::new();
        for (at, distance) in self.distances.iter().enumerate().filter(|own| !own.1.is_nan()) {
            farthest.insert(farthest.partition_point(|&other| self.distances[other] >= *distance), at);
            farthest.truncate(IN_REPORT);
        }
        let line = |&at: &usize| {
            let row = self.get(at);
            let label = self.labels.get(at).cloned().unwrap_or_default();
            let weight =
                if row.weight < 0.01 { format!("{:.1e}", row.weight) } else { format!("{:.2}", row.weight) };
            vec![
                (row.position + 1).to_string(),
                label,
                format!("{:.1}", self.distances[at]),
                weight,
                numbered(&row.look_alikes),
            ]
        };
        let header = ["Row", "Label", "Distance", "Weight", "Look-alikes"].map(String::from).to_vec();
        (!farthest.is_empty()).then_some(header).into_iter().chain(farthest.iter().map(line)).collect()
    }
}

/// Writes some places in the table as row numbers from 1, with spaces between them.
pub(crate) fn numbered(positions: &[usize]) -> String {
    Vec::from_iter(positions.iter().map(|position| position.saturating_add(1).to_string())).join(" ")
}
