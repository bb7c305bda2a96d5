//! What a study keeps of each fit.

use serde::{Deserialize, Serialize};

use crate::Metrics;

/// Identifies one method on one dataset.
#[derive(Clone, Debug, PartialEq, Serialize, Deserialize)]
#[non_exhaustive]
pub struct Key {
    /// The [cell's name](crate::Cell::name).
    pub scenario: String,
    /// d.
    pub variables: usize,
    /// n.
    pub samples: usize,
    /// The share of cells hidden.
    pub missing: f64,
    /// From 0.
    pub replication: usize,
    /// The seed of the data and of the method.
    pub seed: u64,
    /// The method's name.
    pub method: String,
}

/// What came of one method on one dataset.
#[derive(Clone, Debug, PartialEq, Serialize, Deserialize)]
#[non_exhaustive]
pub struct Record {
    /// Which.
    pub key: Key,
    /// The metrics, or why the method failed.
    pub result: Result<Metrics, String>,
    /// Whether the method met its own test of convergence.
    pub converged: bool,
}
