//! What differs between the groups.

use std::sync::Arc;

use pfgraph_model::joint::{Contrast, Strengths};

use crate::{Edge, Graph, Network, Record, Result};

/// A comparison has these beside its networks. Every difference is B less A.
#[derive(Debug)]
pub(crate) struct Contrasts {
    pub groups: [Arc<Network>; 2],
    /// This is the network whose edges are the pairs that differ.
    pub differing: Arc<Network>,
    pub differences: Vec<Difference>,
    pub strengths: Strengths,
}

impl Contrasts {
    /// The networks are in the order of their roles.
    pub fn new(networks: &[Arc<Network>]) -> Result<Self> {
        let groups = [0, 1].map(|at| networks[at].clone());
        let strengths = Contrast::new(posteriors(&groups))?.strengths(graph(&networks[2]).epsilon);
        let differences = describe(&groups, &graph(&networks[2]).edges)?;
        Ok(Self { groups, differing: networks[2].clone(), differences, strengths })
    }

    pub fn record(&self) -> &Record {
        &self.differing.record
    }

    pub fn graph(&self) -> &Graph {
        graph(&self.differing)
    }

    pub fn labels(&self) -> [&str; 2] {
        [0, 1].map(|at| &*self.record().groups[at].label)
    }

    pub fn converged(&self) -> bool {
        self.groups.iter().chain([&self.differing]).all(|network| network.converged())
    }
}

fn graph(network: &Network) -> &Graph {
    network.graph().expect("a comparison is sampled")
}

fn posteriors(groups: &[Arc<Network>; 2]) -> [&pfgraph_model::Posterior; 2] {
    groups.each_ref().map(|group| group.posterior().expect("a comparison is sampled"))
}

/// This is a pair whose partial correlation differs between the groups.
#[derive(Clone, Copy, Debug, PartialEq)]
#[non_exhaustive]
pub struct Difference {
    /// This is the earlier variable's position.
    pub from: usize,
    /// This is the later variable's position.
    pub to: usize,
    /// This is the posterior mean of their partial correlation in each group.
    pub partial_correlations: [f64; 2],
    /// This is the second less the first.
    pub difference: f64,
    /// This is its central 95% interval.
    pub interval: (f64, f64),
    /// This is the probability that the pair differs by more than ε.
    pub probability: f64,
}

impl Difference {
    /// Gives it as an edge of the graph of differences.
    pub(crate) fn as_edge(&self) -> Edge {
        let &Self { from, to, difference: partial_correlation, .. } = self;
        let (interval, probability) = (Some(self.interval), Some(self.probability));
        Edge { from, to, partial_correlation, interval, probability, bayes_factor: None, known: None }
    }
}

/// Describes some `edges` of the graph of differences, from each group's draws.
pub(super) fn describe(groups: &[Arc<Network>; 2], edges: &[Edge]) -> Result<Vec<Difference>> {
    let groups = posteriors(groups);
    let pairs: Vec<_> = edges.iter().map(|edge| (edge.from, edge.to)).collect();
    let changes = Contrast::new(groups)?.pairs(&pairs)?;
    let estimates = groups.map(|own| own.estimates(&pairs));
    let difference = |(at, edge): (usize, &Edge)| Difference {
        from: edge.from,
        to: edge.to,
        partial_correlations: estimates.each_ref().map(|own| own[at].mean),
        difference: changes[at].mean,
        interval: (changes[at].lower, changes[at].upper),
        probability: edge.probability.unwrap_or(f64::NAN),
    };
    Ok(edges.iter().enumerate().map(difference).collect())
}
