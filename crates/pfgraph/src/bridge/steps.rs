//! Each call: its arguments, and the step of the library's workflow that it is.

use std::{fs, path::PathBuf};

use pfgraph_simstudy::Dataset;
use pfgraph_text::{Message, Setting};

use super::{Value, arguments::Arguments, describe, drawing, frame, matrix, questions, settings};
use crate::{
    Error, Existing, Findings, Input, Observer, Result, Selection, Structure, Task, Together,
    cli::request,
    error::refusal,
    findings::sheet::Sheet,
    folder::{checkpoint::earlier_seed, merge, open, packed, publish},
    simulation::{self, Simulation, diary::DiaryChanges},
};

pub fn run(call: &str, mut given: Arguments, observer: &dyn Observer) -> Result<Value> {
    let findings = match call {
        "fit" => analyse(frame::input(&mut given)?, &Structure::Table, given, observer)?,
        "temporal" => temporal(given, observer)?,
        "compare" => compare(given, observer)?,
        "merge" => Some(merge(given, observer)?),
        "simulate" => return simulate(given),
        "simulate_diary" => return simulate_diary(given),
        "plan_for_graph" => return questions::plan(None, given, observer),
        "open" => {
            let findings = open::whole(&folder(&mut given, "path")?, None)?;
            return describe::findings(&findings.spelt(observer.spelling()));
        }
        _ => {
            let Some(Value::Bytes(state)) = given.take("state") else {
                return Err(Message::new("settings", "this is no fit or comparison").into());
            };
            return ask(packed::unpack(state)?.spelt(observer.spelling()), call, given, observer);
        }
    };
    findings.map_or(Ok(Value::Null), |findings| announced(&findings, findings.warnings(), observer))
}

fn ask(findings: Findings, call: &str, mut given: Arguments, observer: &dyn Observer) -> Result<Value> {
    let first = &findings.networks[0];
    match (call, &findings.together) {
        ("select", _) => {
            let selected = findings
                .select(Selection { fdr: given.number("fdr")?, epsilon: given.number("epsilon")? })?;
            announced(&selected, selected.account().warnings(), observer)
        }
        ("contrast", _) => {
            let contrast = findings.contrast(request::contrasted(&given.texts("groups")?)?)?;
            announced(&contrast, contrast.account().warnings(), observer)
        }
        ("annotate", _) => {
            let annotation = settings::annotation(&mut given)?;
            describe::findings(&findings.annotate(&given.required("annotate", annotation)?, observer)?)
        }
        ("save", _) => publish::save(&folder(&mut given, "out")?, &findings, given.switch("overwrite")?)
            .map(|()| Value::Null),
        ("report", _) => {
            let page = findings.report()?;
            if let Some(path) = given.path("path")? {
                fs::write(&path, &page).map_err(|cause| Error::Unwritable { path, cause })?;
            }
            Ok(page.into())
        }
        ("drawing", _) => drawing::of(&findings, given),
        ("evidence", Together::InTime(dynamics)) => Ok(describe::all_lags(dynamics)),
        ("evidence", Together::Alone) => describe::evidence(first),
        (_, Together::Alone) => questions::ask(first, call, given, observer),
        _ => {
            Err(Message::new("settings", format!("these results have no {call}; ask one of their graphs"))
                .into())
        }
    }
}

/// Passes on the `warnings`, and describes the findings.
fn announced(findings: &Findings, warnings: Vec<Message>, observer: &dyn Observer) -> Result<Value> {
    if observer.cancelled() {
        return Err(Error::Interrupted { resumable: false });
    }
    warnings.iter().for_each(|warning| observer.warning(warning));
    describe::findings(findings)
}

fn folder(given: &mut Arguments, name: &str) -> Result<PathBuf> {
    let path = given.path(name)?;
    given.required(name, path)
}

/// Gives the folder to run in, if there is one, and what becomes of its fit.
fn destination(given: &mut Arguments) -> Result<Option<(PathBuf, Existing)>> {
    match (given.path("out")?, request::existing(given.switch("resume")?, given.switch("overwrite")?)?) {
        (None, Existing::Resume) => Err(needs_folder(Setting::on("resume"))),
        (out, existing) => Ok(out.map(|out| (out, existing))),
    }
}

fn needs_folder(setting: Setting) -> Error {
    refusal("settings", "there is no folder", "{} needs one in {}", &[setting, Setting::named("out")])
}

/// A shard has no findings.
fn analyse(
    input: Input,
    structure: &Structure,
    mut given: Arguments,
    observer: &dyn Observer,
) -> Result<Option<Findings>> {
    // R draws this from its own generator. A repeat has the seed of its fit, and shards must share theirs.
    let drawn_seed =
        given.count("drawn_seed")?.filter(|_| !["seed", "like", "shard"].iter().any(|name| given.has(name)));
    let mut analysis = settings::analysis(&mut given)?;
    let destination = destination(&mut given)?;
    if let Some(drawn) = drawn_seed {
        let resumed = destination.as_ref().filter(|own| own.1 == Existing::Resume);
        analysis.seed = resumed.and_then(|own| earlier_seed(&own.0)).unwrap_or(drawn);
    }
    let task = Task { analysis: &analysis, structure, shard: given.parsed("shard")? };
    given.finish()?;
    match destination {
        Some((out, existing)) => task.run_in(input, &out, &|| Ok(existing), observer),
        None if task.shard.is_some() => Err(needs_folder(Setting::named("shard"))),
        None => task.run(input, observer).map(Some),
    }
}

/// It takes a list of `tables`, and their `labels` if they have any.
fn compare(mut given: Arguments, observer: &dyn Observer) -> Result<Option<Findings>> {
    let tables = given.take("tables").map_or(Vec::new(), Value::into_items);
    let tables =
        tables.into_iter().map(|table| frame::table(table, &given)).collect::<Result<Vec<_>, _>>()?;
    let paths: Vec<_> = tables.iter().flat_map(Input::paths).collect();
    let labels = match given.texts("labels")? {
        labels if labels.len() == tables.len() => labels,
        _ if paths.len() == tables.len() => request::labels(&paths),
        _ => (1..=tables.len()).map(|number| format!("table {number}")).collect(),
    };
    let (input, structure) = request::compared(tables, labels, &given.texts("by")?, &given.texts("groups")?)?;
    analyse(input, &structure, given, observer)
}

fn temporal(mut given: Arguments, observer: &dyn Observer) -> Result<Option<Findings>> {
    let timing = settings::timing(&mut given)?;
    analyse(frame::input(&mut given)?, &Structure::Diary(timing), given, observer)
}

fn merge(mut given: Arguments, observer: &dyn Observer) -> Result<Findings> {
    let shards = given.paths("shards")?;
    match destination(&mut given)? {
        None => Ok(merge::merge(&shards, None)?.spelt(observer.spelling())),
        Some((out, existing)) => merge::merge_in(&shards, None, &out, existing, observer),
    }
}

fn simulate(mut given: Arguments) -> Result<Value> {
    let scenario = given.parsed("scenario")?;
    let variables = given.count("variables")?;
    let samples = given.count("samples")?;
    let simulation = Simulation {
        scenario: given.required("scenario", scenario)?,
        variables: given.required("variables", variables)?,
        samples: given.required("samples", samples)?,
        missing: given.number("missing")?.unwrap_or(0.0),
        seed: given.count("seed")?.unwrap_or(1),
    };
    let dataset = match given.path("out")? {
        Some(out) => simulation.save(&out, given.switch("overwrite")?)?,
        None => simulation.draw()?,
    };
    let names = simulation::names(dataset.variables());
    let Dataset { values, precision, partial_correlations, .. } = &dataset;
    let width = names.len();
    let table = names.iter().zip(0..).fold(Sheet::new(simulation.samples), |table, (name, j)| {
        table.numbers(name, move |row| values[row * width + j])
    });
    Ok(Value::map([
        ("data", table.into()),
        ("edges", simulation::true_edges(&dataset, &names).into()),
        ("precision", matrix::symmetric(precision)),
        ("partial_correlations", matrix::symmetric(partial_correlations)),
    ]))
}

fn simulate_diary(mut given: Arguments) -> Result<Value> {
    let changes = DiaryChanges {
        persons: given.count("persons")?,
        days: given.count("days")?,
        beeps: given.count("beeps")?,
        spread: given.number("spread")?,
        skipped: given.number("skipped")?,
        levels: given.count("levels")?,
        missing: given.number("missing")?.unwrap_or(0.0),
    };
    let variables = given.count("variables")?;
    let design = changes.of(given.required("variables", variables)?);
    let seed = given.count("seed")?.unwrap_or(1);
    let diary = match given.path("out")? {
        Some(out) => simulation::diary::save(&design, seed, &out, given.switch("overwrite")?)?,
        None => simulation::diary::draw(&design, seed)?,
    };
    let names = simulation::names(design.variables);
    Ok(Value::map(simulation::diary::sheets(&diary, &names).map(|(name, sheet)| (name, sheet.into()))))
}
