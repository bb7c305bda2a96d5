//! Each question: a call to the library, and the table of its answer.

use std::{fs, path::Path, sync::Arc};

use pfgraph_data::DataFrame;
use pfgraph_text::{Setting, listed, quoted};

use super::{
    output,
    questions::*,
    request::input,
    terminal::{Terminal, say, tell},
};
use crate::{
    Edge, Network, Observer, Outlook, Planning, Predictions, Result, Role, Stage, TrueGraph,
    findings::{phrases::counted, sheet::Sheet, sheets},
    folder::{existing::require_absent, open, staging::Folder, tables},
    questions, refusal, refuse,
};

const PLAN_FILES: [&str; 2] = ["plan.csv", "plan.svg"];

pub fn run(question: Question, terminal: &Terminal) -> Result<()> {
    match question {
        Question::Pair(arguments) => pair(&arguments, terminal),
        Question::Differences(arguments) => differences(&arguments, terminal),
        Question::Predict(RowsCommand { asked, data }) => {
            let predictions = questions::predict(&*asked.open()?, input(&data), terminal)?;
            let rows = Vec::from_iter(0..predictions.values.rows());
            let sheet = (0..predictions.values.columns.len()).fold(
                of_rows(&rows, &predictions.labels),
                |sheet, j| {
                    let column = &predictions.values.columns[j];
                    with_interval(sheet.values(&column.name, &column.values, false), &predictions, j)
                },
            );
            asked.answer(&sheet, "", terminal)
        }
        Question::Impute(ImputeCommand { rows: RowsCommand { asked, data }, intervals }) => {
            let filled = questions::impute(&*asked.open()?, input(&data), terminal)?;
            let variables = if intervals { filled.cells.values.columns.len() } else { 0 };
            let sheet = (0..variables)
                .fold(of_frame(&filled.table, true), |sheet, j| with_interval(sheet, &filled.cells, j));
            asked.answer(&sheet, "", terminal)
        }
        Question::Score(RowsCommand { asked, data }) => {
            let scores = questions::score(&*asked.open()?, input(&data), terminal)?;
            let sheet = of_rows(&scores.rows, &scores.labels)
                .numbers("log_density", |at| scores.log_densities[at])
                .numbers("mahalanobis", |at| scores.distances[at]);
            let words = format!(
                "The mean log density of {} is {:.4}.",
                counted(scores.rows.len(), "row"),
                scores.mean()
            );
            asked.answer(&sheet, if scores.mean().is_nan() { "" } else { &words }, terminal)
        }
        Question::Sample(SampleCommand { asked, samples, seed }) => {
            let fit = asked.open()?;
            let table = questions::sample(&fit, samples.unwrap_or(fit.record.data.rows), seed, terminal)?;
            asked.answer(&of_frame(&table, false), "", terminal)
        }
        Question::Plan(arguments) => plan(arguments, terminal),
    }
}

/// Opens a fit, or the `graph` with this name among a folder's.
fn network(folder: &Path, graph: Option<&str>) -> Result<Arc<Network>> {
    let findings = open::whole(folder, None)?;
    let name = |role: Role| match role {
        Role::Whole => Some(None),
        Role::Group(at) => Some(Some(&*findings.record.groups[at].label)),
        Role::Contemporaneous => Some(Some("contemporaneous")),
        Role::Between => Some(Some("between")),
        _ => None,
    };
    let names = Vec::from_iter(findings.record.roles().into_iter().map_while(name));
    let setting = [Setting::named("graph")];
    match names.iter().position(|&name| name == graph) {
        Some(at) => Ok(findings.networks[at].clone()),
        None if names == [None] => {
            refuse(format!("{} has only one graph", folder.display()), "leave out {}", &setting)
        }
        None => refuse(
            format!("{} has the graphs {}", folder.display(), listed(names.iter().flatten())),
            "name one with {}",
            &setting,
        ),
    }
}

impl Asked {
    fn open(&self) -> Result<Arc<Network>> {
        output::require_free(self.out.as_deref(), self.overwrite)?;
        network(&self.dir, self.graph.as_deref())
    }

    /// Writes the table, and says any `words` beside it.
    fn answer(&self, sheet: &Sheet, words: &str, terminal: &Terminal) -> Result<()> {
        terminal.stage(Stage::Finishing);
        output::write(self.out.as_deref(), &|out| tables::sheet(out, sheet))?;
        if !words.is_empty() {
            (if self.out.is_some() { say } else { tell })(words);
        }
        self.out.iter().for_each(|path| tell(&format!("Saved {}.", path.display())));
        Ok(())
    }
}

fn of_rows<'a>(rows: &'a [usize], labels: &'a [String]) -> Sheet<'a> {
    Sheet::new(rows.len())
        .counts("row", |at| rows[at] + 1)
        .text("label", |at| labels.get(at).map(String::as_str))
}

fn of_frame(frame: &DataFrame, are_exact: bool) -> Sheet<'_> {
    frame
        .columns
        .iter()
        .fold(Sheet::new(frame.rows()), |sheet, own| sheet.values(&own.name, &own.values, are_exact))
}

/// Adds the ends of a variable's intervals, or the probability of its level if it is nominal.
fn with_interval<'a>(sheet: Sheet<'a>, predictions: &'a Predictions, variable: usize) -> Sheet<'a> {
    let [lower, upper] = [&predictions.lower, &predictions.upper].map(|frame| &frame.columns[variable]);
    let name = &lower.name;
    match predictions.probabilities.columns.iter().find(|own| own.name == *name) {
        Some(own) => sheet.values(&format!("{name}_probability"), &own.values, false),
        None => sheet.values(&format!("{name}_lower"), &lower.values, false).values(
            &format!("{name}_upper"),
            &upper.values,
            false,
        ),
    }
}

/// Gives the variables in a list. A name may have commas of its own.
fn variables_in(fit: &Network, list: &str) -> Result<Vec<usize>> {
    let as_two = |(at, _): (usize, &str)| {
        Some(vec![fit.variable(&list[..at]).ok()?, fit.variable(list[at + 1..].trim_start()).ok()?])
    };
    match fit
        .variable(list)
        .ok()
        .map(|whole| vec![whole])
        .or_else(|| list.match_indices(',').find_map(as_two))
    {
        Some(variables) => Ok(variables),
        None => list.split(',').map(|name| fit.variable(name.trim())).collect(),
    }
}

fn pairs_in(fit: &Network, lists: &[String]) -> Result<Vec<(usize, usize)>> {
    let variables = lists.iter().map(|list| variables_in(fit, list)).collect::<Result<Vec<_>>>()?.concat();
    match variables.as_chunks() {
        (pairs, []) => Ok(pairs.iter().map(|&[one, other]| (one, other)).collect()),
        _ => refuse(
            format!("pairs need their variables two by two, and {} were named", variables.len()),
            "Give each as A,B",
            &[],
        ),
    }
}

fn pair(PairCommand { asked, variables }: &PairCommand, terminal: &Terminal) -> Result<()> {
    let fit = asked.open()?;
    let pairs = fit.look_up(&pairs_in(&fit, variables)?)?;
    let words = if let [only] = &pairs[..] { described(&fit, only) } else { String::new() };
    asked.answer(&sheets::looked_up(&fit, &pairs), &words, terminal)
}

fn described(fit: &Network, pair: &Edge) -> String {
    let [from, to] = [pair.from, pair.to].map(|end| quoted(&fit.names()[end]));
    let is_selected = fit.edges().iter().any(|edge| (edge.from, edge.to) == (pair.from, pair.to));
    let mut words = format!("{from} and {to} have a partial correlation of {:.3}", pair.partial_correlation);
    words.extend(pair.interval.map(|(lower, upper)| format!(" (95% interval {lower:.3} to {upper:.3})")));
    words.extend(
        pair.probability.map(|probability| format!(", and an edge with probability {probability:.3}")),
    );
    words += if is_selected { ". It is selected" } else { ". It is not selected" };
    words.extend(
        pair.bayes_factor.map(|factor| format!(", and by its Bayes factor it is {}", factor.verdict.name())),
    );
    words + "."
}

fn differences(arguments: &DifferencesCommand, terminal: &Terminal) -> Result<()> {
    let DifferencesCommand { asked, edge, variables, measure, figure } = arguments;
    output::require_free(figure.as_deref(), asked.overwrite)?;
    let fit = asked.open()?;
    let leads = match variables {
        Some(lists) => {
            let named = lists.iter().map(|list| variables_in(&fit, list)).collect::<Result<Vec<_>>>()?;
            fit.variable_leads((!named.is_empty()).then(|| named.concat()), *measure)?
        }
        None => fit.edge_leads((!edge.is_empty()).then(|| pairs_in(&fit, edge)).transpose()?, *measure)?,
    };
    if figure.is_some() {
        output::write(figure.as_deref(), &|out| out.write_all(leads.figure().as_bytes()))?;
    }
    asked.answer(&leads.sheet(), &leads.summary(), terminal)
}

fn plan(arguments: PlanCommand, terminal: &Terminal) -> Result<()> {
    let PlanCommand { dir, samples, truth, replications, fdr, seed, graph, out } = arguments;
    if let Some(file) = dir.as_ref().filter(|path| path.is_file()) {
        let cause = format!("{} is a file, and no fit's folder", file.display());
        return Err(refusal("settings", cause, "Give a graph with {}", &[Setting::named("truth")]));
    }
    if !fs::read(out.join(PLAN_FILES[0])).is_ok_and(|bytes| bytes.starts_with(Outlook::START.as_bytes())) {
        require_absent(&out, &PLAN_FILES)
            .map_err(|error| error.message().advise("Choose another {}", [Setting::named("out")]))?;
    }
    let fit = dir.map(|dir| network(&dir, graph.as_deref())).transpose()?;
    let usual = Planning::new(samples);
    let truth = truth.map(TrueGraph::read).transpose()?;
    let planning =
        Planning { replications: replications.unwrap_or(usual.replications), truth, fdr, seed, ..usual };
    let outlook = questions::plan(fit.as_deref(), &planning, terminal)?;
    terminal.stage(Stage::Finishing);
    outlook.summary().iter().for_each(|line| say(line));
    let folder = Folder::create(&out)?;
    let mut batch = folder.batch();
    batch.add_bytes(PLAN_FILES[1], outlook.figure().as_bytes())?;
    batch.add(PLAN_FILES[0], |out| tables::sheet(out, &outlook.sheet()))?;
    batch.commit()?;
    tell(&format!("Saved {}, with a figure beside it.", out.join(PLAN_FILES[0]).display()));
    Ok(())
}
