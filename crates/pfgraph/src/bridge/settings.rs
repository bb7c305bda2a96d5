//! From named arguments to an analysis, by the table of settings.

use pfgraph_data::Timing;

use super::{
    Value,
    arguments::{Arguments, path, whole, written},
};
use crate::{
    Analysis, Annotation, Known, Result,
    cli::request,
    settings::{Entry, Given, Shape, offered},
};

pub fn analysis(given: &mut Arguments) -> Result<Analysis> {
    let like = given.path("like")?;
    let without: Vec<String> =
        given.words("without")?.iter().map(|name| given.language.setting(name.trim()).into()).collect();
    if like.is_none() && !without.is_empty() {
        return Err(given.refuse("without", format!("needs {}", given.spell("like"))));
    }
    let known = known(given)?;
    let settings =
        offered().filter_map(|entry| setting(given, entry).transpose()).collect::<Result<_, _>>()?;
    let mut analysis = request::analysis(like.as_deref(), &without, settings, annotation(given)?)?;
    analysis.model.known = known.or(analysis.model.known);
    Ok(analysis)
}

/// Takes the columns of a diary's times, and leaves the arguments that the analysis needs too.
pub fn timing(given: &mut Arguments) -> Result<Timing> {
    let mut shared = given.copy_of(&["like", "without"]);
    request::timing(
        shared.path("like")?.as_deref(),
        &shared.words("without")?,
        given.text("time")?,
        given.texts("day")?,
    )
}

/// Takes the known pairs from a path, or from the `columns` of a table by their headings. With a number of `variables`, the
/// table's ends are places among them.
fn known(given: &mut Arguments) -> Result<Option<Known>> {
    let mut parts = match given.take("known") {
        None => return Ok(None),
        Some(table @ Value::Map(_)) => Arguments::new(table, given.language),
        Some(other) => {
            let file = if let [one] = &other.into_items()[..] { path(one) } else { None };
            let fault = "must be a path, a data frame of pairs, a graph or an adjacency matrix";
            return file.map(|file| Some(Known::file(file))).ok_or_else(|| given.refuse("known", fault));
        }
    };
    let Some(Value::Map(columns)) = parts.take("columns") else {
        return Err(given.refuse("known", "needs the columns \"from\" and \"to\""));
    };
    Known::of_rows(&as_rows(columns), parts.count("variables")?).map(Some)
}

/// Gives a table of `columns` by their headings as rows of text, under those.
pub fn as_rows(columns: Vec<(String, Value)>) -> Vec<Vec<String>> {
    let mut rows = vec![Vec::new()];
    for (at, (heading, cells)) in columns.into_iter().enumerate() {
        rows[0].push(heading);
        for (row, cell) in (1..).zip(cells.into_items()) {
            rows.resize(rows.len().max(row + 1), Vec::new());
            rows[row].resize(at, String::new());
            rows[row].push(written(&cell).unwrap_or_default());
        }
    }
    rows
}

/// Takes the argument for one setting, if it is given.
fn setting(given: &mut Arguments, entry: &'static Entry) -> Result<Option<Given>> {
    let name = entry.name;
    let count = |value: &Value| Some(u64::try_from(whole(value)?).ok()?.to_string());
    let words = match entry.shape() {
        Shape::Switch => Vec::from_iter(given.switch(name)?.then(String::new)),
        Shape::Number => Vec::from_iter(given.number(name)?.map(|number| number.to_string())),
        Shape::Count => Vec::from_iter(given.one(name, "a whole number from 0", &count)?),
        Shape::Counts => given.each(name, "a whole number from 0", &count)?.unwrap_or_default(),
        Shape::Text => Vec::from_iter(given.text(name)?),
        Shape::Choice(words) => Vec::from_iter(given.one_of(name, words)?.map(|at| words[at].into())),
        Shape::Words => given.words(name)?,
        Shape::Columns => given.texts(name)?,
        // It need not be words, so it has been taken already.
        Shape::Pairs => Vec::new(),
    };
    let setting = (!words.is_empty()).then(|| Given::new(entry, words)).transpose();
    setting.map_err(|cause| given.refuse(name, format!("cannot be used: {cause}")))
}

/// Makes the annotation from a table's path, or from categories by name.
pub fn annotation(given: &mut Arguments) -> Result<Option<Annotation>> {
    let source = given.take("annotate");
    let column = given.text("annotate_by")?;
    let file =
        source.clone().and_then(|source| if let [one] = &source.into_items()[..] { path(one) } else { None });
    let category = |(name, category): (String, Value)| match &category.into_items()[..] {
        [Value::Text(category)] => Some((name, category.clone())),
        _ => None,
    };
    match (source, file) {
        (_, Some(file)) => Annotation::read(file, column.as_deref()).map(Some),
        _ if column.is_some() => {
            Err(given.refuse("annotate_by", format!("needs a file in {}", given.spell("annotate"))))
        }
        (Some(Value::Map(pairs)), _) => Ok(Some(Annotation::new(pairs.into_iter().filter_map(category)))),
        (Some(_), _) => {
            Err(given.refuse("annotate", "must be a path, or categories by the variables' names"))
        }
        (None, _) => Ok(None),
    }
}
