//! Whether a first row of numbers is really names, such as years, masses or taxon numbers.

use super::survey::Survey;
use crate::{
    labels::{distinct, key},
    spread::{are_whole, sorted, usual_range},
    vocabulary::{has_digit, may_name_rows},
};

/// The rows below that it is compared with.
const SAMPLE: usize = 50;

/// Comparing it with the range of the rows below needs this many of them, and their labels this many.
const RANGE_ROWS: usize = 10;
const LABEL_ROWS: usize = 5;

/// A pattern in fewer numbers than these is often chance.
const FEW: usize = 4;
const SEVERAL: usize = 8;

/// A scale of answers has no more steps.
const MOST_STEPS: usize = 11;

#[derive(Clone, Copy, PartialEq)]
pub(super) enum Verdict {
    Names,
    /// Worth a warning.
    ProbablyNames,
    Unsure,
    Data,
}

struct Evidence<'a> {
    survey: &'a Survey<'a>,
    row: usize,
    body: &'a [usize],
    /// The numeric columns of the row, and of those below. NaN is no number.
    first: Vec<f64>,
    below: Vec<Vec<f64>>,
}

pub(super) fn judge(survey: &Survey, row: usize, body: &[usize]) -> Verdict {
    let numbers =
        |row| survey.numeric_cells(row).map(|cell| survey.lexicon.number(cell).unwrap_or(f64::NAN)).collect();
    let body = &body[..body.len().min(SAMPLE)];
    let evidence = Evidence {
        survey,
        row,
        body,
        first: numbers(row),
        below: body.iter().map(|&row| numbers(row)).collect(),
    };
    let names = present(&evidence.first);
    if names.len() < 2 || body.is_empty() {
        return Verdict::Data;
    }
    if evidence.has_heading() {
        return Verdict::Names;
    }
    if !distinct(names.iter().map(|&name| key(name))) {
        return Verdict::Data;
    }
    let never_below = |test: fn(&[f64]) -> bool| !evidence.below.iter().any(|row| test(&present(row)));
    let alone_whole = are_whole(&names) && never_below(are_whole);
    let alone_rising = rises(&names) && never_below(rises);
    let counts = names.windows(2).all(|pair| pair[1] == pair[0] + 1.0) && names[0] <= 1.0;
    let are_large = names.len() >= SEVERAL && names.iter().all(|&name| name >= 1000.0);
    let has_steps = names.len() >= FEW && has_equal_steps(&names) && never_below(has_equal_steps);
    let (corner, label, outside) =
        (evidence.has_blank_corner(), evidence.has_odd_label(), evidence.lies_outside());
    let is_odd = (alone_whole && names.len() >= FEW) || (alone_rising && names.len() >= SEVERAL);
    if ((corner || label) && (counts || has_steps || is_odd || outside))
        || (alone_whole && (counts || corner || are_large))
    {
        Verdict::Names
    } else if corner || label || outside || has_steps || evidence.leaves_the_scale() {
        Verdict::ProbablyNames
    } else if is_odd {
        Verdict::Unsure
    } else {
        Verdict::Data
    }
}

fn present(numbers: &[f64]) -> Vec<f64> {
    numbers.iter().copied().filter(|x| !x.is_nan()).collect()
}

fn rises(numbers: &[f64]) -> bool {
    numbers.is_sorted_by(|a, b| a < b)
}

fn has_equal_steps(numbers: &[f64]) -> bool {
    let [first, second, ..] = *numbers else { return false };
    first != second
        && numbers.windows(2).all(|pair| ((pair[1] - pair[0]) / (second - first) - 1.0).abs() < 1e-9)
}

impl Evidence<'_> {
    /// Each of its cells that is a word, with the cells below that.
    fn words(&self) -> impl Iterator<Item = (&str, impl Iterator<Item = &str> + Clone)> {
        let Survey { grid, lexicon, width, .. } = *self.survey;
        let is_word = move |cell: &str| !lexicon.is_missing(cell) && !lexicon.may_be_value(cell);
        let below = move |column| self.body.iter().map(move |&row| grid.cell(row, column));
        (0..width)
            .map(move |column| (grid.cell(self.row, column), below(column)))
            .filter(move |cell| is_word(cell.0))
    }

    /// Such as "sample" or "date", where the column does not go on with it.
    fn has_heading(&self) -> bool {
        self.words().any(|(word, mut below)| may_name_rows(word) && !below.any(|cell| cell == word))
    }

    /// Such as "site" above s1, s2, …, or above groups that it is not one of.
    fn has_odd_label(&self) -> bool {
        let is_odd = |word: &str, below: Vec<&str>| {
            let repeats = |cell: &&str| below.iter().filter(|other| *other == cell).count() > 1;
            let are_groups = below.iter().all(repeats) && !below.contains(&word);
            !has_digit(word) && (below.iter().all(|cell| has_digit(cell)) || are_groups)
        };
        // One word among numbers may be a slip of the hand, unless it heads the first column.
        let slips = self.survey.content(self.row).words == 1
            && self.survey.lexicon.number(self.survey.grid.cell(self.row, 0)).is_some();
        self.body.len() >= LABEL_ROWS
            && !slips
            && self.words().any(|(word, below)| is_odd(word, below.collect()))
    }

    fn has_blank_corner(&self) -> bool {
        let grid = self.survey.grid;
        let labels = self.body.iter().map(|&row| grid.cell(row, 0));
        let name_rows =
            !self.survey.numeric[0] || are_whole(&self.below.iter().map(|row| row[0]).collect::<Vec<_>>());
        grid.cell(self.row, 0).is_empty()
            && name_rows
            && labels.clone().all(|cell| !cell.is_empty())
            && distinct(labels)
    }

    /// Whether the rows below are whole numbers, and most of its own are not, or are on no step of their scale.
    fn leaves_the_scale(&self) -> bool {
        let mut steps = sorted(self.below.iter().flatten().copied());
        steps.dedup();
        let is_foreign =
            |name: &&f64| name.fract() != 0.0 || (steps.len() <= MOST_STEPS && !steps.contains(name));
        let names = present(&self.first);
        self.body.len() >= 2 * RANGE_ROWS
            && are_whole(&steps)
            && names.len() > 2
            && 2 * names.iter().filter(is_foreign).count() > names.len()
    }

    /// Whether four in five of its numbers are far outside their columns.
    fn lies_outside(&self) -> bool {
        let is_far = |(column, name): (usize, &f64)| {
            usual_range(self.below.iter().map(|row| row[column]))
                .is_some_and(|range| !name.is_nan() && !range.contains(name))
        };
        let far = self.first.iter().enumerate().filter(|&cell| is_far(cell)).count();
        self.body.len() >= RANGE_ROWS && 5 * far >= 4 * present(&self.first).len()
    }
}
