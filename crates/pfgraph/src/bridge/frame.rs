//! The table: a path, or another language's data frame.
//!
//! A frame is a map of its `names`, which a plain matrix lacks, its `rows`' names, if it has any, and its `columns`. If it
//! has a `sparse` matrix, the first names are of that. It `is_oriented` if its variables can only be the columns.
//!
//! A column is a vector, or a map of `codes` from 0, their `levels`, and whether they are `ordered`. Either can be the
//! `values` in a map that declares more: the `labels` of the numbers that are `labelled`, the numbers that are `missing`
//! and the ends of a `missing_range`, and whether it only `describes` the rows.
//!
//! A sparse matrix is a map of the `length`, `starts`, `places` and `entries` of its lines, and of whether those are `rows`.

use pfgraph_data::{
    DataFrame, Values,
    formats::{self, Column, Compressed, Entries, MissingCode, Role, Sparse},
};

use super::{
    Language, Value,
    arguments::{Arguments, path},
};
use crate::{Error, Input, Result};

pub fn input(given: &mut Arguments) -> Result<Input<'static>> {
    let data = given.take("data").unwrap_or(Value::Null);
    table(data, given)
}

/// Gives a frame on its way out, in the same form.
pub fn describe(frame: DataFrame) -> Value {
    let coded = |codes: Vec<Option<usize>>, levels: Vec<String>, is_ordered: bool| {
        let codes =
            Value::Numbers(codes.into_iter().map(|code| code.map_or(-1.0, |code| code as f64)).collect());
        Value::map([("codes", codes), ("levels", Value::texts(levels)), ("ordered", is_ordered.into())])
    };
    let names = Value::texts(frame.columns.iter().map(|column| &column.name));
    let vector = |column: Column| match column.values {
        Values::Numbers(numbers) => Value::Numbers(numbers),
        Values::Text(texts) => Value::Texts(texts),
        Values::Categories { codes, levels } => coded(codes, levels, false),
        Values::Ordered { codes, levels } => coded(codes, levels, true),
        other => Value::Texts(vec![None; other.rows()]),
    };
    Value::map([("names", names), ("columns", Value::List(frame.columns.into_iter().map(vector).collect()))])
}

pub fn table(data: Value, given: &Arguments) -> Result<Input<'static>> {
    let table = match data {
        Value::Map(_) => {
            let frame = frame(Arguments::new(data, given.language)).transpose();
            frame.map_err(|cause| Error::of_table("the table", cause.into()))?.map(Input::from)
        }
        other => other.into_items().first().and_then(path).map(Input::from),
    };
    table.ok_or_else(|| given.refuse("data", "must be a data frame, a matrix or a path"))
}

/// Gives none if the parts are not those of a frame, and an error if its sparse matrix is impossible.
fn frame(mut parts: Arguments) -> Option<Result<DataFrame, formats::Error>> {
    let names = parts.take("names").map_or(Some(Vec::new()), texts)?;
    let mut names = names.into_iter().map(Option::unwrap_or_default);
    let mut frame = DataFrame::default();
    frame.is_oriented = parts.switch("is_oriented").ok()?;
    match parts.take("sparse").map(|matrix| sparse(Arguments::new(matrix, parts.language))) {
        Some(Some(Ok(matrix))) => {
            frame = frame.with_sparse(names.by_ref().take(matrix.columns()).collect(), matrix)
        }
        Some(Some(Err(error))) => return Some(Err(error)),
        Some(None) => return None,
        None => {}
    }
    for given in parts.take("columns")?.into_items() {
        frame = frame.with_column(column(names.next().unwrap_or_default(), given, parts.language)?);
    }
    Some(Ok(match parts.take("rows") {
        Some(rows) => frame.with_row_names(texts(rows)?),
        None => frame,
    }))
}

fn column(name: String, given: Value, language: Language) -> Option<Column> {
    let mut parts = match given {
        Value::Numbers(numbers) => return Some(Column::new(name, Values::Numbers(numbers))),
        Value::Singles(numbers) => return Some(Column::new(name, Values::Singles(numbers))),
        Value::Map(_) => Arguments::new(given, language),
        other => return Some(Column::new(name, Values::Text(texts(other)?))),
    };
    let Some(values) = parts.take("values") else { return Some(Column::new(name, categories(parts)?)) };
    let mut column = column(name, values, language)?;
    let labels = parts.take("labels").map_or(Some(Vec::new()), texts)?;
    let mut numbers = |name: &str| parts.take(name).map_or(Some(Vec::new()), numbers);
    let labelled = numbers("labelled")?.into_iter().zip(labels).filter(|label| !label.0.is_nan());
    column.declared.labels = labelled.map(|(code, label)| (code, label.unwrap_or_default())).collect();
    column.declared.missing =
        numbers("missing")?.into_iter().map(|code| MissingCode::Between(code, code)).collect();
    if let [low, high] = numbers("missing_range")?[..] {
        column.declared.missing.push(MissingCode::Between(low, high));
    }
    column.declared.role = parts.switch("describes").ok()?.then_some(Role::Description);
    Some(column)
}

fn sparse(mut parts: Arguments) -> Option<Result<Sparse, formats::Error>> {
    // A place that is impossible stays so.
    let place = |place: f64| if place >= 0.0 { place as u32 } else { u32::MAX };
    let lines = Compressed {
        length: parts.count("length").ok()??,
        starts: numbers(parts.take("starts")?)?.into_iter().map(|start| start as usize).collect(),
        places: match parts.take("places")? {
            Value::Places(places) => places,
            other => numbers(other)?.into_iter().map(place).collect(),
        },
        entries: match parts.take("entries")? {
            Value::Singles(entries) => Entries::Singles(entries),
            other => Entries::Numbers(numbers(other)?),
        },
    };
    Some(if parts.switch("rows").ok()? { Sparse::from_rows(lines) } else { Sparse::from_columns(lines) })
}

fn numbers(vector: Value) -> Option<Vec<f64>> {
    if let Value::Numbers(numbers) = vector { Some(numbers) } else { None }
}

fn texts(vector: Value) -> Option<Vec<Option<String>>> {
    let text = |item| match item {
        Value::Text(text) => Some(Some(text)),
        Value::Null => Some(None),
        _ => None,
    };
    vector.into_items().into_iter().map(text).collect()
}

fn categories(mut parts: Arguments) -> Option<Values> {
    let codes = numbers(parts.take("codes")?)?
        .into_iter()
        .map(|code| (code >= 0.0).then_some(code as usize))
        .collect();
    let levels = texts(parts.take("levels")?)?.into_iter().map(Option::unwrap_or_default).collect();
    Some(Values::coded(codes, levels, parts.switch("ordered").ok()?))
}
