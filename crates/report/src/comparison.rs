//! The report of two groups or more.

use crate::{
    AtRate, Figure, Network,
    html::{self, Words},
    hub,
    key::WidthScale,
    run, script_data,
    svg::{HIGHER, LOWER, short},
};

/// What the page of a comparison shows. Sections whose fields are empty are left out.
#[derive(Clone, Debug, PartialEq)]
#[non_exhaustive]
pub struct Comparison {
    /// The heading.
    pub title: String,
    /// Each group's label and network.
    groups: Vec<(String, Network)>,
    /// The pairs that differ. Each one's weight is its partial correlation in the second group, less that in the first.
    /// Among more groups it is the largest less the least.
    differences: Network,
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
    /// The false discovery rate that the selected edges and differences were chosen at.
    pub target: Option<f64>,
    /// For each variable, the difference in its strength: the mean, the lower end and the upper end.
    pub strengths: Vec<[f64; 3]>,
    /// A table whose first row is its header, of what each group has in all.
    pub totals: Vec<Vec<String>>,
    /// For each of the first two groups, a table of its most outlying rows.
    pub rows: [Vec<Vec<String>>; 2],
    /// Another for each of those, of the sources of expected pairs and how often each is right.
    pub sources: [Vec<Vec<String>>; 2],
    /// Each further group has both of those tables here.
    further: Vec<[Vec<Vec<String>>; 2]>,
    /// Named quantities, with each chain's draws.
    pub traces: Vec<(String, Vec<Vec<f64>>)>,
    /// Another table, of how well the chains mixed.
    pub diagnostics: Vec<Vec<String>>,
    /// Another, of how often each of the sampler's moves was accepted.
    pub acceptance: Vec<Vec<String>>,
    /// These say how the sampler ran, for a reader who knows samplers.
    pub details: Vec<String>,
    /// The page says this at each of the [`other_rates`](crate::other_rates). Without it only the edges follow the rate.
    pub at_other_rates: Vec<AtRate>,
}

impl Comparison {
    /// A report with only the three networks: each group's with its label, and one whose weights are the second group's
    /// partial correlations less the first's. It is `None` unless they all have the same variables.
    pub fn new(title: &str, groups: [(String, Network); 2], differences: Network) -> Option<Self> {
        Self::of_groups(title, groups.into(), differences)
    }

    /// Makes the same of 2 to 26 groups, which the page names by the letters. It is `None` for any other number.
    pub fn of_groups(title: &str, groups: Vec<(String, Network)>, differences: Network) -> Option<Self> {
        let are_alike = groups.iter().all(|group| group.1.names == differences.names);
        let meanings: &[&str] =
            if groups.len() > 2 { &["differs between groups"] } else { &["higher in B", "lower in B"] };
        (are_alike && (2..=26).contains(&groups.len())).then(|| Self {
            title: title.into(),
            further: vec![Default::default(); groups.len() - 2],
            groups,
            differences: differences.coloured([HIGHER, LOWER], meanings),
            headline: String::new(),
            summary: Vec::new(),
            warnings: Vec::new(),
            notes: Vec::new(),
            methods: String::new(),
            target: None,
            strengths: Vec::new(),
            totals: Vec::new(),
            rows: Default::default(),
            sources: Default::default(),
            traces: Vec::new(),
            diagnostics: Vec::new(),
            acceptance: Vec::new(),
            details: Vec::new(),
            at_other_rates: Vec::new(),
        })
    }

    /// The first group's network, the second's, and that of the differences.
    pub fn networks(&self) -> [&Network; 3] {
        [&self.groups[0].1, &self.groups[1].1, &self.differences]
    }

    /// Gives every group's network, and then that of the differences.
    pub fn all_networks(&self) -> impl Iterator<Item = &Network> {
        self.groups.iter().map(|group| &group.1).chain([&self.differences])
    }

    /// Gives the `group` at any place its tables of [`rows`](Self::rows) and of [`sources`](Self::sources). It does nothing if
    /// there is no such group.
    pub fn set_tables(&mut self, group: usize, rows: Vec<Vec<String>>, sources: Vec<Vec<String>>) {
        match group.checked_sub(2) {
            None => (self.rows[group], self.sources[group]) = (rows, sources),
            Some(at) if at < self.further.len() => self.further[at] = [rows, sources],
            Some(_) => {}
        }
    }

    /// Gives each group's label with its table of rows, and with that of sources.
    fn tables(&self) -> impl Iterator<Item = (run::Labelled<'_>, run::Labelled<'_>)> {
        let tables =
            self.rows.iter().zip(&self.sources).chain(self.further.iter().map(|own| (&own[0], &own[1])));
        let each = self.groups.iter().zip(tables);
        each.map(|((label, _), (rows, sources))| ((&**label, &rows[..]), (&**label, &sources[..])))
    }

    /// Every figure, with a name for its file.
    pub fn figures(&self) -> Vec<(&'static str, Figure)> {
        let placing = self.differences.union(&Vec::from_iter(self.all_networks())).placing(1);
        let scale = WidthScale::of(self.groups.iter().map(|group| &group.1));
        let drawn = |(letter, (label, network)): (char, &(String, Network))| {
            network.placed(&format!("{letter}: {}", short(label)), &placing, scale)
        };
        let each = Vec::from_iter(('A'..).zip(&self.groups).map(drawn));
        let title = match self.further.is_empty() {
            true => format!("Green is higher in {}, and pink lower", short(&self.groups[1].0)),
            false => "The pairs that differ".into(),
        };
        let title =
            if self.differences.selected().next().is_some() { &title } else { "No difference was found" };
        let differences = self.differences.placed(title, &placing, WidthScale::of([&self.differences]));
        let figures = [
            (
                "networks",
                Some(Figure::grid(&each, (each.len() as f64).sqrt().ceil() as usize).at_rate(self.target)),
            ),
            ("differences", Some(differences.at_rate(self.target))),
            ("strength-differences", self.strength_chart()),
            ("traces", run::traces(&self.traces)),
        ];
        figures.into_iter().filter_map(|(name, figure)| Some((name, figure?))).collect()
    }

    fn strength_chart(&self) -> Option<Figure> {
        let rows = self.differences.names.iter().map(String::as_str).zip(self.strengths.iter().copied());
        let title = if self.further.is_empty() {
            "Strength in B, less that in A"
        } else {
            "Largest strength, less the least"
        };
        (!self.strengths.is_empty()).then(|| hub::largest(title, rows.collect()))
    }

    /// One file that needs no network.
    pub fn html(&self) -> String {
        let help = "Strength adds up the sizes of partial correlations: all of them, or one variable's. The intervals are 95% \
                    ones, and make no allowance for the number of variables or groups. strength_differences.csv has every variable.";
        let section = |chart: Figure| {
            let content = format!("<div id=\"totals\">{}</div>", html::table(&self.totals))
                + &html::figure("strength-differences", &chart);
            html::section("strength", "Strength", help, &content)
        };
        let findings = self.strength_chart().map(section).unwrap_or_default()
            + &run::sources(self.tables().map(|own| own.1));
        let checks = run::outlying_rows(self.tables().map(|own| own.0))
            + &run::sections(&self.details, run::traces(&self.traces), &self.diagnostics, &self.acceptance);
        let Self { title, headline, summary, warnings, notes, methods, at_other_rates, .. } = self;
        let data = script_data::json(&self.differences, &self.groups, self.target, at_other_rates);
        Words { title, headline, summary, warnings, notes, methods, at_other_rates }.page(
            &findings,
            &checks,
            &data,
            &|at| vec![("totals", html::table(&at.totals))],
        )
    }
}
