//! A baseline's estimate, stored sparsely.

use pfgraph_model::Symmetric;
use serde::{Deserialize, Serialize};

use crate::{Edge, graph::by_merit};

/// The fields and their order, here and in [`EstimatedPair`], are the stored format.
#[derive(Clone, Debug, Serialize, Deserialize)]
pub(crate) struct Point {
    /// This is the diagonal of Ω.
    pub diagonal: Vec<f64>,
    /// These are the pairs that are not zero, in order of position.
    pub entries: Vec<EstimatedPair>,
    /// This is the probability of every other pair, if the method gives any.
    pub background: Option<f64>,
}

#[derive(Clone, Debug, Serialize, Deserialize)]
pub(crate) struct EstimatedPair {
    pub position: usize,
    pub precision: f64,
    pub partial_correlation: f64,
    pub probability: Option<f64>,
    pub selected: bool,
}

impl Point {
    pub fn is_valid(&self, variables: usize) -> bool {
        self.diagonal.len() == variables
            && self.entries.is_sorted_by(|a, b| a.position < b.position)
            && self.entries.last().is_none_or(|last| last.position < Symmetric::position(0, variables))
    }

    /// Gives the entry of two different variables.
    fn entry(&self, i: usize, j: usize) -> Option<&EstimatedPair> {
        let found = self.entries.binary_search_by_key(&Symmetric::position(i, j), |entry| entry.position);
        Some(&self.entries[found.ok()?])
    }

    pub fn precision(&self, i: usize, j: usize) -> f64 {
        if i == j { self.diagonal[i] } else { self.entry(i, j).map_or(0.0, |entry| entry.precision) }
    }

    pub fn partial_correlation(&self, i: usize, j: usize) -> f64 {
        if i == j { 1.0 } else { self.entry(i, j).map_or(0.0, |entry| entry.partial_correlation) }
    }

    pub fn probability(&self, i: usize, j: usize) -> Option<f64> {
        if i == j { Some(1.0) } else { self.entry(i, j).map_or(self.background, |entry| entry.probability) }
    }

    /// Gives any pair as an edge.
    pub fn edge(&self, from: usize, to: usize) -> Edge {
        Edge {
            from,
            to,
            partial_correlation: self.partial_correlation(from, to),
            interval: None,
            probability: self.probability(from, to),
            bayes_factor: None,
            known: None,
        }
    }

    pub fn edges(&self) -> Vec<Edge> {
        let selected = self.entries.iter().filter(|entry| entry.selected);
        by_merit(
            selected
                .map(|entry| Symmetric::pair_at(entry.position))
                .map(|(from, to)| self.edge(from, to))
                .collect(),
        )
    }
}
