//! Which variables are central.

use super::{Measure, Network, Node};

impl Network {
    /// Gives the rows of `nodes.csv`: one for each variable.
    pub fn nodes(&self) -> &[Node] {
        self.nodes.get_or_init(|| measure(self))
    }
}

fn measure(fit: &Network) -> Vec<Node> {
    let categories: Vec<Option<&String>> =
        fit.names().iter().map(|name| fit.record.categories.get(name)).collect();
    let bridges =
        |i: usize, k: usize| categories[i].zip(categories[k]).is_some_and(|(one, other)| one != other);
    let empty = |category: &Option<_>| Node {
        bridge_strength: category.and(Some(Measure::default())),
        ..Node::default()
    };
    let mut nodes: Vec<Node> = categories.iter().map(empty).collect();
    for edge in fit.edges() {
        for end in [edge.from, edge.to] {
            let node = &mut nodes[end];
            let rho = edge.partial_correlation;
            node.edges += 1;
            node.degree.value += 1.0;
            node.strength.value += rho.abs();
            node.expected_influence.value += rho;
            if let Some(bridge) = node.bridge_strength.as_mut().filter(|_| bridges(edge.from, edge.to)) {
                bridge.value += rho.abs();
            }
        }
    }
    let Some((posterior, graph)) = fit.posterior().zip(fit.graph()) else { return nodes };
    let shares = posterior.predictability(fit.record.count());
    for ((node, sums), share) in nodes.iter_mut().zip(posterior.nodes(graph.epsilon)).zip(shares) {
        (node.degree, node.strength) = (sums.degree.into(), sums.strength.into());
        (node.expected_influence, node.predictability) = (sums.influence.into(), Some(share.into()));
    }
    if categories.iter().any(Option::is_some) {
        for (node, strength) in nodes.iter_mut().zip(posterior.bridge_strengths(graph.epsilon, bridges)) {
            node.bridge_strength = node.bridge_strength.and(Some(strength.into()));
        }
    }
    nodes
}
