//! What an examination of the rows is asked for, and what it finds.

use serde::{Deserialize, Serialize};

use super::{LookAlikes, Tails};
use crate::observed::Correction;

/// This says how closely the rows are examined.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Scrutiny {
    /// They are taken for independent Gaussian draws, and only their declared weights make them worth less.
    Weights,
    /// They are also examined for heavy tails.
    Tails,
    /// They are examined for heavy tails and for relations.
    Fit,
    /// So are they in a group of a comparison, and the spread of the edges between their units counts as noise.
    Comparison,
}

/// Each of these adds to the variance of a correlation, as a share of what independent Gaussian rows would give it.
#[derive(Clone, Copy, Debug, Default, PartialEq, Serialize, Deserialize)]
#[serde(default)]
pub struct Inflation {
    /// The declared weights are unequal.
    pub weights: f64,
    /// The weights for heavy tails follow the values.
    pub tails: f64,
    /// The rows of a unit are alike.
    pub units: f64,
    /// Rows that are near each other in the table are alike.
    pub neighbours: f64,
    /// Rows are near copies of each other.
    pub copies: f64,
    /// In a comparison, the edges vary between units.
    pub subjects: f64,
    /// Such rows are also ordinal, and few for their variables.
    pub ordinal: f64,
}

impl Inflation {
    pub(super) fn total(&self) -> f64 {
        1.0 + self.weights
            + self.tails
            + self.units
            + self.neighbours
            + self.copies
            + self.subjects
            + self.ordinal
    }
}

/// This is what the examination of the rows found.
#[derive(Clone, Debug)]
pub struct Worth {
    /// The rows have these degrees of freedom.
    pub freedom: usize,
    /// They are worth this many.
    pub count: usize,
    /// This is why.
    pub inflation: Inflation,
    /// It is `None` unless their tails are heavy.
    pub tails: Option<Tails>,
    /// This is the size of each row's residuals, over that of a typical row's. It is empty if no two columns have tails.
    pub distances: Vec<f64>,
    /// This is the mean share of a latent variance that the values show beside any units' means. It is 1 unless some are ordinal.
    pub fineness: f64,
    /// These are empty unless look-alikes made the rows worth less.
    pub look_alikes: LookAlikes,
}

impl Worth {
    /// Gives what a sample needs of it.
    pub fn correction(&self) -> Correction<'_> {
        Correction { tails: self.tails.as_ref().map(|tails| &tails.weights[..]), count: self.count }
    }

    /// Counts the rows under this `inflation`.
    pub(super) fn settle(&mut self, inflation: Inflation) {
        self.inflation = inflation;
        self.count = ((self.freedom as f64 / inflation.total()).round() as usize).clamp(1, self.freedom);
    }
}
