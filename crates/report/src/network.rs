//! A network, and the choice of what to show of it.

use std::{
    collections::{BTreeMap, BTreeSet},
    sync::Arc,
};

use crate::{
    Edge, Figure, OtherPairs, layout,
    svg::{NEGATIVE, PALETTE, POSITIVE, UNSIGNED},
};

/// Beyond these counts a drawing keeps only the strongest edges, and labels only the hubs.
pub(crate) const MOST_EDGES: usize = 6000;
pub(crate) const MOST_LABELS: usize = 260;
/// More edges than this fill the circle.
const LEGIBLE_EDGES: usize = 1200;

/// Placing variables takes time and memory that grow with their square, so a drawing has no more than this.
pub(crate) const MOST_PLACED: usize = 2000;

/// A network of up to this many variables shows those without an edge too.
pub(crate) const SMALL: usize = 60;
/// Thinning a drawing stops before it leaves fewer variables than this.
const FEWEST_DRAWN: usize = 30;

/// Colours and shapes tell so many communities apart.
const MOST_COMMUNITIES: usize = 24;

/// Variables and the edges between them.
#[derive(Clone, Debug, PartialEq)]
pub struct Network {
    pub(crate) names: Vec<String>,
    pub(crate) edges: Vec<Edge>,
    /// The categories in order, and each variable's place among them.
    pub(crate) categories: Vec<String>,
    pub(crate) membership: Vec<Option<usize>>,
    /// Each variable is in this community, if in any. It is empty unless they are known.
    pub(crate) communities: Vec<Option<usize>>,
    /// The categories are those communities, and not the user's.
    pub(crate) shows_communities: bool,
    ordered: bool,
    /// Each edge runs from one variable to another, or to itself.
    pub(crate) is_directed: bool,
    pub(crate) caveat: Option<String>,
    /// For each variable, or none.
    pub(crate) predictability: Vec<f64>,
    /// Of a positive weight, and of a negative one.
    pub(crate) colours: [&'static str; 2],
    /// The key has these words for those colours, or for the first alone.
    pub(crate) meanings: &'static [&'static str],
    pub(crate) other_pairs: Option<Arc<OtherPairs>>,
    /// These variables are nominal, so their edges have no sign.
    pub(crate) nominal: BTreeSet<usize>,
    /// A pair that differs among more than two groups has each one's value here, and the places of those that stand apart.
    pub(crate) by_group: BTreeMap<(usize, usize), (Vec<f64>, Vec<usize>)>,
}

/// The colour and shape of a category.
pub(crate) fn style(category: Option<usize>) -> (&'static str, usize) {
    category.map_or(("#7a828c", 0), |index| (PALETTE[index % PALETTE.len()], index / PALETTE.len()))
}

/// Gives so many of the variables with the largest `degrees`, largest first.
pub(crate) fn foremost(degrees: &[usize], count: usize) -> Vec<usize> {
    let mut nodes = Vec::from_iter(0..degrees.len());
    nodes.sort_by_key(|&node| std::cmp::Reverse(degrees[node]));
    nodes.truncate(count);
    nodes
}

impl Network {
    /// Edges that do not join two of the names, or whose weight is not finite, are left out.
    pub fn new(names: Vec<String>, mut edges: Vec<Edge>) -> Self {
        edges.retain(|edge| edge.from != edge.to);
        Self { is_directed: false, ..Self::directed(names, edges) }
    }

    /// Makes a network whose edges are arrows, and may be loops. Their weights are coefficients.
    pub fn directed(names: Vec<String>, mut edges: Vec<Edge>) -> Self {
        edges.retain(|edge| edge.from.max(edge.to) < names.len() && edge.weight.is_finite());
        Self {
            is_directed: true,
            membership: vec![None; names.len()],
            names,
            edges,
            categories: Vec::new(),
            communities: Vec::new(),
            shows_communities: false,
            ordered: false,
            caveat: None,
            predictability: Vec::new(),
            colours: [POSITIVE, NEGATIVE],
            meanings: &["positive", "negative"],
            other_pairs: None,
            nominal: BTreeSet::new(),
            by_group: BTreeMap::new(),
        }
    }

    /// Colours each variable by the category, if any, that `category` gives its name.
    pub fn with_categories<'a>(mut self, category: impl Fn(&str) -> Option<&'a str>) -> Self {
        let assigned: Vec<Option<&str>> = self.names.iter().map(|name| category(name)).collect();
        let distinct: Vec<&str> =
            assigned.iter().flatten().copied().collect::<BTreeSet<_>>().into_iter().collect();
        self.membership =
            assigned.iter().map(|category| distinct.binary_search(&(*category)?).ok()).collect();
        self.categories = distinct.into_iter().map(String::from).collect();
        Self { shows_communities: false, ..self }
    }

    /// Puts each variable in a community or in none. They count from 0, largest first. It takes them only if there is one for
    /// each variable.
    pub fn with_communities(self, communities: Vec<Option<usize>>) -> Self {
        Self {
            communities: if communities.len() == self.names.len() { communities } else { Vec::new() },
            ..self
        }
    }

    /// Colours the variables of the first 24 [communities](Self::with_communities), unless there are categories.
    pub fn coloured_by_community(self) -> Self {
        let Some(last) = self.communities.iter().flatten().max().filter(|_| self.categories.is_empty())
        else {
            return self;
        };
        Self {
            categories: (0..=(MOST_COMMUNITIES - 1).min(*last))
                .map(|at| format!("Community {}", at + 1))
                .collect(),
            membership: self.communities.iter().map(|own| own.filter(|&at| at < MOST_COMMUNITIES)).collect(),
            shows_communities: true,
            ..self
        }
    }

    /// Keeps the variables in their own order round the circle, so that drawings can be compared. By
    /// default they are grouped by category and then clustered.
    pub fn in_given_order(self) -> Self {
        Self { ordered: true, ..self }
    }

    /// A few words that must go wherever the network does. They stand under its drawings and a [report's](crate::Report)
    /// figures, and in its GraphML.
    pub fn with_caveat(self, words: &str) -> Self {
        Self { caveat: Some(words.into()), ..self }
    }

    /// Rings each variable with the share of its variance that the others explain. It takes them only if there is one for
    /// each variable, from 0 to 1.
    pub fn with_predictability(self, shares: Vec<f64>) -> Self {
        let fit = shares.len() == self.names.len() && shares.iter().all(|share| (0.0..=1.0).contains(share));
        Self { predictability: if fit { shares } else { Vec::new() }, ..self }
    }

    /// Takes the variables at these positions as nominal. The weight of any edge that has one is a size without a sign.
    pub fn with_nominal(self, variables: impl IntoIterator<Item = usize>) -> Self {
        Self { nominal: variables.into_iter().collect(), ..self }
    }

    /// Lets a reader of the page look up these pairs too. Any that are not of two of the variables are left out.
    pub fn with_other_pairs(self, mut pairs: OtherPairs) -> Self {
        pairs.described.retain(|edge| edge.from.max(edge.to) < self.names.len() && edge.weight.is_finite());
        pairs.brief.retain(|pair| pair.from.max(pair.to) < self.names.len());
        Self { other_pairs: Some(Arc::new(pairs)), ..self }
    }

    pub(crate) fn is_signed(&self, one: usize, other: usize) -> bool {
        !self.nominal.contains(&one) && !self.nominal.contains(&other)
    }

    pub(crate) fn colour_of(&self, edge: &Edge) -> &'static str {
        if self.is_signed(edge.from, edge.to) {
            self.colours[usize::from(edge.weight <= 0.0)]
        } else {
            UNSIGNED
        }
    }

    /// Gives a `pair` that differs among [more than two groups](crate::Comparison::of_groups) its partial correlation in each,
    /// and the places of the groups that stand `apart`.
    pub fn describe_pair(&mut self, pair: (usize, usize), partial_correlations: &[f64], apart: &[usize]) {
        self.by_group.insert(pair, (partial_correlations.to_vec(), apart.to_vec()));
    }

    pub(crate) fn coloured(self, colours: [&'static str; 2], meanings: &'static [&'static str]) -> Self {
        Self { colours, meanings, ..self }
    }

    /// These variables, with each pair that any of the `networks` has an edge for, at its largest size.
    pub(crate) fn union(&self, networks: &[&Self]) -> Self {
        let mut pairs = BTreeMap::new();
        for edge in networks
            .iter()
            .flat_map(|network| &network.edges)
            .filter(|edge| edge.from != edge.to && edge.from.max(edge.to) < self.names.len())
        {
            let known = pairs.entry((edge.from.min(edge.to), edge.from.max(edge.to))).or_insert(*edge);
            (known.weight, known.selected) =
                (known.weight.abs().max(edge.weight.abs()), known.selected || edge.selected);
        }
        Self { edges: pairs.into_values().collect(), is_directed: false, ..self.clone() }
    }

    /// Puts the caveat, if there is one, under a figure.
    pub(crate) fn captioned(&self, figure: Figure) -> Figure {
        figure.over(self.caveat.as_deref())
    }

    pub(crate) fn selected(&self) -> impl Iterator<Item = &Edge> + Clone {
        self.edges.iter().filter(|edge| edge.selected)
    }

    pub(crate) fn degrees(&self) -> Vec<usize> {
        let mut degrees = vec![0; self.names.len()];
        self.selected().flat_map(|edge| [edge.from, edge.to]).for_each(|node| degrees[node] += 1);
        degrees
    }

    /// The variables with the most edges, most first.
    pub(crate) fn best_connected(&self, count: usize) -> Vec<usize> {
        foremost(&self.degrees(), count)
    }

    /// The edges among `nodes` that are no loops, by their places in that list.
    pub(crate) fn links<'a>(
        &self,
        nodes: &[usize],
        edges: impl Iterator<Item = &'a Edge>,
    ) -> Vec<(usize, usize, f64)> {
        self.among(nodes, edges.filter(|edge| edge.from != edge.to))
            .into_iter()
            .map(|(a, b, edge)| (a, b, edge.weight))
            .collect()
    }

    /// The same with any loops, and with the whole of each edge.
    pub(crate) fn among<'a>(
        &self,
        nodes: &[usize],
        edges: impl Iterator<Item = &'a Edge>,
    ) -> Vec<(usize, usize, &'a Edge)> {
        let mut places = vec![None; self.names.len()];
        nodes.iter().enumerate().for_each(|(place, &node)| places[node] = Some(place));
        edges.filter_map(|edge| Some((places[edge.from]?, places[edge.to]?, edge))).collect()
    }

    pub(crate) fn clustered(&self, nodes: &[usize]) -> Vec<usize> {
        layout::clustered(nodes.len(), self.links(nodes, self.selected()).into_iter())
            .into_iter()
            .map(|place| nodes[place])
            .collect()
    }

    /// The order round the circle.
    pub(crate) fn arranged(&self, nodes: &[usize]) -> Vec<usize> {
        let mut order = if self.ordered { nodes.to_vec() } else { self.clustered(nodes) };
        order.sort_by_key(|&node| self.membership[node].filter(|_| !self.ordered));
        order
    }

    /// The lowest minimum degree that leaves a legible circle: 0 for a small network, and otherwise
    /// at least 1. It never leaves fewer than 30 variables if that can be helped.
    pub fn legible_degree(&self) -> usize {
        let degrees = self.degrees();
        let left = |least: usize| degrees.iter().filter(|&&degree| degree >= least).count();
        let drawn = |least: usize| {
            self.selected().filter(|edge| degrees[edge.from].min(degrees[edge.to]) >= least).count()
        };
        (usize::from(degrees.len() > SMALL)..)
            .find(|&least| {
                (left(least) <= MOST_LABELS && drawn(least) <= LEGIBLE_EDGES)
                    || left(least + 1) < FEWEST_DRAWN
            })
            .unwrap_or(1)
    }

    /// The variables that a drawing of these has, in order. In a small network they are the same. The hubs of a large
    /// one are seldom joined to each other, so there each comes with its neighbours, best first, while there is room.
    pub(crate) fn placeable(&self, mut nodes: Vec<usize>) -> Vec<usize> {
        if self.names.len() <= MOST_PLACED {
            return nodes;
        }
        let mut neighbours = vec![Vec::new(); self.names.len()];
        for edge in self.selected() {
            neighbours[edge.from].push(edge.to);
            neighbours[edge.to].push(edge.from);
        }
        nodes.sort_by_key(|&node| std::cmp::Reverse(neighbours[node].len()));
        let stars = nodes.iter().flat_map(|hub| [hub].into_iter().chain(&neighbours[*hub]).copied());
        let mut waiting = vec![true; self.names.len()];
        let mut kept: Vec<usize> =
            stars.filter(|&node| std::mem::take(&mut waiting[node])).take(MOST_PLACED).collect();
        kept.sort_unstable();
        kept
    }

    pub(crate) fn with_degree(&self, least: usize) -> Vec<usize> {
        let degrees = self.degrees();
        self.placeable((0..degrees.len()).filter(|&node| degrees[node] >= least).collect())
    }
}
