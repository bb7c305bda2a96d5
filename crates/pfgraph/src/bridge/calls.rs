//! Each call: its arguments, and the step of the library's workflow that it is.

use std::{fs, path::PathBuf};

use pfgraph_model::Symmetric;
use pfgraph_text::{Message, Setting};

use super::{Value, arguments::Arguments, describe, drawing, frame, matrix, settings};
use crate::{
    Error, Existing, Observer, Results, Selection, Shard,
    cli::request,
    folder::packed::Held,
    results::sheet::Sheet,
    simulation::{self, Simulation},
};

pub fn run(call: &str, mut given: Arguments, observer: &dyn Observer) -> Result<Value, Error> {
    let held = match call {
        "fit" => fit(given, observer)?,
        "compare" => Some(compare(given, observer)?),
        "merge" => Some(merge(given, observer)?),
        "simulate" => return simulate(given),
        "open" => {
            return describe::held(&Held::open(&folder(&mut given, "path")?)?.spelt(observer.spelling()));
        }
        _ => {
            let Some(Value::Bytes(state)) = given.take("state") else {
                return Err(Message::new("settings", "this is no fit or comparison").into());
            };
            return of_results(call, Held::unpack(state)?.spelt(observer.spelling()), given, observer);
        }
    };
    held.map_or(Ok(Value::Null), |held| announced(&held, &[], observer))
}

fn of_results(call: &str, held: Held, mut given: Arguments, observer: &dyn Observer) -> Result<Value, Error> {
    match (call, held) {
        ("select", held) => {
            let selection = Selection { fdr: given.number("fdr")?, epsilon: given.number("epsilon")? };
            let (held, known): (Held, _) = match held {
                Held::Fit(own) => (own.select_with(selection)?.into(), own.data_warnings()),
                Held::Comparison(own) => (own.select_with(selection)?.into(), own.data_warnings()),
            };
            announced(&held, &known, observer)
        }
        ("annotate", held) => {
            let annotation = settings::annotation(&mut given)?;
            let annotation = given.required("annotate", annotation)?;
            describe::held(&match held {
                Held::Fit(own) => own.annotate(&annotation, observer)?.into(),
                Held::Comparison(own) => own.annotate(&annotation, observer)?.into(),
            })
        }
        ("save", held) => save(&held, given),
        ("report", held) => report(&held, given),
        ("drawing", held) => Ok(drawing::of(&held)),
        ("evidence", Held::Fit(fit)) => describe::evidence(&fit),
        ("traces", Held::Fit(fit)) => describe::traces(&fit, &pairs(&fit, given)?),
        ("deviations", Held::Fit(fit)) => deviations(&fit, given, observer),
        _ => Err(Message::new("settings", format!("these results have no {call}")).into()),
    }
}

/// Describes results, and passes on those of their warnings that are not `known`.
fn announced(held: &Held, known: &[Message], observer: &dyn Observer) -> Result<Value, Error> {
    if observer.cancelled() {
        return Err(Error::Interrupted { resumable: false });
    }
    let warnings = match held {
        Held::Fit(fit) => fit.warnings(),
        Held::Comparison(comparison) => comparison.warnings(),
    };
    warnings.iter().filter(|warning| !known.contains(warning)).for_each(|warning| observer.warning(warning));
    describe::held(held)
}

fn folder(given: &mut Arguments, name: &str) -> Result<PathBuf, Error> {
    let path = given.path(name)?;
    given.required(name, path)
}

/// The folder to run in, if there is one, and what becomes of its fit.
fn destination(given: &mut Arguments) -> Result<Option<(PathBuf, Existing)>, Error> {
    match (given.path("out")?, settings::existing(given)?) {
        (None, Existing::Resume) => Err(needs_folder(Setting::on("resume"))),
        (out, existing) => Ok(out.map(|out| (out, existing))),
    }
}

fn needs_folder(setting: Setting) -> Error {
    let message = Message::new("settings", "there is no folder");
    message.advise("{} needs one in {}", [setting, Setting::named("out")]).into()
}

/// A shard has no results.
fn fit(mut given: Arguments, observer: &dyn Observer) -> Result<Option<Held>, Error> {
    let (analysis, input) = (settings::analysis(&mut given)?, frame::input(&mut given)?);
    let (shard, destination) = (given.parsed::<Shard>("shard")?, destination(&mut given)?);
    given.finish()?;
    let fit = match (destination, shard) {
        (None, None) => analysis.run(input, observer)?,
        (None, Some(_)) => return Err(needs_folder(Setting::named("shard"))),
        (Some((out, existing)), None) => analysis.run_in(input, out, existing, observer)?,
        (Some((out, existing)), Some(shard)) => {
            return analysis.run_shard(input, shard, out, existing, observer).map(|()| None);
        }
    };
    Ok(Some(fit.into()))
}

fn compare(mut given: Arguments, observer: &dyn Observer) -> Result<Held, Error> {
    let (analysis, input) = (settings::analysis(&mut given)?, frame::input(&mut given)?);
    let (by, groups, destination) = (given.text("by")?, given.texts("groups")?, destination(&mut given)?);
    let grouping = request::grouping(&given.required("by", by)?, &groups)?;
    given.finish()?;
    let comparison = match destination {
        None => analysis.compare(input, &grouping, observer),
        Some((out, existing)) => analysis.compare_in(input, &grouping, out, existing, observer),
    };
    comparison.map(Held::from)
}

fn merge(mut given: Arguments, observer: &dyn Observer) -> Result<Held, Error> {
    let shards = given.paths("shards")?;
    let fit = match destination(&mut given)? {
        None => Results::merge(&shards)?.spelt(observer.spelling()),
        Some((out, existing)) => Results::merge_in(&shards, out, existing, observer)?,
    };
    Ok(fit.into())
}

fn save(held: &Held, mut given: Arguments) -> Result<Value, Error> {
    let out = folder(&mut given, "out")?;
    let saved = match (held, given.switch("overwrite")?) {
        (Held::Fit(own), false) => own.save(out),
        (Held::Fit(own), true) => own.save_over(out),
        (Held::Comparison(own), false) => own.save(out),
        (Held::Comparison(own), true) => own.save_over(out),
    };
    saved.map(|()| Value::Null)
}

/// Gives the page, and writes it if there is a `path`.
fn report(held: &Held, mut given: Arguments) -> Result<Value, Error> {
    let page = match held {
        Held::Fit(fit) => fit.report()?,
        Held::Comparison(comparison) => comparison.report()?,
    };
    if let Some(path) = given.path("path")? {
        fs::write(&path, &page).map_err(|cause| Error::Unwritable { path, cause })?;
    }
    Ok(page.into())
}

/// Those whose names are in `from` and `to`.
fn pairs(fit: &Results, mut given: Arguments) -> Result<Vec<(usize, usize)>, Error> {
    let places: std::collections::HashMap<&String, usize> = fit.names().iter().zip(0..).collect();
    let place = |name: &String| {
        let unknown = || Message::new("no-such-column", format!("the fit has no variable {name:?}"));
        places.get(name).copied().ok_or_else(unknown)
    };
    let (from, to) = (given.texts("from")?, given.texts("to")?);
    from.iter().zip(&to).map(|(from, to)| Ok((place(from)?, place(to)?))).collect()
}

/// The `values` of new rows, one after another, in the terms of the fit's Ω, and the `units` of each variable.
fn deviations(fit: &Results, mut given: Arguments, observer: &dyn Observer) -> Result<Value, Error> {
    let unknown =
        || Message::new("inapplicable", "this fit does not record its means").advise("Fit again", []);
    let (margins, mut analysis) = (fit.record.margins.as_ref().ok_or_else(unknown)?, fit.analysis()?);
    if analysis.reading.correlations {
        // The new table has rows, where the fitted one stood for them.
        analysis.reading = Default::default();
    }
    let (values, _) = frame::input(&mut given)?
        .prepare(&analysis, observer, |table, recipe| table.deviations(recipe, fit.names(), margins))?;
    let mut units = vec![1.0; fit.names().len()];
    margins.ordinal.iter().for_each(|&(j, spread)| units[j] = spread);
    Ok(Value::map([("values", Value::Numbers(values)), ("units", Value::Numbers(units))]))
}

fn simulate(mut given: Arguments) -> Result<Value, Error> {
    let (scenario, variables, samples) =
        (given.parsed("scenario")?, given.count("variables")?, given.count("samples")?);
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
    let (names, truth, values) =
        (simulation::names(&dataset), &dataset.partial_correlations, &dataset.values);
    let (width, pair) = (names.len(), |row: usize| Symmetric::pair_at(dataset.edges[row]));
    let table = names.iter().zip(0..).fold(Sheet::new(simulation.samples), |table, (name, j)| {
        table.numbers(name, move |row| values[row * width + j])
    });
    let edges = Sheet::of_pairs(dataset.edges.len(), &names, pair)
        .numbers("partial_correlation", |row| truth.get(pair(row).0, pair(row).1));
    Ok(Value::map([
        ("data", table.into()),
        ("edges", edges.into()),
        ("precision", matrix::symmetric(&dataset.precision)),
        ("partial_correlations", matrix::symmetric(truth)),
    ]))
}
