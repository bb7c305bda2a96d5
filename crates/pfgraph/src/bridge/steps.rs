//! Each call: its arguments, and the step of the library's workflow that it is.

use std::{fs, path::PathBuf};

use pfgraph_simstudy::Dataset;
use pfgraph_text::{Message, Setting};

use super::{Value, arguments::Arguments, describe, drawing, frame, matrix, settings};
use crate::{
    Analysis, Error, Existing, Findings, Input, Network, Observer, Result, Selection, Structure, Task,
    Together,
    cli::request,
    error::refusal,
    findings::sheet::Sheet,
    folder::{merge, open, packed, publish},
    observer::Follow,
    plan::memory,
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
        ("traces", Together::Alone) => describe::traces(first, &pairs(first, given)?),
        ("deviations", Together::Alone) => deviations(first, given, observer),
        _ => Err(Message::new("settings", format!("these results have no {call}")).into()),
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
    let analysis = settings::analysis(&mut given)?;
    let task = Task { analysis: &analysis, structure, shard: given.parsed("shard")? };
    let destination = destination(&mut given)?;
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

/// Gives the pairs whose names are in `from` and `to`.
fn pairs(fit: &Network, mut given: Arguments) -> Result<Vec<(usize, usize)>> {
    let places: std::collections::HashMap<&String, usize> = fit.names().iter().zip(0..).collect();
    let place = |name: &String| {
        let unknown = || Message::new("no-such-column", format!("the fit has no variable {name:?}"));
        places.get(name).copied().ok_or_else(unknown)
    };
    let (from, to) = (given.texts("from")?, given.texts("to")?);
    from.iter().zip(&to).map(|(from, to)| Ok((place(from)?, place(to)?))).collect()
}

/// Gives the `values` of new rows, one after another, in the terms of the fit's Ω, and the `units` of each variable.
fn deviations(fit: &Network, mut given: Arguments, observer: &dyn Observer) -> Result<Value> {
    if !fit.record.nominal.is_empty() {
        let cause = "rows with a nominal variable have no Gaussian density";
        return Err(refusal(
            "inapplicable",
            cause,
            "fit with {} in its place",
            &[Setting::named("center_by")],
        ));
    }
    let unknown =
        || Message::new("inapplicable", "this fit does not record its means").advise("Fit again", []);
    let mut margins = fit.record.margins.clone().ok_or_else(unknown)?;
    // Earlier releases kept the ordinal margins of variables that the `pseudo` kernel took as numbers.
    margins.ordinal.retain(|_| !fit.record.is_pseudo());
    let mut analysis = fit.record.settings.analysis.clone();
    if analysis.reading.correlations {
        // The new table has rows, where the fitted one stood for them.
        analysis = Analysis { preparation: analysis.preparation, ..Analysis::default() };
    }
    let input = frame::input(&mut given)?;
    let name = input.name().to_string();
    let follower = Follow::new(observer);
    let mut read = input.read(&analysis, &memory::watch(&analysis, &follower), observer)?;
    let values = read.tables.remove(0).deviations(&read.recipe, fit.names(), &margins);
    let values = values.map_err(|cause| Error::Table { name, cause })?;
    let mut units = vec![1.0; fit.names().len()];
    margins.ordinal.iter().for_each(|&(j, spread)| units[j] = spread);
    Ok(Value::map([("values", Value::Numbers(values)), ("units", Value::Numbers(units))]))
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
