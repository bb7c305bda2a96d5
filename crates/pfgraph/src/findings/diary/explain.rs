//! The account of a diary, in plain words.

use pfgraph_model::{
    Estimate, Symmetric,
    engine::{FEWEST_PERSONS, LONGEST_GAP},
};
use pfgraph_report::AtRate;
use pfgraph_text::{Message, Setting, Spelling, listed};
use serde_json::Value;

use super::{Dynamics, dynamics::sampled};
use crate::{
    Network, Result, Rows,
    findings::{
        account::{Account, Page, Words, worded},
        methods, mixing,
        phrases::{and, as_percent, counted, headline, remark, shown_epsilon, unstable},
    },
};

/// A variable whose own lag is above this wanders, as a price does.
const WANDERING: f64 = 0.95;

/// With fewer persons than this, the summary says that the graph between them has little power.
const MANY_PERSONS: usize = 100;

fn with_interval(Estimate { mean, lower, upper, .. }: Estimate) -> String {
    format!("{mean:.3} (95% interval {lower:.3} to {upper:.3})")
}

impl Account for Dynamics {
    fn totals(&self) -> Value {
        self.json()
    }

    fn page(&self, words: Words, _: Option<&Symmetric>, files: bool) -> Result<Page> {
        self.report(words, files)
    }

    fn headline(&self) -> String {
        let names = ["temporal edge", "contemporaneous edge", "between-person edge"];
        let found = Vec::from_iter(
            self.edge_counts().into_iter().zip(names).map(|(count, name)| counted(count, name)),
        );
        format!("Found {} among {} variables.", and(&found), self.record.names.len())
    }

    fn at_rate(&self, rate: f64, spelling: Spelling) -> Result<AtRate> {
        let outline = self.outline_at(rate)?;
        Ok(worded(&outline, rate, outline.edge_counts(), spelling))
    }

    fn details(&self) -> Vec<String> {
        let threshold = format!("An edge is an effect beyond ±{}.", shown_epsilon(sampled(&self.cross).1));
        let spreads = (self.facts().persons.len() > 1).then(|| {
            let [cross, own] = self.spreads().map(with_interval);
            format!("From person to person, lags have a standard deviation of {cross} between variables, and own lags of {own}.")
        });
        let run = [
            mixing::course(&self.contemporaneous),
            mixing::agreement(&self.cross, "the temporal edges"),
            mixing::agreement(&self.contemporaneous, "the contemporaneous edges"),
            Some(mixing::statistics(&self.networks())),
        ];
        [Some(threshold), spreads].into_iter().chain(run).flatten().collect()
    }

    fn summary(&self) -> Vec<Message> {
        let found = |title: &str, network: &Network, meaning: &str| {
            headline(&format!("{title}: {}{meaning}", counted(network.edge_count(), "edge")), network.graph())
        };
        let mut sentences = vec![
            self.size(),
            format!(
                "{} {} of the {} variables also predict themselves.",
                found("Temporal", &self.cross, " from one variable to another at the next time"),
                self.own.edge_count(),
                self.record.names.len()
            ),
            found(
                "Contemporaneous",
                &self.contemporaneous,
                " between variables that move together at one time",
            ),
        ];
        let persons = self.facts().persons.len();
        sentences.push(match &self.between {
            Some(between) if persons < MANY_PERSONS => {
                format!("{} So few persons show only the stronger edges.", found("Between persons", between, " among their means"))
            }
            Some(between) => found("Between persons", between, " among their means"),
            None if persons == 1 => "There is no graph between persons, since there is one series.".into(),
            None => format!(
                "There is no graph between persons: {persons} are too few. It needs {FEWEST_PERSONS}, and one more for each \
                 covariate that describes them."
            ),
        });
        let limit = |target| format!("In each graph, the limit on false edges is {}.", as_percent(target));
        sentences.extend(self.record.target_fdr().map(limit));
        sentences.extend(self.worth());
        let verdict =
            |run| mixing::verdict(&self.networks(), run, self.unstable().is_empty(), "the graphs are");
        sentences.into_iter().map(remark).chain(self.record.run.into_iter().flat_map(verdict)).collect()
    }

    fn warnings(&self) -> Vec<Message> {
        let graphs = Vec::from_iter(self.unstable().into_iter().map(|name| format!("the {name} graph")));
        let unsettled = self.record.run.filter(|_| !graphs.is_empty()).map(|run| {
            let cause =
                format!("Not every graph is stable: another seed may give other edges in {}.", and(&graphs));
            unstable(cause, run, self.record.target_fdr(), "the surest edges")
        });
        let mut warnings = Vec::from_iter(unsettled.into_iter().chain(self.wandering()));
        let each = Vec::from_iter(self.undirected().map(Network::warnings));
        for (own, graph) in each.iter().zip(["contemporaneous graph", "graph between persons"]) {
            for mut warning in own.iter().filter(|warning| warning.kind != "unstable").cloned() {
                if !each.iter().all(|other| other.contains(&warning)) {
                    warning.cause = format!("In the {graph}: {}", warning.cause);
                }
                warnings.extend((!warnings.contains(&warning)).then_some(warning));
            }
        }
        warnings
    }

    fn methods(&self) -> String {
        let record = &self.record;
        let facts = self.facts();
        let is_single = facts.persons.len() == 1;
        let mut sentences = vec![format!(
            "We fitted a {}vector autoregression of order one to {} variables in {} rows of {}, with pfgraph {}.",
            if is_single { "" } else { "multilevel " },
            record.data.variables,
            record.data.rows,
            counted(facts.persons.len(), "person"),
            record.pfgraph_version
        )];
        let has_days = record.settings.timing.as_ref().is_some_and(|timing| !timing.day.is_empty());
        sentences.extend(has_days.then(|| "No lag crossed from one day to the next.".into()));
        sentences.extend(methods::preparation(record, &[&self.contemporaneous]));
        sentences.extend((facts.skipped > 0).then(|| {
            format!("The sampler drew the skipped times ({}), up to {LONGEST_GAP} in a row.", facts.skipped)
        }));
        let examined = record.settings.analysis.model.rows != Some(Rows::Independent);
        let own = if examined { "means, lags and overall variance" } else { "means and lags" };
        sentences.extend(
            (!is_single)
                .then(|| format!("Each person had their own {own}, drawn from common distributions.")),
        );
        sentences.extend(self.worth());
        sentences.push(format!(
            "The shared lags had a spike-and-slab prior. The innovations{} had a Gaussian graphical model.",
            if self.between.is_some() { " and the persons' means each" } else { "" }
        ));
        sentences.extend([
            methods::model(record),
            methods::run(&self.networks(), self.unstable().is_empty()),
            methods::selection(record, sampled(&self.contemporaneous).1),
            "Temporal edges were lags beyond the same threshold, in standard deviations within persons. Each graph was selected \
             by itself, and so were the own lags. Intervals are central 95% credible intervals."
                .into(),
        ]);
        sentences.join(" ")
    }
}

impl Dynamics {
    /// Says how much was fitted, and how much was missing.
    fn size(&self) -> String {
        let data = &self.record.data;
        let facts = self.facts();
        let drawn = [(facts.skipped, "skipped time"), (data.missing, "missing value")];
        let drawn = Vec::from_iter(
            drawn.into_iter().filter(|own| own.0 > 0).map(|(count, noun)| counted(count, noun)),
        );
        let drawn = if drawn.is_empty() { String::new() } else { format!(", with {}", and(&drawn)) };
        let persons = counted(facts.persons.len(), "person");
        format!("Fitted {} variables in {} rows of {persons}{drawn}.", data.variables, data.rows)
    }

    /// Says what the rows counted as, if that is fewer.
    fn worth(&self) -> Option<String> {
        let facts = self.facts();
        let counts =
            [(facts.degrees_of_freedom, "contemporaneous"), (facts.lag_degrees_of_freedom, "temporal")];
        let fewer = counts.into_iter().filter(|own| own.0 < facts.pairs);
        let fewer = Vec::from_iter(fewer.map(|(count, graph)| format!("{count} for the {graph} graph")));
        (!fewer.is_empty()).then(|| {
            format!(
                "The {} steps from one time to the next varied more than Gaussian ones, as they do if persons' graphs differ or \
                 tails are heavy, so they counted as {}.",
                facts.pairs,
                and(&fewer)
            )
        })
    }

    fn wandering(&self) -> Option<Message> {
        let flows = self.flows.iter().zip(&self.record.names);
        let names = Vec::from_iter(flows.filter(|own| own.0.own_lag.value > WANDERING).map(|own| own.1));
        let cause = format!(
            "The own lag is near 1 in {}. Series that wander, as prices do, can create false temporal edges.",
            listed(&names)
        );
        let remedy = "For prices use {}, for a steady rise or fall {}, and otherwise give the changes from one time to the next.";
        let transforms = ["log-returns", "detrend"].map(|name| Setting::word("transform", name));
        (!names.is_empty()).then(|| Message::new("wandering", cause).advise(remedy, transforms))
    }
}
