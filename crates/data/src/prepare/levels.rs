//! The values of a column that names groups or categories.

use std::collections::BTreeMap;

use pfgraph_text::Message;

use crate::{
    Rule,
    frozen::Word,
    labels::{Labels, key, levels},
    order, quoted,
    remarks::{Remarks, overrule},
    table::{Cells, Column},
};

/// A level is one value of such a column.
#[derive(Clone)]
pub(super) struct Level {
    pub label: String,
    /// It has this if the column holds numbers, or words that were read as numbers.
    pub number: Option<f64>,
    /// The file has the number, and gives it the label.
    pub is_coded: bool,
    /// These rows have it, in order.
    pub rows: Vec<usize>,
}

impl Level {
    /// Gives it as its `column` has it, under a `code`.
    pub fn word(&self, column: &Column, code: usize) -> Word {
        let has_numbers = matches!(column.cells, Cells::Numbers(_)) && column.words.is_empty();
        Word { text: self.label.clone(), number: self.number.filter(|_| has_numbers), code: code as f64 }
    }
}

/// Gives a column's levels, sorted. A row with a gap is in none.
pub(super) fn of(column: &Column, remarks: &mut Remarks) -> Vec<Level> {
    let (codes, is_gap) = groups_of(column, remarks);
    let level = |row: usize| {
        let (label, number) = match &column.cells {
            Cells::Labels(labels) => (labels.get(row).into(), None),
            Cells::Sparse(_) => unreachable!("a column that groups the rows has been written out"),
            Cells::Faulty(both) => (both.0.get(row).into(), Some(both.1[row]).filter(|x| !x.is_nan())),
            Cells::Numbers(values) | Cells::Answers(values) => {
                let word = column.words.iter().chain(&column.labels).find(|word| word.0 == values[row]);
                (
                    word.map_or_else(|| (values[row] + 0.0).to_string(), |word| word.1.clone()),
                    Some(values[row]),
                )
            }
        };
        Level { label, number, is_coded: !column.labels.is_empty(), rows: Vec::new() }
    };
    let mut levels = BTreeMap::new();
    for row in (0..codes.len()).filter(|&row| !is_gap[row]) {
        levels.entry(codes[row]).or_insert_with(|| level(row)).rows.push(row);
    }
    let mut levels: Vec<Level> = levels.into_values().collect();
    // Several codes may have one label.
    for at in 1..levels.len() {
        if let Some(code) = levels[at]
            .number
            .filter(|_| levels[at].is_coded && levels[..at].iter().any(|own| own.label == levels[at].label))
        {
            levels[at].label += &format!(" ({code})");
        }
    }
    let number = |level: &Level| level.number.unwrap_or(f64::INFINITY);
    order::sort_by(&mut levels, |a, b| number(a).total_cmp(&number(b)).then_with(|| a.label.cmp(&b.label)));
    levels
}

/// Each row's group, numbered by first appearance, and whether it lacks one. The rows that do have a number too.
pub(super) fn groups_of(column: &Column, remarks: &mut Remarks) -> (Vec<u32>, Vec<bool>) {
    let (mut codes, mut is_gap): (Vec<u32>, Vec<bool>) = match &column.cells {
        Cells::Numbers(values) | Cells::Answers(values) => {
            (levels(values.iter().map(|&x| key(x))), values.iter().map(|x| x.is_nan()).collect())
        }
        Cells::Labels(labels) => coded(labels),
        Cells::Faulty(both) => coded(&both.0),
        Cells::Sparse(_) => unreachable!("a column that groups the rows has been written out"),
    };
    // Saved as text, merged cells leave each label once, at the top of its rows.
    let labelled = || codes.iter().zip(&is_gap).filter(|row| !row.1);
    let were_merged = is_gap.first() == Some(&false)
        && (2..=codes.len() / 3).contains(&labelled().count())
        && crate::labels::distinct(labelled());
    if were_merged && remarks.allow(Rule::MergedCells) {
        (1..codes.len()).filter(|&row| is_gap[row]).for_each(|row| codes[row] = codes[row - 1]);
        is_gap.fill(false);
        let cause = format!(
            "Each label of {} is written once, as merged cells leave it, so the rows after it were put in its group.",
            quoted(&column.name)
        );
        remarks.warn(
            Message::new("merged-cells", cause).advise("(Undo with {}.)", [overrule(Rule::MergedCells)]),
        );
    }
    (levels(codes.into_iter()), is_gap)
}

fn coded(labels: &Labels) -> (Vec<u32>, Vec<bool>) {
    (labels.codes.clone(), (0..labels.codes.len()).map(|row| labels.get(row).is_empty()).collect())
}

/// Gives the place among the `levels` of each of so many `rows`.
pub(super) fn by_row(levels: &[Level], rows: usize) -> Vec<Option<usize>> {
    let mut places = vec![None; rows];
    for (place, level) in levels.iter().enumerate() {
        level.rows.iter().for_each(|&row| places[row] = Some(place));
    }
    places
}

/// Gives each combination of two columns' levels that any of so many `rows` has, in order. Its label is theirs, with a slash.
pub(super) fn crossed(outer: &[Level], inner: &[Level], rows: usize) -> Vec<Level> {
    let mut cells: BTreeMap<_, Vec<usize>> = BTreeMap::new();
    for (row, (one, other)) in by_row(outer, rows).into_iter().zip(by_row(inner, rows)).enumerate() {
        one.zip(other).into_iter().for_each(|cell| cells.entry(cell).or_default().push(row));
    }
    // A slash within a label could make two combinations read alike.
    let mut uses = BTreeMap::new();
    let level = |((one, other), rows): ((usize, usize), Vec<usize>)| {
        let mut label = format!("{}/{}", outer[one].label, inner[other].label);
        if let times @ 2.. = *uses.entry(label.clone()).and_modify(|times| *times += 1).or_insert(1) {
            label += &format!(" ({times})");
        }
        Level { label, number: None, is_coded: false, rows }
    };
    cells.into_iter().map(level).collect()
}
