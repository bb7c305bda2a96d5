//! Finding the separator of delimited text.

use super::delimited::{split, split_start};
use crate::{
    Error,
    read::{cells::Lexicon, grid::Grid},
    remarks::Remarks,
};

/// In order of preference. A space stands for any run of spaces and tabs.
const SEPARATORS: [(u8, &str); 5] =
    [(b'\t', "tabs"), (b';', "semicolons"), (b',', "commas"), (b'|', "bars"), (b' ', "whitespace")];

/// The rows, and the cells of each, that the choice looks at.
const SAMPLE_ROWS: usize = 200;
const SAMPLE_CELLS: usize = 500;

/// It looks at whole lines up to this many bytes, and at least at this many lines.
const SAMPLE_BYTES: usize = 1 << 20;
const FEWEST_LINES: usize = 8;

/// What a row of the usual width counts for, beside one that is all numbers.
const REGULAR_ROW: f64 = 0.2;

pub(super) fn cells(text: &str, lexicon: &Lexicon, remarks: &mut Remarks) -> Result<Grid, Error> {
    let (hint, rest) = text.split_once('\n').unwrap_or((text, ""));
    // Excel's own hint.
    let hinted = SEPARATORS.into_iter().find(|&(separator, _)| {
        hint.trim_matches('"').strip_prefix("sep=").is_some_and(|mark| mark.as_bytes() == [separator])
    });
    let (text, first_line) = if hinted.is_some() { (rest, 2) } else { (text, 1) };
    let (separator, name) = hinted.unwrap_or_else(|| best(text, lexicon));
    remarks.note(format!("Cells are separated by {name}."));
    split(text, first_line, separator)
}

fn best(text: &str, lexicon: &Lexicon) -> (u8, &'static str) {
    let lines = text.bytes().take(SAMPLE_BYTES).filter(|&byte| byte == b'\n').count() + 1;
    let rows = lines.clamp(FEWEST_LINES, SAMPLE_ROWS);
    let merits = SEPARATORS.map(|(separator, _)| {
        split_start(text, separator, rows).map_or((0.0, 0), |grid| merit(&grid, lexicon))
    });
    let first_best = |score: &dyn Fn(usize) -> f64| {
        (0..SEPARATORS.len()).fold(0, |best, next| if score(next) > score(best) { next } else { best })
    };
    let (regular, fruitful) = (first_best(&|k| merits[k].0), first_best(&|k| merits[k].1 as f64));
    // One triangle of a matrix has no usual width, while the spaces in its labels may have one.
    SEPARATORS[if SEPARATORS[regular].0 == b' ' && merits[fruitful].1 > 2 * merits[regular].1 {
        fruitful
    } else {
        regular
    }]
}

/// How much like a table of numbers the rows are, and how many values they have in all.
fn merit(grid: &Grid, lexicon: &Lexicon) -> (f64, usize) {
    let rows: Vec<usize> = (0..grid.rows()).filter(|&row| !lexicon.is_comment(grid.cell(row, 0))).collect();
    let width = grid.usual_width(rows.iter().copied());
    let (mut all, mut values, mut regular, mut broken) = (0, 0, 0.0, 0.0);
    for row in rows {
        let cells = grid.row(row).take(SAMPLE_CELLS);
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
    (if width < 2 { 0.0 } else { score }, all)
}
