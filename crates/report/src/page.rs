//! The report of one network.

use crate::{
    AtRate, Chart, Figure, Hub, Network, Series, Verdict,
    heat_map::{verdict_map, with_unsigned},
    html::{self, Words},
    hub, layout,
    network::MOST_PLACED,
    run, script_data,
};

/// The page must stay under 10 MB, however many variables there are.
const MAPPED_VARIABLES: usize = 120;

/// Which pairs are present, undecided and absent.
#[derive(Clone, Copy)]
#[non_exhaustive]
pub struct Verdicts<'a> {
    /// How many are each, in that order.
    pub counts: [usize; 3],
    /// The class of two different variables.
    pub of: &'a dyn Fn(usize, usize) -> Verdict,
}

impl<'a> Verdicts<'a> {
    /// From its two fields.
    pub fn new(counts: [usize; 3], of: &'a dyn Fn(usize, usize) -> Verdict) -> Self {
        Self { counts, of }
    }

    /// A bar with a share for each class, and its key.
    fn bar(&self) -> String {
        let (mut bar, mut key) = (String::new(), String::new());
        for (class, count) in Verdict::ALL.into_iter().zip(self.counts) {
            let (name, colour) = (class.name(), class.colour());
            bar += &format!("<span style=\"flex: {count} 0 0; background: {colour}\"></span>");
            key += &format!(
                "<span><span class=\"swatch\" style=\"background: {colour}\"></span>{count} {name}</span>"
            );
        }
        format!("<div class=\"bar\">{bar}</div><p class=\"key\" id=\"counts\">{key}</p>")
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
    /// The sentence that the page opens with. Default: the first of the summary.
    pub headline: String,
    /// The result, in plain words.
    pub summary: Vec<String>,
    /// What the reader must not miss.
    pub warnings: Vec<String>,
    /// What was done to the data.
    pub notes: Vec<String>,
    /// A paragraph for the methods section of a paper.
    pub methods: String,
    /// Each pair's class.
    pub verdicts: Option<Verdicts<'a>>,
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
    /// Another, of the sources of expected pairs and how often each is right.
    pub sources: Vec<Vec<String>>,
    /// Another, of what the levels of nominal variables do.
    pub levels: Vec<Vec<String>>,
    /// Another, of the most outlying rows.
    pub rows: Vec<Vec<String>>,
    /// Another, of the communities and their variables.
    pub communities: Vec<Vec<String>>,
    /// A [map](crate::difference_map) of which edges differ in strength.
    pub edge_differences: Option<Figure>,
    /// Another, of the variables.
    pub variable_differences: Option<Figure>,
    /// These say how the sampler ran, for a reader who knows samplers.
    pub details: Vec<String>,
    /// The page says this at each of the [`other_rates`](crate::other_rates). Without it only the edges follow the rate.
    pub at_other_rates: Vec<AtRate>,
}

impl<'a> Report<'a> {
    /// A report with only the network and the heat map.
    pub fn new(title: &str, network: Network, partial_correlation: &'a dyn Fn(usize, usize) -> f64) -> Self {
        Self {
            title: title.into(),
            network,
            partial_correlation,
            headline: String::new(),
            methods: String::new(),
            verdicts: None,
            summary: Vec::new(),
            warnings: Vec::new(),
            notes: Vec::new(),
            target: None,
            hubs: Vec::new(),
            curve: Vec::new(),
            traces: Vec::new(),
            diagnostics: Vec::new(),
            acceptance: Vec::new(),
            details: Vec::new(),
            at_other_rates: Vec::new(),
            causes: Vec::new(),
            sources: Vec::new(),
            levels: Vec::new(),
            rows: Vec::new(),
            communities: Vec::new(),
            edge_differences: None,
            variable_differences: None,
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
        let (partial_correlations, verdicts) = self.maps();
        let charts: Vec<Figure> =
            hub::charts(&self.network, &self.hubs).into_iter().map(|chart| chart.1).collect();
        let variables = (!charts.is_empty()).then(|| self.network.captioned(Figure::grid(&charts, 4)));
        let figures = [
            ("network-circular", Some(circular.at_rate(self.target))),
            ("network-force", Some(self.network.force_directed(&title, 1).at_rate(self.target))),
            ("heat-map", Some(partial_correlations)),
            ("fdr-curve", self.curve(self.target)),
            ("traces", self.traces()),
            ("evidence", verdicts),
            ("variables", variables),
        ];
        figures
            .into_iter()
            .filter_map(|(name, figure)| Some((name, figure?)))
            .chain(self.differences())
            .collect()
    }

    fn differences(&self) -> impl Iterator<Item = (&'static str, Figure)> {
        let maps = [
            ("edge-differences", &self.edge_differences),
            ("variable-differences", &self.variable_differences),
        ];
        maps.into_iter().filter_map(|(name, map)| Some((name, self.network.captioned(map.clone()?))))
    }

    /// Of the partial correlations and of the classes, in one order.
    fn maps(&self) -> (Figure, Option<Figure>) {
        let nodes = self.network.best_connected(MAPPED_VARIABLES);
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
        let value = |i: usize, j: usize| (self.partial_correlation)(order[i], order[j]);
        let values =
            with_unsigned(&title, &names, limit, value, |i, j| self.network.is_signed(order[i], order[j]));
        let classes = self
            .verdicts
            .map(|verdicts| verdict_map(&title, &names, |i, j| (verdicts.of)(order[i], order[j])));
        (self.network.captioned(values), classes.map(|figure| self.network.captioned(figure)))
    }

    /// Its dashed line is at this `rate`.
    fn curve(&self, rate: Option<f64>) -> Option<Figure> {
        let (last, rest) = self.curve.split_last()?;
        let points = rest.iter().step_by(self.curve.len().div_ceil(1000)).chain([last]).copied().collect();
        let mut chart =
            Chart::new("", "posterior false discovery rate", "edges", vec![Series::new("", points)]);
        chart.rules.0 = rate;
        Some(self.network.captioned(Chart::panels(&[chart], 1)))
    }

    fn traces(&self) -> Option<Figure> {
        run::traces(&self.traces).map(|figure| self.network.captioned(figure))
    }

    /// Gives the markup of the variables with the largest `degrees`, or none if they are all zero.
    fn hub_table(&self, degrees: &[usize]) -> String {
        let table = hub::table(&self.network.names, degrees, &self.hubs);
        if table.len() < 2 {
            return String::new();
        }
        format!("<h3>The variables with the most edges</h3>{}", html::table(&table))
    }

    fn variables(&self) -> String {
        // A higher rate may give edges to a graph that has none.
        if self.network.edges.is_empty() {
            return String::new();
        }
        let help = "Means and 95% intervals; nodes.csv has every variable. Degree counts a variable's partial correlations in \
                    each posterior draw, strength adds up their sizes, and expected influence keeps their signs, so all take in \
                    edges too uncertain to be selected. Predictability is the share of its variance that the others explain. \
                    Bridge measures count only the edges to other categories, or without those to other communities, which \
                    are those of the fit's own rate.";
        let chart = |(title, figure): (&str, Figure)| {
            html::figure(&title.to_lowercase().replace(' ', "-"), &self.network.captioned(figure))
        };
        let charts: String = hub::charts(&self.network, &self.hubs).into_iter().map(chart).collect();
        let content = format!(
            "<div class=\"charts\">{charts}</div><div id=\"hubs\">{}</div>",
            self.hub_table(&self.network.degrees())
        );
        html::section("variables", "Variables", if self.hubs.is_empty() { "" } else { help }, &content)
    }

    /// One file that needs no network.
    pub fn html(&self) -> String {
        let ((partial_correlations, classes), mut findings) = (self.maps(), String::new());
        if let Some((verdicts, map)) = self.verdicts.zip(classes) {
            let help = "Each pair by its Bayes factor: present above 10, and absent below 1/10. Between those the data are too \
                        few to tell, so a missing edge is no evidence of independence. The selected edges keep to the false \
                        discovery rate, and these classes do not. Any pair that you gave as present or absent is blank.";
            findings += &html::section(
                "evidence",
                "Present, absent or undecided",
                help,
                &(verdicts.bar() + &html::figure("evidence", &map)),
            );
        }
        findings += &run::sources([("", &self.sources[..])]);
        if !self.levels.is_empty() {
            let help = "An edge of a nominal variable is purple, and has a size and no sign. Here is how far its levels move the \
                        neighbour from its average, with 95% intervals. On a nominal neighbour they move the probability of a \
                        level. level_effects.csv has every level.";
            findings += &html::section("levels", "Nominal variables", help, &html::table(&self.levels));
        }
        findings += &self.variables();
        let maps: String = self.differences().map(|(name, map)| html::figure(name, &map)).collect();
        if !maps.is_empty() {
            let help = "Is one edge stronger than another, or one variable more central? A cell is dark if the 95% interval of \
                        their difference leaves out zero. Point at it for the numbers. A light cell does not show that the two \
                        are equal, and the cells are not corrected for their number.";
            findings += &html::section(
                "leads",
                "Which is stronger?",
                help,
                &format!("<div class=\"charts\">{maps}</div>"),
            );
        }
        if !self.communities.is_empty() {
            let help = "Groups of variables with more and stronger edges among themselves than to the rest. A variable's \
                        stability is the share of the posterior draws in which it keeps its community. nodes.csv has every variable.";
            findings += &html::section("communities", "Communities", help, &html::table(&self.communities));
        }
        if !self.causes.is_empty() {
            let help = "Causes that are not in the table and act on many variables. The edges are what is left beside them. \
                        One of these may blend several real ones.";
            findings += &html::section("causes", "Hidden causes", help, &html::table(&self.causes));
        }
        let help = "Every pair, selected or not, with related variables side by side.";
        findings += &html::section(
            "pairs",
            "Partial correlations",
            help,
            &html::figure("heat-map", &partial_correlations),
        );
        let help = "Pairs enter from the most probable down. The dashed line is the chosen rate. The curve levels off because only \
                    pairs more likely real than not are selected.";
        let curve_at = |rate| self.curve(rate).map(|curve| html::figure("fdr-curve", &curve));
        let curve = |figure| {
            let content = format!("<div id=\"curve-figure\">{figure}</div>");
            html::section("curve", "Edges against false discovery rate", help, &content)
        };
        let checks = run::outlying_rows([("", &self.rows[..])])
            + &curve_at(self.target).map(curve).unwrap_or_default()
            + &run::sections(&self.details, self.traces(), &self.diagnostics, &self.acceptance);
        let Self { title, headline, summary, warnings, notes, methods, at_other_rates, .. } = self;
        let data = script_data::json(&self.network, &[], self.target, at_other_rates);
        let parts_at = |at: &AtRate| {
            vec![
                ("hubs", self.hub_table(&at.degrees)),
                ("curve-figure", curve_at(Some(at.rate)).unwrap_or_default()),
            ]
        };
        Words { title, headline, summary, warnings, notes, methods, at_other_rates }
            .page(&findings, &checks, &data, &parts_at)
    }
}
