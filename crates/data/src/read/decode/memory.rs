//! A data frame in memory.

use super::frame::{Frame, Value, declare_levels};
use crate::{
    DataFrame, Error, Rule, Values, quoted,
    read::{
        cells::Lexicon,
        grid::{Declared, Grid},
        limit::admit,
    },
    remarks::Remarks,
};

pub fn cells(
    DataFrame { columns, row_names }: DataFrame,
    lexicon: &Lexicon,
    limit: u64,
    remarks: &mut Remarks,
) -> Result<Grid, Error> {
    let rows = columns.first().map_or(0, |first| first.1.rows());
    if rows == 0 {
        return Err(Error::Format(format!(
            "it has no {}",
            if columns.is_empty() { "columns" } else { "rows" }
        )));
    }
    let (has_names, has_row_names) = (columns.iter().any(|column| !column.0.is_empty()), row_names.is_some());
    let columns: Vec<_> = row_names.map(|names| (String::new(), names)).into_iter().chain(columns).collect();
    columns.iter().try_for_each(|(name, values)| check(name, values, rows))?;
    admit("the table", rows as u64, columns.len() as u64, limit)?;
    let mut frame = Frame::new(has_names.then(|| columns.iter().map(|column| &column.0)), limit);
    let is_numbered = remarks.allow(Rule::Scales);
    for row in 0..rows {
        columns.iter().try_for_each(|(_, values)| frame.push(value(values, row, is_numbered, lexicon)))?;
        frame.end_row();
    }
    let declared = columns.into_iter().enumerate().map(|(at, (name, values))| match values {
        _ if at == 0 && has_row_names => (name, Some(Declared::RowNames)),
        Values::Categories { .. } => (name, Some(Declared::Categories)),
        Values::Ordered { levels, .. } if is_numbered => (name, Some(Declared::Ordered(levels))),
        _ => (name, None),
    });
    Ok(declare_levels(frame.finish(), declared.collect(), remarks))
}

fn check(name: &str, values: &Values, rows: usize) -> Result<(), Error> {
    let refuse = |fault: String| Err(Error::Format(format!("the column {} has {fault}", quoted(name))));
    match values {
        _ if values.rows() != rows => refuse(format!("{} values for {rows} rows", values.rows())),
        Values::Categories { codes, levels } | Values::Ordered { codes, levels } => {
            let beyond = codes.iter().position(|code| code.is_some_and(|code| code >= levels.len()));
            beyond.map_or(Ok(()), |row| refuse(format!("a code that is no level on row {}", row + 1)))
        }
        _ => Ok(()),
    }
}

fn value<'a>(values: &'a Values, row: usize, is_numbered: bool, lexicon: &Lexicon) -> Value<'a> {
    match values {
        Values::Numbers(numbers) => Value::Double(numbers[row]),
        Values::Singles(numbers) => Value::Single(numbers[row]),
        Values::Text(texts) => texts[row].as_deref().map_or(Value::Missing, Value::Text),
        Values::Ordered { codes, levels } if is_numbered => {
            codes[row].map_or(Value::Missing, |code| Value::step(code, &levels[code], lexicon))
        }
        Values::Categories { codes, levels } | Values::Ordered { codes, levels } => {
            codes[row].map_or(Value::Missing, |code| Value::Text(&levels[code]))
        }
    }
}
