//! The two drawings of a network.

use std::f64::consts::TAU;

use crate::{
    Figure, Network,
    arrow::{Arrow, LOOP_ROOM},
    key::WidthScale,
    layout,
    network::{MOST_EDGES, MOST_LABELS, style},
    svg::{label_width, short},
};

/// A smaller variable has no room for a ring.
const LEAST_RINGED: f64 = 4.0;

/// A loop of this weight is drawn at full strength.
const STRONG_LOOP: f64 = 0.5;

/// A drawing has these variables at these points, with this radius.
struct Scene<'a> {
    size: (f64, f64),
    nodes: &'a [usize],
    points: &'a [(f64, f64)],
    dot: f64,
    /// If they lie on a circle, this is its centre and its radius, and edges bow towards the centre.
    circle: Option<((f64, f64), f64)>,
}

/// Variables, and where each lies in the unit square.
pub(crate) struct Placing {
    nodes: Vec<usize>,
    unit: Vec<(f64, f64)>,
}

impl Network {
    /// The paper's drawing: the variables with at least `least_degree` edges on a circle, joined by
    /// blue (positive) and red (negative) arcs whose width and opacity show their strength. Among more than 2,000 variables,
    /// both drawings add the neighbours of those, and keep the 2,000 round the best connected.
    pub fn circular(&self, title: &str, least_degree: usize) -> Figure {
        self.round(title, &self.arranged(&self.with_degree(least_degree)), self.is_directed)
    }

    /// Draws these `nodes` on the circle, in this order, and perhaps leaves room for `loops` between them and their labels.
    pub(crate) fn round(&self, title: &str, nodes: &[usize], loops: bool) -> Figure {
        let rim = if loops { LOOP_ROOM } else { 0.0 };
        let count = nodes.len().max(1) as f64;
        let radius = (2.4 * count).clamp(130.0, 380.0);
        let font = (0.95 * TAU * radius / count).min(12.0);
        let labelled = nodes.len() <= MOST_LABELS;
        let half = radius
            + rim
            + 16.0
            + label_width(nodes.iter().filter(|_| labelled).map(|&node| self.names[node].as_str()), font);
        let at = |place: usize, radius: f64| {
            let (sine, cosine) = (TAU * place as f64 / count).sin_cos();
            (half + radius * sine, 26.0 + half - radius * cosine)
        };
        let points: Vec<_> = (0..nodes.len()).map(|place| at(place, radius)).collect();
        let scene = Scene {
            size: (2.0 * half, 2.0 * half + 26.0),
            nodes,
            points: &points,
            dot: (0.4 * font).max(1.2),
            circle: Some((at(0, 0.0), radius)),
        };
        let scale = WidthScale::of([self]);
        let mut figure = self.draw(title, scene, scale);
        for (place, &node) in nodes.iter().enumerate().filter(|_| labelled) {
            let angle = 360.0 * place as f64 / count;
            let (anchor, angle) = if angle < 180.0 { ("start", angle - 90.0) } else { ("end", angle + 90.0) };
            figure.text(at(place, radius + rim + 9.0), font, anchor, angle, &short(&self.names[node]));
        }
        self.with_legend(figure, scale)
    }

    /// The variables with at least `least_degree` edges, placed so that neighbours lie close.
    pub fn force_directed(&self, title: &str, least_degree: usize) -> Figure {
        self.placed(title, &self.placing(least_degree), WidthScale::of([self]))
    }

    /// Where [`force_directed`](Self::force_directed) puts each variable that it draws, in the unit square.
    pub fn positions(&self, least_degree: usize) -> Vec<(usize, (f64, f64))> {
        let Placing { nodes, unit } = self.placing(least_degree);
        nodes.into_iter().zip(unit).collect()
    }

    pub(crate) fn placing(&self, least_degree: usize) -> Placing {
        let nodes = self.clustered(&self.with_degree(least_degree));
        Placing { unit: layout::force_directed(nodes.len(), &self.links(&nodes, self.selected())), nodes }
    }

    /// The `placing` and the `scale` may be those of other networks of the same variables.
    pub(crate) fn placed(&self, title: &str, Placing { nodes, unit }: &Placing, scale: WidthScale) -> Figure {
        let side = (70.0 * (nodes.len() as f64).sqrt()).clamp(260.0, 760.0);
        let points: Vec<_> = unit.iter().map(|(x, y)| (70.0 + side * x, 56.0 + side * y)).collect();
        let radius = if nodes.len() > MOST_LABELS { 2.5 } else { 7.0 };
        let scene =
            Scene { size: (side + 140.0, side + 80.0), nodes, points: &points, dot: radius, circle: None };
        let mut figure = self.draw(title, scene, scale);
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
        self.with_legend(figure, scale)
    }

    fn draw(
        &self,
        title: &str,
        Scene { size, nodes, points, dot, circle }: Scene,
        scale: WidthScale,
    ) -> Figure {
        let mut figure = Figure::new(size.0, size.1);
        figure.text((0.5 * size.0, 14.0), 13.0, "middle", 0.0, title);
        let mut links = self.among(nodes, self.selected());
        links.sort_by(|a, b| b.2.weight.abs().total_cmp(&a.2.weight.abs()));
        // Loops are far stronger than other edges, which would all look faint beside them.
        let sizes =
            Vec::from_iter(links.iter().filter(|link| link.0 != link.1).map(|link| link.2.weight.abs()));
        let strong = sizes.get(sizes.len() / 20).map_or(1.0, |size| size.max(1e-9));
        for &(a, b, edge) in links.iter().take(MOST_EDGES).rev() {
            let ((x0, y0), (x1, y1), strength) = (
                points[a],
                points[b],
                (edge.weight.abs() / if a == b { STRONG_LOOP } else { strong }).min(1.0),
            );
            let (mut x, mut y) = (0.5 * (x0 + x1), 0.5 * (y0 + y1));
            if let Some((centre, radius)) = circle {
                let bow = (0.12 + 0.9 * (x1 - x0).hypot(y1 - y0) / radius).min(0.9);
                (x, y) = (x + bow * (centre.0 - x), y + bow * (centre.1 - y));
            }
            let (colour, opacity, width) =
                (self.colour_of(edge), 0.15 + 0.75 * strength, scale.width(edge.weight));
            let dashes = if edge.is_dashed() { r#" stroke-dasharray="5 4""# } else { "" };
            if self.is_directed {
                let arrow = match a == b {
                    true => Arrow::round(
                        points[a],
                        circle.map_or((x0, y0 + 1.0), |((x, y), _)| (2.0 * x0 - x, 2.0 * y0 - y)),
                        dot,
                    ),
                    false => Arrow::between(points[a], points[b], dot),
                };
                let Arrow { shaft, head } = arrow;
                figure.add(format_args!(
                    r#"<g opacity="{opacity:.2}"><path d="{shaft}" fill="none" stroke="{colour}" stroke-width="{width:.1}"{dashes}/><path d="{head}" fill="{colour}"/></g>"#
                ));
                continue;
            }
            figure.add(format_args!(
                r#"<path d="M{x0:.1} {y0:.1}Q{x:.1} {y:.1} {x1:.1} {y1:.1}" fill="none" stroke="{colour}" opacity="{opacity:.2}" stroke-width="{width:.1}"{dashes}/>"#
            ));
        }
        for (&node, &point) in nodes.iter().zip(points) {
            let (colour, shape) = style(self.membership[node]);
            match self.predictability.get(node).filter(|_| dot >= LEAST_RINGED) {
                Some(&share) => {
                    figure.ring(point, dot, share);
                    figure.marker(point, 0.5 * dot, colour, shape);
                }
                None => figure.marker(point, dot.min(4.5), colour, shape),
            }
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

    fn with_legend(&self, figure: Figure, scale: WidthScale) -> Figure {
        let names: Vec<&str> = self.categories.iter().take(24).map(String::as_str).collect();
        let legend = Figure::legend(&names, figure.width, |index| style(Some(index)));
        let key = self.key(scale, figure.width);
        self.captioned(Figure::grid(&[figure, key, legend], 1))
    }
}
