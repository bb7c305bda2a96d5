//! What is known of each variable, and how central it is.

use pfgraph_model::Estimate;

use super::Network;

/// This is a posterior mean, or a baseline's value.
#[derive(Clone, Copy, Debug, Default, PartialEq)]
#[non_exhaustive]
pub struct Measure {
    /// This is the number.
    pub value: f64,
    /// This is its central 95% interval. The baselines have none.
    pub interval: Option<(f64, f64)>,
}

impl From<Estimate> for Measure {
    fn from(estimate: Estimate) -> Self {
        Self { value: estimate.mean, interval: Some((estimate.lower, estimate.upper)) }
    }
}

impl Measure {
    /// Gives the value and the ends of its interval, which are NaN if it has none.
    pub(crate) fn with_ends(self) -> [f64; 3] {
        let (lower, upper) = self.interval.unwrap_or((f64::NAN, f64::NAN));
        [self.value, lower, upper]
    }
}

/// This says how connected one variable is. Each draw counts its partial correlations that are larger than ε,
/// selected or not. A baseline counts its edges.
#[derive(Clone, Copy, Debug, Default, PartialEq)]
#[non_exhaustive]
pub struct Node {
    /// This is the number of selected edges that it has.
    pub edges: usize,
    /// This is the number of those partial correlations.
    pub degree: Measure,
    /// This is the sum of their sizes.
    pub strength: Measure,
    /// This is their sum, with their signs.
    pub expected_influence: Measure,
    /// This is the share of its variance that the other variables explain. The baselines have none.
    pub predictability: Option<Measure>,
    /// This is its strength towards the variables of other categories, if it has a category.
    pub bridge_strength: Option<Measure>,
}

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
    let shares = posterior.predictability(fit.record.data.degrees_of_freedom);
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
