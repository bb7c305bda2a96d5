//! Which variables are central.

use pfgraph_parallel as parallel;

use super::{Measure, Network, Node};

impl Network {
    /// Gives the rows of `nodes.csv`: one for each variable.
    pub fn nodes(&self) -> &[Node] {
        parallel::once(&self.nodes, || measure(self)).as_slice()
    }

    /// Numbers the sets between which an edge is a bridge: the variables' categories, or without any their communities.
    pub(super) fn shores(&self) -> Vec<Option<usize>> {
        let categories = &self.record.categories;
        if categories.is_empty() {
            return self.communities().clone();
        }
        let mut distinct = Vec::from_iter(categories.values());
        distinct.sort_unstable();
        self.names().iter().map(|name| distinct.binary_search(&categories.get(name)?).ok()).collect()
    }

    /// Gives what a pair with this partial correlation adds to an expected influence. A nominal variable's add nothing.
    pub(super) fn signed(&self, i: usize, k: usize, rho: f32) -> f32 {
        if self.record.is_unsigned(i, k) { 0.0 } else { rho }
    }
}

/// Says whether a pair joins two of the `shores`.
pub(super) fn is_bridge(shores: &[Option<usize>], i: usize, k: usize) -> bool {
    shores[i].zip(shores[k]).is_some_and(|(one, other)| one != other)
}

fn measure(fit: &Network) -> Vec<Node> {
    let shores = fit.shores();
    let has_categories = !fit.record.categories.is_empty();
    let bridges = |i: usize, k: usize| is_bridge(&shores, i, k);
    let stabilities = fit.community_stabilities();
    let empty = |j: usize| Node {
        bridge_strength: shores[j].filter(|_| has_categories).map(|_| Measure::default()),
        bridge_expected_influence: shores[j].map(|_| Measure::default()),
        community: fit.communities()[j],
        community_stability: stabilities[j],
        ..Node::default()
    };
    let mut nodes: Vec<Node> = (0..shores.len()).map(empty).collect();
    for edge in fit.edges() {
        for end in [edge.from, edge.to] {
            let node = &mut nodes[end];
            let rho = edge.partial_correlation;
            node.edges += 1;
            node.degree.value += 1.0;
            node.strength.value += rho.abs();
            node.expected_influence.value += rho;
            if bridges(edge.from, edge.to) {
                node.bridge_strength.iter_mut().for_each(|bridge| bridge.value += rho.abs());
                node.bridge_expected_influence.iter_mut().for_each(|bridge| bridge.value += rho);
            }
        }
    }
    let Ok((posterior, graph)) = fit.sampled() else { return nodes };
    let shares = posterior.predictability(fit.record.count());
    for ((node, sums), share) in nodes.iter_mut().zip(posterior.nodes(graph.epsilon)).zip(shares) {
        (node.degree, node.strength) = (sums.degree.into(), sums.strength.into());
        (node.expected_influence, node.predictability) = (sums.influence.into(), Some(share.into()));
    }
    if has_categories {
        for (node, strength) in nodes.iter_mut().zip(posterior.bridge_strengths(graph.epsilon, bridges)) {
            node.bridge_strength = node.bridge_strength.and(Some(strength.into()));
        }
    }
    let across = |i: usize, k: usize, rho: f32| if bridges(i, k) { fit.signed(i, k, rho) } else { 0.0 };
    for (node, influence) in nodes.iter_mut().zip(posterior.node_totals(graph.epsilon, &across)) {
        node.bridge_expected_influence = node.bridge_expected_influence.and(Some(influence.into()));
    }
    nodes
}
