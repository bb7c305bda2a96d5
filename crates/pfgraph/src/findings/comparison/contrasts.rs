//! What differs between the groups.

use std::{
    collections::HashMap,
    sync::{Arc, OnceLock},
};

use pfgraph_model::{
    Posterior,
    engine::{GroupDraws, Spreads, require_one_run},
};
use pfgraph_parallel as parallel;

use super::{Equality, GroupDifference};
use crate::{Edge, Graph, Network, Record, Result};

/// So many pairs' draws are held at a time.
const BATCH: usize = 64;

/// A comparison has these beside its networks. A difference is B less A, or among more groups the largest less the least.
#[derive(Debug)]
pub(crate) struct Contrasts {
    pub groups: Vec<Arc<Network>>,
    /// This is the network whose edges are the pairs that differ.
    pub differing: Arc<Network>,
    /// Only more than two groups have these.
    own_links: Vec<Arc<Network>>,
    pub differences: Vec<GroupDifference>,
    pub strengths: Spreads,
    equality: OnceLock<Equality>,
}

/// Gives the capital letter of the group at a place.
pub(crate) fn letter(place: usize) -> char {
    char::from(b'A' + place as u8)
}

impl Contrasts {
    /// The networks are in the order of their roles.
    pub fn new(networks: &[Arc<Network>]) -> Result<Self> {
        let (groups, rest) = networks.split_at(networks[networks.len() - 1].record.groups.len());
        require_one_run(&posteriors(networks))?;
        let mut contrasts = Self {
            groups: groups.to_vec(),
            differing: rest[0].clone(),
            own_links: rest[1..].to_vec(),
            differences: Vec::new(),
            strengths: Spreads::of(&posteriors(groups), graph(&rest[0]).epsilon),
            equality: OnceLock::new(),
        };
        contrasts.differences = contrasts.describe(&contrasts.graph().edges);
        Ok(contrasts)
    }

    /// Gives it with every network [outlined](Network::outline_at) at another `rate`. Its list of `differences` stays that of its own rate.
    pub fn outline_at(&self, rate: f64) -> Result<Self> {
        let outline = |network: &Arc<Network>| network.outline_at(rate).map(Arc::new);
        Ok(Self {
            groups: self.groups.iter().map(outline).collect::<Result<_>>()?,
            differing: outline(&self.differing)?,
            own_links: self.own_links.clone(),
            differences: self.differences.clone(),
            strengths: self.strengths.clone(),
            equality: self.equality().into(),
        })
    }

    /// Gives each group's network, and then that of the differences.
    pub fn networks(&self) -> Vec<&Network> {
        self.groups.iter().chain([&self.differing]).map(|network| &**network).collect()
    }

    /// Counts for each of more than two groups the differences in which it stands apart.
    pub fn times_apart(&self) -> Vec<usize> {
        let described =
            HashMap::<_, _>::from_iter(self.differences.iter().map(|own| ((own.from, own.to), &own.apart)));
        let mut counts = vec![0; self.groups.len()];
        for pair in self.graph().edges.iter().map(|edge| (edge.from, edge.to)) {
            let apart =
                described.get(&pair).map_or_else(|| self.ask(|draws| draws.apart(pair)), |own| own.to_vec());
            apart.into_iter().for_each(|group| counts[group] += 1);
        }
        counts
    }

    pub fn record(&self) -> &Record {
        &self.differing.record
    }

    pub fn graph(&self) -> &Graph {
        graph(&self.differing)
    }

    pub fn labels(&self) -> Vec<&str> {
        self.record().groups.iter().map(|group| &*group.label).collect()
    }

    pub fn has_many_groups(&self) -> bool {
        self.groups.len() > 2
    }

    pub fn equality(&self) -> Equality {
        *parallel::once(&self.equality, || {
            Equality::weigh(&self.groups, &self.differing, self.graph().epsilon)
        })
    }

    pub fn converged(&self) -> bool {
        self.networks().into_iter().all(Network::converged)
    }

    /// Puts a question to the draws of more than two groups.
    pub fn ask<T>(&self, question: impl FnOnce(GroupDraws) -> T) -> T {
        question(GroupDraws { samples: &posteriors(&self.groups), own_links: &posteriors(&self.own_links) })
    }

    /// Gives the labels of the groups that stand apart at a pair, between semicolons.
    pub fn apart(&self, pair: &GroupDifference) -> String {
        Vec::from_iter(pair.apart.iter().map(|&at| &*self.record().groups[at].label)).join("; ")
    }

    /// Describes some `edges` of the graph of differences, from each group's draws.
    pub(super) fn describe(&self, edges: &[Edge]) -> Vec<GroupDifference> {
        let batch = |edges: &[Edge]| {
            let pairs = Vec::from_iter(edges.iter().map(|edge| (edge.from, edge.to)));
            let mut traces = vec![Vec::new(); pairs.len()];
            for posterior in posteriors(&self.groups) {
                let own = posterior.map_traces(&pairs, |chains| chains.concat());
                traces.iter_mut().zip(own).for_each(|(traces, own)| traces.push(own));
            }
            Vec::from_iter(edges.iter().zip(traces).map(|(edge, traces)| self.difference(edge, &traces)))
        };
        parallel::map(edges.chunks(BATCH), batch).into_iter().flatten().collect()
    }

    fn difference(&self, &Edge { from, to, probability, .. }: &Edge, traces: &[Vec<f64>]) -> GroupDifference {
        let gap = Spreads::gap(traces);
        GroupDifference {
            from,
            to,
            partial_correlations: traces
                .iter()
                .map(|own| own.iter().sum::<f64>() / own.len() as f64)
                .collect(),
            difference: gap.mean,
            interval: (gap.lower, gap.upper),
            probability: probability.unwrap_or(f64::NAN),
            apart: if self.has_many_groups() { self.ask(|draws| draws.apart((from, to))) } else { vec![1] },
        }
    }
}

fn graph(network: &Network) -> &Graph {
    network.graph().expect("a comparison is sampled")
}

fn posteriors(networks: &[Arc<Network>]) -> Vec<&Posterior> {
    networks.iter().map(|network| network.posterior().expect("a comparison is sampled")).collect()
}
