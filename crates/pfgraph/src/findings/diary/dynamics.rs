//! What predicts what at the next time.

use std::sync::Arc;

use pfgraph_fdr::BayesFactor;
use pfgraph_model::{Estimate, Posterior, Symmetric};

use crate::{
    Edge, Graph, Measure, Network, Record, Result,
    findings::record::DiaryRecord,
    graph::{by_merit, describe},
};

/// These name a diary's graphs, in the order in which they are shown.
pub const GRAPHS: [&str; 3] = ["temporal", "contemporaneous", "between"];

/// This is an edge of the temporal graph: one variable at one time predicts another, or itself, at the next.
#[derive(Clone, Copy, Debug, PartialEq)]
#[non_exhaustive]
pub struct Lag {
    /// This is the position of the variable at the earlier time.
    pub from: usize,
    /// This is the position of the variable at the later time.
    pub to: usize,
    /// This is the posterior mean of the coefficient that persons have on average, given all variables at the earlier time.
    /// Both variables are in units of their standard deviation within persons.
    pub coefficient: f64,
    /// This is its central 95% interval.
    pub interval: (f64, f64),
    /// This is the probability that it is beyond ±ε.
    pub probability: f64,
    /// This is the Bayes factor for that, and its class. Own lags have prior odds of their own.
    pub bayes_factor: BayesFactor,
}

/// This says how much one variable predicts, and is predicted. Each draw counts its lags that are beyond ±ε, selected or not.
#[derive(Clone, Copy, Debug, PartialEq)]
#[non_exhaustive]
pub struct Flow {
    /// This is the sum of the sizes of the lags from other variables to it.
    pub in_strength: Measure,
    /// This is the same from it to the others.
    pub out_strength: Measure,
    /// This is its lag on itself.
    pub own_lag: Measure,
}

/// A diary has these networks, and what follows from its lags.
#[derive(Debug)]
pub(crate) struct Dynamics {
    pub record: Record,
    pub contemporaneous: Arc<Network>,
    pub between: Option<Arc<Network>>,
    pub cross: Arc<Network>,
    pub own: Arc<Network>,
    /// These are the selected ones of both kinds.
    pub lags: Vec<Lag>,
    pub flows: Vec<Flow>,
}

pub(super) fn sampled(network: &Network) -> (&Posterior, &Graph) {
    network.posterior().zip(network.graph()).expect("a diary is sampled")
}

/// Gives edges between two times as lags among so many `variables`, in order of merit.
fn as_lags(edges: Vec<Edge>, variables: usize) -> Vec<Lag> {
    let lag = |edge: Edge| {
        Some(Lag {
            from: edge.from % variables,
            to: edge.to % variables,
            coefficient: edge.partial_correlation,
            interval: edge.interval?,
            probability: edge.probability?,
            bayes_factor: edge.bayes_factor?,
        })
    };
    by_merit(edges).into_iter().filter_map(lag).collect()
}

impl Dynamics {
    /// The networks are in the order of their roles.
    pub fn new(record: &Record, networks: &[Arc<Network>]) -> Self {
        let variables = record.names.len();
        let (undirected, directed) = networks.split_at(networks.len() - 2);
        let [cross, own] = [0, 1].map(|at| directed[at].clone());
        let ends = sampled(&cross).0.nodes(sampled(&cross).1.epsilon);
        let own_lags = sampled(&own).0.estimates(&Vec::from_iter((0..variables).map(|j| (j, variables + j))));
        let flow = |j: usize| Flow {
            in_strength: ends[variables + j].strength.into(),
            out_strength: ends[j].strength.into(),
            own_lag: own_lags[j].into(),
        };
        Self {
            record: record.clone(),
            contemporaneous: undirected[0].clone(),
            between: undirected.get(1).cloned(),
            lags: as_lags([cross.edges(), own.edges()].concat(), variables),
            flows: (0..variables).map(flow).collect(),
            cross,
            own,
        }
    }

    /// Gives it with every network [outlined](Network::outline_at) at another `rate`, and so without its list of `lags`.
    pub fn outline_at(&self, rate: f64) -> Result<Self> {
        let outline = |network: &Arc<Network>| network.outline_at(rate).map(Arc::new);
        let contemporaneous = outline(&self.contemporaneous)?;
        Ok(Self {
            record: Record { selection: contemporaneous.record.selection, ..self.record.clone() },
            contemporaneous,
            between: self.between.as_ref().map(outline).transpose()?,
            cross: outline(&self.cross)?,
            own: outline(&self.own)?,
            lags: Vec::new(),
            flows: self.flows.clone(),
        })
    }

    /// Gives the number of edges of the temporal graph, of the contemporaneous one, and of any between persons.
    pub fn edge_counts(&self) -> Vec<usize> {
        let lags = self.cross.edge_count() + self.own.edge_count();
        [lags].into_iter().chain(self.undirected().map(Network::edge_count)).collect()
    }

    /// Gives the undirected graphs, and then both kinds of lag.
    pub fn networks(&self) -> Vec<&Network> {
        self.undirected().chain([&*self.cross, &*self.own]).collect()
    }

    pub fn facts(&self) -> &DiaryRecord {
        self.record.diary.as_ref().expect("it is of a diary")
    }

    /// Gives the contemporaneous graph, and any between persons.
    pub fn undirected(&self) -> impl Iterator<Item = &Network> {
        [&*self.contemporaneous].into_iter().chain(self.between.as_deref())
    }

    /// Gives the lag of every ordered pair, most probable first.
    pub fn all_lags(&self) -> Vec<Lag> {
        let variables = self.record.names.len();
        let edges = |network: &Network, is_own: bool| {
            let pairs = (0..variables * variables).map(|at| (at / variables, at % variables));
            let pairs = pairs.filter(|(from, to)| (from == to) == is_own);
            let (posterior, graph) = sampled(network);
            describe(
                posterior,
                graph,
                pairs.map(|(from, to)| Symmetric::position(from, variables + to)).collect(),
            )
        };
        as_lags([edges(&self.cross, false), edges(&self.own, true)].concat(), variables)
    }

    /// Lays out the means of [`all_lags`](Self::all_lags) as a matrix, row by row. Row j has what variable j predicts.
    pub fn coefficients(&self, all_lags: &[Lag]) -> Vec<f64> {
        let variables = self.record.names.len();
        let mut matrix = vec![0.0; variables * variables];
        all_lags.iter().for_each(|lag| matrix[lag.from * variables + lag.to] = lag.coefficient);
        matrix
    }

    /// Gives each person's likewise.
    pub fn person_lags(&self) -> &[f32] {
        self.cross.person_lags().map_or(&[], Vec::as_slice)
    }

    /// Gives the standard deviation of the persons' lags, between variables and then of the own ones.
    pub fn spreads(&self) -> [Estimate; 2] {
        [&self.cross, &self.own].map(|network| sampled(network).0.spread_of_lags())
    }

    /// Gives the names of the graphs that are not stable.
    pub fn unstable(&self) -> Vec<&'static str> {
        let temporal = self.cross.converged() && self.own.converged();
        let each = [temporal].into_iter().chain(self.undirected().map(Network::converged));
        ["temporal", "contemporaneous", "between-person"]
            .into_iter()
            .zip(each)
            .filter(|own| !own.1)
            .map(|own| own.0)
            .collect()
    }
}
