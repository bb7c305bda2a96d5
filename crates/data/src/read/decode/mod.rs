//! The first stage: from text, a sheet or typed columns to a grid of cells.

mod delimited;
mod geo;
mod separator;
mod sheet;

use pfgraph_formats::{Column, Content, Watch};
use pfgraph_text::quoted;

use super::{ReadOptions, cells::Lexicon, declared, grid::Grid};
use crate::{Error, remarks::Remarks};

pub(super) fn grid(
    content: Content,
    options: &ReadOptions,
    lexicon: &Lexicon,
    watch: &Watch,
    remarks: &mut Remarks,
) -> Result<Grid, Error> {
    match content {
        Content::Text(text) => from_text(&text, options, lexicon, watch, remarks),
        Content::Sheet(sheet) => sheet::lay_out(sheet, watch, remarks),
        Content::Frame(frame) => {
            let rows = frame.rows();
            from_columns(frame.columns, rows, lexicon, remarks)
        }
        _ => Err(Error::Format("the input is of a kind that this release cannot make a table of".into())),
    }
}

/// Each of the columns must have so many `rows`.
pub(super) fn from_columns(
    columns: Vec<Column>,
    rows: usize,
    lexicon: &Lexicon,
    remarks: &mut Remarks,
) -> Result<Grid, Error> {
    if rows == 0 {
        let is_empty = columns.iter().all(Column::is_index);
        return Err(Error::Format(format!("it has no {}", if is_empty { "columns" } else { "rows" })));
    }
    if let Some(odd) = columns.iter().find(|column| column.values.rows() != rows) {
        let name = quoted(&odd.name);
        return Err(Error::Format(format!(
            "the column {name} has {} values for {rows} rows",
            odd.values.rows()
        )));
    }
    let names: Vec<String> = columns.iter().map(|column| column.name.clone()).collect();
    Ok(Grid::of_columns(&names, declared::typed(columns, lexicon, remarks)?, rows))
}

fn from_text(
    text: &str,
    options: &ReadOptions,
    lexicon: &Lexicon,
    watch: &Watch,
    remarks: &mut Remarks,
) -> Result<Grid, Error> {
    // Looking for one character is much the faster.
    match text.contains('!').then(|| text.split_once(geo::BEGIN)).flatten() {
        Some(_) if options.separator.is_some_and(|given| given != super::Separator::TAB) => {
            Err(super::inapplicable("separator", "a series matrix is separated by tabs"))
        }
        Some((head, rest)) => geo::cells(head, rest, watch, remarks),
        None if options.separator.is_none() && is_markup(text.trim()) => {
            Err(Error::Format("the input looks like JSON, XML or HTML; save it as CSV".into()))
        }
        None => separator::cells(text, options.separator, lexicon, watch, remarks),
    }
}

/// Whether the text is JSON, lines of JSON, XML or HTML. A table may start with "[Na]" or "<name>" too.
fn is_markup(text: &str) -> bool {
    if text.starts_with('<') {
        return text.ends_with('>') && (text.contains("</") || text.contains("/>"));
    }
    let mut depth = 0i64;
    let closes = |byte: u8| {
        depth += i64::from(b"[{".contains(&byte)) - i64::from(b"]}".contains(&byte));
        depth == 0
    };
    text.starts_with(['[', '{'])
        && text.ends_with([']', '}'])
        && text
            .bytes()
            .position(closes)
            .is_none_or(|at| text.as_bytes().get(at + 1).is_none_or(|&next| next == b'\n'))
}
