//! The calls that ask one graph a question.

use std::{collections::HashMap, fs};

use pfgraph_text::Message;

use super::{
    Value,
    arguments::{Arguments, path, whole},
    describe, frame, settings,
};
use crate::{
    Error, Leads, Network, Observer, Planning, Predictions, Result, TrueGraph, findings::sheets, questions,
};

pub fn ask(fit: &Network, call: &str, mut given: Arguments, observer: &dyn Observer) -> Result<Value> {
    match call {
        "traces" => describe::traces(fit, &pairs(fit, &mut given)?),
        "pairs" => Ok(sheets::looked_up(fit, &fit.look_up(&pairs(fit, &mut given)?)?).into()),
        "edge_differences" => {
            let named = Some(pairs(fit, &mut given)?).filter(|own| !own.is_empty());
            differences(&fit.edge_leads(named, given.parsed("measure")?.unwrap_or_default())?, given)
        }
        "variable_differences" => {
            let named = Some(variables(fit, &given.texts("variables")?)?).filter(|own| !own.is_empty());
            differences(&fit.variable_leads(named, given.parsed("measure")?.unwrap_or_default())?, given)
        }
        "predict" => {
            Ok(Value::map(predictions(questions::predict(fit, frame::input(&mut given)?, observer)?)))
        }
        "impute" => {
            let filled = questions::impute(fit, frame::input(&mut given)?, observer)?;
            Ok(Value::map(
                predictions(filled.cells).into_iter().chain([("table", frame::describe(filled.table))]),
            ))
        }
        "score" => {
            let scores = questions::score(fit, frame::input(&mut given)?, observer)?;
            Ok(Value::map([
                ("row", Value::Counts(scores.rows.iter().map(|row| row + 1).collect())),
                ("log_density", Value::Numbers(scores.log_densities)),
                ("mahalanobis", Value::Numbers(scores.distances)),
            ]))
        }
        "distances" => questions::distances(fit, frame::input(&mut given)?, observer).map(Value::Numbers),
        "sample" => {
            let rows = given.count("samples")?.unwrap_or(fit.record.data.rows);
            questions::sample(fit, rows, given.count("seed")?.unwrap_or(1), observer).map(frame::describe)
        }
        "plan" => plan(Some(fit), given, observer),
        _ => Err(Message::new("settings", format!("these results have no {call}")).into()),
    }
}

fn variables(fit: &Network, names: &[String]) -> Result<Vec<usize>> {
    let places: HashMap<&String, usize> = fit.names().iter().zip(0..).collect();
    names.iter().map(|name| places.get(name).map_or_else(|| fit.variable(name), |&place| Ok(place))).collect()
}

/// Gives the pairs whose names are in `from` and `to`.
fn pairs(fit: &Network, given: &mut Arguments) -> Result<Vec<(usize, usize)>> {
    let from = variables(fit, &given.texts("from")?)?;
    Ok(from.into_iter().zip(variables(fit, &given.texts("to")?)?).collect())
}

/// Writes the SVG of a `figure`, if a path is given for it.
fn save_figure(given: &mut Arguments, svg: &str) -> Result<()> {
    let Some(path) = given.path("figure")? else { return Ok(()) };
    fs::write(&path, svg).map_err(|cause| Error::Unwritable { path, cause })
}

fn differences(leads: &Leads, mut given: Arguments) -> Result<Value> {
    if given.has("figure") {
        save_figure(&mut given, &leads.figure())?;
    }
    Ok(leads.sheet().into())
}

fn predictions(
    Predictions { values, lower, upper, probabilities, .. }: Predictions,
) -> [(&'static str, Value); 4] {
    [("values", values), ("lower", lower), ("upper", upper), ("probabilities", probabilities)]
        .map(|(name, own)| (name, frame::describe(own)))
}

/// The `truth` is a path, or a table of columns by their headings.
pub fn plan(fit: Option<&Network>, mut given: Arguments, observer: &dyn Observer) -> Result<Value> {
    let samples = given.each("samples", "a whole number from 0", &|value| whole(value)?.try_into().ok())?;
    let mut planning = Planning::new(samples.unwrap_or_default());
    planning.replications = given.count("replications")?.unwrap_or(planning.replications);
    planning.seed = given.count("seed")?.unwrap_or(planning.seed);
    planning.fdr = given.number("fdr")?;
    planning.truth = match given.take("truth") {
        None => None,
        Some(Value::Map(columns)) => Some(TrueGraph::of_rows(&settings::as_rows(columns))?),
        Some(other) => {
            let file = if let [one] = &other.into_items()[..] { path(one) } else { None };
            Some(TrueGraph::read(
                file.ok_or_else(|| given.refuse("truth", "must be a path or a data frame of edges"))?,
            )?)
        }
    };
    let outlook = questions::plan(fit, &planning, observer)?;
    let figure = outlook.figure();
    save_figure(&mut given, &figure)?;
    Ok(Value::map([
        ("table", outlook.sheet().into()),
        ("summary", Value::texts(outlook.summary())),
        ("fdr", outlook.fdr.into()),
        ("figure", figure.into()),
    ]))
}
