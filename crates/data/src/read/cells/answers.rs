//! Turning columns of words into numbers on their scale.

use std::collections::BTreeMap;

use pfgraph_text::{Message, Setting};

use super::{
    missing,
    scale::{Scale, simplified},
};
use crate::{
    Rule,
    labels::Labels,
    listed, order, quoted,
    read::options::MOST_STEPS,
    remarks::{Remarks, overrule},
    sign::Sign,
    table::{Cells, Column},
};

/// A column that lacks a step, with this many answers on each side of it, was not offered that step.
const SURE_OF_A_GAP: usize = 10;

/// A column of words, placed on a scale.
struct Placed {
    column: usize,
    scale: usize,
    /// For each level; `None` is missing.
    steps: Vec<Option<u8>>,
    /// Bit sets of the steps that it has, and of those that it was not offered.
    used: u64,
    skipped: u64,
}

/// A scale as it was offered, for the note.
#[derive(Default)]
struct Order {
    order: BTreeMap<i64, String>,
    names: Vec<String>,
    refusals: Vec<String>,
}

/// Numbers the columns that are on one of the `scales`, and says in which order.
pub(crate) fn number(columns: &mut [Column], scales: &[Scale], remarks: &mut Remarks) {
    let place_column = |(at, column): (usize, &Column)| place(at, words(column)?, scales);
    let placed: Vec<Placed> = columns.iter().enumerate().filter_map(place_column).collect();
    let mut kinds: Vec<_> = placed.iter().map(|one| (one.scale, one.used, one.skipped)).collect();
    order::sort(&mut kinds);
    kinds.dedup();
    let mut orders: BTreeMap<_, Order> = BTreeMap::new();
    for one in &placed {
        // A step that nobody chose here still counts, if a question on the same scale has it.
        let alike = kinds
            .iter()
            .filter(|kind| kind.0 == one.scale && kind.1 & one.skipped == 0 && kind.2 & one.used == 0);
        let scale = &scales[one.scale];
        let offered = if scale.given { u64::MAX } else { alike.fold(0, |steps, kind| steps | kind.1) };
        let number = |step: u8| scale.first_number() + f64::from((offered & ((1 << step) - 1)).count_ones());
        let numbers: Vec<f64> = one.steps.iter().map(|step| step.map_or(f64::NAN, number)).collect();
        let column = &mut columns[one.column];
        let Some(labels) = words(column) else { continue };
        let Order { order, names, refusals } = orders.entry((one.scale, offered)).or_default();
        for (level, number) in labels.levels().zip(&numbers) {
            if !number.is_nan() {
                order.entry(*number as i64).or_insert_with(|| quoted(level));
            } else if !level.is_empty() && !refusals.iter().any(|known| known == level) {
                refusals.push(level.into());
            }
        }
        names.push(column.name.clone());
        (column.words, column.cells) = (labels.words(&numbers), Cells::Answers(labels.numbered(&numbers)));
    }
    for Order { order, names, refusals } in orders.into_values() {
        let order: Vec<String> = order.iter().map(|(number, word)| format!("{word} = {number}")).collect();
        let missing =
            if refusals.is_empty() { String::new() } else { format!(" Missing: {}.", listed(refusals)) };
        let deed = format!("Read {} as answers on a scale: {}.{missing}", listed(names), order.join(", "));
        let remedy = "(Give another order with {}, or undo with {}.)";
        remarks.tell(
            Message::new("scales", deed).advise(remedy, [Setting::named("scale"), overrule(Rule::Scales)]),
        );
    }
    columns.iter_mut().for_each(|column| doubt_near_miss(column, scales));
}

/// The labels of a column that could be answers.
fn words(column: &Column) -> Option<&Labels> {
    let labels = match &column.cells {
        _ if column.describes.is_some() => return None,
        Cells::Labels(labels) => labels,
        Cells::Faulty(both) => &both.0,
        Cells::Numbers(_) | Cells::Answers(_) | Cells::Sparse(_) => return None,
    };
    Some(labels).filter(|labels| labels.levels().len() <= 2 * MOST_STEPS)
}

fn is_no_answer(level: &str) -> bool {
    missing::is_usual(level) || missing::is_refusal(level)
}

/// On the first scale that has all of its words, and no two of them on one step.
fn place(column: usize, labels: &Labels, scales: &[Scale]) -> Option<Placed> {
    let levels: Vec<(&str, String)> = labels.levels().map(|level| (level, simplified(level))).collect();
    scales.iter().enumerate().find_map(|(at, scale)| {
        let step = |(level, words): &(&str, String)| {
            scale.step(words).map(Some).or(is_no_answer(level).then_some(None))
        };
        let steps: Vec<Option<u8>> = levels.iter().map(step).collect::<Option<_>>()?;
        let mut counts = [0; MOST_STEPS];
        let mut spelt = [None; MOST_STEPS];
        for ((step, count), (_, words)) in steps.iter().zip(labels.counts()).zip(&levels) {
            let Some(step) = step.map(usize::from) else { continue };
            counts[step] += count;
            // "Y" is "yes", but nothing says whether "often" is more than "frequently".
            if *spelt[step].get_or_insert(words) != words && scale.first_number() > 0.0 && !scale.given {
                return None;
            }
        }
        let set = |test: &dyn Fn(usize) -> bool| {
            (0..MOST_STEPS).filter(|&step| test(step)).map(|step| 1 << step).sum()
        };
        let many = |counts: &[usize]| counts.iter().sum::<usize>() >= SURE_OF_A_GAP;
        let used: u64 = set(&|step| counts[step] > 0);
        let skipped = set(&|step| counts[step] == 0 && many(&counts[..step]) && many(&counts[step..]));
        (used.count_ones() > 1).then_some(Placed { column, scale: at, steps, used, skipped })
    })
}

/// Marks a column whose answers are mostly, but not wholly, on one scale.
fn doubt_near_miss(column: &mut Column, scales: &[Scale]) {
    let Some(labels) = words(column).filter(|_| matches!(column.cells, Cells::Labels(_))) else { return };
    let answers: Vec<(&str, usize)> =
        labels.levels().zip(labels.counts()).filter(|level| !is_no_answer(level.0)).collect();
    let simple: Vec<String> = answers.iter().map(|answer| simplified(answer.0)).collect();
    let is_near = |scale: &Scale| {
        let known = answers.iter().zip(&simple).filter(|(_, words)| scale.step(words).is_some());
        let count = |counts: &mut dyn Iterator<Item = usize>| counts.sum::<usize>();
        known.clone().count() > 1
            && 2 * count(&mut known.map(|(answer, _)| answer.1))
                > count(&mut answers.iter().map(|answer| answer.1))
    };
    if scales.iter().any(is_near) {
        column.doubt = Some(unknown_scale([&column.name], answers.iter().map(|answer| answer.0)).into());
    }
}

/// The warning for columns whose words are in no known order.
pub(crate) fn unknown_scale<'a>(
    names: impl IntoIterator<Item = &'a String>,
    words: impl Iterator<Item = &'a str>,
) -> Message {
    let cause = format!(
        "Set aside {}: the answers {} are on no scale that is known, and their order is not guessed.",
        listed(names),
        crate::listed_up_to(12, words)
    );
    Sign::UnknownScale.message(cause).advise(
        "Give them from lowest to highest with {}, and any that are no answer with {}.",
        ["scale", "missing"].map(Setting::named),
    )
}
