//! A network, and its two drawings.

use std::f64::consts::TAU;

use crate::{
    Figure, layout,
    svg::{NEGATIVE, PALETTE, POSITIVE, label_width, short},
};

/// Beyond these counts a drawing keeps only the strongest edges, and labels only the hubs.
pub(crate) const MOST_EDGES: usize = 6000;
const MOST_LABELS: usize = 260;
/// More edges than this fill the circle.
const LEGIBLE_EDGES: usize = 1200;

/// Placing variables takes time and memory that grow with their square, so a drawing has no more than this.
pub(crate) const MOST_PLACED: usize = 2000;

/// A network of up to this many variables shows those without an edge too.
pub(crate) const SMALL: usize = 60;
/// Thinning a drawing stops before it leaves fewer variables than this.
const FEWEST_DRAWN: usize = 30;

/// A link between two variables.
#[derive(Clone, Copy, Debug, PartialEq)]
#[non_exhaustive]
pub struct Edge {
    /// The position of one variable.
    pub from: usize,
    /// The position of the other.
    pub to: usize,
    /// Their partial correlation.
    pub weight: f64,
    /// Its 95% interval. Default: none.
    pub interval: Option<(f64, f64)>,
    /// The probability that the edge is real. Default: none.
    pub probability: Option<f64>,
    /// The smallest false discovery rate at which it is selected. Default: none.
    pub level: Option<f64>,
    /// Whether it is in the graph. The others only appear when the page's slider asks. Default: yes.
    pub selected: bool,
}

impl Edge {
    /// A selected edge with nothing known but its weight.
    pub fn new(from: usize, to: usize, weight: f64) -> Self {
        Self { from, to, weight, interval: None, probability: None, level: None, selected: true }
    }
}

/// Variables and the edges between them.
#[derive(Clone, Debug, PartialEq)]
pub struct Network {
    pub(crate) names: Vec<String>,
    pub(crate) edges: Vec<Edge>,
    /// The categories in order, and each variable's place among them.
    pub(crate) categories: Vec<String>,
    pub(crate) membership: Vec<Option<usize>>,
    ordered: bool,
    pub(crate) caveat: Option<String>,
}

/// The colour and shape of a category.
pub(crate) fn style(category: Option<usize>) -> (&'static str, usize) {
    category.map_or(("#7a828c", 0), |index| (PALETTE[index % PALETTE.len()], index / PALETTE.len()))
}

impl Network {
    /// Edges that do not join two of the names, or whose weight is not finite, are left out.
    pub fn new(names: Vec<String>, mut edges: Vec<Edge>) -> Self {
        edges.retain(|edge| {
            edge.from != edge.to && edge.from.max(edge.to) < names.len() && edge.weight.is_finite()
        });
        Self {
            membership: vec![None; names.len()],
            names,
            edges,
            categories: Vec::new(),
            ordered: false,
            caveat: None,
        }
    }

    /// Colours each variable by the category, if any, that `category` gives its name.
    pub fn with_categories<'a>(mut self, category: impl Fn(&str) -> Option<&'a str>) -> Self {
        let assigned: Vec<Option<&str>> = self.names.iter().map(|name| category(name)).collect();
        let distinct: Vec<&str> = assigned
            .iter()
            .flatten()
            .copied()
            .collect::<std::collections::BTreeSet<_>>()
            .into_iter()
            .collect();
        self.membership =
            assigned.iter().map(|category| distinct.binary_search(&(*category)?).ok()).collect();
        self.categories = distinct.into_iter().map(String::from).collect();
        self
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

    /// Puts the caveat, if there is one, under a figure.
    pub(crate) fn captioned(&self, figure: Figure) -> Figure {
        let Some(caveat) = &self.caveat else { return figure };
        let mut caption = Figure::new(figure.width, 22.0);
        caption.text((0.5 * figure.width, 11.0), 11.0, "middle", 0.0, caveat);
        Figure::grid(&[figure, caption], 1)
    }

    pub(crate) fn selected(&self) -> impl Iterator<Item = &Edge> + Clone {
        self.edges.iter().filter(|edge| edge.selected)
    }

    pub(crate) fn degrees(&self) -> Vec<usize> {
        let mut degrees = vec![0; self.names.len()];
        self.selected().flat_map(|edge| [edge.from, edge.to]).for_each(|node| degrees[node] += 1);
        degrees
    }

    /// The edges among `nodes`, by their places in that list.
    pub(crate) fn links<'a>(
        &self,
        nodes: &[usize],
        edges: impl Iterator<Item = &'a Edge>,
    ) -> Vec<(usize, usize, f64)> {
        let mut places = vec![None; self.names.len()];
        nodes.iter().enumerate().for_each(|(place, &node)| places[node] = Some(place));
        edges.filter_map(|edge| Some((places[edge.from]?, places[edge.to]?, edge.weight))).collect()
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

    fn with_degree(&self, least: usize) -> Vec<usize> {
        let degrees = self.degrees();
        self.placeable((0..degrees.len()).filter(|&node| degrees[node] >= least).collect())
    }

    /// The paper's drawing: the variables with at least `least_degree` edges on a circle, joined by
    /// blue (positive) and red (negative) arcs whose opacity shows their strength. Among more than 2,000 variables,
    /// both drawings add the neighbours of those, and keep the 2,000 round the best connected.
    pub fn circular(&self, title: &str, least_degree: usize) -> Figure {
        let nodes = self.arranged(&self.with_degree(least_degree));
        let count = nodes.len().max(1) as f64;
        let radius = (2.4 * count).clamp(130.0, 380.0);
        let font = (0.95 * TAU * radius / count).min(12.0);
        let labelled = nodes.len() <= MOST_LABELS;
        let half = radius
            + 16.0
            + label_width(nodes.iter().filter(|_| labelled).map(|&node| self.names[node].as_str()), font);
        let at = |place: usize, radius: f64| {
            let (sine, cosine) = (TAU * place as f64 / count).sin_cos();
            (half + radius * sine, 26.0 + half - radius * cosine)
        };
        let points: Vec<_> = (0..nodes.len()).map(|place| at(place, radius)).collect();
        let mut figure = self.draw(
            title,
            (2.0 * half, 2.0 * half + 26.0),
            &nodes,
            &points,
            Some((at(0, 0.0), radius)),
            (0.4 * font).max(1.2),
        );
        for (place, &node) in nodes.iter().enumerate().filter(|_| labelled) {
            let angle = 360.0 * place as f64 / count;
            let (anchor, angle) = if angle < 180.0 { ("start", angle - 90.0) } else { ("end", angle + 90.0) };
            figure.text(at(place, radius + 9.0), font, anchor, angle, &short(&self.names[node]));
        }
        self.with_legend(figure)
    }

    /// The variables with at least `least_degree` edges, placed so that neighbours lie close.
    pub fn force_directed(&self, title: &str, least_degree: usize) -> Figure {
        let nodes = self.clustered(&self.with_degree(least_degree));
        let side = (70.0 * (nodes.len() as f64).sqrt()).clamp(260.0, 760.0);
        let unit = layout::force_directed(nodes.len(), &self.links(&nodes, self.selected()));
        let points: Vec<_> = unit.into_iter().map(|(x, y)| (70.0 + side * x, 56.0 + side * y)).collect();
        let radius = if nodes.len() > MOST_LABELS { 2.5 } else { 4.5 };
        let mut figure = self.draw(title, (side + 140.0, side + 80.0), &nodes, &points, None, radius);
        let (degrees, mut places) = (self.degrees(), (0..nodes.len()).collect::<Vec<_>>());
        places.sort_by_key(|&place| std::cmp::Reverse(degrees[nodes[place]]));
        // Hubs first, and no label over another.
        let mut taken: Vec<(f64, f64, f64)> = Vec::new();
        for place in places.into_iter().take(if nodes.len() > MOST_LABELS { 40 } else { MOST_LABELS }) {
            let ((x, y), name) = (points[place], self.names[nodes[place]].as_str());
            let half = 0.5 * label_width([name].into_iter(), 10.0);
            if taken.iter().all(|other| (other.0 - x).abs() > other.2 + half || (other.1 - y).abs() > 10.0) {
                taken.push((x, y, half));
                figure.text((x, y - radius - 6.0), 10.0, "middle", 0.0, &short(name));
            }
        }
        self.with_legend(figure)
    }

    /// With a `circle` (its centre and radius), edges bow towards the centre.
    fn draw(
        &self,
        title: &str,
        size: (f64, f64),
        nodes: &[usize],
        points: &[(f64, f64)],
        circle: Option<((f64, f64), f64)>,
        dot: f64,
    ) -> Figure {
        let mut figure = Figure::new(size.0, size.1);
        figure.text((0.5 * size.0, 14.0), 13.0, "middle", 0.0, title);
        let mut links = self.links(nodes, self.selected());
        links.sort_by(|a, b| b.2.abs().total_cmp(&a.2.abs()));
        let strong = links.get(links.len() / 20).map_or(1.0, |link| link.2.abs().max(1e-9));
        for &(a, b, weight) in links.iter().take(MOST_EDGES).rev() {
            let ((x0, y0), (x1, y1), strength) = (points[a], points[b], (weight.abs() / strong).min(1.0));
            let (mut x, mut y) = (0.5 * (x0 + x1), 0.5 * (y0 + y1));
            if let Some((centre, radius)) = circle {
                let bow = (0.12 + 0.9 * (x1 - x0).hypot(y1 - y0) / radius).min(0.9);
                (x, y) = (x + bow * (centre.0 - x), y + bow * (centre.1 - y));
            }
            let (colour, opacity, width) = (
                if weight > 0.0 { POSITIVE } else { NEGATIVE },
                0.15 + 0.75 * strength,
                0.6 + 1.2 * strength,
            );
            figure.add(format_args!(
                r#"<path d="M{x0:.1} {y0:.1}Q{x:.1} {y:.1} {x1:.1} {y1:.1}" fill="none" stroke="{colour}" opacity="{opacity:.2}" stroke-width="{width:.1}"/>"#
            ));
        }
        for (&node, &point) in nodes.iter().zip(points) {
            let (colour, shape) = style(self.membership[node]);
            figure.marker(point, dot, colour, shape);
        }
        if nodes.is_empty() {
            figure.text(
                (0.5 * size.0, 0.5 * size.1),
                13.0,
                "middle",
                0.0,
                "No variable has enough edges to be shown.",
            );
        }
        figure
    }

    fn with_legend(&self, figure: Figure) -> Figure {
        let names: Vec<&str> = self.categories.iter().take(24).map(String::as_str).collect();
        let legend = Figure::legend(&names, figure.width, |index| style(Some(index)));
        self.captioned(Figure::grid(&[figure, legend], 1))
    }
}
