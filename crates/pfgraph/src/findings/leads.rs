//! Whether one edge is stronger than another, or one variable more central.

use pfgraph_model::Estimate;
use pfgraph_parallel as parallel;
use pfgraph_report::{Figure, difference_map};
use pfgraph_text::{Message, Setting, quoted};

#[cfg(feature = "cli")]
use super::sheet::Sheet;
use super::{Measure, Network, Node, centrality::is_bridge};
use crate::{Error, Result, refusal, refuse};

/// Unless they are named, at most so many are compared. Their pairs grow as the square.
const MOST_UNNAMED: usize = 200;
const MOST_NAMED: usize = 2000;

/// Edges or variables are compared by this. It parses from its [name](Self::name).
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
#[non_exhaustive]
pub enum Quantity {
    /// Of an edge this is the size of its partial correlation, and of a variable the sum of such sizes. It is the default.
    #[default]
    Strength,
    /// Only an edge has this. It keeps its sign.
    PartialCorrelation,
    /// Only a [variable](crate::Node) has this, and the next three.
    ExpectedInfluence,
    /// This is the number of its partial correlations beyond ε.
    Degree,
    /// This needs categories.
    BridgeStrength,
    /// This is across categories, or without those across communities.
    BridgeExpectedInfluence,
}

impl Quantity {
    pub(crate) const ALL: [Self; 6] = [
        Self::Strength,
        Self::PartialCorrelation,
        Self::ExpectedInfluence,
        Self::Degree,
        Self::BridgeStrength,
        Self::BridgeExpectedInfluence,
    ];

    /// Gives its name, which for all but an edge's strength is the heading of a column of results.
    pub fn name(self) -> &'static str {
        match self {
            Self::Strength => "strength",
            Self::PartialCorrelation => "partial_correlation",
            Self::ExpectedInfluence => "expected_influence",
            Self::Degree => "degree",
            Self::BridgeStrength => "bridge_strength",
            Self::BridgeExpectedInfluence => "bridge_expected_influence",
        }
    }

    fn words(self) -> String {
        self.name().replace('_', " ")
    }

    fn unsuited(self, subject: &str) -> Error {
        let cause = format!("{subject} has no {}", self.words());
        refusal("settings", cause, "Choose another {}", &[Setting::named("measure")])
    }
}

impl std::str::FromStr for Quantity {
    type Err = Error;

    fn from_str(name: &str) -> Result<Self> {
        Self::ALL.into_iter().find(|own| own.name() == name.replace('-', "_")).ok_or_else(|| {
            let known = Self::ALL.map(Self::name).join(", ");
            Message::new("settings", format!("there is no measure {}; choose from {known}", quoted(name)))
                .into()
        })
    }
}

/// This says how far one edge or variable is ahead of another.
#[derive(Clone, Copy, Debug, PartialEq)]
#[non_exhaustive]
pub struct Lead {
    /// This is the place of the one among those that were compared.
    pub first: usize,
    /// This is that of the other, which comes later.
    pub second: usize,
    /// This is the posterior mean of the first's value less the second's.
    pub difference: f64,
    /// This is its central 95% interval.
    pub interval: (f64, f64),
    /// This is the probability that the first is the larger. Both may be zero, so that of the second can be less than the rest.
    pub probability: f64,
}

impl Lead {
    /// Says whether the interval leaves out zero.
    pub fn is_clear(&self) -> bool {
        self.interval.0 > 0.0 || self.interval.1 < 0.0
    }
}

/// These are the differences between every two of some edges, or of some variables.
#[derive(Clone, Debug, PartialEq)]
#[non_exhaustive]
pub struct Leads {
    /// They were compared by this.
    pub quantity: Quantity,
    /// Each one that was compared has its name here, or the names of its two ends.
    pub names: Vec<Vec<String>>,
    /// Each has this value.
    pub values: Vec<Measure>,
    /// These are of the first with each later one, then of the second, and so on.
    pub leads: Vec<Lead>,
    /// The probability that the second is the larger goes with each of those.
    reverses: Vec<f64>,
}

impl Leads {
    fn new(quantity: Quantity, names: Vec<Vec<String>>, traces: &[Vec<f64>]) -> Self {
        let of_two = |first: usize, second: usize| {
            let differences = Vec::from_iter(traces[first].iter().zip(&traces[second]).map(|(a, b)| a - b));
            let share = |sign: f64| {
                differences.iter().filter(|&&own| sign * own > 0.0).count() as f64 / differences.len() as f64
            };
            let [probability, reverse] = [1.0, -1.0].map(share);
            let Estimate { mean, lower, upper, .. } = Estimate::of(differences);
            (Lead { first, second, difference: mean, interval: (lower, upper), probability }, reverse)
        };
        let with_later =
            |first: usize| Vec::from_iter((first + 1..traces.len()).map(|second| of_two(first, second)));
        let (leads, reverses) = parallel::map(0..traces.len(), with_later).into_iter().flatten().unzip();
        let values = traces.iter().map(|trace| Estimate::of(trace.clone()).into()).collect();
        Self { quantity, names, values, leads, reverses }
    }

    /// Gives a matrix of them all as SVG, in which those that are [clear](Lead::is_clear) are dark.
    pub fn figure(&self) -> String {
        self.map("").to_svg()
    }

    /// Its title ends with the words that say `which` these are.
    pub(super) fn map(&self, which: &str) -> Figure {
        let count = self.names.len().min(self.values.len());
        let item = |at: usize| (self.names[at].iter().map(String::as_str).collect(), self.values[at].value);
        let difference = |one: usize, other: usize| {
            let (first, second) = (one.min(other), one.max(other));
            let at = first * (2 * count - first - 1) / 2 + second - first - 1;
            match self.leads.get(at).zip(self.reverses.get(at)) {
                Some((lead, _)) if one < other => {
                    [lead.difference, lead.interval.0, lead.interval.1, lead.probability]
                }
                Some((lead, &reverse)) => [-lead.difference, -lead.interval.1, -lead.interval.0, reverse],
                None => [f64::NAN; 4],
            }
        };
        let title = format!("Differences in {}{which}", self.quantity.words());
        difference_map(&title, &Vec::from_iter((0..count).map(item)), difference)
    }

    #[cfg(feature = "cli")]
    fn label(&self, at: usize) -> String {
        self.names[at].join(" -- ")
    }

    #[cfg(feature = "cli")]
    pub(crate) fn sheet(&self) -> Sheet<'_> {
        let leads = &self.leads;
        Sheet::new(leads.len())
            .written("first", |row| self.label(leads[row].first))
            .written("second", |row| self.label(leads[row].second))
            .numbers("first_value", |row| self.values[leads[row].first].value)
            .numbers("second_value", |row| self.values[leads[row].second].value)
            .numbers("difference", |row| leads[row].difference)
            .numbers("lower", |row| leads[row].interval.0)
            .numbers("upper", |row| leads[row].interval.1)
            .numbers("probability", |row| leads[row].probability)
            .truths("different", |row| leads[row].is_clear())
    }

    /// Gives the result in a sentence or two.
    pub fn summary(&self) -> String {
        let measure = self.quantity.words();
        let [lead @ Lead { difference, interval: (lower, upper), probability, .. }] = self.leads[..] else {
            let clear = self.leads.iter().filter(|lead| lead.is_clear()).count();
            return format!(
                "Of the {} differences in {measure} among these {}, {clear} have a 95% interval without zero.",
                self.leads.len(),
                self.names.len()
            );
        };
        let [first, second] =
            [0, 1].map(|at| self.names.get(at).map_or(String::new(), |own| quoted(&own.join(" -- "))));
        let verdict = if lead.is_clear() { "They differ" } else { "The data do not show that they differ" };
        format!(
            "The {measure} of {first} less that of {second} is {difference:.3} (95% interval {lower:.3} to {upper:.3}), and \
             the first is the larger with probability {probability:.3}. {verdict}."
        )
    }
}

fn require_count(count: usize, plural: &str) -> Result<()> {
    match count {
        2..=MOST_NAMED => Ok(()),
        _ => refuse(
            format!("differences need from 2 to {MOST_NAMED} {plural}, and there are {count}"),
            "Name those that you want",
            &[],
        ),
    }
}

impl Network {
    /// Gives at `most` so many of the selected edges, strongest first.
    pub fn strongest_edges(&self, most: usize) -> Vec<(usize, usize)> {
        let mut edges = self.edges();
        edges.sort_by(|a, b| b.partial_correlation.abs().total_cmp(&a.partial_correlation.abs()));
        edges.iter().take(most).map(|edge| (edge.from, edge.to)).collect()
    }

    /// Gives at `most` so many of the variables that have a `quantity`, those in which it is furthest from zero first.
    pub fn foremost_variables(&self, quantity: Quantity, most: usize) -> Vec<usize> {
        let size = |node: &Node| match quantity {
            Quantity::Strength | Quantity::PartialCorrelation => Some(node.strength),
            Quantity::ExpectedInfluence => Some(node.expected_influence),
            Quantity::Degree => Some(node.degree),
            Quantity::BridgeStrength => node.bridge_strength,
            Quantity::BridgeExpectedInfluence => node.bridge_expected_influence,
        };
        let mut sizes = Vec::from_iter(
            self.nodes().iter().zip(0..).filter_map(|(node, j)| Some((j, size(node)?.value.abs()))),
        );
        sizes.sort_by(|a, b| b.1.total_cmp(&a.1));
        sizes.iter().take(most).map(|own| own.0).collect()
    }

    /// Compares every two of some `pairs`, or of the strongest edges.
    pub fn edge_leads(&self, pairs: Option<Vec<(usize, usize)>>, quantity: Quantity) -> Result<Leads> {
        let (posterior, _) = self.sampled()?;
        let value = match quantity {
            Quantity::Strength => f64::abs,
            Quantity::PartialCorrelation => std::convert::identity,
            other => return Err(other.unsuited("an edge")),
        };
        let pairs = pairs.unwrap_or_else(|| self.strongest_edges(MOST_UNNAMED));
        pairs.iter().try_for_each(|&pair| self.require_pair(pair))?;
        require_count(pairs.len(), "edges")?;
        let traces = posterior.map_traces(&pairs, |chains| chains.into_iter().flatten().map(value).collect());
        let names =
            pairs.iter().map(|&(one, other)| [one, other].map(|end| self.names()[end].clone()).into());
        Ok(Leads::new(quantity, names.collect(), &traces))
    }

    /// Compares every two of some `variables`, or of the foremost.
    pub fn variable_leads(&self, variables: Option<Vec<usize>>, quantity: Quantity) -> Result<Leads> {
        let (posterior, graph) = self.sampled()?;
        match quantity {
            Quantity::PartialCorrelation => return Err(quantity.unsuited("a variable")),
            Quantity::BridgeStrength if self.record.categories.is_empty() => {
                return refuse(
                    "bridge strength needs categories",
                    "Give the fit some with {}",
                    &[Setting::named("annotate")],
                );
            }
            _ => {}
        }
        let variables = variables.unwrap_or_else(|| self.foremost_variables(quantity, MOST_UNNAMED));
        variables.iter().try_for_each(|&variable| self.require_variable(variable))?;
        require_count(variables.len(), "variables")?;
        let shores = self.shores();
        let only_bridges = matches!(quantity, Quantity::BridgeStrength | Quantity::BridgeExpectedInfluence);
        if let Some(&apart) = variables.iter().find(|&&variable| only_bridges && shores[variable].is_none()) {
            return Err(quantity.unsuited(&format!(
                "{} is in no category or community, and so",
                quoted(&self.names()[apart])
            )));
        }
        let term = |i: usize, k: usize, rho: f32| match quantity {
            _ if only_bridges && !is_bridge(&shores, i, k) => 0.0,
            Quantity::Degree => 1.0,
            Quantity::Strength | Quantity::BridgeStrength => rho.abs(),
            _ => self.signed(i, k, rho),
        };
        let names = variables.iter().map(|&variable| vec![self.names()[variable].clone()]).collect();
        Ok(Leads::new(quantity, names, &posterior.node_traces(&variables, graph.epsilon, &term)))
    }
}
