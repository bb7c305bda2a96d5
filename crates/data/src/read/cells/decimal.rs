//! Finding the file's decimal mark.

use pfgraph_text::{Message, Setting};

use super::{Lexicon, number::parse};
use crate::{
    Error, quoted,
    read::{
        Decimal,
        grid::{Grid, Source, TypedCells},
        options::inapplicable,
    },
    remarks::Remarks,
};

/// This many cells that show their mark outvote a typo.
const DECISIVE: usize = 1000;

/// The mark of the numbers that `rows` have as text.
pub(crate) fn decimal_mark(
    grid: &Grid,
    rows: &[usize],
    lexicon: &Lexicon,
    given: Option<Decimal>,
    remarks: &mut Remarks,
) -> Result<Decimal, Error> {
    let is_text = |&column: &usize| matches!(grid.typed[column].cells, TypedCells::Text(_));
    let widest = rows.iter().map(|&row| grid.width(row)).max().unwrap_or(0);
    let columns: &Vec<usize> = &(0..widest).filter(|column| !grid.is_typed() || is_text(column)).collect();
    let cells = rows.iter().flat_map(|&row| columns.iter().map(move |&column| (row, grid.get(row, column))));
    let mut texts = cells.filter(|(_, cell)| cell.number.is_none()).map(|(row, cell)| (row, cell.text));
    let stores_numbers =
        matches!((grid.source, given), (Source::Frame { .. }, _) | (Source::Sheet, Some(Decimal::Comma)));
    let decimal = match given {
        Some(_) if stores_numbers && !texts.any(|(_, cell)| lexicon.number(cell).is_some()) => {
            return Err(inapplicable(
                "decimal",
                "the input stores its numbers as numbers, without a decimal mark",
            ));
        }
        Some(given) => given,
        None => vote(texts, lexicon, grid.source == Source::Text(b';')).map_err(|(row, cell)| {
            let cause = format!(
                "{}: {} could have a decimal mark or a thousands separator",
                grid.place(row),
                quoted(cell)
            );
            let marks = ["point", "comma"].map(|word| Setting::word("decimal", word));
            Message::new("ambiguous-decimal", cause).advise("say which with {} or {}", marks)
        })?,
    };
    if decimal == Decimal::Comma {
        remarks.note("Numbers have a decimal comma.");
    }
    Ok(decimal)
}

/// The mark that the cells show, or the first cell that could have either.
fn vote<'a>(
    cells: impl Iterator<Item = (usize, &'a str)>,
    lexicon: &Lexicon,
    semicolons: bool,
) -> Result<Decimal, (usize, &'a str)> {
    let (mut points, mut commas, mut doubtful) = (0, 0, None);
    for (row, cell) in cells.filter(|(_, cell)| cell.bytes().any(|byte| matches!(byte, b'.' | b',' | 0x80..)))
    {
        let written = lexicon.written(cell);
        let digits = written.as_ref().map_or(cell, |written| &written.digits);
        match (parse(digits, Decimal::Point), parse(digits, Decimal::Comma)) {
            (Some(_), None) => points += 1,
            (None, Some(_)) => commas += 1,
            (Some(point), Some(comma)) if point == comma => {}
            // Where these are the money, a comma sets thousands apart.
            (Some(_), Some(_))
                if written.as_ref().is_some_and(|written| ["$", "£", "¥"].contains(&written.unit)) =>
            {
                points += usize::from(digits.contains(','));
            }
            (Some(_), Some(_)) if semicolons || digits.contains(',') => {
                doubtful = doubtful.or(Some((row, cell)))
            }
            _ => {}
        }
        if points + commas == DECISIVE {
            break;
        }
    }
    match doubtful {
        Some(cell) if points + commas == 0 => Err(cell),
        _ => Ok(if commas > points { Decimal::Comma } else { Decimal::Point }),
    }
}
