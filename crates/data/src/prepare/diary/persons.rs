//! What is worth saying of a diary's persons.

use pfgraph_text::Message;

use crate::{listed, prepare::work::Work, quoted};

/// A person with so many values of a variable, all alike, is said to hold it constant.
const FEWEST_VALUES: usize = 3;

/// Persons were centred beforehand if their means vary less than this share of what chance alone would give.
const CENTRED: f64 = 0.01;

/// A panel has only two waves if less than this share of its rows come after a person's second.
const LATER_ROWS: f64 = 0.05;

/// Says which persons have no rows, one row, or a constant variable, and warns if they have been centred or have two rows each.
pub(in crate::prepare) fn describe(work: &mut Work) {
    let Some(occasions) = &work.design.occasions else { return };
    let mut rows = vec![Vec::new(); occasions.labels.len()];
    occasions.persons.iter().enumerate().for_each(|(row, &person)| rows[person as usize].push(row));
    let who = |test: &dyn Fn(&[usize]) -> bool| {
        let found =
            Vec::from_iter(rows.iter().zip(&occasions.labels).filter(|own| test(own.0)).map(|own| own.1));
        (!found.is_empty()).then(|| listed(found))
    };
    let seen = |values: &[f64], rows: &[usize]| {
        Vec::from_iter(rows.iter().map(|&row| values[row]).filter(|x| !x.is_nan()))
    };
    let mut notes = Vec::new();
    notes.extend(
        who(&|rows| rows.is_empty())
            .map(|names| format!("Left out the persons who have no row with a time and a value: {names}.")),
    );
    notes.extend(who(&|rows| rows.len() == 1).map(|names| {
        format!("These persons have one row, which tells only of how persons differ: {names}.")
    }));
    let mut constant = Vec::new();
    let mut centred = Vec::new();
    for variable in &work.variables {
        let is_constant = |rows: &[usize]| {
            let values = seen(&variable.uncentred, rows);
            values.len() >= FEWEST_VALUES && values.iter().all(|&x| x == values[0])
        };
        constant.extend(who(&is_constant).map(|names| format!("{} in {names}", quoted(&variable.name))));
        let (mean, deviation) = variable.moments;
        let score = |rows: &Vec<usize>| {
            let values = seen(&variable.uncentred, rows);
            values.iter().map(|x| (x - mean) / deviation).sum::<f64>().powi(2) / values.len().max(1) as f64
        };
        let chance = rows.iter().filter(|own| !own.is_empty()).count().saturating_sub(1) as f64;
        if chance >= FEWEST_VALUES as f64 && rows.iter().map(score).sum::<f64>() < CENTRED * chance {
            centred.push(&variable.name);
        }
    }
    if !constant.is_empty() {
        notes.push(format!("Some persons always give one answer, and were kept: {}.", constant.join("; ")));
    }
    let warning = (!centred.is_empty()).then(|| {
        let cause = format!(
            "Every person has the same mean in {}, as after centring within persons. That leaves nothing for the graph between \
             persons, and in short series it creates false temporal edges.",
            listed(centred)
        );
        Message::new("centred-persons", cause).advise("Give the values as they were recorded.", [])
    });
    let later: usize = rows.iter().map(|own| own.len().saturating_sub(2)).sum();
    let short = ((later as f64) < LATER_ROWS * work.rows() as f64).then(|| {
        let cause = "Hardly any person has more than two rows. Two waves cannot tell lasting differences between persons from what \
                     carries over in time, so do not rely on these graphs: a third of the edges between persons can be false.";
        Message::new("two-waves", cause).advise("The model needs three waves or more.", [])
    });
    notes.into_iter().for_each(|note| work.remarks.note(note));
    work.remarks.warnings.extend(warning.into_iter().chain(short));
}
