//! The report of a diary or a panel.

use crate::{
    AtRate, Figure, Network,
    html::{self, Words},
    hub, run, script_data,
};

/// What the page of a diary shows. Sections whose fields are empty are left out.
#[derive(Clone, Debug, PartialEq)]
#[non_exhaustive]
pub struct Temporal {
    /// This is the heading.
    pub title: String,
    lags: Network,
    /// These are the contemporaneous network and any between persons, each after its title.
    undirected: Vec<(String, Network)>,
    /// The page opens with this sentence. Default: the first of the summary.
    pub headline: String,
    /// This is the result, in plain words.
    pub summary: Vec<String>,
    /// The reader must not miss these.
    pub warnings: Vec<String>,
    /// These say what was done to the data.
    pub notes: Vec<String>,
    /// This is a paragraph for the methods section of a paper.
    pub methods: String,
    /// The selected edges were chosen at this false discovery rate.
    pub target: Option<f64>,
    /// Each variable has its in-strength, its out-strength and its own lag, each as a mean, a lower end and an upper end.
    pub strengths: Vec<[[f64; 3]; 3]>,
    /// These are named quantities, with each chain's draws.
    pub traces: Vec<(String, Vec<Vec<f64>>)>,
    /// This table, whose first row is its header, says how well the chains mixed.
    pub diagnostics: Vec<Vec<String>>,
    /// This one says how often each of the sampler's moves was accepted.
    pub acceptance: Vec<Vec<String>>,
    /// These say how the sampler ran, for a reader who knows samplers.
    pub details: Vec<String>,
    /// The page says this at each of the [`other_rates`](crate::other_rates). Without it only the edges follow the rate.
    pub at_other_rates: Vec<AtRate>,
}

impl Temporal {
    /// Makes a report with only the networks. It is `None` unless the `lags` are [directed](Network::directed), and all have
    /// the same variables.
    pub fn new(
        title: &str,
        lags: Network,
        contemporaneous: Network,
        between: Option<Network>,
    ) -> Option<Self> {
        let titles = ["Contemporaneous", "Between persons"].map(String::from);
        let undirected = Vec::from_iter(titles.into_iter().zip([contemporaneous].into_iter().chain(between)));
        (lags.is_directed && undirected.iter().all(|own| own.1.names == lags.names)).then(|| Self {
            title: title.into(),
            lags,
            undirected,
            headline: String::new(),
            summary: Vec::new(),
            warnings: Vec::new(),
            notes: Vec::new(),
            methods: String::new(),
            target: None,
            strengths: Vec::new(),
            traces: Vec::new(),
            diagnostics: Vec::new(),
            acceptance: Vec::new(),
            details: Vec::new(),
            at_other_rates: Vec::new(),
        })
    }

    /// Gives the temporal network, the contemporaneous one, and any between persons.
    pub fn networks(&self) -> Vec<&Network> {
        [&self.lags].into_iter().chain(self.undirected.iter().map(|own| &own.1)).collect()
    }

    /// Gives every figure, with a name for its file.
    pub fn figures(&self) -> Vec<(&'static str, Figure)> {
        let all = self.lags.union(&self.networks());
        let order = all.arranged(&all.with_degree(all.legible_degree()));
        let titles = ["Temporal"].into_iter().chain(self.undirected.iter().map(|own| &*own.0));
        let drawn = Vec::from_iter(
            self.networks()
                .into_iter()
                .zip(titles)
                .map(|(own, title)| own.round(title, &order, true).at_rate(self.target)),
        );
        let others = [("strengths", self.strength_chart()), ("traces", run::traces(&self.traces))];
        [("networks", Figure::grid(&drawn, 3))]
            .into_iter()
            .chain(["temporal", "contemporaneous", "between"].into_iter().zip(drawn))
            .chain(others.into_iter().filter_map(|(name, figure)| Some((name, figure?))))
            .collect()
    }

    fn strength_chart(&self) -> Option<Figure> {
        let chart = |(at, title): (usize, &str)| {
            let rows =
                self.lags.names.iter().zip(&self.strengths).map(|(name, own)| (name.as_str(), own[at]));
            hub::largest(title, rows.collect())
        };
        let charts = ["In-strength", "Out-strength", "Own lag"].into_iter().enumerate().map(chart);
        (!self.strengths.is_empty()).then(|| Figure::grid(&Vec::from_iter(charts), 3))
    }

    /// Gives one file that needs no network.
    pub fn html(&self) -> String {
        let help = "In-strength adds up the sizes of the lags from other variables, and out-strength those to other variables. \
                    The intervals are 95% ones. nodes_temporal.csv has every variable, and person_lags.csv each person's lags.";
        let section = |chart| {
            html::section(
                "strength",
                "What predicts, and what is predicted",
                help,
                &html::figure("strengths", &chart),
            )
        };
        let findings = self.strength_chart().map(section).unwrap_or_default();
        let checks =
            run::sections(&self.details, run::traces(&self.traces), &self.diagnostics, &self.acceptance);
        let Self { title, headline, summary, warnings, notes, methods, at_other_rates, .. } = self;
        let data = script_data::json(&self.lags, &self.undirected, self.target, at_other_rates);
        Words { title, headline, summary, warnings, notes, methods, at_other_rates }.page(
            &findings,
            &checks,
            &data,
            &|_| Vec::new(),
        )
    }
}
