//! How connected each variable is: the table of the hubs, and their charts.

use crate::{Figure, Network, intervals::intervals, network::foremost};

/// The variables in the table, and in the charts.
const IN_TABLE: usize = 15;
const IN_CHARTS: usize = 30;

/// A variable's connections: each a mean with its 95% interval.
#[derive(Clone, Copy, Debug, PartialEq)]
#[non_exhaustive]
pub struct Hub {
    /// The number of its partial correlations that are not negligible.
    pub degree: [f64; 3],
    /// The sum of their sizes.
    pub strength: [f64; 3],
    /// Their sum, with their signs. Default: none.
    pub influence: Option<[f64; 3]>,
    /// The share of its variance that the others explain. Default: none.
    pub predictability: Option<[f64; 3]>,
    /// Its strength towards other categories. Default: none.
    pub bridge: Option<[f64; 3]>,
    /// Its expected influence on other categories or communities. Default: none.
    pub bridge_influence: Option<[f64; 3]>,
}

impl Hub {
    /// Each argument is the mean, the lower end and the upper end.
    pub fn new(degree: [f64; 3], strength: [f64; 3]) -> Self {
        Self { degree, strength, influence: None, predictability: None, bridge: None, bridge_influence: None }
    }
}

type Measure = (&'static str, fn(&Hub) -> Option<[f64; 3]>);

const MEASURES: [Measure; 6] = [
    ("Degree", |hub| Some(hub.degree)),
    ("Strength", |hub| Some(hub.strength)),
    ("Expected influence", |hub| hub.influence),
    ("Predictability", |hub| hub.predictability),
    ("Bridge strength", |hub| hub.bridge),
    ("Bridge expected influence", |hub| hub.bridge_influence),
];

/// Those that some variable has.
fn measures(hubs: &[Hub]) -> Vec<Measure> {
    MEASURES.into_iter().filter(|measure| hubs.iter().any(|hub| measure.1(hub).is_some())).collect()
}

/// The variables with the largest `degrees`, under a header.
pub(crate) fn table(names: &[String], degrees: &[usize], hubs: &[Hub]) -> Vec<Vec<String>> {
    let measures = measures(hubs);
    let row = |node: usize| {
        let cell = |(title, value): &Measure| match hubs.get(node).and_then(value) {
            Some([mean, lower, upper]) if *title == MEASURES[0].0 => {
                format!("{mean:.1} ({lower:.0} to {upper:.0})")
            }
            Some([mean, lower, upper]) => format!("{mean:.2} ({lower:.2} to {upper:.2})"),
            None => String::new(),
        };
        [names[node].clone(), degrees[node].to_string()]
            .into_iter()
            .chain(measures.iter().map(cell))
            .collect()
    };
    let header = ["Variable", "Selected edges"].into_iter().chain(measures.iter().map(|measure| measure.0));
    let nodes =
        foremost(degrees, IN_TABLE).into_iter().filter(|&node| degrees[node] > 0 && node < names.len());
    [header.map(String::from).collect()].into_iter().chain(nodes.map(row)).collect()
}

/// For each measure but the degree, its title and a chart of the variables in which it is largest.
pub(crate) fn charts(network: &Network, hubs: &[Hub]) -> Vec<(&'static str, Figure)> {
    let chart = |(title, value): Measure| {
        let named =
            network.names.iter().zip(hubs).filter_map(|(name, hub)| Some((name.as_str(), value(hub)?)));
        (title, largest(title, named.collect()))
    };
    measures(hubs).into_iter().skip(1).map(chart).collect()
}

/// A chart of the rows that are furthest from zero, in order.
pub(crate) fn largest(title: &str, mut rows: Vec<(&str, [f64; 3])>) -> Figure {
    rows.sort_by(|a, b| b.1[0].abs().total_cmp(&a.1[0].abs()));
    rows.truncate(IN_CHARTS);
    rows.sort_by(|a, b| b.1[0].total_cmp(&a.1[0]));
    intervals(title, &rows)
}
