//! The table: a path, or another language's data frame.
//!
//! A frame is a map of its `names`, which a plain matrix lacks, its `rows`' names, if it has any, and its `columns`. A
//! column is a vector, or a map of `codes` from 0, their `levels`, and whether they are `ordered`.

use pfgraph_data::{DataFrame, Values};

use super::{
    Value,
    arguments::{Arguments, path},
};
use crate::{Input, Result};

pub fn input(given: &mut Arguments) -> Result<Input<'static>> {
    let data = given.take("data").unwrap_or(Value::Null);
    table(data, given)
}

pub fn table(data: Value, given: &Arguments) -> Result<Input<'static>> {
    let table = match data {
        Value::Map(_) => frame(Arguments::new(data, given.language)).map(Input::from),
        other => other.into_items().first().and_then(path).map(Input::from),
    };
    table.ok_or_else(|| given.refuse("data", "must be a data frame, a matrix or a path"))
}

fn frame(mut parts: Arguments) -> Option<DataFrame> {
    let mut names = parts.take("names").map_or(Some(Vec::new()), texts)?.into_iter();
    let mut frame = DataFrame::default();
    for column in parts.take("columns")?.into_items() {
        let values = match column {
            Value::Numbers(numbers) => Values::Numbers(numbers),
            Value::Singles(numbers) => Values::Singles(numbers),
            coded @ Value::Map(_) => categories(Arguments::new(coded, parts.language))?,
            other => Values::Text(texts(other)?),
        };
        frame = frame.with(&names.next().flatten().unwrap_or_default(), values);
    }
    Some(match parts.take("rows") {
        Some(rows) => frame.with_row_names(texts(rows)?),
        None => frame,
    })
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
    let Value::Numbers(codes) = parts.take("codes")? else { return None };
    let codes = codes.into_iter().map(|code| (code >= 0.0).then_some(code as usize)).collect();
    let levels = texts(parts.take("levels")?)?.into_iter().map(Option::unwrap_or_default).collect();
    Some(match parts.switch("ordered").ok()? {
        true => Values::Ordered { codes, levels },
        false => Values::Categories { codes, levels },
    })
}
