//! The HTML report.

use crate::{
    Chart, Figure, Network, Series, heat_map, layout, network::MOST_PLACED, script_data, svg::escape,
};

/// The page must stay under 10 MB, however many variables there are.
const HEAT_MAP_VARIABLES: usize = 120;
const HUBS: usize = 15;

/// A variable's connections: each a mean with its 95% interval.
#[derive(Clone, Copy, Debug, PartialEq)]
#[non_exhaustive]
pub struct Hub {
    /// The number of its partial correlations that are not negligible.
    pub degree: [f64; 3],
    /// The sum of their sizes.
    pub strength: [f64; 3],
}

impl Hub {
    /// Each argument is the mean, the lower end and the upper end.
    pub fn new(degree: [f64; 3], strength: [f64; 3]) -> Self {
        Self { degree, strength }
    }
}

/// What a page shows. Sections whose fields are empty are left out.
#[non_exhaustive]
pub struct Report<'a> {
    /// The heading.
    pub title: String,
    /// The network.
    pub network: Network,
    /// The estimated partial correlation of two different variables.
    pub partial_correlation: &'a dyn Fn(usize, usize) -> f64,
    /// The result, in plain words.
    pub summary: Vec<String>,
    /// What the reader must not miss.
    pub warnings: Vec<String>,
    /// What was done to the data.
    pub notes: Vec<String>,
    /// The false discovery rate that the selected edges were chosen at.
    pub target: Option<f64>,
    /// One for each variable.
    pub hubs: Vec<Hub>,
    /// Points (false discovery rate, number of edges).
    pub curve: Vec<(f64, f64)>,
    /// Named quantities, with each chain's draws.
    pub traces: Vec<(String, Vec<Vec<f64>>)>,
    /// A table whose first row is its header.
    pub diagnostics: Vec<Vec<String>>,
    /// Another such table, of how often each of the sampler's moves was accepted.
    pub acceptance: Vec<Vec<String>>,
    /// Another, of the hidden causes and the variables that each drives.
    pub causes: Vec<Vec<String>>,
}

impl<'a> Report<'a> {
    /// A report with only the network and the heat map.
    pub fn new(title: &str, network: Network, partial_correlation: &'a dyn Fn(usize, usize) -> f64) -> Self {
        Self {
            title: title.into(),
            network,
            partial_correlation,
            summary: Vec::new(),
            warnings: Vec::new(),
            notes: Vec::new(),
            target: None,
            hubs: Vec::new(),
            curve: Vec::new(),
            traces: Vec::new(),
            diagnostics: Vec::new(),
            acceptance: Vec::new(),
            causes: Vec::new(),
        }
    }

    /// Every figure, with a name for its file.
    pub fn figures(&self) -> Vec<(&'static str, Figure)> {
        let circular = self.network.circular("", self.network.legible_degree());
        let linked = self.network.degrees().into_iter().filter(|&degree| degree > 0).count();
        let title = match linked > MOST_PLACED {
            true => format!("{MOST_PLACED} of {linked} connected variables: the hubs and their neighbours"),
            false => String::new(),
        };
        let mut figures = vec![
            ("network-circular", circular),
            ("network-force", self.network.force_directed(&title, 1)),
            ("heat-map", self.heat_map()),
        ];
        figures.extend(
            [("fdr-curve", self.curve()), ("traces", self.traces())]
                .into_iter()
                .filter_map(|(name, figure)| Some((name, figure?))),
        );
        figures
    }

    /// The variables with the most edges, most first.
    fn best_connected(&self, count: usize) -> Vec<usize> {
        let (degrees, mut nodes) =
            (self.network.degrees(), (0..self.network.names.len()).collect::<Vec<_>>());
        nodes.sort_by_key(|&node| std::cmp::Reverse(degrees[node]));
        nodes.truncate(count);
        nodes
    }

    fn heat_map(&self) -> Figure {
        let nodes = self.best_connected(HEAT_MAP_VARIABLES);
        let pairs = || {
            (0..nodes.len())
                .flat_map(|j| (0..j).map(move |i| (i, j)))
                .map(|(i, j)| (i, j, (self.partial_correlation)(nodes[i], nodes[j])))
        };
        let limit = pairs().map(|pair| pair.2.abs()).fold(0.2, f64::max).min(0.5);
        let order: Vec<usize> =
            layout::clustered(nodes.len(), pairs()).into_iter().map(|place| nodes[place]).collect();
        let names: Vec<&str> = order.iter().map(|&node| self.network.names[node].as_str()).collect();
        let all = self.network.names.len();
        let title = if nodes.len() < all {
            format!("The {} best-connected of {all} variables", nodes.len())
        } else {
            String::new()
        };
        self.network
            .captioned(heat_map(&title, &names, limit, |i, j| (self.partial_correlation)(order[i], order[j])))
    }

    fn curve(&self) -> Option<Figure> {
        let (last, rest) = self.curve.split_last()?;
        let points = rest.iter().step_by(self.curve.len().div_ceil(1000)).chain([last]).copied().collect();
        let mut chart =
            Chart::new("", "posterior false discovery rate", "edges", vec![Series::new("", points)]);
        chart.rules.0 = self.target;
        Some(self.network.captioned(Chart::panels(&[chart], 1)))
    }

    fn traces(&self) -> Option<Figure> {
        let line = |(chain, draws): (usize, &Vec<f64>)| {
            let points = draws
                .iter()
                .enumerate()
                .step_by(draws.len().div_ceil(300).max(1))
                .map(|(i, &value)| (i as f64 + 1.0, value));
            Series::new(&format!("chain {}", chain + 1), points.collect())
        };
        let chart = |(name, chains): &(String, Vec<Vec<f64>>)| {
            Chart::new(name, "draw", "", chains.iter().take(8).enumerate().map(line).collect())
        };
        (!self.traces.is_empty()).then(|| {
            self.network.captioned(Chart::panels(&self.traces.iter().map(chart).collect::<Vec<_>>(), 2))
        })
    }

    fn hub_table(&self) -> Vec<Vec<String>> {
        let degrees = self.network.degrees();
        let header = ["Variable", "Selected edges", "Degree (95% interval)", "Strength (95% interval)"];
        let row = |node: usize| {
            let mut row = vec![self.network.names[node].clone(), degrees[node].to_string()];
            if let Some(Hub { degree: d, strength: s }) = self.hubs.get(node) {
                row.extend([
                    format!("{:.1} ({:.0} to {:.0})", d[0], d[1], d[2]),
                    format!("{:.2} ({:.2} to {:.2})", s[0], s[1], s[2]),
                ]);
            }
            row
        };
        let header =
            header[..if self.hubs.is_empty() { 2 } else { 4 }].iter().map(|&title| title.into()).collect();
        [header]
            .into_iter()
            .chain(self.best_connected(HUBS).into_iter().filter(|&node| degrees[node] > 0).map(row))
            .collect()
    }

    /// One file that needs no network.
    pub fn html(&self) -> String {
        let wrap = |open: &str, close: &str, items: &[String]| {
            items.iter().map(|item| format!("{open}{}{close}\n", escape(item))).collect::<String>()
        };
        let table = |rows: &[Vec<String>]| {
            let row = |(i, cells): (usize, &Vec<String>)| {
                format!(
                    "<tr>{}</tr>",
                    if i == 0 { wrap("<th>", "</th>", cells) } else { wrap("<td>", "</td>", cells) }
                )
            };
            format!(
                "<div class=\"scroll\"><table>{}</table></div>",
                rows.iter().enumerate().map(row).collect::<String>()
            )
        };
        let figure = |name: &str, figure: Figure| {
            format!(
                "<figure data-name=\"{name}\">{}<button class=\"save\">Save as SVG</button></figure>",
                figure.to_svg()
            )
        };
        let section = |title: &str, help: &str, content: String| {
            format!("<section><h2>{title}</h2><p class=\"help\">{help}</p>\n{content}</section>\n")
        };

        let mut body = format!(
            "<h1>{}</h1>\n<section id=\"summary\">{}",
            escape(&self.title),
            wrap("<p>", "</p>", &self.summary)
        );
        body += &wrap("<p class=\"warning\">", "</p>", &self.warnings);
        if !self.notes.is_empty() {
            body +=
                &format!("<h3>What was done to the data</h3><ul>{}</ul>", wrap("<li>", "</li>", &self.notes));
        }
        body += "</section>\n";
        body += include_str!("../assets/network.html");
        if !self.causes.is_empty() {
            let help = "Causes that are not in the table and act on many variables. The edges are what is left beside them. \
                        One of these may blend several real ones.";
            body += &section("Hidden causes", help, table(&self.causes));
        }
        let hubs = self.hub_table();
        if hubs.len() > 1 {
            let help = "The variables with the most edges. Degree counts, and strength adds up, a variable's partial correlations \
                        in each posterior draw, so both take in edges too uncertain to be selected.";
            body += &section(
                "Hubs",
                if self.hubs.is_empty() { "The variables with the most edges." } else { help },
                table(&hubs),
            );
        }
        body += &section(
            "Partial correlations",
            "Every pair, selected or not, with related variables side by side.",
            figure("heat-map", self.heat_map()),
        );
        if let Some(curve) = self.curve() {
            let help = "Pairs enter from the most probable down. The dashed line is the target. The curve levels off because only pairs more likely real than not are selected.";
            body += &section("Edges against false discovery rate", help, figure("fdr-curve", curve));
        }
        if let Some(traces) = self.traces() {
            let help = "Chains that have converged overlap and do not drift. R-hat should be near 1. ESS is the number of independent draws that would be as informative.";
            body += &section("Convergence", help, table(&self.diagnostics) + &figure("traces", traces));
        }
        if !self.acceptance.is_empty() {
            let help = "How often each kind of proposal changed a chain, burn-in included. In a sparse graph nearly every \
                        proposal to add something is refused.";
            body += &section("Moves", help, table(&self.acceptance));
        }
        format!(
            "<!DOCTYPE html>\n<html lang=\"en\"><head><meta charset=\"utf-8\">\n\
             <meta name=\"viewport\" content=\"width=device-width, initial-scale=1\">\n\
             <meta http-equiv=\"Content-Security-Policy\" content=\"default-src 'none'; style-src 'unsafe-inline'; script-src 'unsafe-inline'\">\n\
             <title>{}</title><style>{}</style></head>\n<body><main>{body}</main>\n\
             <script id=\"data\" type=\"application/json\">{}</script>\n<script>{}</script>\n</body></html>\n",
            escape(&self.title),
            include_str!("../assets/report.css"),
            script_data::json(&self.network, self.target),
            include_str!("../assets/report.js"),
        )
    }
}
