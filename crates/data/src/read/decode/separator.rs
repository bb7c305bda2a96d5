//! Finding the separator of delimited text.

use pfgraph_formats::Watch;
use pfgraph_text::{Message, Setting, quoted};

use super::delimited::{split, split_start};
use crate::{
    Error,
    read::{Separator, cells::Lexicon, grid::Grid},
    remarks::Remarks,
};

/// The rows, and the cells of each, that the choice looks at.
const SAMPLE_ROWS: usize = 200;
const SAMPLE_CELLS: usize = 500;

/// It looks at whole lines up to this many bytes, and at least at this many lines.
const SAMPLE_BYTES: usize = 1 << 20;
const FEWEST_LINES: usize = 8;

/// What a row of the usual width counts for, beside one that is all numbers.
const REGULAR_ROW: f64 = 0.2;

/// This is what a separator makes of the first rows.
#[derive(Default)]
struct Merit {
    /// This says how much like a table of numbers they are.
    score: f64,
    /// They have so many values in all.
    values: usize,
    /// So many of them have the table's width, and no cell that is several numbers.
    whole_rows: usize,
}

pub(super) fn cells(
    text: &str,
    given: Option<Separator>,
    lexicon: &Lexicon,
    watch: &Watch,
    remarks: &mut Remarks,
) -> Result<Grid, Error> {
    let (hint, rest) = text.split_once('\n').unwrap_or((text, ""));
    // Excel's own hint.
    let hinted = hint.trim_matches('"').strip_prefix("sep=").and_then(|mark| mark.parse::<Separator>().ok());
    let (text, first_line) = if hinted.is_some() { (rest, 2) } else { (text, 1) };
    let separator = given.or(hinted).unwrap_or_else(|| best(text, lexicon));
    let name = match String::from(separator) {
        name if separator == Separator::WHITESPACE => name,
        mark if mark.len() == 1 => quoted(&mark),
        name => name + "s",
    };
    let note = Message::new("note", format!("Cells are separated by {name}."));
    // Only whitespace can lose an empty cell, and so move the others.
    remarks.tell(match given.is_none() && separator == Separator::WHITESPACE && text.contains('\t') {
        true => note.advise("If each tab ends a cell, use {}.", [Setting::word("separator", "tab")]),
        false => note,
    });
    split(text, first_line, separator.0, watch)
}

fn best(text: &str, lexicon: &Lexicon) -> Separator {
    let lines = text.bytes().take(SAMPLE_BYTES).filter(|&byte| byte == b'\n').count() + 1;
    let rows = lines.clamp(FEWEST_LINES, SAMPLE_ROWS);
    let merits = Separator::NAMED.map(|(separator, _)| {
        split_start(text, separator.0, rows).map_or(Merit::default(), |grid| merit(&grid, lexicon))
    });
    let first_best = |count: usize, score: &dyn Fn(&Merit) -> f64| {
        (0..count).fold(0, |best, next| if score(&merits[next]) > score(&merits[best]) { next } else { best })
    };
    let whitespace = merits.len() - 1;
    let best = first_best(merits.len(), &|merit| merit.score);
    let best_mark = first_best(whitespace, &|merit| merit.score);
    let fruitful = first_best(merits.len(), &|merit| merit.values as f64);
    let chosen = match &merits[best_mark] {
        _ if best != whitespace => best,
        // Empty cells and labels with spaces lower a mark's score, but are no reason to doubt it.
        mark if mark.values > 0
            && mark.score > 0.0
            && mark.whole_rows >= merits[whitespace].whole_rows.max(1) =>
        {
            best_mark
        }
        // One triangle of a matrix has no usual width, while the spaces in its labels may have one.
        _ if merits[fruitful].values > 2 * merits[whitespace].values => fruitful,
        _ => whitespace,
    };
    Separator::NAMED[chosen].0
}

/// Says whether a cell is numbers that follow each other, with spaces between them.
fn is_run_together(cell: &str, lexicon: &Lexicon) -> bool {
    let are_numbers: Vec<bool> =
        cell.split_ascii_whitespace().map(|word| lexicon.number(word).is_some()).collect();
    are_numbers.windows(2).any(|pair| pair[0] && pair[1]) && lexicon.number(cell).is_none()
}

fn merit(grid: &Grid, lexicon: &Lexicon) -> Merit {
    let rows: Vec<usize> = (0..grid.rows()).filter(|&row| !lexicon.is_comment(grid.cell(row, 0))).collect();
    let width = grid.usual_width(rows.iter().copied());
    let (mut all, mut values, mut regular, mut broken) = (0, 0, 0.0, 0.0);
    let mut whole_rows = 0;
    for row in rows {
        let cells = grid.row(row).take(SAMPLE_CELLS);
        // A header may lack its corner, and a line may end in more separators.
        let is_short_header = regular == 0.0 && width > 2 && grid.width(row) + 1 == width;
        let fits = is_short_header || (grid.used_width(row)..=grid.width(row)).contains(&width);
        whole_rows += usize::from(
            fits && !cells.clone().any(|cell| cell.contains(' ') && is_run_together(cell, lexicon)),
        );
        let found = cells.clone().filter(|cell| lexicon.expects_values && lexicon.may_be_value(cell)).count();
        all += found;
        if grid.width(row) == width {
            (values, regular) = (values + found, regular + 1.0);
            // Splitting "1,5;2,5" at commas also gives numbers, but leaves the true separator inside a cell.
            broken += f64::from(cells.clone().any(|cell| cell.contains([';', '\t'])));
        }
    }
    let score =
        (values as f64 / width.min(SAMPLE_CELLS) as f64 + REGULAR_ROW * regular) / (1.0 + broken / regular);
    Merit { score: if width < 2 { 0.0 } else { score }, values: all, whole_rows }
}
